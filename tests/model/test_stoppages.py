"""Why a late order waits, in a shop with workers. Each schedule passes the check first."""

from dataclasses import replace

import pytest

from fjsp import Clock, Closed, Job, Operation, Schedule, Shift, Shop, Staff, check
from fjsp.model.lateness import why_late
from fjsp.model.schedule import Tally
from fjsp.model.time import NEVER
from fjsp.model.waiting import Queues
from tests.handout.staffed import REPAIRED, SHOP, schedule

CREW = [Staff("Setter", only="setup"), Staff("Operator", only="run")]
CLOCK = Clock("2027-01-11 08:00", "h")


def reason(shop, *rows):
    check(shop, plan := schedule(*rows))
    return why_late(shop, plan)["A"]


def waits(shop, *rows):
    """All of A's, by cause and name."""
    check(shop, plan := schedule(*rows))
    found = {}
    for kind, name, length in Queues(shop, plan)._waits("A"):
        found[kind, name] = found.get((kind, name), 0) + length / 1e4
    return found


def test_an_order_names_the_operator_who_is_at_another_machine():
    shop = Shop({"A": Job([{"M": 2}], due=3), "B": [{"N": 5}]}, staff=CREW)
    why = reason(shop, ("Operator", "B", 1, "N", 0, 5), ("Operator", "A", 1, "M", 5, 7))
    assert (why.cause, why.describe(shop)) == ("worker", "It waits most for Operator, who has other work: 5.")
    assert why.wait.summary() == {"kind": "worker", "machine": "", "length": 5, "worker": "Operator"}


def test_a_machine_that_is_busy_or_down_goes_before_its_worker():
    shop = Shop({"A": Job([{"M": 2}], due=3), "B": [{"M": 3}, {"N": 4}]}, staff=CREW)
    rows = ("Operator", "B", 1, "M", 0, 3, "kept"), ("Operator", "B", 2, "N", 3, 7), ("Operator", "A", 1, "M", 8, 10)
    assert waits(shop, *rows) == {("machine", "M"): 3, ("worker", "Operator"): 4, ("turn", "M"): 1}
    assert waits(shop, *rows, ("", "", 0, "M", 3, 4, "down")) == {
        ("breakdown", "M"): 1,
        ("worker", "Operator"): 3,
        ("turn", "M"): 1,
    }


def test_absent_then_off_shift_then_busy_and_only_in_the_machines_open_hours():
    shifts = [Shift("Mon-Fri", "08:00", "16:00"), Shift("Mon-Fri", "10:00", "18:00", "Operator")]
    shop = Shop({"A": Job([{"M": 1}], due=3), "B": [{"N": 6}]}, staff=CREW, shifts=shifts, clock=CLOCK)
    # Absent on Monday 08–11. B runs 11–16, and 10–11 on Tuesday, when the machines have been open since 08.
    rows = ("", "", 0, "Operator", 0, 3, "down"), ("Operator", "B", 1, "N", 3, 27), ("Operator", "A", 1, "M", 27, 28)
    assert waits(shop, *rows) == {("absence", "Operator"): 3, ("shift", "Operator"): 2, ("worker", "Operator"): 6}


def test_an_absence_is_no_repair():
    shop = Shop({"A": Job([{"M": 1}], due=3)}, staff=CREW)
    why = reason(shop, ("", "", 0, "Operator", 0, 4, "down"), ("Operator", "A", 1, "M", 4, 5))
    assert (why.soonest, why.describe(shop)) == (1, "It waits most for Operator, who is absent: 4.")


def test_the_setter_is_blamed_unless_the_machine_then_stands_ready_for_its_operator():
    jobs = {"A": Job([Operation({"M": 1}, setup=1)], due=3), "B": [Operation({"N": 1}, setup=4)], "C": [{"P": 3}]}
    shop, setter = (
        Shop(jobs, staff=CREW),
        [("Setter", "B", 1, "N", 0, 4, "setup"), ("Setter", "A", 1, "M", 4, 5, "setup")],
    )
    rows = ("Operator", "C", 1, "P", 0, 3), ("Operator", "A", 1, "M", 5, 6), ("Operator", "B", 1, "N", 6, 7)
    assert waits(shop, *setter, *rows) == {("worker", "Setter"): 4, ("setup", "M"): 1}
    shop = replace(shop, jobs=jobs | {"C": [{"P": 8}]})
    rows = ("Operator", "C", 1, "P", 0, 8), ("Operator", "A", 1, "M", 8, 9), ("Operator", "B", 1, "N", 9, 10)
    assert waits(shop, *setter, *rows) == {("worker", "Operator"): 4 + 3, ("setup", "M"): 1}


def test_a_pause_in_a_set_up_or_a_run_is_a_wait_for_its_worker():
    closed = [Closed(1, 4, "Setter"), Closed(6, 8, "Operator")]
    shop = Shop({"A": Job([Operation({"M": 2}, setup=2)], due=3)}, staff=CREW, closed=closed)
    rows = ("Setter", "A", 1, "M", 0, 5, "setup"), ("Operator", "A", 1, "M", 5, 9)
    assert waits(shop, *rows) == {("shift", "Setter"): 3, ("setup", "M"): 2, ("shift", "Operator"): 2}
    running = rows[0], (*rows[1], "kept"), ("", "", 0, "", 7, 7, "replanned")
    assert waits(shop, *running) == {("shift", "Operator"): 1}


def test_a_pause_counts_in_the_hours_of_the_machine_and_is_not_work():
    why = why_late(SHOP, REPAIRED)["Wheel"]
    assert why.describe(SHOP).endswith("It waits most for Operator 2, who is off shift or on leave: 3 h of open time.")
    assert why.soonest == 3 + 3


@pytest.mark.parametrize(
    ("status", "hold", "found"),
    [("pinned", 0, {("pin", "M"): 5}), ("planned", 2, {("hold", ""): 2, ("worker", "Operator"): 3})],
)
def test_a_pin_or_a_hold_is_not_blamed_on_the_worker(status, hold, found):
    shop = Shop({"A": Job([{"M": 2}], due=3), "B": [{"N": 5}]}, staff=CREW)
    rows = ("Operator", "B", 1, "N", 0, 5), ("Operator", "A", 1, "M", 5, 7, status)
    assert waits(shop, *rows, *[("", "A", 0, "", 0, hold, "held")] * bool(hold)) == found


def test_alone_it_could_have_the_quicker_worker_unless_that_one_never_returns():
    shop = Shop({"A": Job([Operation({"M": {"Quick": 2, "Slow": 6}})], due=3)})
    why = reason(shop, row := ("Slow", "A", 1, "M", 0, 6))
    assert why.soonest == 2
    assert why.describe(shop) == "With the machines and workers that it was given, it cannot end before 6."
    assert reason(shop, row, ("", "", 0, "Quick", 0, NEVER, "down"))[1:] == (6, 6, None)


def test_alone_the_quicker_worker_has_their_own_share_of_work_that_has_begun():
    shop = Shop({"A": Job([{"M": {"Quick": 1, "Slow": 3}}], due=15, quantity=10, per_piece=True)})
    plan = Schedule((Tally("A", 1, 10, done=6).row, *schedule(("Slow", "A", 1, "M", 10, 22)).entries))
    assert why_late(shop, plan)["A"][1:3] == (10 + 4, 10 + 12)


def test_work_that_the_floor_began_without_its_part_waits_for_nothing():
    shop = Shop({"Part": [{"N": 5}], "A": Job([{"M": 3}], due=1, needs="Part")})
    plan = schedule(("", "Part", 1, "N", 1, 6), ("", "A", 1, "M", 0, 3, "kept"))
    assert Queues(shop, plan).longest_wait("A") is None
