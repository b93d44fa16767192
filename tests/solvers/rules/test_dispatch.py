import pytest

from fjsp import Breakdown, Entry, Job, Schedule, Shop, make_problem, solve
from fjsp.model.schedule import by_machine
from fjsp.solvers.rules.dispatch import Rule

# X holds M until 10. By then the others wait for it: the wait, time on M, work left and due date favour one each.
SHOP = Shop(
    {
        "X": Job([{"M": 10}], due=1),
        "short": Job([{"M": 1}], release=4, due=50),
        "long": Job([{"M": 3}, {"N": 9}], release=3, due=40),
        "early": Job([{"N": 1}, {"M": 4}], due=60),
        "urgent": Job([{"M": 2}], release=2, due=20),
    }
)


def queue(result):
    return [row.job for row in by_machine(result.schedule.operations.values())["M"]]


@pytest.mark.parametrize(
    ("rule", "order"),
    [
        ("spt", "short urgent long early"),
        ("mwkr", "long early urgent short"),
        ("fifo", "early urgent long short"),
        ("edd", "urgent long short early"),
    ],
)
def test_each_rule_serves_the_queue_in_its_own_order(rule, order):
    assert queue(solve(SHOP, rule)) == ["X", *order.split()]


def test_fifo_remembers_who_came_first_before_a_repair():
    shop = Shop({"B": [{"N": 2}, {"M": 1}], "A": [{"K": 1}, {"M": 1}]})
    rows = ("B", 1, "N", 0, 2), ("A", 1, "K", 0, 1), ("B", 2, "M", 5, 6), ("A", 2, "M", 6, 7)
    problem = make_problem(shop, Schedule(Entry(*row) for row in rows), [Breakdown(3, "M", 4)])
    assert queue(solve(problem, "fifo")) == ["A", "B"]


def test_edd_takes_promised_ends_where_there_are_no_due_dates():
    shop = Shop({"A": [{"M": 1}], "B": [{"M": 1}]})
    assert queue(solve(shop, Rule("edd", (("A", 9), ("B", 5))))) == ["B", "A"]
