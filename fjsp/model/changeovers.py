"""The time that a machine needs between two families of work."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

from fjsp.model import limits
from fjsp.model.errors import InputError
from fjsp.model.groups import Groups, groups_by_machine, spread
from fjsp.model.names import check_name
from fjsp.model.time import checked_time

FIRST = ""  # in place of the family before a machine's first work
ANY = "*"  # in place of a family: any other than the one on the other side
Pairs = Mapping[tuple[str, str], float]


class Changeover(NamedTuple):
    """From one family to another. An empty `before` is the machine's first work, and no `machine` means all.

    "*" is any other family. It is not the first work, and a pair that is named goes before it.
    """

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


def by_machine(
    rows: Sequence[Changeover], machines: Sequence[str], groups: Groups, in_use: Iterable[str] = ()
) -> dict[str, Pairs]:
    """For each pair, a machine's own row goes before its group's, and that before the row for all.

    Machines under the same rows share one mapping. "*" is spelled out for the families `in_use`.
    """
    tables: dict[str, dict[tuple[str, str], float]] = {"": {}}
    for before, after, time, machine in rows:
        if tables.setdefault(machine, {}).setdefault((before, after), time) != time:
            on = f" on {machine}" * bool(machine)
            raise InputError(f"the changeover from {before or 'the start'} to {after}{on} has two different times")
    shared: dict[tuple[str, ...], Pairs] = {}
    member_of, found = groups_by_machine(groups), {}
    families = {family for row in rows for family in row[:2]}
    others = list(dict.fromkeys(in_use)) if ANY in families else []
    families.update(others)
    for machine in machines:
        names = tuple(name for name in (*member_of.get(machine, ()), machine) if name in tables)
        if names not in shared:
            limits.within((len(shared) + 1) * len(families) ** 2, limits.CHANGEOVER_CELLS, _CELLS)
            shared[names] = tables[""] | _of_machine(machine, {name: tables[name] for name in names})
            if others and ANY not in others:  # else it is a family's own name
                shared[names] = _spelled_out(shared[names], others)
        found[machine] = shared[names]
    return found


_CELLS = "pairs of families, counted for each machine or group that has changeovers of its own"


class _SpelledOut(dict[tuple[str, str], float]):
    """A machine may still be in the family of an order that has left the shop. "*" stands for that one too."""

    given: Pairs

    def get(self, pair: tuple[str, str], default: Any = None, /) -> Any:
        before, after = pair
        if pair in self or before in (FIRST, after):
            return super().get(pair, default)
        wild = (self.given[each] for each in ((before, ANY), (ANY, after), (ANY, ANY)) if each in self.given)
        return next(wild, default)


def _spelled_out(pairs: Pairs, families: Sequence[str]) -> Pairs:
    limits.within(len(families) ** 2, limits.CHANGEOVERS, "pairs of families, which a * in the changeovers stands for")
    found = _SpelledOut({pair: time for pair, time in pairs.items() if ANY not in pair})
    found.given = pairs
    for before, after in product([FIRST, *families], families):
        if before == after or (before, after) in found:
            continue
        wild = [(before, ANY)] + [(ANY, after)] * (before != FIRST)
        times = {pairs[pair] for pair in wild if pair in pairs}
        if len(times) > 1:
            raise InputError(
                f"the changeovers from {before} to * and from * to {after} differ. Add a row from {before} to {after}"
            )
        if times or (before != FIRST and (ANY, ANY) in pairs):
            found[before, after] = times.pop() if times else pairs[ANY, ANY]
    return found


def _of_machine(machine: str, tables: Mapping[str, Pairs]) -> dict[tuple[str, str], float]:
    if len(tables) == 1:
        return dict(*tables.values())
    groups = {name: (machine,) for name in tables if name != machine}
    pairs = {pair for table in tables.values() for pair in table}
    return {p: spread({name: t[p] for name, t in tables.items() if p in t}, groups)[machine] for p in sorted(pairs)}
