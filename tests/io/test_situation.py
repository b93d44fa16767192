import pytest

from fjsp import Entry, Job, Order, Schedule, ScheduleError, Shop, reschedule
from fjsp.io.situation import restated


def test_a_plan_is_checked_again_once_its_orders_may_have_changed():
    shop, order = Shop({"A": [{"M": 2}]}), Order(1, {"B": Job([{"M": 3}], due=9)})
    plan = reschedule(shop, Schedule((Entry("A", 1, "M", 0, 2),)), [order], "spt")[0].result.schedule
    sooner = Order(1, {"B": Job([{"M": 3}], due=4)})
    assert restated(shop, plan, [sooner]).ordered_jobs["B"].due == 4
    without_a = Schedule(tuple(row for row in plan.entries if row.job != "A"))
    with pytest.raises(ScheduleError, match="A operation 1 is missing"):
        restated(shop, without_a, [sooner])
