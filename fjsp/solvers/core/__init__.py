"""What the solvers share: one graph of operations, its timing and its price. Each rule of a plant lives here once."""
