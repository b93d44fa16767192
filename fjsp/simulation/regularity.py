"""Which plans the compiled right-shift carries out exactly. The others go repair by repair."""

from itertools import zip_longest

from fjsp.model.backlog import backlog_after
from fjsp.model.check import faults
from fjsp.model.crewing import Crewing
from fjsp.model.events import Replan
from fjsp.model.jobs import Operation
from fjsp.model.past import by_station, open_ticks
from fjsp.model.schedule import (
    CANCELLED,
    COMPLETE,
    DOWN,
    KEPT,
    PINNED,
    SETUP,
    Entry,
    Schedule,
)
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER
from fjsp.solvers.preparation import unscaled
from fjsp.solvers.rules.right_shift import shifted


def is_regular(shop: Shop, plan: Schedule) -> bool:
    """Whether right-shift can only ever delay this plan's rows, as the compiled one assumes.

    It reorders work around a pin and work of no time, drops a cancelled job's work once that is cut off, and rewrites
    what breaks the shop's rules, and set-ups that are missing or out of place. A set-up that is under way
    for work which no longer comes next belongs to no operation here. Work outside its routing starts again elsewhere,
    and so does work whose workers are not those of the tables.
    """
    now, cancelled = plan.now, {row.job for row in plan.having(CANCELLED)}
    left = [row for row in plan.operations.values() if row.end > now or row.start >= now]
    if plan.having(PINNED) or any(row.start == row.end or row.job in cancelled for row in left):
        return False
    if not all(is_in_routing(shop, row) for row in left):
        return False
    if now and (faults(shop, plan) or _runs_ahead(shop, left, now)):
        return False
    if shop.workers and not _keeps_its_workers(shop, plan, left):
        return False
    if not (shop.has_setups or plan.having(SETUP)):
        return True
    if _has_orphaned_setup(shop, plan):
        return False
    problem = unscaled(backlog_after(shop, plan, [Replan(now)]))
    return _outline(shop, plan) == _outline(shop, problem.schedule(shifted(problem)))


def _runs_ahead(shop: Shop, left: list[Entry], now: float) -> bool:
    """Whether work is reported as running though a part that it needs is not finished."""
    unfinished = {row[:2] for row in left}
    running = (row for row in left if row.start < now or row.status == KEPT)
    return any(not unfinished.isdisjoint(shop.predecessors(row[:2])) for row in running)


def _outline(shop: Shop, plan: Schedule) -> set[tuple[object, ...]]:
    """With workers, the compiled one places all rows anew at each failure, so only their lengths must be right."""
    rows = plan.having(*COMPLETE, SETUP)
    if not shop.workers:
        return {row[:5] for row in rows}
    return {(*row[:3], row.status == SETUP, row.end > plan.now, row.worker, open_ticks(shop, row)) for row in rows}


def _keeps_its_workers(shop: Shop, plan: Schedule, left: list[Entry]) -> bool:
    """Whether each row would go back to its own worker, or to nobody, if it were cut off."""
    now, crewing = plan.now, Crewing(shop, {row.machine for row in plan.having(DOWN) if row.end == NEVER})
    for row in left:
        usable = Operation.of(crewing.usable(row[:2], shop.routes[row.job][row.operation - 1]))
        if row.machine not in usable or row.worker not in usable.workers.get(row.machine, [""]):
            return False
    setups = (row for row in plan.having(SETUP) if row.end > now and row.job in shop.jobs)
    return all(row.worker in (crewing.setters(row[:2], row.machine) or [""]) for row in setups)


def is_in_routing(shop: Shop, row: Entry) -> bool:
    return row.machine in shop.routes[row.job][row.operation - 1]


def _has_orphaned_setup(shop: Shop, plan: Schedule) -> bool:
    """One that is not over, and after which its operation is not the machine's next work."""
    now = plan.now
    for rows in by_station(shop, (row for row in plan.having(*COMPLETE, SETUP) if row.end > now)).values():
        for row, following in zip_longest(rows, rows[1:]):
            if row.status == SETUP and (following is None or following[:2] != row[:2]):
                return True
    return False
