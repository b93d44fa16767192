import numpy as np
import pytest

from fjsp import GA, GASA, ICA, Breakdown, Budget, InputError, Search, make_problem, solve
from fjsp.solvers.paper.hybrids import CLIMBS, NEIGHBOURS, HybridGA, HybridICA, climb, with_old_plan
from fjsp.solvers.paper.operators import spin_roulette
from tests.support import standin

NOTHING = {"old_plan": False, "local_search": False}


@pytest.fixture(scope="module")
def repair():
    plan = solve(standin(), budget=Budget(20_000)).schedule
    return make_problem(standin(), plan, [Breakdown(5, "M6", 7)])


@pytest.mark.parametrize(
    ("hybrid", "plain"), [(HybridICA(start="random", **NOTHING), ICA()), (HybridGA(**NOTHING), GA())]
)
def test_without_its_additions_a_hybrid_is_the_papers_algorithm(repair, hybrid, plain):
    assert solve(repair, hybrid, seed=3).schedule == solve(repair, plain, seed=3).schedule


@pytest.mark.parametrize("name", ["hybrid-ica", "hybrid-ga"])
@pytest.mark.parametrize("budget", [1, 130, 215, 777])
def test_the_local_search_counts_against_the_budget_and_the_old_plan_is_tried_first(repair, name, budget):
    result = solve(repair, name, Budget(budget))
    assert result.evaluations == budget
    assert result.makespan <= solve(repair, "right-shift").makespan


def test_a_tenth_of_the_members_are_neighbours_of_the_old_plan(repair):
    search = Search(repair, Budget(), 0)
    members = with_old_plan(search.draw(100), search)
    differences = (members.genes != members.genes[0]).sum(1) + (members.sequences != members.sequences[0]).sum(1)
    assert list(np.flatnonzero(differences <= 2)) == [0, *range(90, 100)]


def test_a_first_plan_has_no_old_plan_to_start_from():
    assert solve(standin(), HybridGA(local_search=False)).schedule == solve(standin(), GA()).schedule


def test_a_climb_moves_only_the_cheapest_member_and_keeps_its_scores_true(repair):
    search = Search(repair, Budget(10**6), 0)
    members = search.draw(20)
    before = (scores := search.measure(members)).copy()
    assert climb(members, scores, search)
    assert search.evaluations == 20 + CLIMBS * NEIGHBOURS
    assert list(np.flatnonzero(scores[0] < before[0])) == [before[0].argmin()]
    assert (scores == search.measure(members)).all()


def test_the_roulette_draws_with_weight_one_over_the_cost():
    drawn = spin_roulette(np.array([1.0, 2.0, 4.0]), (np.arange(700) + 0.5) / 700)
    assert list(np.bincount(drawn)) == [400, 200, 100]
    assert list(spin_roulette(np.array([1.0, 0.0]), np.array([0.01, 0.99]))) == [1, 1]


def test_selection_is_a_setting_that_leaves_the_order_of_arguments_as_it_was(repair):
    assert GASA(100, 0.8, 0.1, 3, "random", 5).moves == 5
    for rival in (GA, GASA):
        assert solve(repair, rival(selection="roulette")).diversity != solve(repair, rival()).diversity
    with pytest.raises(InputError, match="Did you mean 'roulette'"):
        GA(selection="roulete")
