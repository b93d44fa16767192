"""A shop with a setter and two operators, its plan, and the repair after an absence. The unit is an hour."""

from fjsp import Breakdown, Clock, Closed, Entry, Job, Operation, Replan, Result, Schedule, Shift, Shop, Staff, check
from fjsp.handout.bundle import Handout
from fjsp.model.measures import distance, reordered
from fjsp.solvers.planning import Repair


def row(*fields, by=""):
    return Entry(*fields).with_worker(by)


def schedule(*rows):
    """Each row is its worker, and then an entry's fields."""
    return Schedule(row(*fields, by=worker) for worker, *fields in rows)


def staffed(setter="Setter", first="Operator 1", second="Operator 2"):
    """The machines are open from 08:00 to 16:00. The second operator leaves at 13:00."""
    shop = Shop(
        {
            "Wheel": Job([Operation({"Saw": 2}, setup=1, label=10), Operation({"Mill": 3}, label=20)], due=8),
            "Bell": Job([Operation({"Mill": 2}, setup=1, label=10)], due=4),
            "Bike": Job([{"Bench": 1}], due=30, needs="Wheel"),
        },
        machines=["Saw", "Mill", "Bench"],
        staff=[Staff(setter, only="setup"), Staff(first, only="run"), Staff(second, "Mill", "run")],
        shifts=[Shift("Mon-Fri", "08:00", "16:00"), Shift("Mon-Fri", "08:00", "13:00", second)],
        closed=[Closed(6, 7, second)],
        clock=Clock("2027-01-11 08:00", "h"),
    )
    start = (setter, "Wheel", 1, "Saw", 0, 1, "setup"), (setter, "Bell", 1, "Mill", 1, 2, "setup")
    plan = schedule(
        *start,
        (first, "Wheel", 1, "Saw", 1, 3),
        (second, "Bell", 1, "Mill", 2, 4),
        (first, "Wheel", 2, "Mill", 4, 7),
        (first, "Bike", 1, "Bench", 7, 8),
    )
    repaired = schedule(
        *start,
        (first, "Wheel", 1, "Saw", 1, 3, "kept"),
        (second, "Bell", 1, "Mill", 2, 4, "kept"),
        (second, "Wheel", 2, "Mill", 4, 26),  # an hour on Monday, and two on Tuesday
        (first, "Bike", 1, "Bench", 28, 29),
        ("", "", 0, first, 3, 28, "down"),
    )
    return shop, plan, repaired


def handout(shop, plan, repaired):
    for each in (plan, repaired):
        check(shop, each)
    events = tuple(Breakdown(down.start, down.machine, down.end) for down in repaired.having("down"))
    events = events or (Replan(repaired.now),)
    delay, figures = repaired.makespan - plan.makespan, {"reordered": reordered(plan, repaired)}
    result = Result(repaired, repaired.makespan, None, delay, 0, *distance(plan, repaired), 0, **figures)
    return Handout(shop, "edd", 0, result, [Repair(events, plan, result, None)])


SHOP, PLAN, REPAIRED = staffed()
