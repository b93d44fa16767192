import io
from datetime import date, datetime, time, timedelta
from zipfile import ZipFile

import pytest

from fjsp import InputError
from fjsp.io.tables.plain_sheets import is_plain
from fjsp.io.tables.workbook import read_sheets
from fjsp.io.tables.xlsx import write_xlsx
from tests.support import ROOT, workbook

PART = "xl/worksheets/sheet1.xml"
ROWS = [
    ["job", ' <c r="A1"> & </row>', "齿轮", "a_x000D_b"],
    [],
    [None, 1, None, 2.5, "2.5", True, "#N/A"],
    [date(2027, 1, 8), datetime(2027, 1, 8), datetime(2027, 1, 8, 14), time(1, 30), timedelta(hours=30)],
]


def cells(data):
    return [[(r.number, [(type(c), c) for c in r.cells]) for r in sheet.rows()] for sheet in read_sheets(data, "w")]


def by_openpyxl(data, monkeypatch):
    monkeypatch.setattr("fjsp.io.tables.workbook.is_plain", lambda xml: False)
    return cells(data)


def edited(path, old, new):
    with ZipFile(path) as source, ZipFile(buffer := io.BytesIO(), "w") as target:
        assert old in source.read(PART)
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new) if name == PART else source.read(name))
    return buffer.getvalue()


@pytest.mark.parametrize("save", [workbook, write_xlsx])
def test_the_quick_way_reads_what_openpyxl_does(tmp_path, monkeypatch, save):
    save(path := tmp_path / "w.xlsx", {"a": ROWS})
    assert is_plain(ZipFile(path).read(PART))
    assert cells(path.read_bytes()) == by_openpyxl(path.read_bytes(), monkeypatch)


@pytest.mark.parametrize("path", sorted(ROOT.glob("tests/**/*.xlsx")), ids=lambda path: path.parent.name)
def test_so_it_does_in_every_workbook_of_the_tests(monkeypatch, path):
    assert cells(path.read_bytes()) == by_openpyxl(path.read_bytes(), monkeypatch)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b'<c r="B3"', b'<c t="n" r="B3"'),
        (b'<row r="3">', b"<row>"),
        (b'<row r="2"></row>', b'<row r="2"/>'),
        (b'<row r="2"></row>', b'<!-- <row r="2"><c r="A2"><v>9</v></c></row> -->'),
        (b"</c>", b"</c>\n  "),
    ],
)
def test_and_in_other_forms_of_the_same_sheet(tmp_path, monkeypatch, old, new):
    write_xlsx(path := tmp_path / "w.xlsx", {"a": ROWS})
    assert cells(edited(path, old, new)) == by_openpyxl(path.read_bytes(), monkeypatch)


@pytest.mark.parametrize(("old", "new"), [(b"</v>", b""), (b"</row>", b""), (b"</sheetData>", b"")])
def test_a_damaged_sheet_is_refused(tmp_path, old, new):
    write_xlsx(path := tmp_path / "w.xlsx", {"a": ROWS})
    with pytest.raises(InputError, match="not a readable"):
        cells(edited(path, old, new))
