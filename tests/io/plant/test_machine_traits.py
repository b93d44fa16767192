import pytest
from openpyxl import load_workbook

from fjsp import InputError, Power
from tests.io.plant.conftest import SHOP
from tests.io.reading import CLOCK, read, times
from tests.support import workbook

ROWS = [line.split(",") for line in SHOP.splitlines()]
TABLE = "machine,group,{}\nSaw,,{}\nMill,,{}\nOven,,{}\n"


@pytest.mark.parametrize("cell", ["unlimited", "Unlimited", "inf", "∞", "无限"])
def test_an_unlimited_capacity_makes_a_supplier_which_needs_no_power(tables, cell):
    power = "machine,processing_power,idle_power\nSaw,2,1\nMill,2,1\n"
    shop, warnings = tables(machines=f"machine,capacity\nOven,{cell}\nSaw,1\n", power=power)
    assert (shop.suppliers, shop.power["Oven"], warnings) == (("Oven",), Power(0, 0), "")


@pytest.mark.parametrize(
    ("title", "cell"),
    [("speed", "80%"), ("speed", "80 %"), ("speed", "0.8"), ("speed", '"0,8"'), ("Speed (%)", "80"), ("速度", "0.8x")],
)
def test_a_speed_divides_the_times_once(tables, title, cell):
    shop, warnings = tables(machines=f"machine,{title}\nMill,{cell}\n", jobs="job,due\nA,50\n")
    assert (shop.speeds, times(shop), shop.routes["A"][1], warnings) == (
        {"Mill": 0.8},
        [7, 4, 2, 6, 3],
        {"Mill": 5},
        "",
    )


@pytest.mark.parametrize("title", ["speed", "speed %"])
def test_a_cell_in_the_percent_format_is_its_share(tmp_path, title):
    book = load_workbook(
        path := workbook(tmp_path / "w.xlsx", {"shop": ROWS, "machines": [["machine", title], ["Mill", 0.8]]})
    )
    book["machines"]["B2"].number_format = "0%"
    book.save(path)
    assert read(path)[0].speeds == {"Mill": 0.8}


def test_a_machines_own_row_goes_before_its_groups(tables):
    table = "machine,group,capacity,speed\nSaw\nOven\nM1,Mill\nM2,Mill,1,1\nMill,,unlimited,50%\n"
    shop, _ = tables(machines=table)
    assert (shop.suppliers, shop.speeds) == (("M1",), {"M1": 0.5})


@pytest.mark.parametrize("clock", [{}, CLOCK])
@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (("speed", 12000, 8000, ""), "could be a percentage or a factor"),
        (("speed", 80, 100, 1), "Write 80% or 80x"),
        (("speed", "12000 rpm", "", ""), "not a number"),
        (("speed", "fast", "slow", ""), "not a number"),
        (("speed (m/s)", 2, 1.5, 1), "no share of the usual speed"),
        (("capacity", 1, 1, 2), "a capacity of 2 is not supported"),
        (("capacity", 480, 480, "unlimited"), "a capacity of 480 is not supported"),
        (("capacity", "large", "small", ""), "is no capacity"),
    ],
)
def test_a_column_that_means_something_else_is_left_out_with_a_warning(tables, cells, cause, clock):
    shop, warnings = tables(machines=TABLE.format(*cells), **clock)
    assert (shop.speeds, shop.suppliers) == ({}, ())
    assert cause in warnings
    assert "The column is not used, so every machine" in warnings


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        ("machine,speed\nMill,80\n", {}, r"row 2, column B \(speed\): 80 could be"),
        ("machine,speed (%)\nMill,2.5\n", {}, "2.5 could be a percentage or a factor"),
        ("machine,speed\nMill,inf\n", {}, "not a number"),
        ("machine,speed\nMill,0\n", {}, r"row 2.*a speed must be between"),
        ("machine,speed\nMill,2\nMill,3\n", {}, "Mill has another speed"),
        ("machine,speed,Speed (%)\nMill,2,80\n", {}, "a second speed column"),
        ("machine,capacity\nMill,2\n", {}, "not supported"),
        (TABLE.format("speed", 0.8, 1, 80), CLOCK, "row 4"),
        (TABLE.format("capacity", 1, 1, "unlimted"), CLOCK, "row 4"),
        (TABLE.format("OEE", 80, 90, 70), {"column": "machines.speed=OEE"}, "row 2"),
    ],
)
def test_a_column_that_is_surely_meant_is_refused_with_its_fault(tables, table, options, message):
    with pytest.raises(InputError, match=message):
        tables(machines=table, **options)


def test_a_slip_in_a_name_gets_a_warning_in_a_table_with_no_groups(tables):
    power = "machine,processing_power,idle_power\nSaw,2,1\nMill,2,1\nOven,2,1\n"
    _, warnings = tables(machines="machine,speed\nMil,80%\n", power=power)
    assert "no operation of the shop runs on Mil. Did you mean 'Mill'?" in warnings


def test_an_older_sheet_of_machines_changes_nothing(tmp_path):
    sheets = {"shop": ROWS, "machines": [["machine", "capacity"], ["Press", 40], ["Saw", 80]]}
    shop, warnings = read(workbook(tmp_path / "w.xlsx", sheets), **CLOCK)
    assert (shop.machines, "not supported" in warnings) == (("Mill", "Oven", "Saw"), True)


def test_a_sheet_of_machines_may_still_be_the_shop(tmp_path):
    rows = [["order", "step", "machine", "run time", "speed"], ["A", 1, "Saw", 7, 2]]
    shop, _ = read(workbook(tmp_path / "w.xlsx", {"machines": rows}))
    assert (shop.speeds, times(shop)) == ({}, [7])


def test_one_sheet_may_hold_the_powers_too(tmp_path):
    header = ["machine", "capacity", "speed", "processing_power", "idle_power"]
    rows = [header, ["Saw", None, 2, 3, 1], ["Mill", 1, None, 3, 1], ["Oven", "unlimited"]]
    shop, warnings = read(workbook(tmp_path / "w.xlsx", {"shop": ROWS, "machines": rows}))
    assert (shop.suppliers, shop.speeds, shop.power["Saw"], warnings) == (("Oven",), {"Saw": 2}, Power(3, 1), "")
