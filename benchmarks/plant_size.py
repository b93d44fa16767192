"""The time and peak memory of planning, repairing and carrying over a plant of 20,000 operations.

python -m benchmarks.plant_size
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter

import numpy as np

from fjsp.io.convert import write_shop
from fjsp.study.sources.plants import random_plant

EVENTS = "time,event,target,until\n2027-01-12 10:30,breakdown,M3,2027-01-12 14:00\n"


def measure(folder: Path, *arguments: str) -> None:
    started = perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "fjsp", *arguments], cwd=folder, stdout=subprocess.PIPE, text=True
    )
    assert process.stdout
    first = process.stdout.read().partition("\n")[0]
    _, status, usage = os.wait4(process.pid, 0)
    print(
        f"{arguments[0]}: status {status}, {perf_counter() - started:.0f} s, {usage.ru_maxrss / 1024:.0f} MB. {first}"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_shop(folder / "plant.xlsx", random_plant(20_000, 100, np.random.default_rng(0)))
        (folder / "events.csv").write_text(EVENTS)
        measure(folder, "solve", "plant.xlsx", "--out", "plan")
        rows = (folder / "plan" / "schedule.csv").read_text().splitlines()
        pinned = [row.replace(",planned", ",pinned") if number % 500 == 0 else row for number, row in enumerate(rows)]
        (folder / "pinned.csv").write_text("\n".join(pinned))
        options = ("--plan", "pinned.csv", "--events", "events.csv", "--stability", "0.1", "--freeze", "2:00")
        measure(folder, "reschedule", "plant.xlsx", "--out", "repair", *options)
        morning = ("--plan", "repair/schedule.csv", "--now", "2027-01-13 06:00", "--stability", "0.1")
        measure(folder, "reschedule", "plant.xlsx", "--out", "morning", *morning)
