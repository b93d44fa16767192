"""What a finished schedule uses, and how far it is from the plan before it."""

from bisect import bisect_left
from collections.abc import Container, Iterable
from itertools import takewhile
from typing import NamedTuple

from fjsp.model.calendar import Calendar
from fjsp.model.jobs import Job
from fjsp.model.past import Tooling, open_ticks, setup_ticks, tooling_after
from fjsp.model.schedule import CANCELLED, DONE, DOWN, ORDERED, SETUP, WORK, WORKED, Entry, Key, Schedule, by_machine
from fjsp.model.shop import Shop
from fjsp.model.time import TICKS, difference, from_ticks, ticks


class Use(NamedTuple):
    """How long a machine works and waits."""

    busy: float
    idle: float


class Delivery(NamedTuple):
    """When a job with a due date ends."""

    job: str
    due: float
    end: float
    weight: float

    @property
    def lateness(self) -> float:
        """Negative for a job that is early."""
        return difference(self.end, self.due)


def machine_use(shop: Shop, schedule: Schedule) -> dict[str, Use]:
    """A machine is on from its first start to its last end, except while it is down or closed. Set-ups are idle.

    So is a pause for its worker's hours. A supplier never idles.
    """
    shop, downs = shop.with_jobs(schedule.ordered_jobs), by_machine(schedule.having(DOWN))
    use = {}
    for machine, rows in by_machine(schedule.having(*WORK, SETUP, WORKED)).items():
        calendar = shop.calendars[machine]
        busy = sum(open_ticks(shop, row) for row in rows if row.status != SETUP)
        on = busy
        if machine not in shop.suppliers:
            on = uptime(calendar, downs.get(machine, []), _switched_on(shop, rows), ticks(rows[-1].end))
        use[machine] = Use(from_ticks(busy), from_ticks(on - busy))
    return use


def _switched_on(shop: Shop, rows: list[Entry]) -> int:
    """In ticks, from one machine's rows. The set-up for its first work counts whether or not it has a row."""
    start, work = ticks(rows[0].start), (row for row in rows if row.status != SETUP)
    first = next(work, None) if shop.has_setups else None
    if first is None or WORKED in (first.status, rows[0].status):
        return start
    if ties := [row for row in work if row[3:5] == first[3:5] and row.status != WORKED]:  # work of no time
        order = {job: index for index, job in enumerate(shop.jobs)}
        first = min(first, *ties, key=lambda row: (order[row.job], row.operation))
    machine, tooling = first.machine, Tooling()
    for row in takewhile(lambda row: row.status == SETUP, rows):
        tooling = tooling_after(shop, tooling, row)
    calendar, needed = shop.calendars[machine], setup_ticks(shop, machine, tooling, first[:2])
    return min(start, calendar.moment(max(0, calendar.worked(ticks(first.start)) - needed)))


def uptime(calendar: Calendar, downs: list[Entry], start: int, end: int) -> int:
    """The open ticks between `start` and `end` that the rows do not cover."""
    if not downs:
        return calendar.between(start, end)
    overlaps = ((max(start, ticks(down.start)), min(end, ticks(down.end))) for down in downs)
    return calendar.between(start, end) - sum(calendar.between(a, b) for a, b in overlaps if a < b)


def job_ends(shop: Shop, schedule: Schedule) -> dict[str, float]:
    """The end of each job's last operations, and of the waits after them. A cancelled job never ends.

    One that `done` rows have finished is history, once those waits are over.
    """
    cancelled, ends = {mark.job for mark in schedule.having(CANCELLED)}, {}
    now = schedule.now if schedule.done else 0.0
    for name, job in _all_jobs(shop, schedule).items():
        lasts = [schedule.finishing((name, number)) for number in job.lasts]
        rows = [row for row in lasts if row]
        if name not in cancelled and len(rows) == len(lasts):
            end = from_ticks(max(ticks(row.end) + ticks(job[row.operation - 1].wait) for row in rows))
            if end > now or any(row.status != DONE for row in rows):
                ends[name] = end
    return ends


def _all_jobs(shop: Shop, schedule: Schedule) -> dict[str, Job]:
    return {**schedule.ordered_jobs, **shop.routes}


def makespan(shop: Shop, schedule: Schedule) -> float:
    """When the last operation or job ends. It is later than `schedule.makespan` only by the wait that ends a job."""
    if not (shop.has_waits or schedule.having(ORDERED)):
        return schedule.makespan
    return max([schedule.makespan, *job_ends(shop, schedule).values()])


def deliveries(shop: Shop, schedule: Schedule) -> list[Delivery]:
    """Of the jobs with a due date that end."""
    jobs = _all_jobs(shop, schedule)
    ends = job_ends(shop, schedule).items()
    return [Delivery(name, jobs[name].due, end, jobs[name].weight) for name, end in ends if jobs[name].due is not None]


def tardiness(delivered: Iterable[Delivery]) -> float:
    """Σ weight × how long after its due date a job ends."""
    return sum(ticks(each.weight) * max(0, ticks(each.lateness)) for each in delivered) / TICKS**2


def energy(shop: Shop, schedule: Schedule) -> float | None:
    """E = Σ over machines of processing power × busy time + idle power × idle time. None without power data."""
    if shop.power is None:
        return None
    use = sorted(machine_use(shop, schedule).items())
    total = sum(shop.power[m].processing * busy + shop.power[m].idle * idle for m, (busy, idle) in use)
    return without_noise(total)


def without_noise(total: float) -> float:
    """Of binary floats: 624.3, not 624.3000000000001."""
    return float(f"{total:.13g}")


def changes(before: Schedule, after: Schedule) -> list[tuple[Entry, Entry]]:
    """The old and new row of each operation that changed machine, worker or start."""
    pairs = ((before.operations.get(key), new) for key, new in after.operations.items())
    return [(old, new) for old, new in pairs if old and (old.start != new.start or is_moved(old, new))]


def is_moved(old: Entry, new: Entry) -> bool:
    """To another machine, or from one worker to another."""
    return old.machine != new.machine or (bool(worker := old.worker) and new.worker not in (worker, ""))


def other_setters(before: Schedule, after: Schedule) -> dict[Key, tuple[str, str]]:
    """The old and new worker of each operation whose last set-up goes from one to another."""
    if not after.having(SETUP):
        return {}
    staffed = ([row for row in plan.having(SETUP) if row.worker] for plan in (before, after))
    old, new = ({row[:2]: row.worker for row in sorted(rows, key=lambda row: row.start)} for rows in staffed)
    both = (key for key in new if key in old and key in before.operations and key in after.operations)
    return {key: (old[key], new[key]) for key in both if old[key] != new[key]}


def distance(before: Schedule, after: Schedule) -> tuple[int, float]:
    """The number of operations that changed machine or worker, and the total shift of starts."""
    changed = changes(before, after)
    moved = sum(is_moved(old, new) for old, new in changed)
    return moved, from_ticks(sum(abs(ticks(new.start) - ticks(old.start)) for old, new in changed))


def reordered(before: Schedule, after: Schedule, suppliers: Container[str] = ()) -> int:
    """The fewest operations that must change their place in a work list, on their machine or to another.

    One that goes to another operator or setter changes its list too. At a supplier, work has no place to change.
    """
    old, count, setters = before.operations, 0, other_setters(before, after)
    for machine, rows in by_machine([entry for key, entry in after.operations.items() if key in old]).items():
        stayed = (key for row in rows if not is_moved(old[key := row[:2]], row))
        places = [before.places[key] for key in stayed if key not in setters]
        count += len(rows) - (len(places) if machine in suppliers else len(longest_rising(places)))
    return count


def longest_rising(places: list[int]) -> list[int]:
    """The most of them that are still in order, from the last to the first."""
    rising: list[int] = []
    before: dict[int, int | None] = {}
    for place in places:
        at = bisect_left(rising, place)
        before[place] = rising[at - 1] if at else None
        rising[at : at + 1] = [place]
    run = rising[-1:]
    while run and (earlier := before[run[-1]]) is not None:
        run.append(earlier)
    return run
