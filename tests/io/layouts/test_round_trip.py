"""Random shops, written in every layout and with decoy columns. Each reads back the same, or is refused."""

import csv
import json
import os
import random
import warnings
from collections import Counter

import pytest

from fjsp import InputError, read_shop
from tests.support import workbook

NAMES = ["Saw", "Mill", "Lathe", "Oven", "Paint booth", "CNC 2", "车床", "Deburr", "Weight", "Station", "Press (old)"]
TITLES = {
    "job": ["job", "Order No", "work_order", "Part", "Job ID", "工件"],
    "operation": ["operation", "Seq", "Task", "op_seq", "Step", "Operation No."],
    "machine": ["machine", "Work Centre", "resource_id", "Machine name"],
    "time": ["time", "Run Time", "proc_time_min", "Duration (h)"],
}
# By the kind of values: those of the job, of the operation, codes, text and a row number.
DECOYS = {
    "job": ["Release", "Due date", "Qty", "Priority", "Liefertermin", "Campaign"],
    "operation": ["Setup time", "setup", "Queue time", "Unit cost"],
    "codes": ["Cost centre", "Kostenstelle", "Tool no"],
    "text": ["Notes", "Material grade", "Planner"],
    "counter": ["Row", "Zeile"],
}


def random_jobs(rng, machines, most, route=False):
    """Three or more jobs. Without a route, each has two or more operations, so that a column's contents can tell."""

    def job():
        if route:
            return [{machine: rng.randint(1, 60)} for machine in rng.sample(machines, len(machines))]
        sets = (rng.sample(machines, rng.randint(1, min(most, len(machines)))) for _ in range(rng.randint(2, 4)))
        return [
            {machine: rng.choice([rng.randint(1, 60), rng.randint(2, 90) / 2]) for machine in each} for each in sets
        ]

    return {f"J{number}": job() for number in range(1, rng.randint(4, 6))}


def steps(jobs, rng):
    first, step = rng.choice([(1, 1), (0, 1), (10, 10), (10, 15)])
    return [(job, first + step * n, times) for job, ops in jobs.items() for n, times in enumerate(ops)]


def with_decoys(rows, jobs_of_rows, rng):
    for kind in rng.sample(sorted(DECOYS), rng.randint(0, 2)):
        of_job = {job: rng.randint(1, 400) for job in jobs_of_rows}
        value = {
            "job": lambda at: of_job[jobs_of_rows[at]],  # noqa: B023
            "operation": lambda at: rng.randint(1, 9),
            "codes": lambda at: rng.choice([4100, 4200, 5300]),
            "text": lambda at: rng.choice(["steel", "see drawing", "urgent"]),
            "counter": lambda at: at + 1,
        }[kind]
        column = rng.randint(1, len(rows[0]))
        for row, cell in zip(rows, [rng.choice(DECOYS[kind]), *map(value, range(len(jobs_of_rows)))], strict=True):
            row.insert(column, cell)
    return rows


def titles(rng, *roles):
    return [rng.choice(TITLES[role]) for role in roles]


def wide(rng):
    jobs, gap = (
        random_jobs(rng, machines := rng.sample(NAMES, rng.randint(2, 5)), 4),
        rng.choice(["", "-", "n/a", "NaN"]),
    )
    rows = [[job, n, *(times.get(m, gap) for m in machines)] for job, n, times in steps(jobs, rng)]
    return jobs, with_decoys([[*titles(rng, "job", "operation"), *machines], *rows], [row[0] for row in rows], rng)


def labelled(rng):
    jobs, form = (
        random_jobs(rng, machines := rng.sample(NAMES, 3), 3),
        rng.choice(["O{}{}", "O{},{}", "j{:02}{:02}", "J{}-O{}"]),
    )
    rows = [(job, form.format(job[1:], n), times) for job, ops in jobs.items() for n, times in enumerate(ops, 1)]
    cells = [
        [rng.choice(["", "Operation"]), *machines],
        *([label, *(t.get(m, "-") for m in machines)] for _, label, t in rows),
    ]
    return jobs, with_decoys(cells, [row[0] for row in rows], rng)


def long(rng):
    jobs = random_jobs(rng, rng.choice([rng.sample(NAMES, 4), ["310", "420", "530"]]), 3)
    rows = [[job, n, machine, time] for job, n, times in steps(jobs, rng) for machine, time in times.items()]
    return jobs, with_decoys([titles(rng, *TITLES), *rows], [row[0] for row in rows], rng)


def row_order(rng):
    jobs = random_jobs(rng, rng.sample(NAMES, 4), 1)
    rows = [[job, *next(iter(times.items()))] for job, _, times in steps(jobs, rng)]
    return jobs, with_decoys([titles(rng, "job", "machine", "time"), *rows], [row[0] for row in rows], rng)


def lists(rng):
    jobs, form = random_jobs(rng, ["Saw1", "Saw2", "Mill"], 3), rng.choice(["{}", "[{}]"])
    apart = rng.choice([",", ";", "|", ", "] + [" "] * (form == "[{}]"))
    rows = [
        [job, n, *(form.format(apart.join(map(str, part))) for part in (t, t.values()))]
        for job, n, t in steps(jobs, rng)
    ]
    return jobs, with_decoys([titles(rng, *TITLES), *rows], [row[0] for row in rows], rng)


def numbered(rng, first, most=1, route=True):
    machines = [f"M{number}" for number in range(first, first + rng.randint(2, 5))]
    jobs = random_jobs(rng, machines, most, route)
    return jobs, len(machines), [[(int(m[1:]), t) for times in job for m, t in times.items()] for job in jobs.values()]


def classic(rng):
    jobs, count, _ = numbered(rng, 1, 3, route=False)
    ops = ([[len(t), *(x for m, time in t.items() for x in (m[1:], time))] for t in job] for job in jobs.values())
    return jobs, [[len(jobs), count], *([len(job), *sum(job, [])] for job in ops)]


def pairs(rng):
    jobs, count, routes = numbered(rng, rng.randint(0, 1))
    return jobs, [[len(jobs), count], *(sum(route, ()) for route in routes)]


def matrices(rng):
    jobs, count, routes = numbered(rng, rng.randint(0, 1))
    times, machines = ([[step[part] for step in route] for route in routes] for part in (1, 0))
    blocks = rng.choice([[*times, *machines], [*machines, *times], [["Times"], *times, ["Machines"], *machines]])
    return jobs, [[len(jobs), count]] * rng.randint(0, 1) + blocks


def dense(rng):
    jobs, count, _ = numbered(rng, 1, 3, route=False)
    rows = [[times.get(f"M{m}", 0) for m in range(1, count + 1)] for job in jobs.values() for times in job]
    return jobs, [[len(jobs)], [count], list(map(len, jobs.values())), *rows]


def matrix_sheets(rng):
    jobs, count, routes = numbered(rng, 1)
    top, left = [["", *(f"O{n}" for n in range(count))]], rng.randint(0, 1)
    names = rng.choice([("Machines", "Times"), ("Sheet1", "Sheet2")])
    return jobs, {
        name: top * left
        + [[job] * left + [step[part] for step in route] for job, route in zip(jobs, routes, strict=True)]
        for part, name in enumerate(names)
    }


def save(folder, layout, content, rng):
    if layout is matrix_sheets:
        return workbook(folder / "shop.xlsx", content)
    if layout in (classic, pairs, dense) or (layout is matrices and rng.random() < 0.5):
        lines = ["# made up, with jobs and machines"] * rng.randint(0, 1) + [" ".join(map(str, row)) for row in content]
        (path := folder / "shop.txt").write_text("\n".join(lines))
    elif layout is not matrices and (kind := rng.random()) < 0.15:
        path = workbook(folder / "shop.xlsx", {"Export": content})
    elif layout not in (matrices, labelled) and kind < 0.3 and len(set(content[0])) == len(content[0]):
        (path := folder / "shop.json").write_text(
            json.dumps([dict(zip(content[0], row, strict=True)) for row in content[1:]])
        )
    else:
        with (path := folder / "shop.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, delimiter=rng.choice(",;\t")).writerows(content)
    return path


@pytest.mark.parametrize(
    "layout", [wide, labelled, long, row_order, lists, classic, pairs, matrices, dense, matrix_sheets]
)
def test_no_shop_reads_back_different(tmp_path, layout):
    outcomes = Counter()
    for seed in range(int(os.environ.get("ROUND_TRIPS", 80))):
        jobs, content = layout(rng := random.Random(seed))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                shop = read_shop(save(tmp_path, layout, content, rng))
            except InputError as error:
                assert " --" in str(error), (seed, content, error)  # it proposes an option
                outcomes["refused"] += 1
            else:
                assert {job: list(ops) for job, ops in shop.jobs.items()} == jobs, (seed, content)
                outcomes["same"] += 1
    assert outcomes["same"] >= outcomes.total() / 3, outcomes  # refusing everything would not do
