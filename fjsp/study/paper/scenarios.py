"""The paper's breakdowns, and their nearest equivalents on another shop."""

from collections.abc import Sequence

from fjsp.io.bundled import DATA
from fjsp.io.event_files import read_events
from fjsp.io.tables.words import Names
from fjsp.model.errors import InputError, located, warn
from fjsp.model.events import Breakdown
from fjsp.model.schedule import Schedule, by_worker
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER
from fjsp.study.parameters import Scenario

PAPER_MAKESPAN = 26
PAPER_LOST = ("M2", "M5", "M6")
_PAPER_SHOP = Shop({"J1": [{f"M{number}": 1 for number in range(1, 9)}]})


def paper_scenarios() -> list[Breakdown]:
    return _read(str(DATA / "scenarios.csv"), _PAPER_SHOP)


def scenarios(shop: Shop, plan: Schedule, given: str | Sequence[Scenario] | None) -> list[Breakdown]:
    """Those given, or the paper's. On a shop of another size or time scale, the paper's are adapted to it."""
    if isinstance(given, str):
        return _read(given, shop)
    if given:
        with located("parameter 'scenarios'"):
            names = _who_may_stop(shop)
            return [Breakdown(t, names.find(machine), NEVER if until is None else until) for machine, t, until in given]
    ratio, paper = plan.makespan / PAPER_MAKESPAN, paper_scenarios()
    scale = 1 if 0.5 <= ratio <= 2 or ratio == 0 else ratio
    decimals = 0 if scale >= 1 else 4
    times = [(round(event.time * scale, decimals), round(event.until * scale, decimals)) for event in paper]
    machines = [_counterpart(shop, event.machine) for event in paper]
    events = [Breakdown(t, m, max(until, t + 1e-4)) for m, (t, until) in zip(machines, times, strict=True)]
    if events != paper:
        warn(f"the paper's breakdowns are adapted to this shop: {'; '.join(map(str, events))}")
    return events


def losses(shop: Shop, plan: Schedule, given: Sequence[str] | None) -> list[Breakdown]:
    """Machines lost for good at time 0. One that the shop cannot do without is down for the plan's length."""
    if given:
        with located("parameter 'lost'"):
            return [Breakdown(0, _who_may_stop(shop).find(machine)) for machine in given]
    machines = dict.fromkeys(_counterpart(shop, machine) for machine in PAPER_LOST)
    events = [loss(shop, plan, machine) for machine in machines]
    if events != [Breakdown(0, machine) for machine in PAPER_LOST]:
        warn(f"the paper's lost machines are adapted to this shop: {'; '.join(map(str, events))}")
    return events


def loss(shop: Shop, plan: Schedule, machine: str) -> Breakdown:
    return Breakdown(0, machine, (plan.makespan or 1) if machine in needed_machines(shop) else NEVER)


def needed_machines(shop: Shop) -> set[str]:
    """Those that are some operation's only choice."""
    return {next(iter(times)) for job in shop.jobs.values() for times in job if len(times) == 1}


def hits(breakdown: Breakdown, plan: Schedule) -> bool:
    """Whether the plan has work on the machine while it is down, or a task for the worker who is absent."""
    work = (entry for entry in plan.operations.values() if entry.machine == breakdown.machine)
    tasks = by_worker(plan.entries).get(breakdown.machine, work)
    return any(entry.start < breakdown.until and entry.end > breakdown.time for entry in tasks)


def _who_may_stop(shop: Shop) -> Names:
    return Names("machine or worker" if shop.workers else "machine", (*shop.machines, *shop.workers))


def _counterpart(shop: Shop, machine: str) -> str:
    """The machine of that name, or else the one at that position."""
    known = Names("machine", shop.machines).get(machine)
    return known or shop.machines[(int(machine[1:]) - 1) % len(shop.machines)]


def _read(path: str, shop: Shop) -> list[Breakdown]:
    events = read_events(path, shop)
    breakdowns = [event for event in events if isinstance(event, Breakdown)]
    if not events or len(breakdowns) < len(events):
        raise InputError(f"{path}: scenarios must be one or more breakdowns. For a day of events, see 07_your_shop")
    return breakdowns
