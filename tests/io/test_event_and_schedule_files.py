import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from fjsp import (
    Breakdown,
    Budget,
    Cancel,
    Clock,
    Hold,
    InputError,
    Order,
    Shop,
    read_events,
    read_schedule,
    reschedule,
    solve,
    write_schedule,
)
from tests.support import SMALL, SMALL_PLAN, days, shops, workbook

HEADER = "time,event,target,until\n"


def test_every_kind_of_event_is_read_in_order_of_time(write):
    write("rush.csv", "job,operation,m2\nN,1,2\n")
    rows = "9,Cancel,n,\n1, BREAKDOWN ,m1,2.5\n2,故障,M2,-\n3,order,rush.csv,\n4,hold,J1,8\n"
    expected = [
        Breakdown(1, "M1", 2.5),
        Breakdown(2, "M2"),
        Order(3, {"N": [{"M2": 2}]}),
        Hold(4, "J1", 8),
        Cancel(9, "N"),
    ]
    assert read_events(write("events.csv", HEADER + rows), SMALL) == expected


def test_an_order_may_be_a_sheet_of_the_same_workbook(tmp_path):
    sheets = {
        "Day": [["时间", "事件", "对象", "直到"], [3, "order", "rush"]],
        "Rush": [["job", "op", "M1"], ["N", 1, 2]],
    }
    assert read_events(workbook(tmp_path / "a.xlsx", sheets), SMALL) == [Order(3, {"N": [{"M1": 2}]})]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("1,brakedown,M1,2", "column B.*Did you mean 'breakdown'"),
        ("1,breakdown,M7,2", "column C.*unknown machine"),
        ("5,breakdown,M1,2", "column D.*give a time, not a length"),
        ("08:30,breakdown,M1,", "column A.*plain numbers"),
        ("1,hold,J1,", "column D.*needs an 'until'"),
        ("1,cancel,J1,5", "column D.*takes no 'until'"),
        ("1,order,missing.csv,", "column C.*missing.csv: cannot be read"),
    ],
)
def test_a_bad_event_gets_its_place_and_cause(write, row, message):
    with pytest.raises(InputError, match=f"events.csv, row 2, {message}"):
        read_events(write("events.csv", HEADER + row), SMALL)


@settings(max_examples=40)
@given(st.data(), shops(), st.sampled_from(["schedule.csv", "schedule.xlsx"]))
def test_a_schedule_with_any_history_reads_back_whole(tmp_path_factory, data, shop, name):
    plan = solve(shop, "improved-ga", Budget(5)).schedule
    try:
        plan = reschedule(shop, plan, data.draw(days(shop)), "improved-ga", Budget(5), policy="resume")[
            -1
        ].result.schedule
    except InputError:
        reject()
    write_schedule(path := tmp_path_factory.getbasetemp() / name, shop, plan)
    assert read_schedule(path, shop) == plan


def test_the_first_released_format_opens_whole(write):
    text = (
        "job,operation,machine,start,end,status,times\n"
        "J1,1,M1,0,1,interrupted,\nJ1,1,M2,2,7,kept,\nJ1,2,M2,9,12,planned,\nJ2,1,M2,0,2,kept,\nN,1,M2,7,7.5,planned,\n"
        ',,M1,1,,down,\nN,1,,2,2,ordered,"{""M2"": 0.5}"\nJ1,,,3,9,held,\nJ2,,,4,4,cancelled,\n'
    )
    path = write("schedule.csv", text)
    write_schedule(path, SMALL, read_schedule(path, SMALL))
    assert path.read_text() == text


@pytest.mark.parametrize("name", ["schedule.csv", "schedule.xlsx"])
def test_names_stay_text_and_read_back_the_same(tmp_path, name):
    names = ["=1+1", "'=x", "@a", "-5", "+b", "#N/A", "007", "1.50", "NA", 'a,"b";c', "齿轮", "$x$", "job"]
    shop = Shop({job: [{machine: 1}] for job, machine in zip(names, reversed(names), strict=True)})
    plan = solve(shop, "improved-ga", Budget(5)).schedule
    write_schedule(tmp_path / name, shop, plan)
    assert read_schedule(tmp_path / name, shop) == plan
    if name.endswith("xlsx"):
        assert {cell.data_type for sheet in load_workbook(tmp_path / name) for row in sheet for cell in row} <= {
            "s",
            "n",
        }
    else:
        assert not any(line.startswith(tuple("=+-@")) for line in (tmp_path / name).read_text("utf-8").splitlines())


@pytest.mark.parametrize("numbers", [(0, 1), (10, 20)])
def test_a_plan_may_count_from_0_or_in_tens(write, numbers):
    rows = (f"{e.job},{numbers[e.operation - 1]},{e.machine},{e.start},{e.end}\n" for e in SMALL_PLAN.entries)
    assert read_schedule(write("plan.csv", "job,operation,machine,start,end\n" + "".join(rows)), SMALL) == SMALL_PLAN


@pytest.mark.filterwarnings("ignore::fjsp.InputWarning")
def test_a_log_needs_no_until_but_a_length_is_never_dropped(write):
    log = write("log.csv", "time,machine,event\n1,M1,Down\n4,M1,up\n")
    assert read_events(log, SMALL) == [Breakdown(1, "M1"), Breakdown(4, "M1", 4)]
    for content in ("time,event,target,length\n1,down,M1,3\n", "time,event,target\n1,breakdown,M1\n"):
        with pytest.raises(InputError, match="no column until"):
            read_events(write("log.csv", content), SMALL)


@pytest.mark.parametrize("order", ["Auftrag,op,M2\nN,1,2\n", "job,op,machine,time\nN,1,M2,2\n"])
def test_an_order_may_have_the_shops_own_titles_or_the_usual_ones(write, order):
    write("rush.csv", order)
    events = read_events(
        write("events.csv", HEADER + "3,order,rush.csv,\n"), SMALL, column="job=Auftrag", layout="wide"
    )
    assert events == [Order(3, {"N": [{"M2": 2}]})]


def test_a_plan_typed_by_hand_needs_no_status(write):
    text = "Job;Op;Machine;Start;End\nj1;O11;m1;0;4\nJ1;O12;M2;4;7\nJ2;Op 1;M2;0;2\nJ2;2;M1;4,0;7\n"
    assert read_schedule(write("plan.csv", text), SMALL) == SMALL_PLAN


@pytest.mark.parametrize(
    ("caption", "last", "found"),
    [
        ("", "B,1,M1,60,120,2027-01-11 09:00,2027-01-11 10:00,planned", (60, 120)),
        ("", "b,Op 1,m1,,120,2027-01-11 09:00,,Planned", (60, 120)),
        ("", "B,1,M1,60,120,2027-01-11 09:00,2027-01-11 11:00,planned", "it reads 2027-01-11 11:00"),
        ("", "B,1,M9,60,120,2027-01-11 09:00,2027-01-11 10:00,planned", "unknown machine"),
        ("Times in hours\n", "B,1,M1,60,120,2027-01-11 09:00,2027-01-11 10:00,planned", "start 3600 is"),
    ],
)
def test_a_row_that_was_edited_is_read_as_closely_as_the_first(write, caption, last, found):
    shop = Shop({"A": [{"M1": 0}], "B": [{"M1": 60}]}, clock=Clock("2027-01-11 08:00", "min"))
    header = "job,operation,machine,start,end,start_at,end_at,status"
    path = write("plan.csv", f"{caption}{header}\nA,1,M1,0,0,,,planned\n{last}\n")
    if isinstance(found, str):
        with pytest.raises(InputError, match=found):
            read_schedule(path, shop)
    else:
        assert read_schedule(path, shop).entries[1][:5] == ("B", 1, "M1", *found)
