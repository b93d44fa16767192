"""A plan's setters as arrays for the compiled right-shift. `rows` are its unfinished work."""

import numpy as np

from fjsp.model.arrays import Ints, Records, Timetable, ints
from fjsp.model.past import Tooling, by_station, setup_ticks, toolings
from fjsp.model.plant import PREPARED, STAFFED, Plant
from fjsp.model.schedule import SETUP, WORK, WORKED, Entry, Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import ticks
from fjsp.solvers.rules.staffed_shifting import Roster, roster_of


def planned_timetable(shop: Shop, plant: Plant, rows: list[Entry], setups: list[Entry | None]) -> Timetable:
    """Work has one option. A set-up takes its setter's, or else the first, which stands for none."""
    work = np.flatnonzero(plant.is_work)
    table = Timetable(plant.operations["first_option"].copy(), np.zeros(len(plant.operations), np.int64))
    table.start[work] = [ticks(row.start) for row in rows]
    resources = {worker: number for number, worker in enumerate(shop.workers, len(plant.machines))}
    for op, setup in zip(work.tolist(), setups, strict=True):
        if setup and setup.worker in resources and plant.operations["role"][op] == PREPARED:
            setters = plant.resources[STAFFED, table.option[op - 1] : table.option[op]]
            table.option[op - 1] += np.argmax(setters == resources[setup.worker])
            table.start[op - 1] = ticks(setup.start)
    return table


def planned_roster(shop: Shop, plan: Schedule, plant: Plant, rows: list[Entry], nodes: Records) -> Roster:
    return roster_of(plant, nodes, plant.for_each_operation(_whole_setups(shop, plan, rows)))


def with_stops(shop: Shop, failures: Ints) -> Ints:
    """Rows of time, machine or worker and repair, each with whether any of that time is open."""
    calendars = list(shop.calendars.values())
    stops = [calendars[who].between(start, end) > 0 for start, who, end in failures.tolist()]
    return np.column_stack([failures, ints(stops)])


def _whole_setups(shop: Shop, plan: Schedule, rows: list[Entry]) -> Ints:
    """The plan may hold only the rest of one, after its setter's absence."""
    now, wholes = plan.now, {}
    past = toolings(shop, Schedule(tuple(row for row in plan.having(*WORK, SETUP, WORKED) if row.end <= now)))
    for station, queue in by_station(shop, rows).items():
        family = past.get(station, Tooling()).family
        for row in queue:
            wholes[row[:2]] = setup_ticks(shop, row.machine, Tooling(family), row[:2])
            family = shop.family(*row[:2])
    return ints([wholes[row[:2]] for row in rows])
