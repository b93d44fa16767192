"""Two orders of ten pieces, whose arithmetic can be done by hand. A piece takes 1 to saw and 10 to turn."""

from fjsp import Clock, Entry, Job, Operation, Schedule, Shop, check, reschedule

SAW, TURN = Operation({"Saw": 1}, label=10), Operation({"L1": 10, "L2": 10}, setup=5, label=20)
DEBURR = Operation({"Bench": 2}, label=15)
MACHINES = ["Saw", "L1", "L2", "Bench"]


def lot(*operations, quantity=10, **terms):
    return Job(operations or [SAW, TURN], quantity=quantity, per_piece=True, **terms)


def shop_of(*progress, **jobs):
    jobs = {name: job for name, job in ({"A": lot(), "B": lot()} | jobs).items() if job}
    return Shop(jobs, MACHINES, clock=Clock("2027-03-15 06:00"), progress=progress)


PLAN = Schedule(
    Entry(*row)
    for row in [
        ("A", 1, "Saw", 0, 10),
        ("A", 2, "L1", 5, 10, "setup"),
        ("A", 2, "L1", 10, 110),
        ("B", 1, "Saw", 10, 20),
        ("B", 2, "L1", 110, 115, "setup"),
        ("B", 2, "L1", 115, 215),
    ]
)


def repaired(shop, now, *events, plan=PLAN, **options):
    [repair] = reschedule(shop, plan, events, "right-shift", now=now, **options)
    check(shop, repair.result.schedule)
    return repair


def after(shop, now, *events, **options):
    return repaired(shop, now, *events, **options).result.schedule


def row(schedule, job, number):
    return schedule.operations[job, number][2:6]


def to_come(plan):
    return {key: each[2:5] for key, each in plan.operations.items() if each.end > plan.now}
