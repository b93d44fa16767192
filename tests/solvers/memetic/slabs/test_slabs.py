import numpy as np
import pytest
from hypothesis import given, reject
from hypothesis import strategies as st

from benchmarks.every_rule import with_assemblies
from fjsp import Budget, Entry, Schedule, Weights, check, make_problem, solve
from fjsp.model.measures import reordered
from fjsp.solvers.core.timing import Sequencing, solution_of
from fjsp.solvers.memetic import solver
from fjsp.solvers.memetic.balance import balanced, machine_prices
from fjsp.solvers.memetic.breeder import Breeder
from fjsp.solvers.memetic.slabs.by_tails import ByTails
from fjsp.solvers.memetic.slabs.tails import slab_bound, tails_of, with_tails
from fjsp.solvers.memetic.tabu.search import tabu_search
from fjsp.study.sources.generate import breakdown_in
from tests.support import breakdowns, generated, shops, times, with_lags


@pytest.mark.parametrize("seed", range(16))
def test_a_slabs_makespan_is_the_whole_shops(seed):
    shop, rng, low = generated(20, 8, 8, seed, power=False), np.random.default_rng(seed), 15 * (seed % 8)
    shop = with_assemblies(shop, seed) if seed >= 8 else shop
    breeder = Breeder(make_problem(with_lags(shop) if seed % 2 else shop))
    plant, state = breeder.plant, ByTails(breeder, breeder.aims.cost(), breeder.fresh(0, rng).member).now
    order, option, (tails, before) = state.solution.graph.order, state.nodes["option"][:-1], tails_of(plant, state)
    slab = with_tails(plant, state, order, tails, low, low + 55)
    start, prices = Sequencing(slab.option, slab.order), slab.prices(breeder.prices, 0)
    best, _ = tabu_search(slab.plant, prices, start, 0.0 * slab.options, 200, 0, breeder.alarm.stop, rng)
    order[low : low + 55], option[slab.ops] = slab.ops[best.order], slab.options[best.option]
    whole, part = makespan(plant, option.copy(), order), makespan(slab.plant, *best)
    assert slab_bound(slab.plant) <= whole == part <= before


def makespan(plant, option, order):
    nodes = solution_of(plant, option, order).timing.nodes
    return max(plant.fixed_end, (nodes["end"] + nodes["tail"]).max())


@given(st.data(), shops(), st.sampled_from([Weights(), Weights(stability=0.5), Weights(0, 1, 0)]))
def test_slabs_keep_any_repair_feasible_and_no_worse_than_right_shift(data, shop, weights):
    event = data.draw(breakdowns(shop, data.draw(times)))
    if event.until == float("inf"):
        reject()
    problem = make_problem(shop, solve(shop, "edd").schedule, [event], weights=weights)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solver, "LARGE", 0)
        patch.setattr(solver, "LARGE_IF_CAREFUL", 0)
        result = solve(problem, budget=Budget(200))
    check(shop, result.schedule)
    assert result.rank <= solve(problem, "right-shift").rank
    assert result.evaluations <= 200


@pytest.mark.parametrize("power", [False, True])
def test_a_large_shop_repeats_on_any_number_of_workers_and_beats_its_start(power):
    problem = make_problem(generated(40, 30, 30, power=power))
    one, three = (solve(problem, budget=Budget(20_000, workers=workers), seed=3) for workers in (1, 3))
    assert (one.schedule, one.evaluations) == (three.schedule, three.evaluations)
    assert one.cost < solve(problem, budget=Budget(1), seed=3).cost


def test_stability_keeps_most_of_a_large_plan_in_place():
    shop = generated(60, 15, 16, power=False)
    plan = solve(shop, budget=Budget(200_000, workers=2)).schedule
    stop = breakdown_in(plan, 0.2, 0.02, np.random.default_rng(0))
    free, careful = (
        solve(make_problem(shop, plan, [stop], weights=Weights(stability=s)), budget=Budget(30_000)) for s in (0, 1)
    )
    assert careful.shift < free.shift
    assert careful.reordered < min(free.reordered, 0.1 * shop.operation_count)


def test_machine_prices_bound_the_load_that_balancing_reaches():
    tasks = make_problem(generated(60, 6, 5, power=False)).tasks
    option = balanced(tasks, 300_000, (50.0, 5.0), (0.5, 0.02), np.random.default_rng(0))
    _, bound = machine_prices(tasks)
    assert bound <= np.bincount(tasks.machine[option], tasks.duration[option]).max() <= 1.03 * bound


def test_only_the_fewest_operations_count_as_changing_place():
    def plan(first, second=""):
        lists = {"M1": first, "M2": second}.items()
        return Schedule(Entry(job, 1, machine, n, n + 1) for machine, jobs in lists for n, job in enumerate(jobs))

    after = [plan("ABCDE"), plan("BCDEA"), plan("ACDE", "B"), plan("NABDE"), plan("EDCBA")]
    assert [reordered(plan("ABCDE"), each) for each in after] == [0, 1, 1, 0, 4]
    assert [reordered(plan("ABCDE"), each, suppliers=["M1"]) for each in after] == [0, 0, 1, 0, 0]
