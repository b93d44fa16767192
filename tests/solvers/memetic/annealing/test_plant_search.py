from itertools import permutations

import numpy as np
import pytest

from fjsp import Budget, Changeover, Job, Shop, make_problem, solve
from fjsp.study.benchmarks.plant import small_problem
from fjsp.study.sources.plants import random_plant


@pytest.mark.parametrize("seed", range(4))
def test_on_one_machine_both_solvers_match_trying_every_order(seed):
    rng = np.random.default_rng(seed)
    time, release, due, weight = rng.integers((1, 0, 5, 1), (9, 12, 30, 4), (6, 4)).T.tolist()
    change = rng.integers(0, 7, (6, 6)).tolist()

    def tardiness(order):
        now = total = 0
        for before, job in zip((None, *order), order, strict=False):
            now = max(release[job], now + (0 if before is None else change[before][job])) + time[job]
            total += weight[job] * max(0, now - due[job])
        return total

    jobs = {f"J{j}": Job([{"M": time[j]}], release[j], due[j], weight[j]) for j in range(6)}
    shop = Shop(jobs, changeovers=[Changeover(f"J{a}", f"J{b}", change[a][b]) for a, b in permutations(range(6), 2)])
    least = min(map(tardiness, permutations(range(6))))
    assert solve(shop, "exact").tardiness == solve(shop, budget=Budget(10_000)).tardiness == least


@pytest.mark.parametrize("number", range(1, 7))
def test_it_reaches_the_proven_optimum_of_a_small_plant(number):
    problem = small_problem(0, number)
    optimum, ours = solve(problem, "exact", Budget(seconds=100, workers=2)), solve(problem, budget=Budget(60_000))
    assert (optimum.optimal, ours.tardiness, ours.cost) == (True, optimum.tardiness, pytest.approx(optimum.cost))


def test_it_beats_the_due_date_rule_and_repeats_on_any_number_of_workers():
    problem = make_problem(random_plant(200, 8, np.random.default_rng(0)))
    one, three = (solve(problem, budget=Budget(20_000, workers=workers), seed=5) for workers in (1, 3))
    assert one.schedule == three.schedule
    assert one.tardiness < solve(problem, "edd").tardiness
