import pytest

from fjsp import Entry, InputError, Schedule, read_events, read_schedule, write_schedule
from fjsp.model.jobs import as_ordered
from tests.io.reading import CLOCK, read, times
from tests.support import workbook

LONG = "job,operation,machine,time,{}\nA,1,Saw,7,{}\nA,2,Mill,4,{}\nB,1,Mill,6,{}\n"
WIDE = "job,operation,M1,M2,{}\nA,1,7,8,30\nA,2,,4,\nB,1,6,,20\n"


def waits(shop):
    return [operation.wait for job in shop.jobs.values() for operation in job]


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        *((title, "90") for title in ("wait", "Wait time", "Cooling", "drying_time", "Curing time", "冷却时间")),
        *((title, "1.5") for title in ("Wait (h)", "WaitHours", "cooling time [h]", "等待时间（小时）")),
        *(("wait", cell) for cell in ("1.5 h", "1:30", "1 h 30 min")),
    ],
)
def test_a_wait_has_many_titles_and_takes_units(tables, title, cell):
    shop, warnings = tables(LONG.format(title, cell, "", "-"), unit="min")
    assert (waits(shop), warnings) == ([90, 0, 0], "")


@pytest.mark.parametrize("title", ["Queue time", "waiting time", "Wait (before)", "max wait", "wait per piece"])
def test_other_times_are_no_waits(tables, title):
    shop, warnings = tables(LONG.format(title, 5, 5, 5), **CLOCK)
    assert (shop.has_waits, f"({title}) is not used" in warnings) == (False, True)


def test_orders_of_a_product_share_its_wait_which_no_quantity_multiplies(tables):
    routing = "product,operation,machine,time per piece,family,lag\nHub,1,Saw,2,x,30\nHub,2,Mill,5,y,\n"
    shop, _ = tables(routing, jobs="order,product,quantity\n1,Hub,10\n2,Hub,3\n", column="wait=lag")
    assert (times(shop), waits(shop)) == ([20, 50, 6, 15], [30, 0, 30, 0])


@pytest.mark.parametrize(
    ("text", "layout", "found"),
    [
        (WIDE.format("wait"), None, [30, 0, 20]),
        (WIDE.format("wait"), "wide", [30, 0, 20]),
        (WIDE.format("Drying time"), None, [30, 0, 20]),
        ("job,operation,machines,time,wait\nA,1,M1;M2,3,9\nA,2,M1,4,\n", None, [9, 0]),
        ("job,operation,machine,time,wait\nA,1,M1,3,\nA,1,M2,4,9\n", None, [9]),
        ("job,M1,M2,wait\nA,3,4,9\nB,5,6,\n", "parallel", [9, 0]),
        ("job,M1,M2,wait\nA,3,4,9\nB,5,6,\n", "flow", [9, 9, 0, 0]),
    ],
)
def test_every_layout_of_a_table_takes_a_wait(tables, text, layout, found):
    shop, warnings = tables(text, **{"layout": layout} if layout else {})
    assert (waits(shop), shop.machines) == (found, ("M1", "M2"))
    assert ("follows each of its operations" in warnings) == (layout == "flow")


@pytest.mark.parametrize(
    ("text", "is_in_doubt"),
    [
        (WIDE.format("Drying"), True),
        ("job,operation,M1,Drying\nA,1,7,\nA,2,,4\n", False),
        ("job,operation,M1,Wait\nA,1,7,\nA,2,,4\n", False),
        ("job,operation,Cutting time,Drying time\nA,1,7,5\nA,2,3,4\n", True),
    ],
)
def test_a_machine_with_such_a_name_stays_a_machine(tables, text, is_in_doubt):
    shop, warnings = tables(text)
    assert (shop.has_waits, "--column wait=" in warnings) == (False, is_in_doubt)


@pytest.mark.parametrize("clock", [{}, CLOCK])
@pytest.mark.parametrize("cells", [("yes", "no", "for paint"), ("QA", "QA", 5), ("2 pallets", "", "")])
def test_a_column_of_other_things_is_left_out_also_on_a_clock(tables, cells, clock):
    shop, warnings = tables(LONG.format("wait", *cells), **clock)
    assert (shop.has_waits, "The column is not used" in warnings) == (False, True)


@pytest.mark.parametrize("options", [CLOCK, {"column": "wait=wait"}])
@pytest.mark.parametrize("slip", ["3o", "-5", "inf"])
def test_a_slip_is_an_error_on_a_clock_or_in_a_named_column(tables, options, slip):
    with pytest.raises(InputError, match=r"row 3, column E \(wait\)"):
        tables(LONG.format("wait", 5, slip, 5), **options)


def test_a_unit_in_doubt_is_asked_for(tables):
    with pytest.raises(InputError, match="--unit"):
        tables(LONG.format("wait", "2 h", "", ""))


def test_alternatives_have_one_wait(tables):
    shop, warnings = tables("job,operation,machine,time,wait\nA,1,M1,3,5\nA,1,M2,4,9\n")
    assert (shop.has_waits, "A operation 1 has another wait in row 2" in warnings) == (False, True)


@pytest.mark.parametrize(
    ("header", "cells", "wait"),
    [
        ("time,unit,wait time", "2,h,30", 0),
        ("time,wait time,unit", "2,3,h", 180),
        ("time,note,wait time,unit", "2,x,3,h", 180),
        ("time,unit,wait,Wait time unit", "2,h,120,s", 2),
    ],
)
def test_a_wait_does_not_upset_a_column_of_units(tables, header, cells, wait):
    shop, warnings = tables(f"job,operation,machine,{header}\nA,1,M1,{cells}\n", **CLOCK)
    assert (times(shop), waits(shop), "may or may not" in warnings) == ([120], [wait], not wait)


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
def test_an_orders_wait_is_read_and_survives_the_schedule(tmp_path, name):
    header = ["job", "operation", "machine", "time", "family", "wait (h)"]
    sheets = {
        "shop": [header[:4], ["A", 1, "Saw", 7]],
        "machines": [["machine", "speed"], ["Saw", 0.5]],
        "events": [["time", "event", "target", "until"], [0, "order", "rush"]],
        "rush": [header, ["R", 1, "saw", 3, "x", 2], ["R", 2, "saw", 3, "y"]],
    }
    shop, _ = read(book := workbook(tmp_path / "w.xlsx", sheets), unit="min")
    [order] = read_events(book, shop)
    assert [(dict(op), op.wait) for op in order.jobs["R"]] == [({"Saw": 3}, 120), ({"Saw": 3}, 0)]
    marks = [Entry("R", n, "", 0, 0, "ordered", row) for n, row in enumerate(as_ordered(order.jobs["R"]), 1)]
    work = [Entry("A", 1, "Saw", 0, 14), Entry("R", 1, "Saw", 14, 20), Entry("R", 2, "Saw", 140, 146)]
    write_schedule(tmp_path / name, shop, Schedule([*marks, *work]))
    assert read_schedule(tmp_path / name, shop).ordered_jobs == order.jobs


def test_a_lead_time_for_the_lot_overrules_a_title_per_piece(tables):
    shop, _ = tables("job,operation,machine,time per piece (min),quantity\nA,1,Saw,2,10\nA,2,Plater,3 h/lot,10\n")
    assert times(shop) == [20, 180]
