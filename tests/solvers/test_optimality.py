"""A timetable meets the bounds only if every part of its cost does, however small that part's weight."""

import pytest

from fjsp import Breakdown, Budget, Entry, Job, Power, Schedule, Shop, Weights, make_problem, solve
from fjsp.model.arrays import Timetable, ints
from fjsp.solvers.optimality import meets_bounds

TINY = 1e-15
# A may run on M, on N, or on Dear. B runs on M at 1, and C sets the makespan. The options count in that order.
JOBS = {"A": Job([{"M": 1, "N": 1, "Dear": 1}], due=3), "B": [{"M": 1}], "C": [{"X": 9}]}
POWER = {"M": Power(1, 1), "N": Power(1, 0), "Dear": Power(2, 0), "X": Power(0, 0), "Spare": Power(0, 0)}
SHOP = Shop(JOBS, list(POWER), POWER)
PLAN = Schedule((Entry("A", 1, "M", 0, 1), Entry("B", 1, "M", 1, 2), Entry("C", 1, "X", 0, 9)))
FAULTS = {  # A's option, the starts, and the only weight that they offend
    "makespan": (0, [0, 1, 1], "makespan"),
    "energy": (2, [0, 1, 0], "energy"),
    "idling": (0, [0, 2, 0], "energy"),
    "tardiness": (1, [3, 1, 0], "tardiness"),
    "a move": (1, [0, 1, 0], "stability"),
    "a shift": (0, [1, 2, 0], "stability"),
}


@pytest.mark.parametrize(("option", "starts", "name"), FAULTS.values(), ids=FAULTS)
def test_each_part_counts_if_it_has_any_weight(option, starts, name):
    def meets(weight, option, starts):
        weights = {"makespan": 1, "energy": 1, "delay": 0, "stability": 0, "tardiness": 0} | {name: weight}
        problem = make_problem(SHOP, PLAN, [Breakdown(0, "Spare", 1)], weights=Weights(**weights))
        return meets_bounds(problem, Timetable(ints([option, 3, 4]), ints(starts)))

    assert [meets(TINY, 0, [0, 1, 0]), meets(0, option, starts), meets(TINY, option, starts)] == [True, True, False]


def test_memetic_searches_on_where_a_tiny_weight_hides_a_longer_makespan():
    shop = Shop({"A": [{"M": 5}, {"N": 1}], "B": [{"M": 1}, {"N": 5}]}, power=dict.fromkeys("MN", Power(1, 0)))
    result = solve(make_problem(shop, weights=Weights(TINY, 1, 0)), budget=Budget(300))
    assert result.optimal is (result.makespan == 7)
