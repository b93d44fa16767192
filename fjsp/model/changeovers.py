"""The time that a machine needs between two families of work."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from fjsp.model import limits
from fjsp.model.errors import InputError
from fjsp.model.groups import Groups, groups_by_machine, spread
from fjsp.model.names import check_name
from fjsp.model.time import checked_time

FIRST = ""  # in place of the family before a machine's first work
Pairs = Mapping[tuple[str, str], float]


class Changeover(NamedTuple):
    """From one family to another. An empty `before` is the machine's first work, and no `machine` means all."""

    before: str
    after: str
    time: float
    machine: str = ""


def checked_changeovers(given: Iterable[Changeover]) -> tuple[Changeover, ...]:
    rows = [Changeover(*row) for row in given]
    limits.within(len(rows), limits.CHANGEOVERS, "changeovers")
    for family in {row.after for row in rows} | {row.before for row in rows if row.before}:
        check_name(family, "family")
    times = {time: checked_time(time, "a changeover") for time in {row.time for row in rows}}
    return tuple(
        Changeover(before or FIRST, after, times[time], machine or "") for before, after, time, machine in rows
    )


def by_machine(rows: Sequence[Changeover], machines: Sequence[str], groups: Groups) -> dict[str, Pairs]:
    """For each pair, a machine's own row goes before its group's, and that before the row for all.

    Machines under the same rows share one mapping.
    """
    tables: dict[str, dict[tuple[str, str], float]] = {"": {}}
    for before, after, time, machine in rows:
        if tables.setdefault(machine, {}).setdefault((before, after), time) != time:
            on = f" on {machine}" * bool(machine)
            raise InputError(f"the changeover from {before or 'the start'} to {after}{on} has two different times")
    shared: dict[tuple[str, ...], Pairs] = {}
    member_of, found = groups_by_machine(groups), {}
    families = {family for row in rows for family in row[:2]}
    for machine in machines:
        names = tuple(name for name in (*member_of.get(machine, ()), machine) if name in tables)
        if names not in shared:
            limits.within((len(shared) + 1) * len(families) ** 2, limits.CHANGEOVER_CELLS, _CELLS)
            shared[names] = tables[""] | _of_machine(machine, {name: tables[name] for name in names})
        found[machine] = shared[names]
    return found


_CELLS = "pairs of families, counted for each machine or group that has changeovers of its own"


def _of_machine(machine: str, tables: Mapping[str, Pairs]) -> dict[tuple[str, str], float]:
    if len(tables) == 1:
        return dict(*tables.values())
    groups = {name: (machine,) for name in tables if name != machine}
    pairs = {pair for table in tables.values() for pair in table}
    return {p: spread({name: t[p] for name, t in tables.items() if p in t}, groups)[machine] for p in sorted(pairs)}
