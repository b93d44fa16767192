"""Shops, strategies and helpers that the tests share."""

import time
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st
from openpyxl import Workbook

from fjsp import Breakdown, Cancel, Entry, Hold, Order, Power, Schedule, Shop, read_shop
from fjsp.io.bundled import STANDIN_POWER, STANDIN_SHOP
from fjsp.study.sources.generate import random_shop, with_synthetic_power

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
INSTANCES = SHARED / "benchmarks" / "fjsp-instances"
needs_shared = pytest.mark.skipif(not INSTANCES.is_dir(), reason="the public data in ../shared is absent")

#     0 1 2 3 4 5 6 7 8
# M1  [J1.1   ][J2.2 ]
# M2  [J2.1]  [J1.2 ]
SMALL = Shop(
    {"J1": [{"M1": 4, "M2": 5}, {"M2": 3}], "J2": [{"M1": 3, "M2": 2}, {"M1": 3, "M2": 6}]},
    power={"M1": Power(2, 1), "M2": Power(3, 0.5)},
)
SMALL_PLAN = Schedule(
    (Entry("J1", 1, "M1", 0, 4), Entry("J1", 2, "M2", 4, 7), Entry("J2", 1, "M2", 0, 2), Entry("J2", 2, "M1", 4, 7))
)


def written(rows):
    """A schedule from rows such as "A1 M 0 4; - M 4 6 down; A - 4 4 cancelled", where a dash is a blank."""
    entries = []
    for row in filter(str.strip, rows.split(";")):
        name, machine, start, end, *status = ("" if cell == "-" else cell for cell in row.split())
        entries.append(Entry(name[:1], int(name[1:] or 0), machine, float(start), float(end), *status))
    return Schedule(entries)


def standin():
    return read_shop(STANDIN_SHOP, STANDIN_POWER)


def generated(jobs, machines, operations=4, seed=0, power=True):
    rng = np.random.default_rng(seed)
    shop = random_shop(jobs, machines, (operations, operations), (2, min(4, machines)), (1, 20), rng)
    return with_synthetic_power(shop, rng) if power else shop


times = st.one_of(st.integers(0, 9), st.integers(1, 40).map(lambda tenths: tenths / 10))


def pick(draw, options):
    """As `sampled_from` does, but with no new strategy, which Hypothesis would take longer to validate than to draw."""
    return options[draw(_places(len(options)))]


@cache
def _places(count):
    return st.sampled_from(range(count))


@cache
def powers(machines):
    watts = st.integers(0, 50).map(lambda tenths: tenths / 10)
    return st.none() | st.fixed_dictionaries({machine: st.builds(Power, watts, watts) for machine in machines})


@cache
def jobs_on(machines):
    return st.lists(st.dictionaries(st.sampled_from(machines), times, min_size=1), min_size=1, max_size=3)


@st.composite
def shops(draw):
    """Small shops, with times of 0, decimal times, unused machines, and idling dearer than work."""
    machines = tuple(f"M{number}" for number in range(1, draw(st.integers(1, 4)) + 1))
    jobs = draw(st.lists(jobs_on(machines), min_size=1, max_size=4))
    power = draw(powers(machines))
    return Shop({f"J{number}": job for number, job in enumerate(jobs, 1)}, machines, power)


@st.composite
def breakdowns(draw, shop, time):
    length = draw(st.none() | times.filter(bool) | times.filter(bool))
    return Breakdown(time, draw(st.sampled_from(shop.machines)), None if length is None else round(time + length, 1))


@st.composite
def days(draw, shop):
    """Events of every kind, with some at one moment, some revised, and some after the plan's end."""
    events, jobs, time = [], list(shop.jobs), 0
    for number in range(draw(st.integers(1, 6))):
        time = round(time + draw(times), 1)
        kind = draw(st.sampled_from(["breakdown", "breakdown", "order", "hold", "cancel"]))
        if kind == "order":
            jobs.append(f"N{number}")
            events.append(Order(time, {jobs[-1]: draw(jobs_on(shop.machines))}))
        elif kind == "breakdown" or not jobs:
            events.append(draw(breakdowns(shop, time)))
        elif kind == "hold":
            events.append(Hold(time, draw(st.sampled_from(jobs)), round(time + draw(times.filter(bool)), 1)))
        else:
            events.append(Cancel(time, jobs.pop(draw(st.integers(0, len(jobs) - 1)))))
    return events


def workbook(path, sheets, merges=None):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cells in (merges or {}).get(name, []):
            sheet.merge_cells(cells)
    book.save(path)
    return path


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.05)


def with_lags(shop, **fields):
    """With seeded waits and travel, on the scale of its times."""
    rng = np.random.default_rng(0)
    most = 1 + int(np.mean([min(op.values()) for job in shop.routes.values() for op in job]))

    def waiting(job):
        return job.with_operations(op.replace(wait=int(rng.integers(most) * rng.integers(2))) for op in job)

    travel = [(a, b, int(rng.integers(most))) for a in ("", *shop.machines) for b in shop.machines if a != b]
    return replace(shop, jobs={name: waiting(job) for name, job in shop.routes.items()}, travel=travel, **fields)
