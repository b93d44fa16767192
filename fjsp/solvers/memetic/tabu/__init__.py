"""Tabu search for the makespan, in a shop with no rules but lags, assemblies and workers. It keeps times of its own."""
