"""Overtime by date. Time 0 is Monday 11 January 2027 at 08:00, and the unit is a minute."""

from dataclasses import replace
from datetime import date

import pytest

from fjsp import Clock, Closed, InputError, Job, Shift, Shop, solve
from fjsp.io.convert import write_shop
from fjsp.model.calendar import Calendar
from fjsp.model.check_hours import OpenTime
from fjsp.model.time import from_ticks, ticks
from tests.io.reading import CLOCK, read
from tests.support import workbook

MONDAY = Clock(**CLOCK)
WEEK, SATURDAY = Shift("Mon-Fri", "06:00", "14:00"), Shift("2027-01-16", "06:00", "12:00", "M")
SHIFTS = "machine,days,from,until\n,Mon-Fri,06:00,14:00\n"


def closed(machine):
    return [Closed(MONDAY.time("2027-01-16 10:00"), MONDAY.time("2027-01-17"), machine)]


@pytest.mark.parametrize(
    ("shifts", "closed_times", "hours"),
    [
        ([WEEK, SATURDAY], [], 78 + 6),  # two weeks from 08:00 have 78 h
        ([WEEK, replace(SATURDAY, machine="")], [], 78 + 6),
        ([WEEK, replace(SATURDAY, machine="Other")], [], 78),
        ([WEEK, SATURDAY, Shift("2027-01-16", "10:00", "13:00")], [], 78 + 7),
        ([WEEK, Shift("2027-01-12", "12:00", "16:00")], [], 78 + 2),
        ([WEEK, Shift("2027-01-17", "22:00", "07:00")], [], 78 + 8),
        ([WEEK, Shift("2027-01-10", "22:00", "15:00")], [], 78 + 1),
        ([WEEK, Shift("2027-01-09", "06:00", "12:00")], [], 78),
        ([WEEK, SATURDAY], closed(""), 78 + 6),
        ([WEEK, SATURDAY], closed("M"), 78 + 4),
        ([SATURDAY], [], 328),
        ([SATURDAY], closed(""), 328 - 12),
    ],
)
def test_open_hours_by_the_calendar_and_by_the_check(shifts, closed_times, hours):
    shop = Shop({"J": [{"M": 1, "Other": 1}]}, shifts=shifts, closed=closed_times, clock=MONDAY)
    end = MONDAY.time("2027-01-25")
    assert from_ticks(shop.calendars["M"].between(0, ticks(end))) == 60 * hours
    assert from_ticks(OpenTime(shop.hours["M"], MONDAY).between(0, end)) == 60 * hours


def test_the_same_hours_hold_on_an_earlier_clock():
    shop = Shop({"J": [{"M": 1}]}, shifts=[WEEK, Shift(date(2027, 1, 9), "06:00", "12:00")], clock=MONDAY)
    assert shop.shifts[1].days == "2027-01-09"
    assert Calendar(shop.hours["M"], Clock("2027-01-09", "h")).between(0, ticks(48)) == ticks(6)


@pytest.mark.parametrize("algorithm", ["memetic", "exact", "edd"])
def test_work_goes_on_in_overtime(algorithm):
    job = Job([{"M": 480}], release=MONDAY.time("2027-01-15 13:00"))  # 1 h on Friday, 6 h, and 1 h on Monday
    [row] = solve(Shop({"J": job}, shifts=[WEEK, SATURDAY], clock=MONDAY), algorithm).schedule.entries
    assert MONDAY.stamp(row.end) == "2027-01-18 07:00"


@pytest.mark.parametrize("cell", ["2027-01-16", "16.1.2027", "Sat 16 Jan 2027", "1/16/2027", "20270116"])
def test_a_date_in_the_table(tables, cell):
    shop, warned = tables(shifts=f"{SHIFTS}Saw,{cell},06:00,12:00\n", **CLOCK)
    assert (shop.hours["Saw"].shifts, warned) == ((WEEK, replace(SATURDAY, machine="Saw")), "")


def test_a_date_cell_is_read_and_converted(tmp_path):
    shifts = [("days", "from", "until"), ("Mon-Fri", "06:00", "14:00"), (date(2027, 1, 16), "06:00", "12:00")]
    workbook(tmp_path / "w.xlsx", {"shop": [("job", "operation", "M"), ("A", 1, 5)], "shifts": shifts})
    write_shop(tmp_path / "a.xlsx", read(tmp_path / "w.xlsx", **CLOCK)[0])
    assert read(tmp_path / "a.xlsx")[0].shifts == (WEEK, replace(SATURDAY, machine=""))


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("2027-02-30", "is no date"),
        ("2037-01-16", "years from the start"),
        ("02/03/2027", "could be swapped"),
        ("2027-01-16 06:00", "give the day alone"),
        ("Sun 16 Jan 2027", "is a Sat, and no Sun"),
        ("46403", "or one date"),
    ],
)
def test_faults_in_a_date(tables, cell, message):
    with pytest.raises(InputError, match=f"row 3, column B .days.: .*{message}"):
        tables(shifts=f"{SHIFTS}Saw,{cell},06:00,12:00\n", **CLOCK)


@pytest.mark.parametrize(
    ("shifts", "machine", "warning"),
    [
        (SHIFTS, "", "opens Saw during a closed time that is for all machines"),
        (SHIFTS, "Saw", "meets a closed time of Saw, which stays closed"),
        ("machine,days,from,until\n", "Mill", "adds nothing for Saw"),
    ],
)
def test_overtime_that_meets_a_closed_time_or_adds_nothing(tables, shifts, machine, warning):
    given = {
        "shifts": f"{shifts}Saw,2027-01-16,06:00,12:00\n",
        "closed": f"machine,from,until\n{machine},2027-01-16,\n",
    }
    assert warning in tables(**given, **CLOCK)[1]


@pytest.mark.parametrize(("days", "warns"), [("Sat", True), ("Wed", True), ("Mon-Thu", False), ("Mon-Sat", False)])
def test_a_weekly_row_that_looks_like_overtime(tables, days, warns):
    _, warned = tables(shifts=f"{SHIFTS}Saw,{days},06:00,12:00\n", **CLOCK)
    assert bool(warned) == warns
    assert ("Thu, Fri. For overtime" in warned and "'Saw, 2027-01-16, 06:00, 12:00'" in warned) == (days == "Sat")
