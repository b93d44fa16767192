"""What the machines draw."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real

from fjsp.model import limits
from fjsp.model.errors import InputError, suggestion
from fjsp.model.groups import Groups, spread


@dataclass(frozen=True)
class Power:
    """What a machine draws while it works, and while it waits between operations."""

    processing: float
    idle: float

    def __post_init__(self) -> None:
        for name, value in (("processing", self.processing), ("idle", self.idle)):
            if not isinstance(value, Real) or not 0 <= float(value) <= limits.POWER:
                raise InputError(f"{name} power must be between 0 and {limits.POWER:g}, not {value!r}")


_FILLED_IN = Power(0, 0)  # for a supplier. A copy of the shop knows by this very object that nobody stated it


def checked_power(
    given: Mapping[str, Power], machines: Sequence[str], groups: Groups, suppliers: Sequence[str]
) -> dict[str, Power]:
    """A supplier needs none, as it draws nothing from the shop."""
    stated = {name: power for name, power in given.items() if power is not _FILLED_IN}
    power = {**dict.fromkeys(suppliers, _FILLED_IN), **spread(stated, groups)}
    for machine in sorted(power.keys() - set(machines)):
        raise InputError(f"power is given for unknown machine {machine!r}. {suggestion(machine, machines)}")
    if missing := [machine for machine in machines if machine not in power]:
        raise InputError(f"no power is given for {', '.join(missing[:10])}")
    return {machine: power[machine] for machine in machines}
