import numpy as np
import pandas as pd
import pytest

import fjsp
from fjsp.campaign.estimates import controlled, estimate
from fjsp.study.paper.setting import Study
from fjsp.study.parameters import Parameters
from fjsp.study.policies import advice, summaries
from fjsp.study.policies.experiment import GAIN, Experiment
from tests.notebooks import POLICIES


def test_a_readers_solver_joins_under_every_trigger_and_gains_are_paired(tmp_path):
    own = {"waiter": lambda problem, budget, seed: fjsp.solve(problem, "right-shift")}
    p = Parameters(**POLICIES | {"policy_shops": 2}, evaluations=100, reference_moves=20, workers=1, out=tmp_path)
    runs = Experiment(Study(p), own).runs
    waiter = runs[runs.algorithm == "waiter"]
    assert (len(waiter), set(waiter.trigger)) == (2 * 2 * 3, {"event", "periodic", "both"})
    assert waiter.gain.abs().max() < 1e-9 < runs.gain.abs().max()
    assert runs.groupby(["shop", "rate"]).excess.min().max() <= 0


def test_a_gain_is_a_share_of_right_shifts_figures_under_both_policies(tmp_path):
    p = Parameters(**POLICIES, evaluations=100, reference_moves=20, workers=1, out=tmp_path)
    by_policy = Experiment(Study(p)).runs_by_policy
    shifts = {}
    for policy, runs in by_policy.items():
        figures = runs.query("trigger == 'event'").set_index(["algorithm", "shop", "rate"])
        own, shifts[policy] = figures.loc["memetic"], figures.loc["right-shift"]
        saved = 1 - 0.7 * own.makespan / shifts[policy].makespan - 0.3 * own.energy / shifts[policy].energy
        assert list(own[GAIN]) == pytest.approx(list(saved), abs=1e-9)
    assert shifts["resume"].makespan.sum() < shifts["restart"].makespan.sum()
    table = summaries.gains_by_policy(by_policy).query("algorithm == 'memetic' and trigger == 'event'")
    assert list(table.cut_off_work) == ["restart", "restart", "resume", "resume"]
    assert table["median"].iloc[-1] == own[GAIN].xs("high", level="rate").median()
    assert table.runs_without_a_failure.iloc[0] == (shifts["restart"].failures.xs("low", level="rate") == 0).mean()


def made_up(gains):
    noise = np.random.default_rng(0)
    rows = [
        (f"S{shop}", rate, name, trigger, gain and gain + noise.normal(0, 0.01), 3, 5, 0)
        for shop in range(30)
        for rate in ("low", "high")
        for (name, trigger), gain in {("right-shift", "event"): 0, **gains}.items()
    ]
    return pd.DataFrame(
        rows, columns=["shop", "rate", "algorithm", "trigger", GAIN, "failures", "reordered", "bad_luck"]
    )


@pytest.mark.parametrize(
    ("event", "periodic", "worth", "trigger"),
    [
        (0.08, 0.03, "gain is that of memetic at each failure", "beats periodic"),
        (0.03, 0.08, "gain is that of memetic periodically", "loses to periodic"),
        (1e-5, 1e-5, "no policy is shown to beat", "is not shown to differ"),
    ],
)
def test_the_advice_follows_the_runs(event, periodic, worth, trigger):
    gains = {("memetic", "event"): event, ("memetic", "periodic"): periodic, ("memetic", "both"): 1e-5}
    runs = made_up(gains | {("spt", "event"): 1e-5, ("spt", "periodic"): -0.05, ("spt", "both"): -0.05})
    assert worth in advice.worth(runs, "low")
    assert "Replanning periodically or under both triggers with SPT is worse" in advice.worth(runs, "low")
    assert trigger in advice.trigger_words(runs)


def test_the_correction_for_luck_keeps_the_mean_and_the_coverage_and_narrows_the_interval():
    rng, hits, errors = np.random.default_rng(0), 0, []
    for _ in range(600):
        luck = rng.exponential(size=48) - 1
        gains = 5 + 4 * luck + rng.normal(0, 1 + (1 + luck) / 2)
        low, high = (found := controlled(gains, luck)).interval()
        hits += low < 5 < high
        errors.append(found.error / estimate(gains).error)
    assert 0.92 < hits / 600 < 0.98
    assert np.mean(errors) < 0.5


def test_under_pieces_the_studys_shops_restart(tmp_path):
    p = Parameters(**POLICIES, policy="pieces", evaluations=100, reference_moves=20, workers=1, out=tmp_path)
    by_policy = Experiment(Study(p)).runs_by_policy
    assert list(by_policy) == ["pieces", "resume"]
    assert "starts again" in advice.cut_off_words(by_policy)
