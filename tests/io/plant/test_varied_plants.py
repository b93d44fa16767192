"""Random plants, written as people write them. Each reads back the same, or is refused."""

import csv
from datetime import datetime, timedelta
from random import Random

import pytest

from fjsp import Changeover, Clock, Closed, InputError, Job, Operation, Power, Shift, Shop, read_events, read_failures
from tests.io.reading import read
from tests.support import workbook

START = datetime(2027, 1, 11, 8)
MACHINES, FAMILIES = ["Saw", "Mill", "Lathe"], ["red", "blue"]
# In each list, the last is unknown to the reader.
JOB = ["job", "Work Order No", "ORDER_ID", "Production Order", "工单号", "Auftrag"]
MACHINE = ["machine", "Work Center", "resource_id", "Workstation", "MachineName", "设备", "Anlage"]
UNITS = [
    ("min", 1),
    ("MIN", 1),
    ("Minutes", 1),
    ("h", 60),
    ("H", 60),
    ("Hours", 60),
    ("hrs", 60),
    ("Sec", 1 / 60),
    ("cmin", 0.01),
]
DATES = [
    "%Y-%m-%d %H:%M",
    "%d.%m.%Y %H:%M",
    "%d %b %Y %I:%M %p",
    "%H:%M %d %B %Y",
    "%a %b %d %H:%M:%S %Y",
    "%m/%d/%Y %H:%M",
    "%y-%m-%d %H:%M",
]
DECOYS = [
    ("Notes", "check first"),
    ("Customer", "ACME"),
    ("Cost", 12.5),
    ("Net Weight", 480),
    ("Drawing No", 4711),
    ("Created", "2019-03-04"),
]


class Writer:
    """A table is a list of columns, each a title and its cells."""

    def __init__(self, seed):
        self.rng = Random(seed)
        self.in_a_workbook = self.rng.random() < 0.5

    def pick(self, choices):
        return choices[-1] if self.rng.random() < 0.03 else self.rng.choice(choices[:-1])

    def durations(self, name, minutes, captions=None):
        """One column, or two. With `captions`, the unit may go there."""
        unit, size = self.pick(UNITS)
        numbers = [round(each / size, 6) for each in minutes]
        way = self.rng.choice(["title", "column", "cell", "clock", "plain", *["caption"] * (captions is not None)])
        if way == "title":
            return [(self.rng.choice(["{} ({})", "{} [{}]", "{}_{}", "{}/{}", "{} in {}"]).format(name, unit), numbers)]
        if way == "column":
            return [(name, numbers), (f"{name} unit", [unit] * len(minutes))]
        if way == "cell":
            return [(name, [f"{number:g} {unit}" for number in numbers])]
        if way == "clock":
            return self.rng.choice(
                [
                    [(name, [f"{m // 60}:{m % 60:02}" for m in minutes])],
                    [(f"{name} (mm:ss)", [f"{m}:00" for m in minutes])],
                ]
            )
        if way == "caption":
            captions.append(f"All times in {unit}")
            return [(name, numbers)]
        return [(name, minutes)]

    def moments(self, name, minutes):
        days, pattern = [START + timedelta(minutes=each) for each in minutes], self.pick(DATES)
        as_cells = self.in_a_workbook and self.rng.random() < 0.3
        return [(name, days if as_cells else [day.strftime(pattern) for day in days])]

    def rows(self, *groups, captions=()):
        """With decoys, and the columns in any order."""
        count = len(groups[0][0][1])
        decoys = [[(title, [cell] * count)] for title, cell in self.rng.sample(DECOYS, self.rng.randint(0, 2))]
        self.rng.shuffle(groups := [*groups, *decoys])
        columns = [column for group in groups for column in group]
        cells = zip(*(cells for _, cells in columns), strict=True)
        return [*([caption] for caption in captions), [title for title, _ in columns], *map(list, cells)]


def random_plant(rng):
    def halves():
        return 30 * rng.randint(1, 8)

    jobs = {
        f"WO-{number}": Job(
            [Operation({machine: halves()}, halves()) for machine in rng.sample(MACHINES, 3)],
            due=1440 * rng.randint(2, 9) + halves(),
            family=FAMILIES[number % 2],
        )
        for number in range(1, 4)
    }
    return Shop(
        jobs,
        MACHINES,
        {machine: Power(rng.randint(2, 9), 1) for machine in MACHINES},
        changeovers=[Changeover(*pair, halves(), "Mill") for pair in (FAMILIES, FAMILIES[::-1])],
        shifts=[Shift("Mon-Fri", "06:00", "14:00", rng.choice(MACHINES))],
        closed=[Closed(3000, 3000 + halves(), rng.choice(MACHINES))],
        groups={"Hall": ["Mill", "Lathe"]},
        clock=Clock(START, "min"),
    )


def tables_of(shop, writer):
    pick, rows, durations, moments = writer.pick, writer.rows, writer.durations, writer.moments
    steps = [(name, n, op) for name, job in shop.routes.items() for n, op in enumerate(job, 1)]
    [shift], [closed], changes, above = shop.shifts, shop.closed, shop.changeovers, ([], [])
    return {
        "shop": rows(
            [(pick(JOB), [name for name, _, _ in steps])],
            [(pick(["operation", "Op No", "Seq", "Vorgang"]), [10 * n for _, n, _ in steps])],
            [(pick(MACHINE), [machine for _, _, op in steps for machine in op])],
            durations(
                pick(["time", "Run Time", "Duration", "Dauer"]), [int(t) for _, _, op in steps for t in op.values()]
            ),
            durations(writer.rng.choice(["setup", "Setup Time"]), [int(op.setup) for _, _, op in steps]),
        ),
        "jobs": rows(
            [(pick(JOB), list(shop.jobs))],
            moments(writer.rng.choice(["due", "Due Date", "deadline"]), [job.due for job in shop.routes.values()]),
            [("family", [job.family for job in shop.routes.values()])],
        ),
        "changeovers": rows(
            [(pick(MACHINE), [row.machine for row in changes])],
            [("from", [row.before for row in changes]), ("to", [row.after for row in changes])],
            durations(writer.rng.choice(["time", "Changeover"]), [int(row.time) for row in changes], above[0]),
            captions=above[0],
        ),
        "shifts": rows(
            [(pick(MACHINE), [shift.machine])], [("days", [shift.days]), ("from", ["6:00"]), ("until", ["2 pm"])]
        ),
        "closed": rows(
            [(pick(MACHINE), [closed.machine])], moments("from", [closed.start]), moments("until", [closed.end])
        ),
        "machines": rows([(pick(MACHINE), MACHINES)], [("group", ["", "Hall", "Hall"])]),
        "power": rows(
            [(pick(MACHINE), MACHINES)],
            [("processing power", [each.processing for each in shop.power.values()]), ("idle power", [1] * 3)],
        ),
        "failures": rows([(pick(MACHINE), ["Saw"])], durations("MTBF", [6000]), durations("MTTR", [90])),
        "events": rows(
            moments("time", [3300]), [("event", ["breakdown"])], [(pick(MACHINE), ["Saw"])], moments("until", [3420])
        ),
    }


def reads_back(seed, folder):
    """Whether it was read."""
    writer = Writer(seed)
    plant = random_plant(writer.rng)
    tables, clock = tables_of(plant, writer), {"start": START, "unit": "min"}
    if writer.in_a_workbook:
        files, given = dict.fromkeys(tables, workbook(folder / "w.xlsx", tables)), {}
    else:
        files = {name: folder / f"{name}.csv" for name in tables}
        given = {name: path for name, path in files.items() if name not in ("shop", "failures", "events")}
        for name, rows in tables.items():
            with files[name].open("w", encoding="utf-8", newline="") as file:
                csv.writer(file).writerows(rows)
    try:
        shop, _ = read(files["shop"], **clock, **given)
        [(machine, failures)], [event] = (
            read_failures(files["failures"], shop).items(),
            read_events(files["events"], shop),
        )
    except InputError:
        return False
    assert shop == plant, seed
    assert (machine, failures.mtbf, failures.mttr) == ("Saw", 6000, 90), seed
    assert (event.time, event.machine, event.until) == (3300, "Saw", 3420), seed
    return True


@pytest.mark.filterwarnings("ignore::fjsp.InputWarning")
def test_a_plant_reads_back_the_same_or_is_refused(tmp_path):
    read_back = [reads_back(seed, tmp_path) for seed in range(200)]
    assert 80 < sum(read_back) < 200
