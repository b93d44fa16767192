"""What a plan that expects failures gains, and what it costs when nothing fails, in words."""

from collections.abc import Callable
from functools import partial
from typing import Any

from fjsp.handout.words import energy_words, lateness, outcome
from fjsp.model.prose import joined, rounded
from fjsp.model.shop import Shop


def hedge_lines(summary: dict[str, Any], shop: Shop, interrupted: bool) -> list[str]:
    """From `Hedge.summary`."""
    clock = shop.clock

    def figures(plan: str, suffix: str) -> str:
        shown = {"tardiness": clock.length, "makespan": clock.text, "energy": "{:,.10g}".format}
        values = {name: summary[plan][name + suffix] for name in shown}
        if clock.start:
            return outcome(shop, values)
        parts = [f"{name} {shown[name](rounded(value))}" for name, value in values.items() if value is not None]
        return ", ".join([*parts, f"cost {summary[plan]['cost' + suffix]:.4f}"])

    runs, aim = f"{summary['runs']:,} runs of failures that the search never saw", summary["aim"]
    plan, ordinary = (figures(name, "_without_failures") for name in ("plan", "ordinary"))
    if_nothing_fails = f"If nothing fails: {plan}. The ordinary plan: {ordinary}"
    if summary["is_ordinary"]:
        cause = "The search was stopped" if interrupted else "Expecting failures gains nothing here"
        verdict = f"{cause}: no better plan was found, so this is the ordinary one."
        return [verdict, f"On average in {runs}, under right-shift: {figures('plan', '_mean')}."]
    if summary["ordinary"]["cost_mean"] is None:
        return [
            "Expecting failures pays: under right-shift, the ordinary plan's work is cut off too often to end.",
            f"On average in {runs}: {figures('plan', '_mean')}.",
            f"{if_nothing_fails}.",
        ]
    verdict = "Expecting failures pays" if summary["gains"] else "Expecting failures gains nothing that can be shown"
    nominal = [
        [summary[plan][f"{name}_without_failures"] or 0 for name in (aim, "cost")] for plan in ("plan", "ordinary")
    ]
    further = " So some of the gain is only that of a further search." * (nominal[0] < nominal[1])
    return [
        f"{verdict}: in {runs}, {_gain(shop, summary['gain'], aim)}.",
        f"On average: {figures('plan', '_mean')}. The ordinary plan: {figures('ordinary', '_mean')}.",
        f"{if_nothing_fails}.{further}",
    ]


def _gain(shop: Shop, gain: dict[str, Any], aim: str) -> str:
    """On a clock, a cost is told by the time and the energy that it is made of."""

    def amount(name: str, show: Callable[[float], str]) -> str:
        mean, low, high = map(show, (gain[f"{name}_mean"], *gain[f"{name}_interval"]))
        return f"{mean} (95% CI {low} to {high})"

    def length(value: float) -> str:
        return shop.clock.length(rounded(value))

    if not shop.clock.start:
        return (
            f"the mean {aim} under right-shift is lower by {amount(aim, '{:z.4f}'.format if aim == 'cost' else length)}"
        )
    if aim == "tardiness":
        return f"the mean {lateness(shop)} under right-shift is lower by {amount(aim, length)}"
    parts = [f"work ends sooner by {amount('makespan', length)}"]
    if gain["energy_mean"] is not None:
        parts.append(f"uses less energy by {amount('energy', partial(energy_words, shop))}")
    return f"under right-shift and on average, {joined(parts)}"
