from collections import Counter

import numpy as np
import pandas as pd
import pytest

from fjsp.solvers.registry import find_solver
from fjsp.study.paper.setting import Study
from fjsp.study.parameters import Parameters
from fjsp.study.what_helps import design, effects, wording
from tests.support import ROOT


def made_up(shops=30, seed=0):
    """The old plan saves 8 points, or 2 after a heuristic start. Revolution's differs by shop, around 0."""
    rng, parts = np.random.default_rng(seed), []
    for shop in range(shops):
        runs = design.combinations(shop % 2)
        saved = runs.old_plan * (0.08 - 0.06 * runs.heuristic) - 0.01 * runs.roulette
        excess = rng.random() - saved + rng.normal(0, 0.02) * runs.revolution + rng.normal(0, 0.002, 16)
        parts.append(runs.assign(algorithm="ICA", shop=shop, breakdowns=design.GROUPS[1], excess=excess))
    return pd.concat(parts, ignore_index=True)


def test_an_effect_is_the_mean_saving_over_the_other_additions():
    table = effects.effect_table(made_up())
    found = table[table.breakdowns == effects.ALL].set_index("addition").effect
    assert len(found) == 5 + 10
    assert found["starting from the old plan"] == pytest.approx((0.08 + 0.02) / 2, abs=0.001)
    overlap = -found["a heuristic start × starting from the old plan"]
    assert overlap == pytest.approx(0.06, abs=0.001)
    gains, losses = wording.effect_words(table, "ICA").split("It loses")
    assert ("the old plan (5.0 points)" in gains, "the roulette (1.0 points)" in losses) == (True, True)
    assert f"each saves {100 * overlap:.1f} points less" in wording.pair_words(table)


def test_the_intervals_cover_an_effect_that_differs_by_shop():
    """Errors that were not clustered by shop would cover it in under half the samples."""
    found = [effects._regression(made_up(10, seed))["revolution",] for seed in range(60)]
    assert sum(not each.is_clear for each in found) >= 53


def test_45_shops_hold_each_stratum_once_and_fresh_shops_are_others(tmp_path):
    study = Study(Parameters(factorial_shops=45, fresh_shops=1, workers=1, out=tmp_path))
    cases = design.Factorial(study).cases
    assert cases.stratum.nunique() == 45  # an odd number, so the next 45 take the other halves
    assert Counter(cases.breakdowns) == dict(zip(design.GROUPS, (9, 18, 18), strict=True))
    [fresh] = design.Confirmation(study, {}).cases.problem
    assert all(problem.backlog.shop != fresh.backlog.shop for problem in cases.problem)


def test_all_64_entrants_differ():
    added = [design.added_in(row) for half in (0, 1) for row in design.combinations(half).to_dict("records")]
    assert len({design.with_additions(base, each, Parameters()) for base in design.BASES for each in added}) == 64


@pytest.mark.parametrize("name", design.OFFERED)
def test_a_named_hybrid_is_the_best_combination_of_the_committed_runs(name):
    base, added = design.OFFERED[name]
    assert design.with_additions(base, added, Parameters()) == find_solver(name)
    ranking = pd.read_csv(ROOT / "reports" / "tables" / "what_helps_combinations.csv").query("algorithm == @base")
    assert design.added_in(ranking.loc[ranking.excess_on_all_shops.idxmin()]) == added


def test_another_winner_does_not_take_the_offered_name():
    confirmation = design.Confirmation(
        Study(Parameters()), {"ICA": ("old_plan",), "GA": design.OFFERED["hybrid-ga"][1]}
    )
    assert confirmation.names == {"ICA": "Best ICA found", "GA": "hybrid-ga"}
    assert "That differs from hybrid-ica" in wording.pick_words(confirmation)
