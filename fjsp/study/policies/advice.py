"""The sentences of 08_policies, each computed from the runs."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from fjsp.campaign.estimates import POWER, Estimate, detectable, estimate
from fjsp.model.prose import joined
from fjsp.plots.style import label
from fjsp.simulation.floor import BOTH, EVENT, PERIODIC, TRIGGERS
from fjsp.study.paper.setting import RIGHT_SHIFT
from fjsp.study.parameters import Parameters
from fjsp.study.policies.experiment import GAIN, HINDSIGHT, MEMETIC, RATES, STABLE
from fjsp.study.policies.summaries import by_shop, mean_of, shared_alpha

_WHEN = {EVENT: "at each failure", PERIODIC: "periodically", BOTH: "under both triggers"}
_CUT_OFF = {"restart": "starts again", "pieces": "starts again", "resume": "goes on after the repair"}


def _sign(found: Estimate, alpha: float) -> int:
    low, high = found.interval(alpha)
    return int(low > 0) - int(high < 0)


def _gains(runs: pd.DataFrame, rate: str) -> dict[tuple[str, str], Estimate]:
    own = runs[~runs["algorithm"].isin([RIGHT_SHIFT, HINDSIGHT])]
    policies = dict.fromkeys(zip(own["algorithm"], own["trigger"], strict=True))
    return {policy: mean_of(runs, rate, *policy) for policy in policies}


def worth(runs: pd.DataFrame, rate: str) -> str:
    """Whether replanning pays at this rate, and with what."""
    gains, alpha = _gains(runs, rate), shared_alpha(runs)
    opening = (
        f"At the {rate} rate, of {by_shop(runs, rate, RIGHT_SHIFT, column='failures').mean():.1f} failures in a run"
    )
    if not (clear := [policy for policy, gain in gains.items() if _sign(gain, alpha) > 0]):
        words = f"{opening}, no policy is shown to beat right-shift."
    else:
        algorithm, trigger = best = max(clear, key=lambda policy: gains[policy].mean)
        changes, others = mean_of(runs, rate, *best, "reordered").mean, {name for name, _ in clear} - {algorithm}
        words = (
            f"{opening}, replanning is worth it. The largest gain is that of {label(algorithm)} {_WHEN[trigger]}: "
            f"{gains[best].in_percent()} over right-shift, for {changes:.1f} changes to the work lists."
        )
        words += f" There is also a clear gain from {joined(map(label, sorted(others)))}." * bool(others)
    losers: dict[str, list[str]] = {}  # by the triggers under which they lose
    for name in dict.fromkeys(name for name, _ in gains):
        if triggers := [_WHEN[each] for each in TRIGGERS if _sign(gains[name, each], alpha) < 0]:
            losers.setdefault(" or ".join(triggers), []).append(label(name))
    for when, names in losers.items():
        words += f" Replanning {when} with {joined(names)} is worse than right-shift."
    return words


def budget_words(p: Parameters) -> str:
    return (
        f"Work that a failure cuts off {_CUT_OFF[p.policy]}, unless a result says otherwise. In each replan, the "
        f"improved ICA has {p.evaluations:,} evaluations, and starts at random. memetic has {p.policy_moves:,} local "
        "moves, and starts from the old plan, so no replan of it costs more than right-shift's at that moment. The "
        f"plan made with hindsight has {p.hindsight_moves:,} moves."
    )


def cut_off_words(runs: Mapping[str, pd.DataFrame]) -> str:
    """What memetic gains at each failure, under each policy for cut-off work."""
    sentences = []
    for policy, own in runs.items():
        replans = own[(own["algorithm"] == MEMETIC) & (own["trigger"] == EVENT)]
        medians = replans.groupby("rate")[GAIN].median()
        gains = (f"{mean_of(own, r, MEMETIC).mean:z.1%} at the {r} rate (median {medians[r]:z.1%})" for r in RATES)
        sentences.append(f"Where cut-off work {_CUT_OFF[policy]}, it gains {joined(gains)}.")
    shifts = own[own["algorithm"] == RIGHT_SHIFT]
    calm = (shifts["failures"] == 0).groupby(shifts["rate"]).mean()
    return (
        f"Take memetic at each failure, against right-shift. {' '.join(sentences)} "
        f"No machine fails in {joined(f'{calm[rate]:.0%} of the runs at the {rate} rate' for rate in RATES)}."
    )


def _contrast(runs: pd.DataFrame, first: tuple[str, str], second: tuple[str, str]) -> tuple[Estimate, int]:
    """Paired, over both rates."""
    found = estimate(sum(by_shop(runs, rate, *first) - by_shop(runs, rate, *second) for rate in RATES) / len(RATES))
    return found, _sign(found, shared_alpha(runs))


def trigger_words(runs: pd.DataFrame) -> str:
    (lead, sign), (more, helps) = (
        _contrast(runs, (MEMETIC, a), (MEMETIC, b)) for a, b in ((EVENT, PERIODIC), (BOTH, EVENT))
    )
    verdict = ("is not shown to differ from", "beats", "loses to")[sign]
    effect = ("makes no difference that can be shown", "helps", "harms")[helps]
    return (
        f"For memetic, the paper's choice of replanning at each failure {verdict} periodic replanning: its lead is "
        f"{lead.in_percent()}. Adding periodic replans to it {effect}: {more.in_percent()}."
    )


def stability_words(runs: pd.DataFrame) -> str:
    lead, sign = _contrast(runs, (STABLE, EVENT), (MEMETIC, EVENT))
    stable, free = (
        np.mean([mean_of(runs, r, name, column="reordered").mean for r in RATES]) for name in (STABLE, MEMETIC)
    )
    effect = ("no loss is shown", "it even gains more", "it gives up some of the gain")[sign]
    return (
        f"Over both rates, memetic with stability asks for {stable:.1f} changes in a run in place of {free:.1f}, "
        f"and {effect}: the difference is {lead.in_percent()}."
    )


def hindsight_words(runs: pd.DataFrame) -> str:
    def distances(rate: str) -> str:
        shifted, replanned = (mean_of(runs, rate, name, column="excess").mean for name in (RIGHT_SHIFT, MEMETIC))
        return (
            f"At the {rate} rate, right-shift is {shifted:.0%} above it, and memetic at each failure {replanned:.0%}."
        )

    return " ".join(map(distances, RATES))


def hedge_words(hedges: pd.DataFrame) -> str:
    def parts() -> Iterator[str]:
        for rate, own in hedges.groupby("rate", sort=False):
            gain = estimate(own["gain"])
            verdict = ("gains nothing that can be shown,", "gains", "loses, with")[_sign(gain, 0.05 / len(RATES))]
            premium = f"costs {own['premium'].mean():z.1%} more if nothing fails"
            yield f"At the {rate} rate it {verdict} {gain.in_percent()}, and {premium}."

    return f"Where work is only shifted, a first plan can expect the failures. {' '.join(parts())}"


def power_words(runs: pd.DataFrame) -> str:
    alpha, shops = shared_alpha(runs), runs["shop"].nunique()
    if np.isnan(mean_of(runs, RATES[0], MEMETIC).error):
        return f"{shops} shop(s) are too few for an interval."

    def sizes(rate: str) -> str:
        found = [detectable(gain, alpha) for gain in _gains(runs, rate).values()]
        return f"{min(found):.1%} to {max(found):.1%} at the {rate} rate"

    least = joined(map(sizes, RATES))
    return f"The least gain that {shops} shops show with a chance of {POWER:.0%} differs by policy: it is {least}."
