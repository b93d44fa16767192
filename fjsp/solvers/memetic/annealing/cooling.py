"""One whole annealing, in stretches. Between two, the graph is sorted by time, which keeps moves cheap."""

from time import perf_counter

import numpy as np
from numpy.random import Generator

from fjsp.model.arrays import NONE, Ints, Timetable
from fjsp.model.plant import Plant
from fjsp.solvers.core.chance import between
from fjsp.solvers.core.orders import sequencing_of
from fjsp.solvers.core.timing import Solution, reload
from fjsp.solvers.memetic.aims import Aim
from fjsp.solvers.memetic.annealing.anneal import PROPOSALS_PER_MOVE, Course, anneal, empty_desk
from fjsp.solvers.memetic.members import Judge, Member, best_of

STRETCH, STRETCHES = 30, (10_000, 40_000)  # proposals for each operation, and the least and most in all
RAMP_FALL = 0.1  # the ramp at the end of a course, against that at its start


class Alarm:
    """Tells all threads when to stop. Kernels watch `stop[0]`."""

    def __init__(self) -> None:
        self.stop = np.zeros(1, np.int64)
        self.deadline = np.inf


def cool(
    judge: Judge, solution: Solution, aim: Aim, course: Course, alarm: Alarm, rng: Generator
) -> tuple[Member, int]:
    """Cool over the course, or over the time left if that runs out first. Also returns the effort, in moves."""
    plant, desk = judge.plant, empty_desk(judge.plant)
    least, most = STRETCHES
    stretch, heats = min(max(STRETCH * len(plant.operations), least), most), (course.hot, course.cold)
    best: Member | None = None
    started, made, share = perf_counter(), 0, 0.0
    while True:
        count = min(course.proposals - made, stretch)
        next_share = min(1.0, share + count / max(1, course.proposals))
        hot, cold = between(heats, share), between(heats, next_share)
        part = course._replace(proposals=count, hot=hot, cold=cold, ramp=course.ramp * RAMP_FALL**next_share)
        done = anneal(plant, aim.prices, aim.lateness, *solution, desk, part, alarm.stop, rng)
        made += done
        now, not_before = solution.timetable, solution.timing.nodes["not_before"][:-1].copy()
        reload(plant, solution, desk.best.option, desk.best.order, desk.best.not_before)
        found = judge.with_best_starts(solution, desk.best.loose, best.late if best else np.inf)
        best = best_of(best or found, found)
        share = max(made / max(1, course.proposals), (perf_counter() - started) / max(1e-9, alarm.deadline - started))
        ended_early = done < count or (aim.is_tardiness and best.late <= 0)
        if ended_early or share >= 1 or made >= course.proposals:
            return best, -(-made // PROPOSALS_PER_MOVE)
        reload(plant, solution, *sequencing_of(plant, now), not_before)


def still_waiting(plant: Plant, timetable: Timetable) -> Ints:
    """Work that waits for its old start goes on waiting."""
    operations = plant.operations
    waits = np.where(operations["old_machine"] != NONE, np.minimum(operations["old_start"], timetable.start), 0)
    return np.maximum(operations["pin"], waits)
