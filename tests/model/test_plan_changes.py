from fjsp import Operation, Shop, Staff
from fjsp.model.measures import reordered
from fjsp.model.plan_changes import named_in, plan_changes
from tests.handout.staffed import PLAN, REPAIRED, SHOP, schedule


def test_another_operator_is_a_change_in_the_work_lists_and_goes_before_a_long_shift():
    assert plan_changes(SHOP, PLAN, REPAIRED) == [
        ("Wheel", "20", "Mill", "Mill", "Operator 1", "Operator 2", "", "", 4, 4, 0),
        ("Bike", "1", "Bench", "Bench", "Operator 1", "Operator 1", "", "", 7, 28, 21),
    ]
    assert (reordered(PLAN, REPAIRED), named_in(plan_changes(SHOP, PLAN, REPAIRED))) == (1, ["machine", "worker"])


def test_so_is_another_setter():
    staff = [Staff(name, only="setup") for name in ("Setter 1", "Setter 2")]
    shop = Shop({"A": [Operation({"M": 1}, setup=1)], "B": [{"N": 1}]}, staff=staff)
    before, after = (
        schedule((setter, "A", 1, "M", 0, 1, "setup"), ("", "A", 1, "M", 1, 2), ("", "B", 1, "N", start, start + 1))
        for setter, start in (("Setter 1", 0), ("Setter 2", 5))
    )
    first, second = found = plan_changes(shop, before, after)
    assert (first, second.job) == (("A", "1", "M", "M", "", "", "Setter 1", "Setter 2", 1, 1, 0), "B")
    assert (reordered(before, after), reordered(before, before), named_in(found)) == (1, 0, ["machine", "setter"])
