import numpy as np
import pytest

from fjsp import Budget, Shop, make_problem, solve
from fjsp.solvers.memetic import starts
from fjsp.solvers.memetic.job_order import flows_one_way, job_order


def job_shop(jobs, machines, stages, seed=0):
    """Each job visits the machines of one stage in a random order, and then those of the next."""
    rng, parts = np.random.default_rng(seed), np.array_split(np.arange(machines), stages)
    routes = (np.concatenate([rng.permutation(part) for part in parts]) for _ in range(jobs))
    return Shop({f"J{n}": [{f"M{m}": int(rng.integers(1, 200))} for m in route] for n, route in enumerate(routes)})


def test_work_flows_where_there_are_stages_and_little_choice_of_machine():
    flexible = Shop({f"J{n}": [{"A": 1, "B": 2}, {"C": 1, "D": 2}] for n in range(9)})
    shops = job_shop(20, 10, 1), job_shop(20, 10, 2), job_shop(20, 10, 10), flexible
    assert [flows_one_way(make_problem(shop).tasks) for shop in shops] == [False, True, True, False]


def test_on_two_machines_it_finds_the_order_of_johnsons_rule():
    times = [(9, 2), (3, 8), (7, 5), (1, 6), (5, 9)]
    tasks = make_problem(Shop({f"J{n}": [{"A": a}, {"B": b}] for n, (a, b) in enumerate(times)})).tasks
    assert job_order(tasks, np.arange(10), 2_000, np.random.default_rng(0)).tolist() == [3, 1, 4, 2, 0]


def test_a_long_queue_does_not_overflow():
    tasks = make_problem(Shop({f"J{n}": [{"A": 1 + 999 * (n == 0)}, {"B": 2}] for n in range(3_000)})).tasks
    with np.errstate(all="raise"):
        assert sorted(job_order(tasks, np.arange(6_000), 10, np.random.default_rng(0))) == list(range(3_000))


@pytest.mark.parametrize("seed", range(2))
def test_a_shop_of_two_stages_ends_sooner_for_it(seed, monkeypatch):
    problem = make_problem(job_shop(30, 10, 2, seed))
    ordered = solve(problem, budget=Budget(100_000)).makespan
    monkeypatch.setattr(starts, "flows_one_way", lambda tasks: False)
    assert ordered < solve(problem, budget=Budget(100_000)).makespan
