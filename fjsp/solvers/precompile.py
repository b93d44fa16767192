"""`python -m fjsp.solvers.precompile` fills the cache of compiled code, so that no later command waits for it."""

from concurrent.futures import ProcessPoolExecutor

from fjsp.solvers.memetic import solver
from fjsp.solvers.paper import search

if __name__ == "__main__":
    with ProcessPoolExecutor(1) as process:  # Numba compiles on one core
        other = process.submit(solver.compile_plant_kernels)
        solver.compile_kernels()
        search.compile_kernels()
        other.result()
