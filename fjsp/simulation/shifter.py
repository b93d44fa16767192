"""A plan as arrays for the compiled right-shift, and the figures of a run from those arrays."""

import numpy as np

from fjsp.model import limits
from fjsp.model.backlog import backlog_after
from fjsp.model.check import faults
from fjsp.model.events import Replan
from fjsp.model.measures import deliveries, energy, without_noise
from fjsp.model.past import open_ticks
from fjsp.model.plant import open_hours
from fjsp.model.schedule import CANCELLED, COMPLETE, HELD, PINNED, SETUP, WORK, Entry, Schedule, by_machine
from fjsp.model.shop import Shop
from fjsp.model.tasks import NONE, Ints, ints, refuse_late_end
from fjsp.model.time import TICKS, difference, from_ticks, text, ticks
from fjsp.simulation.draws import Draws
from fjsp.simulation.outcome import Outcome
from fjsp.solvers.paper.gaps import FAR
from fjsp.solvers.preparation import unscaled
from fjsp.solvers.rules import shifting
from fjsp.solvers.rules.right_shift import shifted


def is_regular(shop: Shop, plan: Schedule) -> bool:
    """Whether right-shift can only ever delay this plan's rows, as the compiled one assumes.

    It reorders work around a pin and work of no time, drops a cancelled job's work once that is cut off, and rewrites
    what breaks the shop's rules, and set-ups that are missing or out of place.
    """
    now, cancelled = plan.now, {row.job for row in plan.having(CANCELLED)}
    left = [row for row in plan.operations.values() if row.end > now or row.start >= now]
    if plan.having(PINNED) or any(row.start == row.end or row.job in cancelled for row in left):
        return False
    if now and faults(shop, plan):
        return False
    if not (shop.has_setups or plan.having(SETUP)):
        return True
    problem = unscaled(backlog_after(shop, plan, [Replan(now)]))
    rows = ({row[:5] for row in each.having(*COMPLETE, SETUP)} for each in (plan, problem.schedule(shifted(problem))))
    return next(rows) == next(rows)


class Shifter:
    def __init__(self, shop: Shop, plan: Schedule, policy: str) -> None:
        self.shop, self.resumes, self.planned, now = shop, policy == "resume", plan.makespan, plan.now
        self.rows = sorted((row for row in plan.operations.values() if row.end > now), key=_in_turn)
        self.work, self.energy = _to_work(shop, plan, self.rows), energy(shop, plan)
        self.powers = np.array([(each.processing - each.idle, each.idle) for each in (shop.power or {}).values()])
        places, self.orders = {row[:2]: n for n, row in enumerate(self.rows)}, deliveries(shop, plan)
        self.lasts = ints([places.get((each.job, len(shop.jobs[each.job])), NONE) for each in self.orders])
        self.dues, self.ends = ints([(ticks(each.due), ticks(each.end)) for each in self.orders]).reshape(-1, 2).T

    def outcome(self, draws: Draws, run: int) -> Outcome:
        for failures, known in draws.ever_longer(run):
            ops, machines = self.work.ops.copy(), self.work.machines.copy()
            makespan, count, victim = shifting.shift_through(self.work, failures, self.resumes, ops, machines)
            if count > limits.EVENTS:
                raise draws.endless(self._cause(victim))
            refuse_late_end(makespan)
            if makespan <= known:
                break
        used = self.energy
        if used is not None:
            used = without_noise(used + float((self.powers * machines[:, shifting.BUSY :]).sum()) / TICKS)
        shift = from_ticks(int((ops[:, shifting.START] - self.work.ops[:, shifting.START]).sum()))
        end, (tardiness, late_by) = from_ticks(makespan), self._lateness(ops)
        late = None if tardiness is None else len(late_by)
        return Outcome(end, difference(end, self.planned), used, tardiness, late, 0, 0, shift, count, 0, late_by)

    def _lateness(self, ops: Ints) -> tuple[float | None, dict[str, float]]:
        if not self.shop.has_due_dates:
            return None, {}
        past_due = np.maximum(self.ends, ops[self.lasts, shifting.END]) - self.dues
        late = [(self.orders[at], int(past_due[at])) for at in np.flatnonzero(past_due > 0)]
        total = sum(ticks(order.weight) * length for order, length in late) / TICKS**2
        return total, {order.job: from_ticks(length) for order, length in late}

    def _cause(self, victim: int) -> str:
        if victim == NONE:
            return "they go on while the shop waits"
        row = self.rows[victim]
        length = text(self.shop.jobs[row.job][row.operation - 1][row.machine])
        remedy = "" if self.resumes else ", and starts again each time unless the policy is 'resume'"
        return f"{row.name} needs {length} on {row.machine}{remedy}"


def _in_turn(row: Entry) -> tuple[float, float, int]:
    """No operation comes before one that it waits for."""
    return row.start, row.end, row.operation


def _to_work(shop: Shop, plan: Schedule, rows: list[Entry]) -> shifting.Work:
    none, now = len(rows), plan.now
    places, numbers = {row[:2]: n for n, row in enumerate(rows)}, {name: n for n, name in enumerate(shop.machines)}
    setups = {row[:2]: row for row in plan.having(SETUP) if row.end > now}
    holds = {row.job: ticks(row.end) for row in plan.having(HELD) if row.end > now}
    machines = np.tile(ints([none, FAR, none, 0, 0, 0]), (len(numbers), 1))
    for name, past in by_machine(row for row in plan.having(*WORK, SETUP) if row.start < now).items():
        machines[numbers[name], shifting.FIRST] = ticks(past[0].start)
    ops = np.zeros((none + 1, shifting.SETUP_END + 1), np.int64)
    for op, row in enumerate(rows):
        (job, number), state, setup = row[:2], machines[numbers[row.machine]], setups.get(row[:2])
        before, in_job = state[shifting.LAST], [places.get((job, number + way), none) for way in (-1, 1)]
        # A set-up that is under way for other work only keeps the machine busy, as the plan's starts show.
        setup = setup if setup and setup.machine == row.machine and setup.end <= row.start else None
        lengths = ticks(shop.jobs[job][number - 1][row.machine]), setup and open_ticks(shop, setup) or 0
        spans = (*map(ticks, row[3:5]), *(map(ticks, setup[3:5]) if setup else (FAR, 0)))
        ops[op] = (
            numbers[row.machine],
            *in_job,
            before,
            none,
            holds.get(job, 0),
            *lengths,
            open_ticks(shop, row),
            *spans,
        )
        ops[before, shifting.AFTER], state[shifting.LAST], state[shifting.HEAD] = op, op, min(state[shifting.HEAD], op)
    return shifting.Work(ops, machines, *open_hours(shop.calendars, 0), ticks(plan.makespan))
