"""A plan's figures in a sentence: as a planner says them on a clock, and else as names and numbers."""

from collections.abc import Mapping, Sequence
from typing import Any

from fjsp.model.clock import UNITS
from fjsp.model.events import Breakdown
from fjsp.model.measures import deliveries, energy, makespan, tardiness
from fjsp.model.news import News
from fjsp.model.prose import joined, rounded, upper_first
from fjsp.model.schedule import Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import text
from fjsp.solvers.planning import Repair

Figures = Mapping[str, Any]  # under the names of summary.json
_KILOWATTS = {"kW": 1.0, "W": 0.001}


def kilowatt_hours(shop: Shop, used: float) -> float | None:
    """None unless both the power's unit and the time's are known."""
    if shop.power_unit not in _KILOWATTS or not shop.clock.unit:
        return None
    return used * _KILOWATTS[shop.power_unit] * UNITS[shop.clock.unit] / UNITS["h"]


def energy_words(shop: Shop, used: float) -> str:
    if (known := kilowatt_hours(shop, used)) is not None:
        return f"{_amount(known)} kWh"
    return f"{_amount(used)} (power × {shop.clock.unit})" if shop.clock.start else text(used)


def _amount(value: float) -> str:
    return f"{round(value) if abs(value) >= 100 else rounded(value):,.10g}"


def schedule_words(shop: Shop, schedule: Schedule) -> str:
    """Such as "All work ends Mon 11 Jan 16:00, with 3 h of lateness. 1 order is late." Empty with no clock."""
    if not shop.clock.start:
        return ""
    shop, delivered = shop.with_jobs(schedule.ordered_jobs), deliveries(shop, schedule)
    figures = {"makespan": makespan(shop, schedule), "energy": energy(shop, schedule)}
    late = sum(each.lateness > 0 for each in delivered)
    orders = f" {late or 'No'} order{'s are' if late > 1 else ' is'} late." * bool(delivered)
    return f"{upper_first(outcome(shop, figures | {'tardiness': tardiness(delivered)}))}.{orders}"


def outcome(shop: Shop, figures: Figures) -> str:
    """On a clock: when all work ends, with what lateness and energy."""
    parts = [f"{shop.clock.length(figures['tardiness'])} of {lateness(shop)}"] if figures.get("tardiness") else []
    if figures.get("energy") is not None:
        parts.append(f"an energy use of {energy_words(shop, figures['energy'])}")
    return f"all work ends {shop.clock.text(figures['makespan'])}" + f", with {joined(parts)}" * bool(parts)


def lateness(shop: Shop) -> str:
    is_weighted = any(job.weight != 1 and job.due is not None for job in shop.nominal_routes.values())
    return "weighted lateness" if is_weighted else "lateness"


def news_lines(shop: Shop, news: News, is_repair: bool) -> list[str]:
    """A headline, and then its details. A first plan has no earlier tables to hold these against."""
    changes = f" What changed: {news.changes}." if news.changes else " The tables are as they were." * is_repair
    return [f"As of {shop.clock.text(news.time)}.{changes}", *news.named, *news.notes]


def indented(lines: Sequence[str]) -> list[str]:
    """For the terminal: a headline, and its details below it."""
    return [*lines[:1], *(f"  {line}" for line in lines[1:])]


def event_words(shop: Shop, repair: Repair) -> list[str]:
    pairs = zip(repair.events, repair.describe(shop.clock), strict=True)
    return [event.describe_in(shop) if isinstance(event, Breakdown) else words for event, words in pairs]


def moved_to(shop: Shop) -> str:
    """What an operation changes, if it counts as moved."""
    return "machine or worker" if shop.workers else "machine"


def happened(shop: Shop, replan: Figures) -> str:
    return "; ".join(replan["events"]) or f"Replanned at {shop.clock.text(replan['time'])}"


def replan_line(shop: Shop, replan: Figures) -> str:
    events, gain = happened(shop, replan), replan["gain"]
    if not shop.clock.start:
        rival = f"gain over right-shift: {_named(gain)}" if gain else "right-shift is not possible"
        return f"{events}: makespan {text(replan['makespan'])}, moved {replan['moved']} ({rival})"
    rival = f" Against only delaying the work: {_gain(shop, gain)}." if gain else ""
    return f"{events}: all work ends {shop.clock.text(replan['makespan'])}, and {_moves(shop, replan['moved'])}.{rival}"


def plan_lines(shop: Shop, summary: Figures) -> list[str]:
    clock = shop.clock
    proof = (
        f"Proven optimal{' if nothing fails' * bool(summary['failures'])}."
        if summary["optimal"]
        else f"No plan can end before {clock.text(summary['lower_bound'])}."
    )
    stopped = "Stopped early, with the best plan so far. " if summary["interrupted"] else ""
    if not clock.start:
        return [f"{stopped}Plan: {_named(summary)}. {proof}"]
    against = [f"Against the plan before: {_distance(shop, summary)}."] if summary["delay"] is not None else []
    return [*against, f"{stopped}Plan: {outcome(shop, summary)}. {proof}"]


def _named(figures: Figures) -> str:
    names = ("tardiness", "makespan", "energy", "delay", "moved", "reordered", "shift", "cost")
    return ", ".join(f"{name} {text(figures[name])}" for name in names if figures.get(name) is not None)


def _moves(shop: Shop, count: int) -> str:
    return f"{count or 'no'} operation{'s change' if count > 1 else ' changes'} {moved_to(shop)}"


def _ends(shop: Shop, sooner: float) -> str:
    return f"work ends {shop.clock.length(abs(sooner))} {'sooner' if sooner > 0 else 'later'}"


def _distance(shop: Shop, figures: Figures) -> str:
    delay, moved, reordered, shift = (figures[name] for name in ("delay", "moved", "reordered", "shift"))
    parts = [_ends(shop, -delay) if delay else "work ends at the same time"]
    if not (moved or reordered or shift):
        return f"{parts[0]}, and no operation moves"
    places = f"{reordered or 'none'} {'change their' if reordered > 1 else 'changes its'} place in a work list"
    return joined([*parts, _moves(shop, moved), places, f"starts move by {shop.clock.length(shift)} in all"])


def _gain(shop: Shop, gain: Figures) -> str:
    def less(name: str) -> str:
        return "less" if gain[name] > 0 else "more"

    parts = []
    if gain["tardiness"]:
        parts.append(f"{shop.clock.length(abs(gain['tardiness']))} {less('tardiness')} {lateness(shop)}")
    if gain["makespan"]:
        parts.append(_ends(shop, gain["makespan"]))
    if gain["energy"]:
        parts.append(f"{energy_words(shop, abs(gain['energy']))} {less('energy')} energy")
    return ", ".join(parts) or f"no difference in time{' or energy' * bool(shop.power)}"
