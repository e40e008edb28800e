"""The machinery that reads files, runs notebooks and simulations, and reports on them."""
