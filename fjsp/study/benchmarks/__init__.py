"""Timed runs of `memetic` and its rivals, for 06_benchmarks, and the fixed set of repairs."""
