"""`python -m fjsp.solvers.precompile` fills the cache of compiled code, so that no later command waits for it."""

from concurrent.futures import ProcessPoolExecutor

from fjsp.solvers.hedging import search as hedging
from fjsp.solvers.memetic import solver
from fjsp.solvers.paper import search
from fjsp.solvers.rules import shifting, staffed_shifting

if __name__ == "__main__":
    with ProcessPoolExecutor(1) as process:  # Numba compiles on one core
        others = [process.submit(each) for each in (solver.compile_annealing, hedging.compile_kernels)]
        search.compile_kernels()
        solver.compile_tabu_search()
        solver.compile_for_workers()
        shifting.compile_kernels()
        staffed_shifting.compile_kernels()
        for other in others:
            other.result()
