from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, reject
from hypothesis import strategies as st

from fjsp import Budget, Failures, Weights, check, make_problem, solve
from fjsp.model.attempts import POLICIES
from fjsp.simulation.runs import floor_of
from fjsp.solvers.hedging.search import Hedging
from tests.plants import plants, staffed_plants
from tests.simulation.lots import in_lots, with_time
from tests.support import shops


def without_set_ups(shop):
    jobs = {name: job.with_operations(op.replace(setup=0) for op in job) for name, job in shop.nominal_routes.items()}
    return replace(shop, jobs=jobs, changeovers=())


STAFFED = staffed_plants() | staffed_plants(4).map(without_set_ups).map(with_time)


@pytest.mark.parametrize("some", [shops() | plants(), STAFFED], ids=["machines", "workers"])
@given(data=st.data(), policy=st.sampled_from(POLICIES), seed=st.integers(0, 99))
def test_the_searchs_cost_is_the_simulators_where_there_are_no_set_ups(some, data, policy, seed):
    shop = data.draw(in_lots(some))
    failures = dict.fromkeys(["", *shop.workers], Failures(25, 4))
    problem = make_problem(shop, weights=Weights(tardiness=0.5))
    floor = floor_of(shop, solve(shop, "spt").schedule, failures, policy, seed)
    search = Hedging(problem, floor.draws.by_machine(range(3), 200), policy)
    start = search.solution(floor.plan)
    best, made = search.improved(start, Budget(60), np.random.default_rng(seed))
    check(shop, plan := search.plan(best))
    assert (made, best.cost[0] <= start.cost[0]) == (60, True)
    floor = replace(floor, plan=plan)
    if shop.has_setups or not floor.is_compiled:
        reject()
    costs = [problem.objective.cost(o.makespan, o.energy, late=o.tardiness or 0) for o in map(floor.outcome, range(3))]
    lateness, constant = search.problem.lateness, search.problem.prices.constant
    assert best.cost[0] + constant - lateness.price * lateness.least == pytest.approx(np.mean(costs))
