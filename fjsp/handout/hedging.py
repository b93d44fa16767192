"""What a plan that expects failures gains, and what it costs when nothing fails, in words."""

from typing import Any

from fjsp.model.clock import Clock
from fjsp.model.prose import rounded


def hedge_lines(summary: dict[str, Any], clock: Clock, interrupted: bool) -> list[str]:
    """From `Hedge.summary`."""

    def figures(plan: str, suffix: str) -> str:
        shown = {"tardiness": clock.length, "makespan": clock.text, "energy": "{:,.10g}".format}
        values = {name: summary[plan][name + suffix] for name in shown}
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
    values = summary["gain"][f"{aim}_mean"], *summary["gain"][f"{aim}_interval"]
    mean, low, high = (f"{value:z.4f}" if aim == "cost" else clock.length(rounded(value)) for value in values)
    verdict = "Expecting failures pays" if summary["gains"] else "Expecting failures gains nothing that can be shown"
    nominal = [
        [summary[plan][f"{name}_without_failures"] or 0 for name in (aim, "cost")] for plan in ("plan", "ordinary")
    ]
    further = " So some of the gain is only that of a further search." * (nominal[0] < nominal[1])
    return [
        f"{verdict}: in {runs}, the mean {aim} under right-shift is lower by {mean} (95% CI {low} to {high}).",
        f"On average: {figures('plan', '_mean')}. The ordinary plan: {figures('ordinary', '_mean')}.",
        f"{if_nothing_fails}.{further}",
    ]
