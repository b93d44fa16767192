"""One thread's errand: make a solution, and improve it.

Where the shop suits the tabu search, that shortens the makespan first. Elsewhere, a tardiness that comes first is
annealed first. Then the whole cost is annealed.
"""

from typing import NamedTuple

from numpy.random import Generator

from fjsp.model.arrays import Floats, Timetable
from fjsp.model.problem import Problem
from fjsp.solvers.core.chance import log_uniform
from fjsp.solvers.core.orders import sequencing_of
from fjsp.solvers.core.timing import Solution, solution_of
from fjsp.solvers.memetic.aims import Aim, Aims
from fjsp.solvers.memetic.annealing.anneal import Course
from fjsp.solvers.memetic.annealing.cooling import Alarm, cool, still_waiting
from fjsp.solvers.memetic.annealing.courses import Courses
from fjsp.solvers.memetic.annealing.trial import AS_TIMED
from fjsp.solvers.memetic.members import Judge, Member, best_of
from fjsp.solvers.memetic.starts import Starts
from fjsp.solvers.memetic.tabu.search import tabu_search

DISPATCHED = 0.5  # the share of a crowded shop's first members that start from balanced loads
# The tabu search: how strongly it prefers a shorter option, in steps of path length for each step saved.
TABU_BIAS, CROWDED_BIAS = (0.0, 0.8), (1.5, 4.0)
TABU_SHARE = (0.15, 0.75)  # of an errand's moves, where the cost is more than the makespan
RELUCTANCE = (0.01, 0.5)  # its bias against a change of machine while it retraces, as a share of the makespan
# The temperatures for the cost, in the unit of the aim.
HEAT_AFTER_TABU, COST_COLD = (0.06, 0.35), 0.02
SETTLING_HEAT, SETTLING_COLD = (0.02, 0.1), 0.005
TIES_HEAT = (0.01, 0.5)
TIES_ALONE = 0.3  # the share of the errands that settle for ties alone, in a shop without the tabu search


class Offspring(NamedTuple):
    member: Member
    moves: int


class Breeder:
    """Holds nothing that changes but the alarm, so all threads share one."""

    def __init__(
        self, problem: Problem, starts: Starts | None = None, alarm: Alarm | None = None, prunes: bool = False
    ) -> None:
        self.problem, self.plant, self.prices = problem, problem.plant, problem.prices
        self.suits_tabu = problem.backlog.has_only_lags
        self.alarm = alarm or Alarm()
        self.aims = Aims(problem)
        self.judge = Judge(problem)
        self.starts = starts or Starts(problem, self.aims)
        self.courses = Courses(problem, self.aims, prunes)

    def quick_start(self, rng: Generator) -> Member:
        """For a large shop."""
        starts = self.starts
        if not self.suits_tabu:
            return self.judge.as_it_is(starts.by_due_date(rng))
        start = starts.by_job_order(starts.ordering_steps, rng) if starts.flows else starts.dispatched(rng)
        return self.judge.with_best_starts(solution_of(self.plant, *sequencing_of(self.plant, start)))

    def fresh(self, moves: int, rng: Generator) -> Offspring:
        starts, steps = self.starts, 0
        if not self.suits_tabu:
            start = starts.by_due_date(rng)
        elif starts.flows:
            steps = min(moves // 2, starts.ordering_steps)
            start = starts.by_job_order(steps, rng)
        elif starts.worth is not None and rng.random() < DISPATCHED:
            start = starts.dispatched(rng)
        else:
            start = starts.by_work_left(rng)
        member, made = self.improve(start, moves - steps, rng, is_fresh=True)
        return Offspring(member, steps + made)

    def child(self, first: Member, second: Member, moves: int, rng: Generator) -> Offspring:
        return self.improve(self.starts.between(first.timetable, second.timetable, rng), moves, rng)

    def improve(self, start: Timetable, moves: int, rng: Generator, is_fresh: bool = False) -> Offspring:
        if self.suits_tabu:
            return self._with_tabu(start, moves, rng)
        return self._without_tabu(self.judge.as_it_is(start), moves, is_fresh, rng)

    def _with_tabu(self, start: Timetable, moves: int, rng: Generator) -> Offspring:
        bias = self.work_bias(rng) + self.starts.option_bias
        solution, made = self._shortened(start, int(self.tabu_share(rng) * moves), bias, self.problem.bound, rng)
        if self.prices.is_makespan_alone:
            return Offspring(self.judge.with_best_starts(solution), made)
        aim = self.aims.cost()
        hot = log_uniform(HEAT_AFTER_TABU, rng) * aim.unit
        course = self.courses.for_cost(aim, moves - made, hot, COST_COLD * aim.unit, rng)
        member, more = cool(self.judge, solution, aim, course, self.alarm, rng)
        return Offspring(member, made + more)

    def _without_tabu(self, member: Member, moves: int, is_fresh: bool, rng: Generator) -> Offspring:
        """A small plant keeps half of the moves for its cost. A larger one gets there only once it is on time."""
        is_small, made = self.courses.is_small, 0
        if member.late > 0:
            aim, course = self.courses.for_tardiness(moves // 2 if is_small else moves, is_fresh, rng)
            member, made = self._annealed(member, aim, course, rng)
        if member.late > 0 and not is_small:
            return Offspring(member, made)
        aim = self.aims.cost()
        hot = log_uniform((0.1 * self.aims.low, 0.4 * self.aims.high), rng)
        course = self.courses.for_cost(aim, moves - made, hot, COST_COLD * aim.unit, rng)
        member, more = self._annealed(member, aim, course, rng)
        return Offspring(member, made + more)

    def settle(self, member: Member, moves: int, rng: Generator) -> Offspring:
        """Lower the cost at a low heat, or get nearer the old plan at no cost."""
        ties = self.aims.ties(member.makespan)
        if ties.per_step and (self.suits_tabu or rng.random() < TIES_ALONE):
            aim = self.aims.ties_alone(ties)
            hot, cold = log_uniform(TIES_HEAT, rng) * aim.unit, 0.2 * ties.per_step
        else:
            aim = self.aims.cost_and_ties(ties)
            hot, cold = log_uniform(SETTLING_HEAT, rng) * aim.unit, SETTLING_COLD * aim.unit
        return self._annealed(member, aim, self.courses.for_cost(aim, moves, hot, cold, rng), rng)

    def retrace(self, old: Member, best: Member, moves: int, rng: Generator) -> Offspring:
        """Search from the old plan again, reluctant to change machines, until the best makespan is matched."""
        bias = self.problem.is_move * best.makespan * log_uniform(RELUCTANCE, rng)
        solution, made = self._shortened(old.timetable, moves // 2, bias, best.makespan, rng)
        member, more = self.settle(self.judge.with_best_starts(solution), moves - made, rng)
        return Offspring(member, made + more)

    def tabu_share(self, rng: Generator) -> float:
        if self.prices.is_makespan_alone:
            return 1.0
        return rng.uniform(*TABU_SHARE) if self.prices.makespan else 0.0

    def work_bias(self, rng: Generator) -> Floats:
        """By option: how strongly the tabu search avoids its work."""
        tasks, worth = self.problem.tasks, self.starts.worth
        if worth is None:
            return tasks.duration * rng.uniform(*TABU_BIAS)
        return tasks.duration * worth[tasks.machine] * rng.uniform(*CROWDED_BIAS)

    def _shortened(self, start: Timetable, moves: int, bias: Floats, goal: int, rng: Generator) -> tuple[Solution, int]:
        sequencing = sequencing_of(self.plant, start)
        best, made = tabu_search(self.plant, self.prices, sequencing, bias, moves, goal, self.alarm.stop, rng)
        return solution_of(self.plant, *best), made

    def _annealed(self, member: Member, aim: Aim, course: Course, rng: Generator) -> Offspring:
        """It is never worse than the member."""
        plant, start = self.plant, member.timetable
        waits = course.pricing == AS_TIMED and not aim.is_tardiness
        not_before = still_waiting(plant, start) if waits else plant.operations["pin"]
        solution = solution_of(plant, *sequencing_of(plant, start), not_before)
        found, made = cool(self.judge, solution, aim, course, self.alarm, rng)
        return Offspring(best_of(member, found), made)
