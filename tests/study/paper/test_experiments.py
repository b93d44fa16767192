from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from fjsp import Breakdown, InputWarning, Job, Operation, Shop, Weights, solve
from fjsp.study.paper import scenarios, tables, taguchi
from fjsp.study.paper.setting import Study, best_plan
from fjsp.study.parameters import Parameters
from fjsp.study.sources import standin
from tests import support
from tests.support import SMALL, SMALL_PLAN


def test_the_stand_in_is_the_generators_first_seed_that_qualifies():
    assert standin.candidate(standin.first_seed()) == support.standin()


def test_a_workers_times_are_shown_and_an_absence_may_be_a_scenario():
    shop = Shop({"J": [{"M1": {"W1": 3, "W2": 4.5}, "M2": 9}, {"M2": 2}]})
    assert tables.shop_table(shop).fillna("").to_numpy().tolist() == [["J", 1, "W1: 3, W2: 4.5", 9], ["J", 2, "", 2]]
    plan = solve(shop, "spt").schedule
    events = scenarios.scenarios(shop, plan, [("w1", 1, 2), ("W2", 1, 2), ("W1", 3, None)])
    assert (events[0], scenarios.losses(shop, plan, ["W2"])) == (Breakdown(1, "W1", 2), [Breakdown(0, "W2")])
    assert [scenarios.hits(event, plan) for event in events] == [True, False, False]


def test_the_l9_array_has_each_pair_of_levels_once():
    design = taguchi.l9(Parameters().levels)
    assert [len(design.drop_duplicates(list(pair))) for pair in combinations(taguchi.FACTORS, 2)] == [9] * 3


def test_the_analysis_finds_a_planted_effect_and_interaction():
    runs = pd.concat([taguchi.factorial(Parameters().levels)] * 10, ignore_index=True)
    planted = runs.assimilation + 100 * (runs.revolution - runs.revolution.mean()) * (runs.competition - 0.8)
    runs["cost"] = planted + np.random.default_rng(0).normal(0, 0.01, len(runs))
    anova = taguchi.anova(runs, interactions=True)
    assert list(anova.loc[anova.p < 0.001, "term"]) == ["assimilation", "revolution × competition"]
    assert taguchi.best_levels(runs)["assimilation"] == 0.5


def test_signal_to_noise_is_minus_ten_log_of_the_mean_square():
    runs = pd.DataFrame({**taguchi.PAPER_LEVELS, "cost": [0.1, 0.3]})
    assert taguchi.responses(runs).signal_to_noise[0] == pytest.approx(-10 * np.log10((0.01 + 0.09) / 2))


def test_the_distance_from_the_optimum_weighs_makespan_and_energy():
    runs = pd.DataFrame({"case": ["a", "unproven"], "makespan": 11.0, "energy": 120.0})
    excess = tables.excess(runs, pd.DataFrame({"case": ["a"], "makespan": 10.0, "energy": 100.0}), Weights())
    assert excess.tolist() == pytest.approx([0.7 * 0.1 + 0.3 * 0.2, np.nan], nan_ok=True)


def test_the_papers_cases_are_adapted_to_another_shop_with_a_warning():
    with pytest.warns(InputWarning, match="adapted"):
        assert scenarios.scenarios(SMALL, SMALL_PLAN, None)[0] == Breakdown(0, "M1", round(15 * 7 / 26, 4))
    with pytest.warns(InputWarning, match="adapted"):
        assert scenarios.losses(SMALL, SMALL_PLAN, None) == [Breakdown(0, "M2", 7), Breakdown(0, "M1")]


def test_the_repaired_plan_is_the_proven_optimum_that_all_three_breakdowns_hit(tmp_path):
    plan = Study(Parameters(out=tmp_path)).plan_to_repair()
    assert (plan.optimal, plan.makespan) == (True, 26)
    assert all(scenarios.hits(event, plan.schedule) for event in scenarios.paper_scenarios())
    study = Study(Parameters(out=tmp_path, repaired_plan="improved-ica"))
    assert study.plan_to_repair().schedule == best_plan(study.first_plans()) != plan.schedule


def test_leaving_out_due_dates_keeps_all_else_and_applies_a_speed_once(monkeypatch):
    shop = Shop({"A": Job([Operation({"M1": 8}, wait=3)], release=1, due=9)}, speeds={"M1": 2})
    monkeypatch.setattr(Study, "read", lambda *_: shop)
    with pytest.warns(InputWarning, match="due dates are not used"):
        job = Study(Parameters(shop="shop.csv")).shop.routes["A"]
    assert job == Job([Operation({"M1": 8 / 2}, wait=3)], release=1)
