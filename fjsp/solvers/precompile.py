"""`python -m fjsp.solvers.precompile` fills the cache of compiled code, so that no later command waits for it."""

from fjsp.solvers import search
from fjsp.solvers.memetic import solver

if __name__ == "__main__":
    search.compile_kernels()
    solver.compile_kernels()
