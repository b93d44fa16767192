"""Workers: who sets up each machine, and who runs it. A shared tool or fixture is a worker too."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fjsp.model import limits
from fjsp.model.errors import InputError, suggestion
from fjsp.model.groups import Groups
from fjsp.model.names import check_name

DUTIES = SETTING_UP, RUNNING = "setup", "run"


@dataclass(frozen=True)
class Staff:
    """A worker who can serve a machine or group, such as `Staff("Setter", "Mills", only="setup")`.

    With no `machine`, that is each of the shop's own. With no `only`, the worker both sets it up and runs it.
    """

    worker: str
    machine: str = ""
    only: str | None = None

    def __post_init__(self) -> None:
        check_name(self.worker, "worker")
        if self.only not in (None, *DUTIES):
            raise InputError(f"a worker cannot be for {self.only!r}. {suggestion(str(self.only), DUTIES)}")


class Crew(NamedTuple):
    """Of one machine. It needs one of its setters for each set-up, and one of its operators for each run."""

    setters: tuple[str, ...] = ()
    operators: tuple[str, ...] = ()


def checked_staff(staff: Iterable[Staff]) -> tuple[Staff, ...]:
    rows = tuple(staff)
    limits.within(len(rows), limits.STAFF, "rows of staff")
    for row in rows:
        if not isinstance(row, Staff):
            raise InputError(f"the staff need rows such as Staff(worker, machine), not {row!r}")
    return rows


def crews_of(staff: Sequence[Staff], groups: Groups, in_house: Sequence[str]) -> Mapping[str, Crew]:
    """Of the machines that need anyone. The rows of a machine, of its groups and for all add up."""
    setters: dict[str, dict[str, None]] = {}
    operators: dict[str, dict[str, None]] = {}
    for row in staff:
        for machine in groups.get(row.machine, [row.machine]) if row.machine else in_house:
            sets_up, runs = setters.setdefault(machine, {}), operators.setdefault(machine, {})
            if row.only != RUNNING:
                sets_up[row.worker] = None
            if row.only != SETTING_UP:
                runs[row.worker] = None
    return {machine: Crew(tuple(setters[machine]), tuple(operators[machine])) for machine in setters}
