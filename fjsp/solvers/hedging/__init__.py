"""Annealing for the least mean cost under right-shift, over many scenarios of breakdowns."""
