"""The verdict rules, on simulated runs whose truth is known."""

import numpy as np
import pandas as pd
import pytest

from fjsp.study.released import claims, statistics
from fjsp.study.released.claim_rules import over_readings, under_one_reading, with_outcomes, within
from fjsp.study.released.statistics import Effect
from fjsp.study.released.trial import HOME, SHOPS


def simulated(seed, gain=0.0, noise=1.0, shops=20, home_gain=None):
    """The improved ICA is `gain` cheaper than every rival, with `noise` times their scatter. Shops differ widely."""
    rng, parts = np.random.default_rng(seed), []
    cases = [(HOME, HOME, 0, 30)] + [(SHOPS, shop, case, 2) for shop in range(shops) for case in range(4)]
    for where, shop, case, seeds in cases:
        for algorithm in ("ica", "improved-ica", "gasa", "improved-ga"):
            ours = algorithm == "improved-ica"
            lead = home_gain if where == HOME and home_gain is not None else gain
            costs = (shop if where == SHOPS else 0) - ours * lead + rng.normal(0, 0.02 * (noise if ours else 1), seeds)
            parts += [(where, shop, f"{shop} {case}", algorithm, cost, cost, cost) for cost in costs]
    return pd.DataFrame(parts, columns=["where", "shop", "case", "algorithm", "cost", "makespan", "energy"])


def verdicts(runs):
    rows = [("main", *test[:-1], *test[-1]) for test in claims.run_tests(runs)]
    columns = ["reading", "claim", "where", "rival", "measure", "decides", *Effect._fields]
    tests = with_outcomes(pd.DataFrame(rows, columns=columns))
    return [under_one_reading(group) for _, group in tests.groupby("claim")]


@pytest.mark.parametrize(
    ("truth", "expected"),
    [
        ({"gain": 0.03}, ["holds"] * 3 + ["unclear"]),
        ({"gain": -0.03}, ["fails"] * 3 + ["unclear"]),
        ({"noise": 0.3}, ["unclear"] * 3 + ["holds"]),
        ({"noise": 3}, ["unclear"] * 3 + ["fails"]),
        ({"gain": 0.03, "home_gain": -0.05}, ["unclear"] * 4),
        ({"gain": 0.5, "shops": 2}, ["unclear"] * 4),  # many runs on few shops prove nothing about shops
    ],
)
def test_a_known_effect_gets_its_verdict(truth, expected):
    assert verdicts(simulated(0, **truth)) == expected


def test_with_no_effect_a_false_verdict_is_rare():
    assert sum(set(verdicts(simulated(seed))) != {"unclear"} for seed in range(40)) <= 4  # twice the 5% allowed


def test_holms_correction_can_overturn_a_lone_small_p():
    tests = pd.DataFrame({"reading": "main", "p": [0.02, 0.5, 0.5], "low": 0.1, "high": 0.2})
    assert with_outcomes(tests)["p_holm"][0] == pytest.approx(3 * 0.02)
    assert set(with_outcomes(tests)["outcome"]) == {"neither"}


def test_identical_results_decide_nothing():
    for test in (statistics.paired, statistics.independent, statistics.spread):
        effect = test([1.0] * 10, [1.0] * 10)
        assert effect.effect == 0
        assert statistics.holm([effect.p])[0] == 1


@pytest.mark.parametrize(("centre", "verdict"), [(0.01, "holds"), (0.05, "unclear"), (0.09, "fails")])
def test_repairs_are_good_only_if_the_whole_interval_is_within_the_limit(centre, verdict):
    assert within(statistics.mean(centre + np.linspace(-0.01, 0.01, 20)), 0.05) == verdict
    assert within(statistics.mean([]), 0.05) == "unclear"


def test_a_verdict_that_another_reading_reverses_is_unclear():
    assert over_readings("holds", ["unclear", "holds"]) == "holds"
    assert over_readings("fails", ["fails", "holds"]) == "unclear"
    assert over_readings("unclear", ["holds"]) == "unclear"


def test_the_headline_counts_the_verdicts():
    mixed = ["holds", "holds", "fails", "unclear", "unclear", "unclear"]
    assert claims.summed_up(mixed, []) == "Of the six claims, 2 hold, 1 fails and 3 are unclear."
    assert "Claim 3 fails under" in claims.summed_up(mixed, [3])
    assert "none holds, 6 fail and none is unclear. Claims 1, 2 and 4 fail" in claims.summed_up(
        ["fails"] * 6, [1, 2, 4]
    )
