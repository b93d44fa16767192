from dataclasses import replace
from datetime import date, datetime, time

from openpyxl import load_workbook

from fjsp import Entry, Operation, Schedule, Shop, Staff
from fjsp.io.schedule_files import write_checked
from fjsp.io.schedule_tables import schedule_sheets
from fjsp.io.work_lists import work_lists, worker_lists
from tests.handout import staffed
from tests.running import PLAN, SHOP
from tests.support import SMALL, SMALL_PLAN


def records(rows):
    return [{title: cell for title, cell in zip(rows[0], row, strict=True) if cell is not None} for row in rows[1:]]


def at(day, hour):
    return datetime(2027, 1, day, hour)


def test_a_list_has_the_open_work_in_the_routings_words_and_the_downtime_to_come():
    rows = records(schedule_sheets(SHOP, PLAN, None)["work lists"])
    assert [(row["machine"], row.get("job"), row.get("operation"), row["status"]) for row in rows] == [
        ("Saw", None, None, "down"),
        ("Saw", "A", "0030", "planned"),
        ("Mill", "A", 20, "running"),
        ("Mill", "B", 10, "planned"),
        ("Mill", None, None, "closed"),
    ]
    assert rows[2] == {
        **{"machine": "Mill", "start": at(12, 8), "end": at(12, 11), "job": "A", "part": "=Shaft", "operation": 20},
        **{"name": "Mill <b>", "quantity": 4, "left of": 10, "due": date(2027, 1, 12), "next": "Saw"},
        **{"then wait (h)": 2, "status": "running", "Customer": "Acme", "Status (order)": "rush"},
    }
    shown = [rows[1][title] for title in ("set-up from", "start", "quantity", "next")]
    assert (shown, rows[3]["due"]) == ([at(12, 15), at(13, 8), 10, "complete"], at(13, 20))


def test_columns_that_a_shop_does_not_have_are_left_out():
    header = schedule_sheets(SMALL, SMALL_PLAN, None)["work lists"][0]
    assert header == ("machine", "start", "end", "job", "operation", "next", "status")


def test_a_set_up_whose_work_gave_way_stands_alone_and_a_cancelled_job_goes_nowhere():
    shop = Shop({"A": [Operation({"M": 1}, setup=2)], "B": [{"M": 1}], "C": [{"N": 5}, {"M": 1}]})
    rows = ("A", 1, "M", 0, 2, "setup"), ("B", 1, "M", 2, 3), ("A", 1, "M", 3, 4), ("C", 1, "N", 0, 5, "kept")
    lists = work_lists(shop, Schedule(Entry(*row) for row in (*rows, ("C", 0, "", 1, 1, "cancelled"))))
    assert [(line.job, line.status) for line in lists["M"]] == [
        ("A", "set-up only"),
        ("B", "planned"),
        ("A", "planned"),
    ]
    assert lists["N"][0].next == "cancelled"


def test_the_orders_have_their_day_unit_reason_and_own_columns_and_changes_the_routings_numbers():
    before = Schedule(row._replace(start=30) if row[:2] == ("A", 3) else row for row in PLAN.entries)
    sheets = schedule_sheets(SHOP, PLAN, before)
    late, early = records(sheets["orders"])
    assert late == {
        **{"job": "A", "due": date(2027, 1, 12), "end": at(13, 10), "late by (h)": 10, "weight": 1, "part": "=Shaft"},
        **{"Customer": "Acme", "Status": "rush", "why": "It waits most for the repair of Saw: 2 h of open time."},
    }
    assert (early["job"], early["Promised"]) == ("B", date(2027, 1, 14))
    assert [records(sheets["changes"])[0][title] for title in ("operation", "shift (h)")] == ["0030", 18]


def test_the_workbook_prints_each_machine_across_one_page_and_holds_any_detail(tmp_path):
    odd = {"A": {"part": "=Shaft", "a": float("nan"), "b": [1], "c": time(6), "d": True}}
    write_checked(tmp_path / "a.xlsx", replace(SHOP, details=odd), PLAN)
    book = load_workbook(tmp_path / "a.xlsx")
    sheet = book["work lists"]
    cells = {title.value: cell for title, cell in zip(sheet[1], sheet[3], strict=True)}
    assert [cells[title].value for title in "abcd"] == ["nan", "[1]", "06:00:00", "True"]
    assert (cells["part"].data_type, cells["due"].number_format, cells["due"].value) == ("s", "yyyy-mm-dd", at(12, 0))
    setup, is_fitted = sheet.page_setup, sheet.sheet_properties.pageSetUpPr.fitToPage
    assert (setup.orientation, is_fitted, setup.fitToWidth, setup.fitToHeight) == ("landscape", True, 1, 0)
    assert ([each.id for each in sheet.row_breaks.brk], book["schedule"].page_setup.orientation) == ([3], None)
    assert sheet.column_dimensions["C"].width == len("2027-01-12 08:00") + 2


def test_a_machines_list_says_who_sets_up_and_who_runs_and_holds_no_absence():
    lists = work_lists(staffed.SHOP, staffed.PLAN)
    crews = [(line.job, line.setter, line.worker) for line in lists["Mill"]]
    assert crews == [("Bell", "Setter", "Operator 2"), ("Wheel", None, "Operator 1")]
    lists = work_lists(staffed.SHOP, staffed.REPAIRED)
    assert {name: len(lines) for name, lines in lists.items()} == {"Saw": 0, "Mill": 2, "Bench": 1}


def tasks(shop, plan):
    lists = worker_lists(shop, plan).items()
    return {name: [(line.task, line.job, *line[:4]) for line in lines] for name, lines in lists}


def test_a_workers_list_has_set_ups_runs_absences_and_leave():
    assert tasks(staffed.SHOP, staffed.PLAN)["Setter"] == [
        ("set up", "Wheel", "Saw", 0, 1, "planned"),
        ("set up", "Bell", "Mill", 1, 2, "planned"),
    ]
    assert tasks(staffed.SHOP, staffed.REPAIRED) == {
        "Setter": [],
        "Operator 1": [(None, None, None, 3, 28, "absent"), ("run", "Bike", "Bench", 28, 29, "planned")],
        "Operator 2": [
            ("run", "Bell", "Mill", 2, 4, "running"),
            ("run", "Wheel", "Mill", 4, 26, "planned"),
            (None, None, None, 6, 7, "on leave"),
        ],
    }


def test_a_set_up_has_its_own_end_and_state_in_the_setters_list():
    shop = Shop({"A": [Operation({"M": 1}, setup=2)], "B": [{"M": 1}]}, staff=[Staff("Setter", only="setup")])
    rows = ("Setter", "A", 1, "M", 0, 2, "setup"), ("", "A", 1, "M", 5, 6), ("", "", 0, "", 1, 1, "replanned")
    assert tasks(shop, staffed.schedule(*rows)) == {"Setter": [("set up", "A", "M", 0, 2, "running")]}
    gave_way = staffed.schedule(*rows, ("", "B", 1, "M", 2, 3))
    assert tasks(shop, gave_way) == {"Setter": [("set up", "A", "M", 0, 2, "set-up only")]}


def test_a_worker_who_has_left_the_tables_has_no_list():
    shop = replace(staffed.SHOP, staff=[row for row in staffed.SHOP.staff if row.worker != "Operator 1"])
    assert list(tasks(shop, staffed.REPAIRED)) == ["Setter", "Operator 2"]
