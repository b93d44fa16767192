"""An operation keeps the routing's own number, its name, and whether its times are per piece."""

from datetime import datetime

import pytest

from fjsp import Clock, InputWarning, read_events
from fjsp.cli.shop_options import ShopOptions
from fjsp.io.convert import write_shop
from tests.io.reading import read

pytestmark = pytest.mark.filterwarnings("ignore::fjsp.InputWarning")
NOW = datetime(2027, 3, 15, 6)


def described(shop):
    return [(op.label, op.name, op.per_piece) for job in shop.jobs.values() for op in job]


@pytest.mark.parametrize(
    ("cells", "labels"),
    [
        (["0020", "Op 10"], ["10", "20"]),
        (["1", "2"], [None, None]),
        (["2", "3"], ["2", "3"]),
        (["O10", "O20"], ["10", "20"]),
        (["O31", "O32"], [None, None]),
        (["O41", "O42"], [None, None]),
        (["O32", "O33"], ["2", "3"]),
        (["Saw", "Mill", "saw"], ["Saw (1)", "Mill", "saw (2)"]),
    ],
)
def test_labels(write, cells, labels):
    shop, _ = read(write("s.csv", "job,operation,M1,M2\n" + "".join(f"J3,{cell},4,\n" for cell in cells)))
    assert [op.label for op in shop.jobs["J3"]] == labels


@pytest.mark.parametrize("title", ["Description", "Operation name", "Operation short text", "工序名称"])
@pytest.mark.parametrize(("times", "cells"), [("machine,time", "M1,4"), ("M1,M2", "4,")])
def test_a_description_is_the_name(write, title, times, cells):
    shop, warned = read(write("s.csv", f"job,op,{title},{times}\nA,10,Saw off,{cells}\nA,20,Turn,{cells}\n"))
    assert (described(shop), warned) == ([("10", "Saw off", False), ("20", "Turn", False)], "")


def test_a_name_leaves_out_the_machine_and_is_not_the_orders_description(write):
    header = "job,op,machine,time,Description\n"
    shop, _ = read(write("s.csv", header + "A,1,L1,4,Turn L1\nA,1,L2,4,Turn L2\nA,2,L1,1,Face\n"))
    assert [op.name for op in shop.jobs["A"]] == ["Turn", "Face"]
    shop, _ = read(write("s.csv", header + "A,1,L1,4,Hub\nA,2,L1,1,Hub\n"))
    assert [op.name for op in shop.jobs["A"]] == [None, None]


ROUTINGS = "product,op,description,machine,time per piece (min)\nHub,10,Saw,S,0.7\nHub,20,Harden,H,{}\n"


@pytest.mark.parametrize("name", ["a.xlsx", "a.csv"])
@pytest.mark.parametrize(("cell", "per_piece"), [("2", True), ("3 h/lot", False)])
def test_orders_of_a_product_have_them_and_convert_keeps_them(write, tmp_path, name, cell, per_piece):
    orders = write("o.csv", "order,product,quantity\n1,Hub,3\n2,Hub,1\n")
    shop, _ = read(write("s.csv", ROUTINGS.format(cell)), jobs=orders)
    assert described(shop) == [("10", "Saw", True), ("20", "Harden", per_piece)] * 2
    write_shop(tmp_path / name, shop)
    again, warned = read(tmp_path / name)
    assert (again.jobs, described(again), warned) == (shop.jobs, described(shop), "")


def test_a_wide_file_keeps_labels_and_a_classic_one_says_that_it_cannot(write, tmp_path):
    shop, _ = read(write("s.csv", "job,op,M1,M2\nJ1,10,4,\nJ1,20,1,2\n"))
    write_shop(tmp_path / "a.csv", shop)
    assert (tmp_path / "a.csv").read_text() == "job,operation,M1,M2\nJ1,10,4,\nJ1,20,1,2\n"
    with pytest.warns(InputWarning, match="own numbers and names"):
        write_shop(tmp_path / "a.fjs", shop)


def test_an_operation_is_per_piece_only_on_all_its_machines(write):
    shop, _ = read(write("s.csv", "job,op,machine,time (min),qty\nA,1,M1,2 min/pc,5\nA,1,M2,9,5\n"))
    assert (shop.jobs["A"][0], shop.jobs["A"][0].per_piece) == ({"M1": 10, "M2": 9}, False)


def test_an_order_by_event_has_them(write):
    shop, _ = read(write("s.csv", "job,op,machine,time\nA,1,S,2\nA,2,H,3\n"))
    write("rush.csv", ROUTINGS.format(2))
    (order,) = read_events(write("e.csv", "time,event,target\n1,order,rush.csv\n"), shop)
    assert [(op.label, op.name, op.per_piece) for op in order.jobs["Hub"]] == [
        ("10", "Saw", True),
        ("20", "Harden", True),
    ]


@pytest.mark.parametrize(
    ("table", "options", "clock"),
    [
        ("machine,time (h)\nA,1,M1,2", {}, Clock(NOW, "h")),
        ("M1 (h),M2 (h)\nA,1,2,", {}, Clock(NOW, "h")),
        ("machine,time,unit\nA,1,M1,2,s", {}, Clock(NOW, "s")),
        ("machine,time (h)\nA,1,M1,2", {"unit": "s"}, Clock(NOW, "s")),
        ("machine,time\nA,1,M1,2", {"start": "2027-01-04", "unit": "h"}, Clock("2027-01-04", "h")),
    ],
)
def test_with_no_start_the_clock_starts_now(write, recwarn, table, options, clock):
    assert ShopOptions(**options).read(str(write("s.csv", f"job,op,{table}\n")), now=NOW).shop.clock == clock
    assert not recwarn


def test_a_clock_that_starts_now_with_no_unit_is_in_minutes(write):
    with pytest.warns(InputWarning, match="taken as minutes"):
        reading = ShopOptions().read(str(write("s.csv", "job,op,machine,time\nA,1,M1,2\n")), now=NOW)
    assert reading.shop.clock == Clock(NOW, "min")
