"""Annealing for the least mean cost under right-shift, over a sample of breakdowns."""
