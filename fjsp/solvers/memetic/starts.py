"""First solutions, and the points between two parents that children start from."""

import numpy as np
from numpy.random import Generator

from fjsp.model.arrays import NONE, Floats, Ints, Timetable
from fjsp.model.problem import Problem
from fjsp.model.tasks import owners, work_left
from fjsp.solvers.core.orders import heads, in_order, soon_enough
from fjsp.solvers.core.timelines import build
from fjsp.solvers.memetic.aims import Aims
from fjsp.solvers.memetic.balance import balanced, machine_prices
from fjsp.solvers.memetic.job_order import flows_one_way, job_order
from fjsp.solvers.rules.dispatch import dispatch_by, due_dates

SHORTER = (1.0, 6.0)  # how strongly a shorter option is preferred, in steps of path length for each step saved
# A shop of FEW operations or more is crowded if its machines' loads nearly reach the makespan's bound, and the worth
# of their time is even. Where it was uneven, a stronger bias measured no better.
FEW, LOADED, EVEN = 100, 0.93, 0.2
WIDTHS, BALANCE_HEAT, BALANCE_STEPS = (10.0, 1.0), (0.1, 0.005), 1_000  # two ranges in a typical time, and a count
ORDERING, _ORDERING_WORK = 8, 50_000_000  # steps for each pair of jobs where work flows, and the most × operations
OVERLAP = (1.0, 2.5)  # how long a job takes while the next ones start, in its own work
# How far a child lies towards its second parent. Where work flows, a blend of two orders of the jobs suits neither.
PARENT_SHARE, NEAR_SHARE = (0.3, 0.5), (0.1, 0.3)
ANY_MIX = 0.6  # with assemblies or workers: the share of starts by due date that draw any mix
THRIFT = 6.0  # with workers: the most that a step of work or set-up counts, in steps by which an operation ends later
BLENDED = 0.6  # the share of children that blend starts. The others take whole jobs from each parent


class Starts:
    def __init__(self, problem: Problem, aims: Aims) -> None:
        self.tasks, self.plant = problem.tasks, problem.plant
        self._shortest, self._time = aims.shortest, aims.time
        self._work_left = work_left(self.tasks, self.plant)
        self.option_bias = problem.prices.option / (problem.prices.makespan or 1e-12)  # in steps of makespan
        self.worth = self._worth_if_crowded(problem.bound) if problem.backlog.has_only_lags else None
        self._has_assemblies = problem.backlog.shop.has_assemblies
        may_flow = problem.backlog.has_only_lags and self.worth is None and not self._has_assemblies
        self.flows = may_flow and flows_one_way(self.tasks)
        self.ordering_steps = min(ORDERING * len(self.tasks.job_ready) ** 2, _ORDERING_WORK // len(self.tasks.job))
        work = np.minimum.reduceat(self.tasks.duration, self.tasks.first_option[:-1]) + self.plant.operations["wait"]
        self._load = work.sum() / len(self.tasks.machine_ready)
        self._work_done = heads(self.plant, self._shortest)  # on the longest path that leads to each operation

    def _worth_if_crowded(self, bound: int) -> Floats | None:
        """What each machine's time is worth, where the choice of machines sets the makespan."""
        tasks, count = self.tasks, len(self._shortest)
        slower = np.count_nonzero(tasks.duration > self._shortest[owners(tasks)])
        if count < FEW or 2 * slower < count:
            return None
        worth, load = machine_prices(tasks)
        return worth if load >= LOADED * bound and worth[worth > 0].std() <= EVEN else None

    def by_work_left(self, rng: Generator) -> Timetable:
        """Jobs with more work left go first, with noise."""
        tasks = self.tasks
        bias = tasks.duration * rng.uniform(*SHORTER) + self.option_bias
        delays = self._load * rng.random() * rng.random() * rng.random(len(tasks.job_ready))
        return build(self.plant, in_order(self.plant, delays[tasks.job] - self._work_left), bias=bias)

    def by_job_order(self, steps: int, rng: Generator) -> Timetable:
        """Where work flows one way. The order is annealed for that many steps."""
        tasks, option = self.tasks, self.by_work_left(rng).option
        turn = job_order(tasks, option, steps, rng).argsort()
        between_jobs = self._shortest.sum() / len(tasks.machine_ready) / len(turn)
        keys = between_jobs * turn[tasks.job] + rng.uniform(*OVERLAP) * self._work_done
        return build(self.plant, in_order(self.plant, keys), option)

    def dispatched(self, rng: Generator) -> Timetable:
        """No machine waits while there is work for it. Jobs with more work left go first, and so do short steps."""
        option: Ints | int = NONE
        if self.worth is not None:
            widths, heats = ((first * self._time, last * self._time) for first, last in (WIDTHS, BALANCE_HEAT))
            option = balanced(self.tasks, min(BALANCE_STEPS * len(self._shortest), 3_000_000), widths, heats, rng)
        priority = rng.uniform(0, 8) * self._shortest - self._work_left
        return dispatch_by(self.plant, priority, option, self.option_bias)

    def by_due_date(self, rng: Generator) -> Timetable:
        """Jobs go by a random mix of due date and work for each unit of weight, and overlap by a random share."""
        tasks, plant = self.tasks, self.plant
        work = np.add.reduceat(self._shortest, tasks.first_op[:-1])
        weight = plant.operations["weight"][tasks.first_op[1:] - 1]
        load = max(1.0, float(work.sum()) / len(tasks.machine_ready))
        by_ratio = self._turns_by_ratio(work, weight, rng) * load
        due = np.maximum(due_dates(tasks, plant), tasks.job_ready)
        overdue = float(np.clip(1 - (due.max() - due.min()) / load, 0, 1))  # where all are late, due dates say little
        share = rng.uniform(0.5, 1) * overdue if overdue > 0.5 else 0.1 * rng.random()
        if (self._has_assemblies or plant.workers) and rng.random() < ANY_MIX:
            share = rng.random()
        pace = rng.random()
        keys = (share * by_ratio + (1 - share) * due - work / 2)[tasks.job] + pace * self._work_done
        if self._has_assemblies:
            keys = soon_enough(plant, keys.astype(np.int64), (pace * self._shortest).astype(np.int64))
        thrift = THRIFT if plant.workers else 1.0
        bias, greed = tasks.duration * (thrift * rng.random()), thrift * rng.random()
        return build(plant, in_order(plant, keys), bias=bias, greed=greed)

    def _turns_by_ratio(self, work: Ints, weight: Floats, rng: Generator) -> Floats:
        """By job, from 0 to 1: its turn by work for each unit of weight. Parts with no weight take no turn."""
        turns = len(work)
        if self._has_assemblies:
            turns, work = int(np.count_nonzero(weight)) or turns, self._with_parts(work)
        ratio = work / np.maximum(weight, 1e-3) * rng.lognormal(0, 0.1 if weight.any() else 1.0, len(work))
        return np.minimum(1.0, ratio.argsort().argsort() / turns)

    def _with_parts(self, work: Ints) -> Ints:
        """By job. Jobs that need the same part share its work."""
        parts, wholes = (self.tasks.job[ops] for ops in self.plant.arcs)
        needs = np.unique(np.column_stack([wholes, parts])[parts != wholes], axis=0)
        sharers, total = np.bincount(needs[:, 1]), work.copy()
        for whole, part in needs:  # a part comes before its whole
            total[whole] += total[part] // sharers[part]
        return total

    def between(self, first: Timetable, second: Timetable, rng: Generator) -> Timetable:
        share = rng.uniform(*(NEAR_SHARE if self.flows else PARENT_SHARE))
        if rng.random() < BLENDED:
            taken = rng.random(len(self.tasks.job)) < share
            starts = first.start + share * (second.start - first.start)
        else:
            taken = (rng.random(len(self.tasks.job_ready)) < share)[self.tasks.job]
            starts = np.where(taken, second.start, first.start)
        return build(self.plant, in_order(self.plant, starts), np.where(taken, second.option, first.option))
