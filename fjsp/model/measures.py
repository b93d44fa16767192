"""What a finished schedule uses, and how far it is from the plan before it."""

from typing import NamedTuple

from fjsp.model.schedule import DOWN, WORK, Entry, Schedule, by_machine
from fjsp.model.shop import Shop
from fjsp.model.time import from_ticks, ticks


class Use(NamedTuple):
    """How long a machine works and waits."""

    busy: float
    idle: float


def machine_use(schedule: Schedule) -> dict[str, Use]:
    """A machine is on from its first start to its last end, except while it is down."""
    downs = by_machine(schedule.having(DOWN))
    use = {}
    for machine, work in by_machine(schedule.having(*WORK)).items():
        on, off = ticks(work[0].start), ticks(work[-1].end)
        busy = sum(ticks(entry.end) - ticks(entry.start) for entry in work)
        idle = off - on - busy - downtime(downs.get(machine, []), on, off)
        use[machine] = Use(from_ticks(busy), from_ticks(idle))
    return use


def downtime(downs: list[Entry], start: int, end: int) -> int:
    """The ticks between `start` and `end` that the rows cover."""
    return sum(max(0, min(end, ticks(down.end)) - max(start, ticks(down.start))) for down in downs)


def energy(shop: Shop, schedule: Schedule) -> float | None:
    """E = Σ over machines of processing power × busy time + idle power × idle time. None without power data."""
    if shop.power is None:
        return None
    use = sorted(machine_use(schedule).items())
    total = sum(shop.power[m].processing * busy + shop.power[m].idle * idle for m, (busy, idle) in use)
    return float(f"{total:.13g}")  # drops the noise of binary floats: 624.3, not 624.3000000000001


def changes(before: Schedule, after: Schedule) -> list[tuple[Entry, Entry]]:
    """The old and new row of each operation that changed machine or start."""
    pairs = ((before.operations.get(key), new) for key, new in after.operations.items())
    return [(old, new) for old, new in pairs if old and (old.machine, old.start) != (new.machine, new.start)]


def distance(before: Schedule, after: Schedule) -> tuple[int, float]:
    """The number of operations that changed machine, and the total shift of starts."""
    changed = changes(before, after)
    moved = sum(old.machine != new.machine for old, new in changed)
    return moved, from_ticks(sum(abs(ticks(new.start) - ticks(old.start)) for old, new in changed))
