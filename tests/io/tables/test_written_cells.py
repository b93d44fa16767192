"""What is written comes back whole, or is refused."""

import warnings
from datetime import date, datetime
from zipfile import ZipFile

import openpyxl
import pytest

from fjsp import (
    InputError,
    InputWarning,
    Job,
    Operation,
    Order,
    Shop,
    read_schedule,
    read_shop,
    reschedule,
    solve,
    write_schedule,
)
from fjsp.io.tables.delimited import text_sheet
from fjsp.io.tables.workbook import read_sheets
from fjsp.io.tables.xlsx import MOST_CHARACTERS, MOST_COLUMNS, MOST_ROWS, write_xlsx

NAMES = ["a_x0020_b", "a_x000D_b", "_x005F_", "_x005F_x0020_", "_x0041_x0042_", "ax005F_b", "=1+1", "http://a.b", "<&>"]


def cells_in(path):
    return [row.cells for row in read_sheets(path.read_bytes(), path.name)[0].rows()]


def test_names_survive_a_workbook_as_text(tmp_path):
    write_xlsx(path := tmp_path / "a.xlsx", {"shop": [("job", "operation", "M"), *((name, 1, 2) for name in NAMES)]})
    assert list(read_shop(path).jobs) == NAMES
    column = openpyxl.load_workbook(path).active["A"]
    assert {(cell.data_type, cell.hyperlink) for cell in column} == {("s", None)}
    assert b">a_x005F_x0020_b<" in ZipFile(path).read("xl/worksheets/sheet1.xml")  # so Excel shows no space either


def test_they_survive_as_the_shared_strings_that_excel_saves(tmp_path):
    write_xlsx(plain := tmp_path / "plain.xlsx", {"a": [(0,)]})
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    declared = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{kind}"/></Types>'
    main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    with ZipFile(plain) as old, ZipFile(shared := tmp_path / "shared.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).decode().replace("</Types>", declared).replace("><v>", ' t="s"><v>'))
        stored = "a_x005F_x000D_b ax005F_b_x000D_c"
        new.writestr("xl/sharedStrings.xml", f'<sst xmlns="{main}"><si><t>{stored}</t></si></sst>')
    assert cells_in(shared) == [["a_x000D_b ax005F_b c"]]


@pytest.mark.parametrize(
    ("rows", "excess"),
    [
        ([("a",)] * (MOST_ROWS + 1), "1,048,577 rows"),
        ([("a",) * (MOST_COLUMNS + 1)], "16,385 columns"),
        ([("a",), (1, "b" * (MOST_CHARACTERS + 1))], "cell B2 has 32,768 characters"),
        ([("𠀀" * 16_384,)], "cell A1 has 32,768 characters"),
    ],
    ids=["rows", "columns", "cell", "wide characters"],
)
def test_a_table_past_excels_limits_is_refused(tmp_path, rows, excess):
    with pytest.raises(InputError, match=f"a.xlsx, sheet 'shop': .*{excess}"):
        write_xlsx(tmp_path / "a.xlsx", {"shop": rows})
    assert not list(tmp_path.iterdir())


def test_a_table_at_the_limits_is_whole(tmp_path):
    write_xlsx(path := tmp_path / "a.xlsx", {"a": (rows := [["a"] * MOST_COLUMNS, ["b" * MOST_CHARACTERS]])})
    assert cells_in(path) == rows


def test_a_date_that_excel_cannot_count_is_text(tmp_path):
    write_xlsx(path := tmp_path / "a.xlsx", {"a": [("a", "b"), (date(1899, 1, 2), datetime(1900, 2, 1, 6))]})
    assert cells_in(path)[1] == ["1899-01-02", "1900-02-01 06:00:00"]


def test_page_breaks_past_excels_limit_get_a_warning(tmp_path):
    with pytest.warns(InputWarning, match="1,023 page breaks, so from M1024 on"):
        write_xlsx(tmp_path / "a.xlsx", {"a": [("machine",), *((f"M{n}",) for n in range(1_025))]}, paged=["a"])


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
def test_an_order_with_very_long_times_and_terms_is_read_back(tmp_path, name):
    machines = [f'{number}, "{"m" * 190}' for number in range(700)]
    shop = Shop({"A": [{machines[0]: 2}]}, machines)
    operation = Operation(dict.fromkeys(machines, 1.5), setup=dict(zip(machines, range(1, 701), strict=True)))
    order = Order(1, {"B": Job([operation], due=9)})
    plan = reschedule(shop, solve(shop, "spt").schedule, [order], "spt")[0].result.schedule
    with warnings.catch_warnings(action="error"):
        write_schedule(tmp_path / name, shop, plan)
        read = read_schedule(tmp_path / name, shop)
    assert (read, read.ordered_jobs) == (plan, plan.ordered_jobs)


def test_a_quotation_mark_left_open_is_still_refused():
    with pytest.raises(InputError, match="a.csv, row 2: .* quotation mark left open"):
        list(text_sheet('job,operation,M,note\nA,1,2,"open\n' + "B,1,2,\n" * 20_000, "a.csv").rows())
