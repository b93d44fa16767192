"""A plan as arrays for the compiled right-shift, and the figures of a run from those arrays."""

import numpy as np

from fjsp.model import limits
from fjsp.model.arrays import FAR, NONE, Ints, Records, ints
from fjsp.model.attempts import RESUME, keeps_pieces, latest_report, lot_ticks
from fjsp.model.backlog import Backlog, Pending
from fjsp.model.jobs import Operation, Times
from fjsp.model.measures import Delivery, deliveries, energy, makespan, without_noise
from fjsp.model.past import open_ticks
from fjsp.model.schedule import (
    CANCELLED,
    DONE,
    FINISHED,
    HELD,
    INTERRUPTED,
    SETUP,
    TABLES,
    WORK,
    WORKED,
    Entry,
    Schedule,
    Tally,
    by_machine,
)
from fjsp.model.shop import Power, Shop
from fjsp.model.tasks import refuse_late_end
from fjsp.model.time import TICKS, difference, from_ticks, text, ticks
from fjsp.simulation.draws import Draws
from fjsp.simulation.outcome import Outcome
from fjsp.simulation.regularity import is_in_routing
from fjsp.simulation.rosters import planned_roster, planned_timetable, with_stops
from fjsp.solvers.core.flatten import flatten
from fjsp.solvers.core.orders import time_order
from fjsp.solvers.core.price import nodes_of
from fjsp.solvers.core.timing import solution_of
from fjsp.solvers.redating import without_due_dates
from fjsp.solvers.rules.lots import LOT
from fjsp.solvers.rules.shifting import ATTEMPT, RUNNING, Ending, Underway, shift_through
from fjsp.solvers.rules.staffed_shifting import shift_staffed


class Shifter:
    def __init__(self, shop: Shop, plan: Schedule, policy: str) -> None:
        self.shop, self.policy = shop, policy
        self.planned, self.last_end, self.energy = makespan(shop, plan), ticks(plan.makespan), energy(shop, plan)
        self.rows = _unfinished(shop, plan)
        self.plant = flatten(_as_backlog(shop, plan, self.rows), 1)[1]
        self.work = work = np.flatnonzero(self.plant.is_work)  # the rows' operations. The others are set-ups
        setups = _setups(plan, self.rows)
        table = planned_timetable(shop, self.plant, self.rows, setups)
        self.graph, timing = solution_of(self.plant, table.option, time_order(self.plant, table))
        timing.nodes[:] = nodes_of(self.plant, table)
        # What was reported may lie in closed hours, and may have begun before the part was due to arrive.
        timing.nodes["start"][:-1] = table.start
        timing.nodes["end"][work] = [ticks(row.end) for row in self.rows]
        timing.nodes["ready"] = np.minimum(timing.nodes["ready"], timing.nodes["start"])
        timing.nodes["not_before"] = timing.nodes["start"]
        timing.nodes["setup"][work] = [open_ticks(shop, setup) if setup else 0 for setup in setups]
        attempts = self.plant.for_each_operation(_attempts(shop, plan, self.rows, setups))
        lineup = np.lexsort((self.graph.rank[:-1], timing.nodes["machine"][:-1]))
        lots = self.plant.for_each_operation(_lots(shop, plan, self.rows, policy))
        self.underway = Underway(timing, attempts, lots, _machines(shop, plan, timing.nodes), lineup)
        self.roster = None
        if shop.workers:
            self.plant.options["ready"][table.option[work]] = timing.nodes["ready"][work]
            self.roster = planned_roster(shop, plan, self.plant, self.rows, timing.nodes)
        self.uptime = self._shifted(np.zeros((0, 3), np.int64))[0].machines["uptime"]
        powers = [_drawn(shop, machine, power) for machine, power in (shop.power or {}).items()]
        self.per_busy, self.per_uptime = np.array(powers).reshape(-1, 2).T
        self.orders = deliveries(shop, plan)
        self.owners, lasts = _lasts(shop, self.rows, self.orders)
        self.lasts = work[lasts]
        self.dues, self.ends = ints([(ticks(each.due), ticks(each.end)) for each in self.orders]).reshape(-1, 2).T

    def _shifted(self, failures: Ints) -> tuple[Underway, Ending]:
        after, resumes = self.underway.copy(), self.policy == RESUME
        if self.roster:
            failures = with_stops(self.shop, failures)
            return after, shift_staffed(self.plant, self.graph, after, self.roster, failures, resumes, self.last_end)
        return after, shift_through(self.plant, self.graph, after, failures, resumes, self.last_end)

    def outcome(self, draws: Draws, run: int) -> Outcome:
        for failures, known in draws.ever_longer(run):
            after, ending = self._shifted(failures)
            if ending.failures > limits.EVENTS:
                raise draws.endless(self._cause(ending.victim))
            refuse_late_end(ending.makespan)
            if ending.last_end <= known:
                break
        nodes, end = after.timing.nodes, from_ticks(ending.makespan)
        tardiness, late_by = self._lateness(nodes)
        return Outcome(
            makespan=end,
            delay=difference(end, self.planned),
            energy=self._energy(after.machines),
            tardiness=tardiness,
            late_jobs=None if tardiness is None else len(late_by),
            moved=0,
            reordered=0,
            shift=from_ticks(int((nodes["start"] - self.underway.timing.nodes["start"])[self.work].sum())),
            failures=ending.failures,
            replans=0,
            late_by=late_by,
        )

    def _energy(self, machines: Records) -> float | None:
        if self.energy is None:
            return None
        added = self.per_busy @ machines["busy"] + self.per_uptime @ (machines["uptime"] - self.uptime)
        return without_noise(self.energy + float(added) / TICKS)

    def _lateness(self, nodes: Records) -> tuple[float | None, dict[str, float]]:
        if not self.shop.has_due_dates:
            return None, {}
        ends = self.ends.copy()
        np.maximum.at(ends, self.owners, nodes["end"][self.lasts] + nodes["tail"][self.lasts])
        past_due = ends - self.dues
        late = [(self.orders[at], int(past_due[at])) for at in np.flatnonzero(past_due > 0)]
        total = sum(ticks(order.weight) * length for order, length in late) / TICKS**2
        return total, {order.job: from_ticks(length) for order, length in late}

    def _cause(self, victim: int) -> str:
        if victim == NONE:
            return "they go on while the shop waits"
        row = self.rows[np.searchsorted(self.work, victim)]
        length = from_ticks(lot_ticks(self.shop, row[:2], row.machine, worker=row.worker))
        each = " for each piece" * keeps_pieces(self.shop, row[:2], self.policy)
        length /= self.shop.routes[row.job].quantity if each else 1
        remedy = "" if self.policy == RESUME else ", and starts again each time unless the policy is 'resume'"
        return f"{row.name} needs {text(length)} on {row.machine}{each}{remedy}"


def _drawn(shop: Shop, machine: str, power: Power) -> tuple[float, float]:
    """What the machine draws for its work beyond idling, and for being on."""
    idle = 0.0 if machine in shop.suppliers else power.idle
    return power.processing - idle, idle


def _unfinished(shop: Shop, plan: Schedule) -> list[Entry]:
    """Job by job, in order."""
    order, now = {job: index for index, job in enumerate(shop.jobs)}, plan.now
    rows = (row for row in plan.operations.values() if row.end > now)
    return sorted(rows, key=lambda row: (order[row.job], row.operation))


def _lasts(shop: Shop, rows: list[Entry], orders: list[Delivery]) -> Ints:
    """For each of the rows with which an order may end: the place of that order, and its own."""
    places = {row[:2]: op for op, row in enumerate(rows)}
    lasts = ((at, (each.job, number)) for at, each in enumerate(orders) for number in shop.routes[each.job].lasts)
    return ints([(at, places[key]) for at, key in lasts if key in places]).reshape(-1, 2).T


def _as_backlog(shop: Shop, plan: Schedule, rows: list[Entry]) -> Backlog:
    """Seen from time 0. Each of the rows is an operation with one option, whether or not it has begun."""
    now = plan.now
    over = Schedule(tuple(row for row in plan.having(*WORK, CANCELLED, DONE, TABLES) if row.end <= now))
    pending = tuple(Pending(*row[:2], _as_planned(shop, row)) for row in rows)
    if shop.has_assemblies:  # due dates would add operations that are no rows
        shop = without_due_dates(shop)
    return Backlog(shop, 0.0, over, pending, None)


def _as_planned(shop: Shop, row: Entry) -> Times:
    time = from_ticks(open_ticks(shop, row))
    return Operation({row.machine: {row.worker: time}}) if row.worker in shop.workers else {row.machine: time}


def _setups(plan: Schedule, rows: list[Entry]) -> list[Entry | None]:
    """Those that the plan still has for them."""
    now = plan.now
    left = {row[:2]: row for row in plan.having(SETUP) if row.end > now}
    pairs = ((row, left.get(row[:2])) for row in rows)
    return [own if own and own.machine == row.machine and own.end <= row.start else None for row, own in pairs]


def _attempts(shop: Shop, plan: Schedule, rows: list[Entry], setups: list[Entry | None]) -> Records:
    now, attempts = plan.now, np.zeros(len(rows), ATTEMPT)
    holds = {row.job: ticks(row.end) for row in plan.having(HELD) if row.end > now}
    finishes = plan.having(FINISHED)
    attempts["counted"] = [_counted(shop, row, plan.tallies.get(row[:2]), finishes) for row in rows]
    attempts["held"] = [max(holds.get(row.job, 0), ticks(shop.routes[row.job].release)) for row in rows]
    attempts["setup_start"] = [ticks(setup.start) if setup else FAR for setup in setups]
    attempts["setup_end"] = [ticks(setup.end) if setup else 0 for setup in setups]
    return attempts


def _counted(shop: Shop, row: Entry, tally: Tally | None, finishes: list[Entry]) -> int:
    """Unless its end was reported, an attempt that is shorter than its pieces has made some of them already."""
    since = row._replace(start=tally.time) if tally and tally.covers(row) else row
    if latest_report(row, (mark for mark in finishes if not tally or mark.start > tally.time)):
        return open_ticks(shop, since)
    return max(open_ticks(shop, since), lot_ticks(shop, row[:2], row.machine, tally.done if tally else 0, row.worker))


def _lots(shop: Shop, plan: Schedule, rows: list[Entry], policy: str) -> Records:
    """Work outside its routing leaves that machine once it is cut off, so it must not look endless there."""
    lots, tallies = np.zeros(len(rows), LOT), plan.tallies
    lots["whole"] = [lot_ticks(shop, row[:2], row.machine, 0, row.worker) * is_in_routing(shop, row) for row in rows]
    lots["quantity"] = [shop.routes[row.job].quantity for row in rows]
    lots["done"] = [tallies[row[:2]].done if row[:2] in tallies else 0 for row in rows]
    lots["keeps"] = [keeps_pieces(shop, row[:2], policy) for row in rows]
    return lots


def _machines(shop: Shop, plan: Schedule, nodes: Records) -> Records:
    now, machines = plan.now, np.zeros(len(shop.machines), RUNNING)
    counts = np.bincount(nodes["machine"][:-1], minlength=len(machines))[: len(machines)]
    machines["stop"] = np.cumsum(counts)
    machines["head"] = machines["stop"] - counts
    rows = plan.having(*WORK, SETUP, WORKED)
    past = by_machine(row for row in rows if row.start < now or row.status in (WORKED, INTERRUPTED))
    machines["first_start"] = [ticks(past[name][0].start) if name in past else FAR for name in shop.machines]
    return machines
