import csv

import numpy as np
import pytest

from fjsp import Budget, Power, Shop, read_shop, solve
from tests.support import INSTANCES, ROOT, SHARED, generated, needs_shared


@needs_shared
@pytest.mark.parametrize("name", ["brandimarte/mk01.txt", *(f"fattahi/sfjs{n:02}.txt" for n in range(1, 11))])
def test_exact_proves_the_known_optima(name):
    with (SHARED / "benchmarks" / "bounds.csv").open() as file:
        known = next(int(row["upper"]) for row in csv.DictReader(file) if row["file"] == name)
    result = solve(read_shop(INSTANCES / name), "exact", Budget(workers=2))
    assert (result.makespan, result.optimal, result.makespan_bound) == (known, True, known)


@needs_shared
def test_exact_proves_14_on_kacem():
    result = solve(read_shop(SHARED / "benchmarks" / "kacem_8x8.fjs"), "exact", Budget(workers=2))
    assert (result.makespan, result.optimal) == (14, True)


@pytest.mark.parametrize("algorithm", ["exact", "memetic"])
def test_a_start_is_delayed_to_close_an_idle_gap(algorithm):
    shop = Shop({"A": [{"X": 5}, {"Y": 1}], "B": [{"Y": 1}, {"Z": 1}]}, power=dict.fromkeys("XYZ", Power(2, 1)))
    result = solve(shop, algorithm, Budget(2000))
    # Y runs B at 4–5 and A at 5–6, so it never idles: 8 units of work at power 2.
    assert (result.makespan, result.energy, result.schedule.operations["B", 1].start) == (6, 16, 4)


def test_without_a_proof_it_says_so_and_still_gives_a_schedule_and_a_bound():
    result = solve(generated(15, 8, 8), "exact", Budget(evaluations=5))
    assert result.optimal is False
    assert 0 <= result.cost_bound < result.cost


def test_decimal_times_and_powers_are_proven_without_creeping():
    case = ROOT / "tests" / "cases" / "exact-with-decimals"
    result = solve(read_shop(case / "shop.csv", case / "power.csv"), "exact", Budget(100))
    assert (result.optimal, result.makespan, result.energy) == (True, 2016.5, 59378.4044)
    assert len(result.history) < 100  # a tick at a time, it takes thousands of improvements


@pytest.mark.parametrize("seed", range(6))
def test_so_are_other_shops_on_a_fine_grid_of_times(seed):
    shop, rng = generated(3, 3, 3, seed), np.random.default_rng(seed)
    fine = {j: [{m: round(rng.uniform(0.5, 60), 4) for m in op} for op in ops] for j, ops in shop.jobs.items()}
    result = solve(Shop(fine, shop.machines, shop.power), "exact", Budget(500))
    assert (result.optimal, len(result.history) < 100) == (True, True)
