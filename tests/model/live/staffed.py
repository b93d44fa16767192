"""Two orders of one operation, each on a lathe of its own. W1 runs A and then B, and the setter sets both up first."""

from dataclasses import replace

from fjsp import Clock, Entry, Operation, Schedule, Shop, Staff
from tests.model.live import examples

SETTER, W1, W2 = Staff("Setter", only="setup"), Staff("W1", only="run"), Staff("W2", only="run")
SHOP = Shop(
    {"A": [Operation({"L1": 100}, setup=10)], "B": [Operation({"L2": 50}, setup=20)]},
    clock=Clock("2027-03-15 06:00"),
    staff=[SETTER, W1, W2],
)


def plan_of(*rows):
    return Schedule(Entry(job, 1, *row).with_worker(worker) for job, worker, *row in rows)


SETUPS = ("A", "Setter", "L1", 0, 10, "setup"), ("B", "Setter", "L2", 10, 30, "setup")
PLAN = plan_of(*SETUPS, ("A", "W1", "L1", 10, 110), ("B", "W1", "L2", 110, 160))
SIDE_BY_SIDE = plan_of(*SETUPS, ("A", "W1", "L1", 10, 110), ("B", "W2", "L2", 30, 80))
UNSTAFFED = Schedule(row.with_worker("") for row in SIDE_BY_SIDE.entries)


def shop_of(*progress, **tables):
    return replace(SHOP, progress=progress, **tables)


def timed(*progress, staff=(SETTER, W1, W2), **times):
    """With a time of A for each of these workers."""
    return shop_of(*progress, staff=staff, jobs={**SHOP.jobs, "A": [Operation({"L1": times}, setup=10)]})


def repaired(shop, now, *events, plan=PLAN, **options):
    return examples.repaired(shop, now, *events, plan=plan, **options)


def after(shop, now, *events, **options):
    return repaired(shop, now, *events, **options).result.schedule


def work(schedule, job):
    return [
        (row.worker, *row[3:6]) for row in schedule.having("planned", "pinned", "kept", "interrupted") if row.job == job
    ]


def setups(schedule, job):
    return [(row.worker, row.start, row.end) for row in schedule.having("setup") if row.job == job]
