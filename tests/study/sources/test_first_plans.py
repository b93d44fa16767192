from dataclasses import replace

import pytest

from fjsp import Budget, Job, Weights, check, make_problem, solve
from fjsp.campaign.runner import Campaign
from fjsp.study.parameters import Parameters
from fjsp.study.protocol import strata
from fjsp.study.protocol.sample import PLAN_MOVES
from fjsp.study.sources.first_plans import first_plans
from fjsp.study.sources.generate import stream


@pytest.fixture(scope="module")
def shop():
    return strata.generated("S", 3, Parameters().seed)[2].shop


def test_a_default_shop_of_the_trial_gets_its_stored_plan_without_a_search(shop):
    [plan] = first_plans(None, "", [make_problem(shop)], PLAN_MOVES)
    check(shop, plan)
    failure = strata.breakdown(shop, plan, "early, long", stream(Parameters().seed, "S003early, long"))
    assert str(failure) == "M5 down 4–18"  # as the trial was registered


def test_other_weights_rules_or_effort_get_a_plan_from_memetic(shop):
    dated = replace(shop, jobs={name: Job(job, due=20) for name, job in shop.jobs.items()})
    problems = [make_problem(shop, weights=Weights(1, 0, 0)), make_problem(shop), make_problem(dated)]
    searched = [solve(problem, budget=Budget(PLAN_MOVES * shop.operation_count)).schedule for problem in problems]
    plans = first_plans(Campaign(1), "", problems, PLAN_MOVES)
    assert [plan == other for plan, other in zip(plans, searched, strict=True)] == [True, False, True]
    assert first_plans(Campaign(1), "", problems[1:2], 1) != plans[1:2]
