import pytest

from fjsp import InputError
from tests.io.plant.conftest import SHOP
from tests.io.reading import CLOCK, read
from tests.support import workbook

ROWS = [line.split(",") for line in SHOP.splitlines()]
WAYS = {("", "Saw"): 6, ("Saw", "Mill"): 30, ("Mill", "Saw"): 90}


@pytest.mark.parametrize(
    "table",
    [
        "from,to,time\n,Saw,6\nSaw,Mill,30\nMill,Saw,90\n",
        "Origin;Destination;Transport time (h)\n-;saw;0,1\nSAW;mill;0,5\nMill;Saw;1,5\n",
        "从,到,运输时间\n,Saw,6 min\nSaw,Mill,0:30\nMill,Saw,1.5 h\n",
        ",Saw,Mill\n,6,\nSaw,-,30\nMill,90,X\n",
        "Machine,Saw,Mill\nSaw,0,30\nMill,90,0\n,6,0\n",
        "to \\ from,Start,Saw,Mill\nStart,0,0,0\nSaw,6,,90\nMill,,30,\n",
        "Travel (hours)\nfrom / to,Saw,Mill\nrelease,0.1,\nSaw,,0.5\nMill,1.5,\n",
    ],
)
def test_rows_and_matrices_say_the_same(tables, table):
    shop, warnings = tables(travel=table, unit="min")
    assert (shop.travel_times, warnings) == (WAYS, "")


def test_groups_travel_and_a_row_of_machines_goes_first(tables):
    groups = "machine,group\nSaw,\nOven,\nM1,Mill\nM2,Mill\n"
    shop, _ = tables(machines=groups, travel="from,to,time\nSaw,Mill,5\nSaw,M2,0\nMill,Mill,2\n")
    assert shop.travel_times == {("Saw", "M1"): 5, ("M1", "M2"): 2, ("M2", "M1"): 2}


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("from,to,time\nSaw,Mil,5\n", r"row 2, column B \(to\): unknown machine 'Mil'. Did you mean 'Mill'"),
        ("from,to,time\nSwa,Mill,5\n", "column A .*unknown machine 'Swa'"),
        ("from,to,time\nSaw,,5\n", "row 2.*no machine to go to"),
        ("from,to,time\nSaw,Mill,5\nsaw,mill,6\n", "row 2 gives this travel another time"),
        ("from,to,time\nSaw,Mill,-5\n", "row 2, column C"),
        ("from,to,time\nSaw,Mill,\n", "a number is missing"),
        ("from,to,distance\nSaw,Mill,5\nMill,Saw,5\n", "no column time"),
        ("from,to,travel (m)\nSaw,Mill,5\n", "the unit 'm' is not understood"),
        ("Distances\n,Saw,Mill\nSaw,,5\nMill,5,\n", "holds distances"),
        (",Saw,Mill\nSaw,,X\nMill,5,\n", "a way cannot be forbidden"),
    ],
)
def test_faults_are_named(tables, table, message):
    with pytest.raises(InputError, match=message):
        tables(travel=table)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (",Saw,Mill,Oven\nSaw,,1,2\nMill,,,3\nOven,,,\n", "one direction only"),
        (",Saw,Mill,Oven\nSaw,0,1,2\nMill,0,0,3\nOven,0,0,0\n", "one direction only"),
        (",Saw,Mill,Remarks\nSaw,,1,by crane\nMill,1,,\n", "(Remarks) is not used"),
        ("from,to,time\nSaw,Mill,5\n", "Mill to Saw takes no time"),
        ("from,to,time\nSaw,Mill,5\nMill,Saw,0\n", ""),
        ("from,to,time\nMill,Oven,5\n", ""),  # no job goes back
        ("from,to,time\nSaw,Mill,5\n,Oven,3\nMill,Saw,5\n,Oven,3\n", "name it in each row"),
    ],
)
def test_what_looks_like_half_a_table_gets_a_warning(tables, table, words):
    _, warnings = tables(travel=table)
    assert words in warnings if words else not warnings


@pytest.mark.parametrize(
    "rows",
    [
        [["from", "to", "time"], ["Berlin", "Hamburg", 2]],
        [["from", "to", "time"], ["Saw", "Mill", "morning"]],
        [["from", "to", "travel (km)"], ["Saw", "Mill", 3]],
        [["Distance", "Saw", "Mill"], ["Saw", 0, 40], ["Mill", 40, 0]],
        [["who", "cost"], ["Ann", 300]],
    ],
)
def test_a_sheet_of_that_name_that_holds_something_else_is_left_out(tmp_path, rows):
    shop, warnings = read(workbook(tmp_path / "w.xlsx", {"shop": ROWS, "travel": rows}), **CLOCK)
    assert (shop.travel, "sheet 'travel': not read" in warnings) == ((), True)


def test_the_option_goes_before_the_sheet_and_the_command_says_what_it_read(fjsp_cli, write, tmp_path):
    book = workbook(tmp_path / "w.xlsx", {"shop": ROWS, "Travel times": [["from", "to", "time"], [None, "Saw", 9]]})
    assert read(book)[0].travel_times == {("", "Saw"): 9}
    result = fjsp_cli("convert", book, "a.xlsx", "--travel", write("t.csv", ",Saw,Mill\nSaw,,5\nMill,8,\n"))
    assert "with travel" in result.stderr
    assert "Saw, Mill: the travel to that machine" in result.stdout
    assert "Travel, on 2 ways between machines: 5 to 8." in result.stdout
