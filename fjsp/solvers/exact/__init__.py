"""CP-SAT: our own model, and PyJobShop as a rival in the benchmarks."""
