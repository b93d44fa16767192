from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from fjsp import GA, GASA, ICA, Budget, InputError, Result, Schedule, Search, make_problem, solve
from fjsp.solvers.paper import empires
from fjsp.solvers.paper.ica import READINGS
from fjsp.solvers.paper.scaling import RunningScaling
from tests.support import SMALL, SMALL_PLAN, standin

PAPER = ["ica", "improved-ica", "improved-ga", "gasa"]
RELEASED = {
    "ica": 0.090609320396,
    "improved-ica": 0.071047519572,
    "improved-ga": 0.055387438746,
    "gasa": 0.108821577088,
}


@pytest.fixture(scope="module")
def problem():
    return make_problem(standin())


@pytest.mark.parametrize(("algorithm", "budget"), list(product(PAPER, [1, 37, 777, None])))
def test_every_algorithm_spends_exactly_its_budget_and_returns_its_best(problem, algorithm, budget):
    result = solve(problem, algorithm, Budget(budget))
    assert result.evaluations == (budget or 5100)
    assert result.cost == pytest.approx(min(step.cost for step in result.history))


@pytest.mark.parametrize("algorithm", PAPER)
def test_a_seed_repeats_and_the_search_beats_random_draws(problem, algorithm):
    first, again, other = (solve(problem, algorithm, Budget(workers=w), s) for w, s in ((1, 3), (2, 3), (1, 4)))
    assert first.schedule == again.schedule != other.schedule
    search = Search(problem, Budget(5100), 3)
    assert first.cost < search.evaluate(search.draw(5100)).min()


def test_the_sixteen_readings_and_the_roulette_each_change_the_search(problem):
    readings = [ICA(**dict(zip(READINGS, choice, strict=True))) for choice in product(*READINGS.values())]
    assert len({solve(problem, ica).diversity for ica in [*readings, ICA(roulette=False)]}) == 17


@pytest.mark.parametrize(("algorithm", "cost"), RELEASED.items())
def test_a_seed_gives_the_result_that_it_gave_in_the_first_release(problem, algorithm, cost):
    assert solve(problem, algorithm, seed=1).cost == cost


def test_the_running_scaling_spans_the_least_and_most_seen_so_far():
    problem = make_problem(SMALL)

    def scores(*plans):
        return np.array([(problem.objective.cost(c, e), c) for c, e in plans]).T.copy()

    scaling = RunningScaling(problem)
    assert scaling.costs(scores((8, 40), (12, 30), (10, 35))) == pytest.approx([0.3, 0.7, 0.5])
    # The makespans seen now span 8–16, and the energies still 30–40.
    assert scaling.costs(scores((16, 32), (8, 30))) == pytest.approx([0.7 + 0.3 * 0.2, 0])
    assert RunningScaling(problem).costs(scores((9, 33), (9, 33))).tolist() == [0, 0]


def test_a_search_under_the_running_scaling_reports_the_fixed_cost(problem):
    result = solve(problem, ICA(scaling_reading="running"))
    assert result.cost == pytest.approx(result.history[-1].cost)
    assert result.cost == problem.objective.cost(result.makespan, result.energy)


def test_a_limit_on_iterations_counts_the_colonies_moves(problem):
    # With no competition the 10 imperialists never fall, so each iteration moves 90 colonies.
    counts = [solve(problem, ICA(competition=0, iterations=n)).evaluations for n in (0, 1, 50, 60)]
    assert counts == [100, 190, 100 + 50 * 90, 5100]


def test_founding_loses_no_country_and_favours_the_cheap():
    costs = np.linspace(0.1, 1, 100)
    ruler = empires.found_empires(costs, 10, np.random.default_rng(0))
    sizes = np.bincount(ruler)
    assert (len(sizes), sizes.sum()) == (10, 100)
    assert sizes[0] > sizes[-1] >= 2


def test_the_roulette_draws_by_one_over_cost_within_each_empire():
    ruler, after = np.array([0, 0, 2, 2]), np.array([0, 4, 2, 5])
    costs, rng = np.array([1.0, 2.0, 0.0, 1.0, 0.5, 1.0]), np.random.default_rng(0)
    drawn = np.array([empires.roulette(ruler, after, costs, rng.random(4), False) for _ in range(5000)])
    # The first empire's pool is 0, 0, 1, 4, with weights 1, 1, 0.5, 2. The second has a member of cost 0.
    assert np.bincount(drawn[:, :2].ravel()) / 10000 == pytest.approx(np.array([2, 0.5, 0, 0, 2]) / 4.5, abs=0.02)
    assert (drawn[:, 2:] == 2).all()
    assert empires.roulette(ruler, after, costs, np.zeros(4), True)[0] == 4


def test_the_cheapest_member_is_crowned():
    ruler = np.array([0, 0, 0, 3, 3])
    empires.crown_cheapest(ruler, np.array([0.5, 0.2, 0.3, 0.1, 0.1]))
    assert ruler.tolist() == [1, 1, 1, 3, 3]


def test_the_weakest_empire_loses_its_weakest_colony_and_then_falls():
    ruler, costs = np.array([0, 0, 2, 2, 2]), np.array([0.1, 0.2, 0.3, 0.9, 0.5])
    states = []
    for _ in range(3):
        empires.compete(ruler, costs, 0.5)
        states.append(ruler.tolist())
    assert states == [[0, 0, 2, 0, 2], [0] * 5, [0] * 5]


@pytest.mark.parametrize(
    "make", [lambda: ICA(empires=60), lambda: ICA(revolution=2), lambda: GA(start="good"), lambda: GASA(moves=-1)]
)
def test_bad_settings_are_refused(make):
    with pytest.raises(InputError):
        make()


def test_a_faulty_solver_of_your_own_cannot_reach_the_decoder_or_report_its_own_figures():
    problem = make_problem(SMALL)
    search = Search(problem, Budget(10), 0)
    members = search.draw(2)
    members.genes[0, 0] = 7
    with pytest.raises(InputError, match="does not encode"):
        search.evaluate(members)
    honest = Result.of(problem, SMALL_PLAN)
    assert solve(problem, lambda *_: replace(honest, makespan=1)).makespan == 7
    with pytest.raises(InputError, match="is missing"):
        solve(problem, lambda *_: replace(honest, schedule=Schedule(SMALL_PLAN.entries[1:])))
