"""The schedules that are said to beat the list of `workers/`, held against the instances' own text."""

import csv
from itertools import pairwise

import pytest

from tests.support import ROOT, SHARED, needs_shared

FOLDER = SHARED / "benchmarks" / "workers"
RECORDS = sorted((ROOT / "reports" / "records").glob("workers_*.csv"))


def times_in(path):
    """By job, operation, machine and worker, each counted from 1. The package's reader has no part in this."""
    numbers = map(int, path.read_text("utf-8").split())
    jobs, _, _ = next(numbers), next(numbers), next(numbers)
    for job in range(1, jobs + 1):
        for operation in range(1, next(numbers) + 1):
            for _ in range(next(numbers)):
                machine = next(numbers)
                for _ in range(next(numbers)):
                    yield (f"J{job}", operation, f"M{machine}", f"W{next(numbers)}"), next(numbers)


@needs_shared
@pytest.mark.parametrize("record", RECORDS, ids=lambda path: path.stem)
def test_a_record_is_feasible_and_below_its_listed_value(record):
    name = f"{record.stem.removeprefix('workers_')}_workers.fjs"
    times, queues, done = dict(times_in(FOLDER / name)), {}, []
    for row in csv.DictReader(record.read_text("utf-8").splitlines()):
        job, operation, start, end = row["job"], int(row["operation"]), int(row["start"]), int(row["end"])
        assert 0 <= start == end - times[job, operation, row["machine"], row["worker"]]
        done.append((job, operation))
        for holder, place in ((job, operation), (row["machine"], start), (row["worker"], start)):
            queues.setdefault(holder, []).append((place, start, end))
    assert sorted(done) == sorted({key[:2] for key in times})
    assert all(first[2] <= second[1] for queue in queues.values() for first, second in pairwise(sorted(queue)))
    listed = {
        row["file"]: int(row["upper"]) for row in csv.DictReader((FOLDER / "bounds.csv").read_text().splitlines())
    }
    assert max(end for queue in queues.values() for *_, end in queue) < listed[name]
