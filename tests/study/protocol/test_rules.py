"""The rules of the trial, on simulated runs whose truth is known."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from fjsp.solvers.paper.ica import AS_WRITTEN
from fjsp.study.estimates import clear_leader, estimate
from fjsp.study.parameters import Parameters
from fjsp.study.protocol import power, rules
from fjsp.study.protocol import strata as shops
from fjsp.study.protocol.decisions import decide, verdicts
from fjsp.study.protocol.per_shop import shop_means, shop_spreads

NAMES = ("improved-ica", "ica", "gasa", "improved-ga", "papers-setting", "challenger")


def simulated(seed=0, gain=0.0, noise=0.03, our_noise=None, early=0.1, late=0.1, count=300):
    """The improved ICA, and the paper's setting, lead by `gain`. Runs scatter by `noise`, with a long right tail."""
    rng, strata = np.random.default_rng(seed), [shops.stratum_of(index) for index in range(count)]
    cases = pd.DataFrame({"stratum": list(map(str, strata)), "timing": [shops.timing(s.kind) for s in strata]})
    cases = cases.assign(shop=cases.index, case=cases.index)
    level = np.where(cases.timing == "early", early, late) + rng.normal(0, 0.01, count)
    parts = []
    for name in NAMES:
        ours = name in ("improved-ica", "papers-setting")
        scatter = (our_noise or noise if ours else noise) * (rng.gamma(4, 0.5, (3, count)) - 2)
        excess = (level + (not ours) * gain + scatter).ravel()
        parts.append(pd.DataFrame({"shop": np.tile(cases.shop, 3), "algorithm": name, "excess": excess}))
    return pd.concat(parts, ignore_index=True).eval("case = shop"), cases


def decided(**truth):
    return decide(*simulated(**truth), ["best case"], 0.01, 0.05)


@pytest.mark.parametrize(
    ("truth", "expected"),
    [
        ({"gain": 0.015}, ["holds"] * 3 + ["negligible", "holds", "fails"]),
        ({"gain": -0.015}, ["fails"] * 3 + ["negligible", "fails", "fails"]),
        ({}, ["negligible"] * 4 + ["holds", "fails"]),
        ({"gain": 0.005, "noise": 0.01}, ["negligible"] * 4 + ["holds", "fails"]),  # real, but below the margin
        ({"gain": -0.005, "noise": 0.01}, ["negligible"] * 4 + ["holds", "fails"]),
        ({"our_noise": 0.01, "early": 0.03, "late": 0.01}, ["negligible"] * 3 + ["holds"] * 3),
        ({"noise": 0.01, "our_noise": 0.03, "late": 0.01}, ["negligible"] * 3 + ["fails", "holds", "fails"]),
        ({"noise": 0.1, "count": 20, "early": 0.05, "late": 0.05}, ["unclear"] * 6),
        ({"gain": 0.5, "count": 9}, ["unclear"] * 6),  # a few shops prove nothing about shops
    ],
)
def test_a_known_truth_gets_its_verdicts(truth, expected):
    assert list(verdicts(decided(**truth))["best case"]) == expected


def test_an_effect_below_the_margin_is_negligible_although_it_is_significant():
    test = decided(gain=0.005, noise=0.01).iloc[0]
    assert (test.p_difference < 0.001, test.p_within_bound < 0.001, test.verdict) == (True, True, "negligible")


def test_all_intervals_hold_at_once_in_95_percent_and_the_power_is_as_promised():
    trials = [decided(seed=seed, gain=0.01, noise=0.045, count=120) for seed in range(100)]
    truth = [0.01] * 3 + [0, 0, 0.01, 0.1, 0.1]
    assert sum(((t.low > truth) | (t.high < truth)).any() for t in trials) <= 10  # 5 are expected, and 10 is at 2.3 SD
    tests = pd.concat(trials).query("claim <= 3")
    assert (tests.verdict == "negligible").mean() <= 0.02  # the effect is at the margin
    promised = power.chance_to_exclude(0.01, 0.045 * (2 / 3) ** 0.5, 120, 0.05 / 8)
    assert (tests.verdict == "holds").mean() == pytest.approx(promised, abs=0.08)


def test_the_p_values_agree_with_the_intervals():
    tests = pd.concat(decided(seed=seed, gain=0.006, early=0.047, count=60) for seed in range(8))
    centre = tests.bound * (tests.test == "limit")
    assert list(tests.p_difference < 0.05) == list((tests.low > centre) | (tests.high < centre))
    beats = tests[tests.test == "superiority"]
    assert list(beats.p_within_bound < 0.05) == list(beats.verdict == "negligible")


def test_a_claim_with_two_tests_takes_the_weaker_verdict():
    pairs = [("holds", "holds"), ("holds", "negligible"), ("negligible", "unclear"), ("unclear", "fails")]
    assert list(map(rules.joint, pairs)) == ["holds", "negligible", "unclear", "fails"]


def test_without_strata_the_estimate_is_students():
    values = np.random.default_rng(0).normal(0.3, 1, 25)
    assert estimate(values).interval() == pytest.approx(stats.ttest_1samp(values, 0).confidence_interval())
    assert estimate(values).p_above(0) == pytest.approx(stats.ttest_1samp(values, 0, alternative="greater").pvalue)


def test_only_the_variance_within_strata_is_error():
    # Each stratum has variance 2, so error² = (2·2 + 2·2) / 4², however far apart they lie.
    assert estimate([0, 2, 100, 102], ["a", "a", "b", "b"])[:2] == pytest.approx((51, 0.5**0.5))
    assert estimate([0, 2, 100], ["a", "a", "b"]) == estimate([0, 2, 100])


def test_the_spread_of_three_runs_is_unbiased():
    values = np.random.default_rng(0).normal(0, 1, 9000)
    runs = pd.DataFrame({"shop": np.arange(9000) // 3, "case": 0, "algorithm": "a", "excess": values})
    assert shop_spreads(runs)["a"].mean() == pytest.approx(1, abs=0.025)  # uncorrected, it is 0.886


def test_a_run_with_no_schedule_is_not_dropped_from_a_mean():
    runs = pd.DataFrame({"shop": [1, 1, 2], "algorithm": "a", "excess": [0.1, np.nan, 0.3]})
    assert np.isnan(estimate(shop_means(runs)["a"]).mean)


@pytest.mark.parametrize(
    ("shift", "scale", "leaders"), [(0, 1, (None, None)), (-1, 1, ("a", None)), (0, 0.5, (None, "a"))]
)
def test_a_leader_is_named_only_beyond_chance(shift, scale, leaders):
    rng = np.random.default_rng(0)
    values = pd.DataFrame({"a": rng.normal(shift, scale, 200), "b": rng.normal(size=200), "c": rng.normal(size=200)})
    runs = values.reset_index(names="seed").melt("seed", var_name="algorithm", value_name="cost")
    assert (clear_leader(runs, "cost"), clear_leader(runs, "cost", variance=True)) == leaders


def test_the_pilot_gives_every_test_90_percent_power_and_picks_the_scaling():
    tests = pd.concat([decided(), decided().assign(reading="as written")])
    table = power.power_table(tests, Parameters())
    assert (len(table), tests.shops.max(), table.power.min() > 0.99) == (16, Parameters().shops, True)
    excess = pd.read_csv(power.PILOT).query("claim == 6 and reading != 'best case'").eval("total = effect * shops")
    assert excess.groupby("reading").total.sum().idxmin() == f"as written {AS_WRITTEN['scaling_reading']}"
