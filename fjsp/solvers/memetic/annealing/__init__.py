"""Simulated annealing on the whole cost, in any shop. Its moves are timed exactly, and only as far as they reach."""
