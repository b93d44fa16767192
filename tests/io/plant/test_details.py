"""An order's other columns, and the unit of power."""

from datetime import date

import pytest

from fjsp import InputError
from fjsp.io.convert import write_shop
from tests.io.reading import CLOCK, read
from tests.support import workbook

SHOP = "job,op,machine,time,Part no,Customer,Tool\nA,1,Saw,7,Hub,=Acme,T1\nA,2,Mill,4,,=Acme,T2\nB,1,Saw,3,Pin,,T1\n"


def test_columns_of_the_shop_and_of_the_jobs_are_carried(tables):
    shop, warned = tables(SHOP)
    assert shop.details == {"A": {"part": "Hub", "Customer": "=Acme"}, "B": {"part": "Pin"}}
    assert (warned.count("not used"), "(Tool) is not used" in warned) == (1, True)
    shop, _ = tables(SHOP, jobs="job,Customer,PO\na,Bolt & Co,007\n")
    assert shop.details["A"] == {"part": "Hub", "Customer": "Bolt & Co", "PO": "007"}


def test_jobs_that_are_named_by_their_part_get_a_warning(tables):
    shop, warned = tables(SHOP.replace("job", "order"))
    assert (shop.details["Pin"], 'pass --column job="order"' in warned) == ({"order": "B"}, True)
    assert tables(SHOP.replace("job", "order"), column="job=order")[0].details["B"] == {"part": "Pin"}


def test_the_product_is_the_part_and_a_later_order_has_details_too(tmp_path):
    orders = [("order", "item", "Entered", "due"), (7, "hub", date(2027, 1, 4), 90), ("Rush", "Cap", None, 50)]
    sheets = {"shop": [("item", "op", "machine", "time"), ("Hub", 1, "Saw", 2)], "orders": orders}
    sheets |= {
        "events": [("time", "event", "target"), (1, "order", "new")],
        "new": [("job", "op", "Saw"), ("Rush", 1, 2)],
    }
    workbook(tmp_path / "w.xlsx", sheets)
    shop, warned = read(tmp_path / "w.xlsx", **CLOCK)
    assert (shop.details, warned) == ({"7": {"Entered": date(2027, 1, 4), "part": "Hub"}, "Rush": {"part": "Cap"}}, "")


@pytest.mark.parametrize(
    ("title", "cell", "due", "warns"),
    [
        ("Priority", "1", "9", True),
        ("Need by", "2027-01-20", "9", True),
        ("Status", "Closed", "9", True),
        ("Versand", "1/20/2027", "", True),
        ("Order date", "2027-01-04", "9", False),
        ("Drawing", "12-345-6", "", False),
    ],
)
def test_a_column_that_may_be_a_term_keeps_its_warning(tables, title, cell, due, warns):
    shop, warned = tables(jobs=f"job,due,{title}\nA,{due},{cell}\n")
    assert (shop.details["A"], f"({title}) is not used for the plan" in warned) == ({title: cell}, warns)


@pytest.mark.parametrize("name", ["a.xlsx", "a.csv"])
def test_convert_keeps_details_and_says_that_they_are_carried(fjsp_cli, write, name):
    result = fjsp_cli("convert", write("shop.csv", SHOP.replace("=", "")), name)
    assert "Customer: carried along" in result.stdout
    assert (read(name)[0].details, read(name)[1]) == (
        {"A": {"part": "Hub", "Customer": "Acme"}, "B": {"part": "Pin"}},
        "",
    )


def test_a_converted_due_day_reads_back_with_no_warning(tables, tmp_path):
    shop, _ = tables(jobs="job,due\nA,2027-01-12\n", **CLOCK)
    write_shop(tmp_path / "a.xlsx", shop)
    again, warned = read(tmp_path / "a.xlsx")
    assert (again.jobs["A"].due, warned) == (40 * 60, "")


@pytest.mark.parametrize(
    ("titles", "cells", "unit", "powers"),
    [
        ("processing_power,idle_power", "4,1", None, (4, 1)),
        ("processing_power (kW),idle_power", "4,1", "kW", (4, 1)),
        ("processing_power [W],idle_power (kW)", "4000,1", "W", (4000, 1000)),
        ("processing_power (kW),idle_power (kW)", "4,500 W", "kW", (4, 0.5)),
        ("processing_power,idle_power", "4.5kW,500 W", "kW", (4.5, 0.5)),
        ("processing_power,idle_power,unit", "400,100,W", "W", (400, 100)),
    ],
)
def test_the_unit_of_power_is_read_and_converted(tables, tmp_path, titles, cells, unit, powers):
    shop, _ = tables("job,op,Saw\nA,1,2\n", power=f"machine,{titles}\nSaw,{cells}\n")
    write_shop(tmp_path / "a.xlsx", shop)
    for each in (shop, read(tmp_path / "a.xlsx")[0]):
        assert (each.power_unit, (each.power["Saw"].processing, each.power["Saw"].idle)) == (unit, powers)


def test_a_power_with_no_unit_among_others_is_a_question(tables):
    with pytest.raises(InputError, match="column B .*4 has no unit, and other powers have one"):
        tables("job,op,Saw\nA,1,2\n", power="machine,processing_power,idle_power\nSaw,4,500 W\n")
