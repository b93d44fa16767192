from dataclasses import replace

import pytest

from fjsp import Clock, Failures, InputError, InputWarning, Shop, read_failures, read_shop
from tests.support import workbook

SHOP = Shop({"J": [{"Mills": 5, "Saw": 2, "Bench": 1}]}, groups={"Mills": ["M1", "M2"]}, clock=Clock(unit="min"))


def test_a_machines_row_goes_before_its_groups_and_that_before_the_row_for_all(write):
    table = write(
        "f.csv", "Machine;MTBF (h);Mean time to repair;mttr_cv\n;100;30;\nmills;1,5;0:20;0\nM2;3;10;\nBench;-;;\n"
    )
    expected = {"M1": Failures(90, 20, 1, 0), "M2": Failures(180, 10), "Saw": Failures(6000, 30)}
    assert read_failures(table, SHOP) == expected


@pytest.mark.parametrize("title", ["MTBF (H)", "mtbf_hours", "MTBF/h", "mtbf [hrs]", "平均故障间隔（小时）"])
def test_hours_are_converted_however_the_title_says_them(write, title):
    assert read_failures(write("f.csv", f"machine,{title},mttr\nSaw,2,5\n"), SHOP) == {"Saw": Failures(120, 5)}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("machine,mtbf\nSaw,5", "no column mttr"),
        ("machine,mtbf,mttr\nSow,5,1", r"row 2.*unknown machine 'Sow'. Did you mean 'Saw'"),
        ("machine,mtbf,mttr\nSaw,5,1\nsaw,6,1", "row 3.*a second row for Saw"),
        ("machine,mtbf,mttr\nSaw,0,1", "row 2: mtbf must be between"),
        ("machine,mtbf,mttr\nSaw,5,-1", r"row 2.*\(mttr\)"),
        ("machine,mtbf,mttr\nSaw,5,", r"\(mttr\): a number is missing"),
        ("machine,mtbf,mttr\nSaw,,4", "Write - if the machine never fails"),
        ("machine,mtbf,mttr\nSaw,NaN,n/a", "it has no value"),
        ("machine,mtbf,mttr\nSaw,-,-", "no machine fails"),
        ("machine,mtbf (cycles),mttr\nSaw,500,4", "the unit 'cycles' is not understood"),
        ("machine,mtbf_weeks,mttr\nSaw,500,4", "is not understood"),
        ("machine,mtbf,mttr,mtbf_cv\nSaw,500,4,50", "mtbf_cv must be between 0 and 10"),
    ],
)
def test_what_could_be_misread_is_refused(write, text, words):
    with pytest.raises(InputError, match=words):
        read_failures(write("f.csv", text), SHOP)


def test_hours_beside_a_shop_of_unknown_unit_are_a_question(write):
    with pytest.raises(InputError, match="these times are in h.*--unit"):
        read_failures(write("f.csv", "machine,mtbf (h),mttr (h)\nSaw,2,1"), replace(SHOP, clock=Clock()))


def test_swapped_columns_get_a_warning(write):
    with pytest.warns(InputWarning, match="Saw would be down more than half"):
        read_failures(write("f.csv", "machine,mtbf,mttr\nSaw,2,100"), SHOP)


@pytest.mark.filterwarnings("error")
def test_the_sheet_is_found_beside_a_shop_and_is_not_taken_for_one(tmp_path):
    sheets = {"Failures": [["machine", "mtbf", "mttr"], ["A", 50, 2]]}
    sheets["Sheet1"] = [["job", "operation", "A", "B"], ["J1", 1, 3, 4]]
    book = workbook(tmp_path / "book.xlsx", sheets)
    assert read_failures(book, read_shop(book)) == {"A": Failures(50, 2)}
