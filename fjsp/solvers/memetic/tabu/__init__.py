"""Tabu search for the makespan, in a shop with no rules but waits and travel. For speed, it keeps times of its own."""
