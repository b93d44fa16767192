"""How much the trial's results depend on our choices: the reading of ICA, and the rivals."""
