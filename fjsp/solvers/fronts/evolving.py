"""A front by `memetic`: many short searches under bounds, which share an archive."""

from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from time import perf_counter

import numpy as np
from numpy.random import Generator

from fjsp.model.result import Budget
from fjsp.solvers.core.chance import between
from fjsp.solvers.fronts.archive import Archive
from fjsp.solvers.fronts.ends import Ends
from fjsp.solvers.fronts.errands import CalmErrands, EnergyErrands, Found
from fjsp.solvers.fronts.trades import TimeAndEnergy
from fjsp.solvers.memetic.annealing.cooling import Alarm
from fjsp.solvers.memetic.evolution import ERRANDS_OUT
from fjsp.solvers.memetic.search import POLL_SECONDS

ERRAND_MOVES = (8, 30)  # for each operation, at the start of the budget and at its end
LEAST_MOVES = 100


def evolve(ends: Ends, budget: Budget, seed: int) -> None:
    """Spend what is left of the budget on `ends.archive`."""
    trade, archive, purse = ends.trade, ends.archive, ends.purse
    alarm, rng, out = Alarm(), Generator(np.random.SFC64(seed)), dict[Future[Found], int]()
    errands = EnergyErrands(trade, alarm) if isinstance(trade, TimeAndEnergy) else CalmErrands(trade, alarm)
    evaluations, seconds = budget.evaluations or np.inf, budget.seconds or np.inf
    started = perf_counter() - purse.seconds
    alarm.deadline = np.inf if budget.evaluations else started + seconds  # so that a long errand cools in time
    with ThreadPoolExecutor(budget.workers) as threads:
        try:
            while not purse.is_empty:
                progress = max(purse.evaluations / evaluations, purse.seconds / seconds)
                length = max(LEAST_MOVES, int(between(ERRAND_MOVES, progress) * trade.problem.size))
                while len(out) < (ERRANDS_OUT if budget.evaluations else budget.workers):
                    if (moves := int(min(length, evaluations - purse.evaluations - sum(out.values())))) <= 0:
                        break
                    out[threads.submit(errands.next(archive, rng), moves, rng.spawn(1)[0])] = moves
                # Under an evaluation budget errands are gathered in order, so that the front repeats exactly.
                for future in wait(list(out)[: 1 if budget.evaluations else None], POLL_SECONDS, FIRST_COMPLETED).done:
                    del out[future]
                    purse.evaluations += _take(archive, future.result())
                purse.seconds = perf_counter() - started
        except KeyboardInterrupt:
            purse.interrupted = True
        finally:
            alarm.stop[0] = 1
    purse.evaluations += sum(_take(archive, future.result()) for future in out)


def _take(archive: Archive, found: Found) -> int:
    for point in found.points:
        archive.add(point)
    return max(1, found.moves)
