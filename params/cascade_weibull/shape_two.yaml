# The paper's shape of 0.1 gives such long tails that a mean rests on one value.
question: Are MO and Pr poor only because the paper's shape is so extreme? Here it is 2, not 0.1.
alpha: 2
scenarios:
  - {name: "5", k: 1.1, m: 0.9, beta: [2, 2, 2], mu: [2, 2, 2]}
  - {name: "6", k: 1.5, m: 0.5, beta: [1.1, 1.2, 1.3], mu: [1.4, 1.5, 1.6]}
