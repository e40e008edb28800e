# The same components measured in a unit 100 times smaller. R, LS, WLS and ML cannot change.
question: Do RLS and ridge regression depend on the unit of measurement? Here the scale is 120, not 1.2.
scenarios:
  - {name: "1", sigma: 120, rho1: 3, rho2: 1.8}
  - {name: "2", sigma: 120, rho1: 1.7, rho2: 2.3}
  - {name: "3", sigma: 120, rho1: 1.5, rho2: 1.5}
