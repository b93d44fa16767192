"""`python -m fjsp.solvers.precompile` fills the cache of compiled code, so that no later command waits for it."""

from fjsp.solvers.memetic import solver
from fjsp.solvers.paper import search

if __name__ == "__main__":
    search.compile_kernels()
    solver.compile_kernels()
