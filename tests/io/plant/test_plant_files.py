import warnings
from datetime import date, datetime, time, timedelta

import pytest
from hypothesis import given, settings
from openpyxl import load_workbook

from fjsp import (
    Breakdown,
    Budget,
    Changeover,
    Closed,
    Finish,
    InputError,
    InputWarning,
    Replan,
    Result,
    make_problem,
    read_events,
    read_schedule,
    read_shop,
    reschedule,
    solve,
    write_schedule,
)
from fjsp.io.convert import write_shop
from fjsp.io.template import write_week
from tests.plants import plants
from tests.support import workbook

pytestmark = pytest.mark.filterwarnings("error::fjsp.InputWarning")
SHOP = "job,operation,machine,time\nA,1,Saw,7\nA,2,Mill,4\nB,1,Mill,6\n"
ROWS = [line.split(",") for line in SHOP.splitlines()]
CLOCK = {"start": "2027-01-08 14:00", "unit": "min"}
MONDAY = 2 * 1440 + 600  # 11 January, 00:00


@pytest.fixture
def read(write):
    """The shop with tables given as text."""

    def read(shop=SHOP, **given):
        files = {name: write(f"{name}.csv", text) for name, text in given.items() if "\n" in text}
        return read_shop(write("shop.csv", shop), **given | files)

    return read


@pytest.mark.parametrize(
    ("cell", "due"),
    [
        ("2027-01-11 09:00", MONDAY + 540),
        ("2027-01-11T09:00:30", MONDAY + 540.5),
        ("2027-01-11", MONDAY + 1440),
        ("2027/1/11", MONDAY + 1440),
        ("20270111", MONDAY + 1440),
        ("2027年1月11日 9:00", MONDAY + 540),
        ("11.01.2027 09:00", MONDAY + 540),
        ("13/01/2027", MONDAY + 3 * 1440),
        ("1/13/27 1:30 PM", MONDAY + 2 * 1440 + 810),
        ("Mon 11 Jan 2027 09:00", MONDAY + 540),
        ('"January 11, 2027"', MONDAY + 1440),
        ("2027-01-07", -14 * 60),
        ("90", 90),
    ],
)
def test_a_due_date_as_people_write_it(read, cell, due):
    assert read(jobs=f"job,due\nA,{cell}\n", **CLOCK).jobs["A"].due == due


def test_dates_with_no_separator_are_dates_in_every_column(read):
    with pytest.warns(InputWarning, match="closed in whole"):
        assert read(closed="from,until\n20270111,20270112\n", **CLOCK).closed == (Closed(MONDAY, MONDAY + 2 * 1440),)


def test_day_and_month_are_settled_by_the_table_or_the_user(read):
    with pytest.raises(InputError, match=r"row 2, column B \(due\): .*could be swapped.*--dates dmy"):
        read(jobs="job,due\nA,11/01/2027\n", **CLOCK)
    assert read(jobs="job,due\nA,11/01/2027\n", dates="dmy", **CLOCK).jobs["A"].due == MONDAY + 1440
    assert read(jobs="job,release,due\nA,01/11/2027,01/13/2027\n", **CLOCK).jobs["A"].release == MONDAY


def test_a_workbooks_own_cells(tmp_path):
    shop = [
        ["job", "operation", "machine", "time", "setup"],
        ["A", 1, "Saw", timedelta(hours=26), time(0, 30)],
        ["B", 1, "Saw", 2],
    ]
    sheets = {
        "shop": shop,
        "jobs": [
            ["job", "release", "due"],
            ["A", date(2027, 1, 11), date(2027, 1, 11)],
            ["B", None, datetime(2027, 1, 11, 9)],
        ],
        "shifts": [["days", "from", "until"], ["Mon-Fri", time(22), time(6)]],
        "closed": [["machine", "from", "until"], [None, date(2027, 1, 11), None]],
        "settings": [["setting", "value"], ["Start", datetime(2027, 1, 8, 14)], ["unit", "hours"]],
    }
    shop = read_shop(workbook(tmp_path / "a.xlsx", sheets))
    a, b = shop.jobs.values()
    assert (a[0], a[0].setup, a.release, a.due, b.due) == ({"Saw": 26}, 0.5, 58, 82, 67)
    assert (str(shop.shifts[0]), shop.closed) == ("Mon-Fri 22:00–06:00", (Closed(58, 82),))
    assert read_shop(tmp_path / "a.xlsx", unit="min").jobs["B"].due == 67 * 60


@pytest.mark.parametrize(
    ("shop", "options", "time", "setup"),
    [
        ("job,operation,machine,time (s/pc),qty\nA,1,Saw,20,1000\n", {"unit": "h"}, 5.5556, 0),  # rounded once
        (
            "job,operation,machine,time per piece\nA,1,Saw,0:02\n",
            {"unit": "min", "jobs": "job,quantity\na,30\n"},
            60,
            0,
        ),
        ("job,operation,machine,time (h),setup (min)\nA,1,Saw,2,30\n", {}, 2, 0.5),
        ("job,operation,machine,time (h),setup\nA,1,Saw,2,30\n", {"unit": "min"}, 120, 30),
        ("job,operation,quantity,Saw,Mill\n,,pcs,min/pc,min/pc\nA,1,5,2,-\nA,2,5,-,3\n", {}, 10, 0),
    ],
)
def test_times_are_multiplied_and_converted_as_their_titles_say(read, shop, options, time, setup):
    first = read(shop, **options).jobs["A"][0]
    assert (first, first.setup) == ({"Saw": time}, setup)


def test_terms_may_stand_on_a_jobs_first_row_and_set_ups_may_differ_by_machine(read):
    wide = read("job,operation,Due,Family,Saw,Mill\nA,1,30,x,7,-\nA,2,,,-,4\nB,1,40,X,5,6\nB,2,,y,1,2\n")
    assert (wide.machines, wide.jobs["A"].due) == (("Saw", "Mill"), 30)
    assert [wide.family(job, number) for job in "AB" for number in (1, 2)] == ["x", "x", "x", "y"]
    long = read("job,operation,machine,time,Rüsten\nA,1,Saw,7,2\nA,1,Mill,4,3\n", column="setup=Rüsten")
    assert long.jobs["A"][0].setup == {"Saw": 2, "Mill": 3}


@pytest.mark.parametrize(
    "table",
    [
        "machine,from,to,time\n,a,B,5\nMills,B,A,2\n,,A,1\n",
        "machine,from / to,A,B\n,A,,5\nmills,B,2,-\n,,1,\n",
    ],
)
def test_changeovers_as_pairs_or_as_a_matrix(read, table):
    shop = read(SHOP.replace("Mill", "Mills"), machines="machine,group\nSaw,\nM1,mills\nM2,Mills\n", changeovers=table)
    assert shop.changeovers == (Changeover("A", "B", 5), Changeover("B", "A", 2, "Mills"), Changeover("", "A", 1))
    assert (shop.jobs["B"], shop.changeover_times["M2"]["B", "A"]) == (({"M1": 6, "M2": 6},), 2)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"jobs": "job,due\nA,5\nBB,6\n"}, "row 3, column A .job.: unknown job 'BB'. Did you mean 'B'"),
        ({"jobs": "job,due\nA,5\na,6\n"}, "row 3.*has its terms already, in row 2"),
        ({"jobs": "job,weight\nA,-1\n"}, "row 2, column B.*weight must be"),
        ({"jobs": "job,due\nA,soon\n"}, "row 2, column B.*'soon' is not a number"),
        ({"jobs": "job,due\nA,2027-02-30\n", **CLOCK}, "is no date"),
        ({"jobs": "job,due\nA,46398\n", **CLOCK}, "number for the date 2027-01-11, or the time 2027-02-09"),
        ({"jobs": "job,due\nA,14:00\n", **CLOCK}, "needs its date"),
        ({"jobs": "job,due\nA,2027-01-11T09:00Z\n", **CLOCK}, "time zone"),
        ({"jobs": "job,due\nA,13/01/2027\nB,01/13/2027\n", **CLOCK}, "both the day first and the month first"),
        ({"changeovers": "from,to,time\nA,B,5\nA,B,6\n"}, "row 3.*row 2 gives this changeover another time"),
        ({"changeovers": "machine,from,to,time\nSow,A,B,5\n"}, "unknown machine 'Sow'. Did you mean 'Saw'"),
        ({"shifts": "days,from,until\nMon,06:00,14:00\n"}, "shifts need the moment of time 0"),
        ({"shifts": "days,from,until\nMon-Fri,06:00,14:00\nFri,13:00,22:00\n", **CLOCK}, "row 3: .*overlap on Fri"),
        ({"shifts": "days,from,until\nMon,06:00,06:00\n", **CLOCK}, "row 2: .*no open time"),
        ({"shifts": "days,from,until\nMo-Fx,06:00,14:00\n", **CLOCK}, "row 2, column A.*no day of the week"),
        ({"closed": "from,until\n0,\n"}, "row 2, column B.*no open time left"),
        ({"closed": "from,until\n9,5\n"}, "row 2, column B.*must be after 9"),
        ({"machines": "machine,group\nSaw,Mill\nMill,Mill\n"}, "Mill is both a machine and a group"),
        ({"start": "Friday"}, "--start: 'Friday' is no date"),
        ({"unit": "weeks"}, "--unit: the unit must be s, min or h"),
    ],
)
def test_a_bad_table_gets_its_place_and_cause(read, tables, message):
    with pytest.raises(InputError, match=message):
        read(**tables)


@pytest.mark.parametrize(
    ("title", "cells", "warning"),
    [
        ("Due date", ["2027-01-11"] * 3, r"\(Due date\): .*is a date.*--start.*not used"),
        ("Due date", ["ASAP", "", "5"], "is not a number. The column is not used"),
        ("Due date", ["4", "9", "5"], "A has another due in row 2. The column is not used"),
        ("Quantity", ["3", "3", "5"], "not multiplied by the quantity"),
    ],
)
def test_a_shop_whose_column_cannot_count_still_opens(read, title, cells, warning):
    text = "".join(f"{line},{cell}\n" for line, cell in zip(SHOP.splitlines(), [title, *cells], strict=True))
    with pytest.warns(InputWarning, match=warning):
        shop = read(text)
    assert (shop.jobs["B"], shop.has_due_dates) == (({"Mill": 6},), False)


def test_sheets_named_jobs_and_machines_may_still_hold_the_shop_and_the_powers(tmp_path):
    powers = [["machine", "processing power", "idle power"], ["Saw", 2, 1], ["Mill", 3, 1]]
    shop = read_shop(workbook(tmp_path / "a.xlsx", {"jobs": ROWS, "machines": powers}))
    assert (shop.operation_count, shop.power["Mill"].processing) == (3, 3)
    parallel = workbook(tmp_path / "b.xlsx", {"Jobs": [["job", "due", "M1", "M2"], ["A", 9, 3, 4], ["B", 8, 5, 2]]})
    assert read_shop(parallel, layout="parallel").jobs["B"].due == 8


def test_events_on_the_clock(read, write):
    shop = read(SHOP.replace("Mill", "Mills"), machines="machine,group\nSaw,\nM1,Mills\nM2,Mills\n", **CLOCK)
    rows = "2027-01-11 09:00,breakdown,Mills,14:00\n10:30,finish,a,10:30\n22:00,breakdown,Saw,02:00\n4500,replan,,\n"
    with pytest.warns(InputWarning) as caught:
        events = read_events(write("events.csv", f"time,event,target,until\n{rows}"), shop)
    assert [str(each.message).split("taken as ")[1] for each in caught] == ["Mon 11 Jan 10:30", "Tue 12 Jan 02:00"]
    downs = [Breakdown(MONDAY + 540, machine, MONDAY + 840) for machine in ("M1", "M2")]
    assert events == [
        *downs,
        Finish(MONDAY + 630, "A", MONDAY + 630),
        Replan(4500),
        Breakdown(MONDAY + 1320, "Saw", MONDAY + 1560),
    ]


@pytest.mark.parametrize("name", ["schedule.csv", "schedule.xlsx"])
def test_a_repaired_week_reads_back_whole_but_not_on_another_clock(tmp_path, name):
    write_week(book := tmp_path / "week.xlsx")
    shop = read_shop(book)
    plan = reschedule(shop, solve(shop, "edd").schedule, read_events(book, shop), budget=Budget(200))[
        -1
    ].result.schedule
    write_schedule(path := tmp_path / name, shop, plan)
    again = read_schedule(path, shop)
    assert (again, again.ordered_jobs) == (plan, plan.ordered_jobs)
    assert again.ordered_jobs["4125 Valve body"].terms[2:] == (4, 12, "Stainless")
    with pytest.raises(InputError, match="start_at.*Give the --start and --unit that the plan was made with"):
        read_schedule(path, read_shop(book, start="2027-01-04 06:00"))
    if name.endswith("xlsx"):
        header, first = list(load_workbook(path)["schedule"].values)[:2]
        assert (header[3:8], type(first[6])) == (("worker", "start", "end", "start_at", "end_at"), datetime)


@settings(max_examples=25)
@given(plants().filter(lambda shop: {m for job in shop.jobs.values() for op in job for m in op} == {*shop.machines}))
def test_a_converted_plant_has_the_same_rules(tmp_path_factory, shop):
    path, plan = tmp_path_factory.mktemp("convert") / "plant.xlsx", solve(shop, "edd")
    with warnings.catch_warnings(action="ignore"):
        write_shop(path, shop)
        again = read_shop(path, cannot_run="none")
    measured = Result.of(make_problem(again), plan.schedule)
    assert (measured.energy, measured.tardiness) == (plan.energy, plan.tardiness)
    assert (again.clock, again.changeover_times) == (shop.clock, shop.changeover_times)
