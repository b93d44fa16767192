import numpy as np
import pandas as pd
import pytest

import fjsp
from fjsp.campaign.estimates import controlled, estimate
from fjsp.study.parameters import Parameters
from fjsp.study.policies import advice
from fjsp.study.policies.experiment import Experiment
from fjsp.study.setting import Study
from tests.notebooks import POLICIES


def test_a_readers_solver_joins_under_every_trigger_and_gains_are_paired(tmp_path):
    own = {"waiter": lambda problem, budget, seed: fjsp.solve(problem, "right-shift")}
    p = Parameters(**POLICIES | {"policy_shops": 2}, evaluations=100, reference_moves=20, workers=1, out=tmp_path)
    runs = Experiment(Study(p), own).runs
    waiter = runs[runs.algorithm == "waiter"]
    assert (len(waiter), set(waiter.trigger)) == (2 * 2 * 3, {"event", "periodic", "both"})
    assert waiter.gain.abs().max() < 1e-9 < runs.gain.abs().max()
    assert runs.groupby(["shop", "rate"]).excess.min().max() <= 0


def made_up(gains):
    noise = np.random.default_rng(0)
    rows = [
        (f"S{shop}", rate, name, trigger, gain and gain + noise.normal(0, 0.01), 3, 5, 0)
        for shop in range(30)
        for rate in ("low", "high")
        for (name, trigger), gain in {("right-shift", "event"): 0, **gains}.items()
    ]
    return pd.DataFrame(
        rows, columns=["shop", "rate", "algorithm", "trigger", "gain", "failures", "reordered", "bad_luck"]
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
