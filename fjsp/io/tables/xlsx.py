"""Rows of text, numbers and dates as an .xlsx workbook.

The libraries make an object of every cell. Over a large plan, XlsxWriter takes five times as long.
"""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date, datetime, timedelta
from functools import lru_cache
from itertools import chain
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr
from zipfile import ZIP_DEFLATED, ZipFile

from fjsp.io.tables.sheet import column_letter
from fjsp.model.errors import InputError, warn

Rows = Sequence[Sequence[object]]
_HEAD = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_FORMATS = "http://schemas.openxmlformats.org"
_MAIN, _RELATED = f"{_FORMATS}/spreadsheetml/2006/main", f"{_FORMATS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-"
_BOLD, _DAY, _MINUTE, _SECOND = 1, 2, 3, 4  # the styles of cells
_DATE_FORMATS = ("yyyy-mm-dd", "yyyy-mm-dd hh:mm", "yyyy-mm-dd hh:mm:ss")
_FONT = '<font>{}<sz val="11"/><name val="Calibri"/></font>'
_STYLES = (
    f'<styleSheet xmlns="{_MAIN}"><numFmts count="3">'
    + "".join(f'<numFmt numFmtId="{164 + n}" formatCode="{code}"/>' for n, code in enumerate(_DATE_FORMATS))
    + f'</numFmts><fonts count="2">{_FONT.format("")}{_FONT.format("<b/>")}</fonts><fills count="2">'
    '<fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>'
    '<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>'
    '<cellXfs count="5"><xf xfId="0"/><xf xfId="0" fontId="1" applyFont="1"/>'
    + "".join(f'<xf xfId="0" numFmtId="{164 + n}" applyNumberFormat="1"/>' for n in range(3))
    + '</cellXfs><cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)
_FROZEN_HEADER = '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
_FITTED = '<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>'
_PRINTED = (
    '<printOptions gridLines="1"/>'
    '<pageMargins left="0.4" right="0.4" top="0.5" bottom="0.6" header="0.3" footer="0.3"/>'
    '<pageSetup orientation="landscape" fitToWidth="{}" fitToHeight="0"/>'
    "<headerFooter><oddFooter>&amp;L&amp;A&amp;R&amp;P / &amp;N</oddFooter></headerFooter>"
)
_PAGE_WIDTH = 230  # the characters that can still be read when they are shrunk to one page
# What XML cannot hold, and the start of text that a spreadsheet would take for such a character's code.
_CODED = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=[xX][0-9A-Fa-f]{4})")
_DAY_ZERO, _FIRST_DAY = datetime(1899, 12, 30), date(1900, 3, 1)  # Excel counts earlier days wrongly, or not at all
MOST_ROWS, MOST_COLUMNS, MOST_CHARACTERS, _MOST_BREAKS = 1_048_576, 16_384, 32_767, 1_023  # all Excel's


def write_xlsx(path: Path, sheets: Mapping[str, Rows], paged: Collection[str] = ()) -> None:
    """Each sheet's first row is its header. A sheet in `paged` prints a new page where its first column changes.

    Beside those, all sheets but the first are set up to print. Text is stored as text, so none is ever a formula.
    """
    for name, rows in sheets.items():
        if excess := _excess(rows):
            raise InputError(f"{path.name}, sheet {name!r}: {excess}. CSV has no such limit")
    parts = [f"worksheets/sheet{number}.xml" for number in range(1, len(sheets) + 1)]
    kinds = dict.fromkeys(parts, "worksheet") | {"styles.xml": "styles"}
    with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("[Content_Types].xml", _HEAD + _content_types(kinds | {"workbook.xml": "sheet.main"}))
        archive.writestr("_rels/.rels", _HEAD + _relations({"xl/workbook.xml": "officeDocument"}))
        archive.writestr("xl/_rels/workbook.xml.rels", _HEAD + _relations(kinds))
        archive.writestr("xl/workbook.xml", _HEAD + _workbook(list(sheets), paged))
        archive.writestr("xl/styles.xml", _HEAD + _STYLES)
        for part, (name, rows) in zip(parts, sheets.items(), strict=True):
            is_printed = name in paged or bool(paged and part != parts[0])
            archive.writestr(f"xl/{part}", _HEAD + "".join(_sheet(rows, name in paged, is_printed)))


def _excess(rows: Rows) -> str | None:
    """What passes one of Excel's limits."""
    if len(rows) > MOST_ROWS:
        return f"it has {len(rows):,} rows, and Excel holds {MOST_ROWS:,}"
    if (columns := max(map(len, rows))) > MOST_COLUMNS:
        return f"it has {columns:,} columns, and Excel holds {MOST_COLUMNS:,}"
    long = (
        value for value in set(chain.from_iterable(rows)) if isinstance(value, str) and 2 * len(value) > MOST_CHARACTERS
    )
    for number, row in enumerate(rows if any(long) else (), 1):
        for value in row:
            if isinstance(value, str) and 2 * len(value) > MOST_CHARACTERS and _length(value) > MOST_CHARACTERS:
                cell = f"{column_letter(row.index(value))}{number}"
                return f"cell {cell} has {_length(value):,} characters, and Excel holds {MOST_CHARACTERS:,}"
    return None


def _length(text: str) -> int:
    """As Excel counts it, with two for an emoji or a rare Chinese character."""
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def _content_types(kinds: Mapping[str, str]) -> str:
    own = (
        f'<Override PartName="/xl/{p}" ContentType="{_TYPE}officedocument.spreadsheetml.{k}+xml"/>'
        for p, k in kinds.items()
    )
    rels = f'<Default Extension="rels" ContentType="{_TYPE}package.relationships+xml"/>'
    return f'<Types xmlns="{_FORMATS}/package/2006/content-types">{rels}{"".join(own)}</Types>'


def _relations(kinds: Mapping[str, str]) -> str:
    links = (
        f'<Relationship Id="rId{n}" Type="{_RELATED}/{k}" Target="{p}"/>' for n, (p, k) in enumerate(kinds.items(), 1)
    )
    return f'<Relationships xmlns="{_FORMATS}/package/2006/relationships">{"".join(links)}</Relationships>'


def _workbook(names: list[str], paged: Collection[str]) -> str:
    sheets = "".join(f'<sheet name={quoteattr(name)} sheetId="{n}" r:id="rId{n}"/>' for n, name in enumerate(names, 1))
    titles = "".join(
        f"""<definedName name="_xlnm.Print_Titles" localSheetId="{at}">'{escape(name)}'!$1:$1</definedName>"""
        for at, name in enumerate(names)
        if name in paged
    )
    titles = titles and f"<definedNames>{titles}</definedNames>"
    views = "<bookViews><workbookView/></bookViews>"
    return f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATED}">{views}<sheets>{sheets}</sheets>{titles}</workbook>'


def _sheet(rows: Rows, paged: bool, is_printed: bool) -> Iterator[str]:
    letters = [column_letter(column) for column in range(max(map(len, rows)))]
    yield f'<worksheet xmlns="{_MAIN}">{_FITTED * is_printed}<dimension ref="A1:{letters[-1]}{len(rows)}"/>'
    yield f'<sheetViews><sheetView workbookViewId="0">{_FROZEN_HEADER}</sheetView></sheetViews><cols>'
    sample = [*rows[:500], *rows[500 :: 1 + len(rows) // 500]]  # a long list's later machines have other names
    widths = [_width({row[column] for row in sample if column < len(row)}) for column in range(len(letters))]
    for column, width in enumerate(widths, 1):
        yield f'<col min="{column}" max="{column}" width="{width}" customWidth="1"/>'
    yield "</cols><sheetData>"
    for number, row in enumerate(rows, 1):
        place = f'{number}"' + f' s="{_BOLD}"' * (number == 1)
        cells = [
            f'<c r="{letter}{place}{cell}</c>' for letter, cell in zip(letters, map(_cell, row), strict=False) if cell
        ]
        yield f'<row r="{number}">{"".join(cells)}</row>'
    yield "</sheetData>" + _PRINTED.format(-(-sum(widths) // _PAGE_WIDTH)) * is_printed
    if paged and (breaks := _breaks(rows)):
        yield f'<rowBreaks count="{len(breaks)}" manualBreakCount="{len(breaks)}">'
        yield "".join(f'<brk id="{row}" max="16383" man="1"/>' for row in breaks) + "</rowBreaks>"
    yield "</worksheet>"


def _width(values: set[object]) -> int:
    """A date with no seconds shows none."""
    texts = (str(value).removesuffix(":00") if isinstance(value, datetime) else str(value) for value in values)
    return min(120, max([6, *(len(text.encode("gb18030", "replace")) for text in texts)]) + 2)


def _breaks(rows: Rows) -> list[int]:
    breaks = [n for n in range(2, len(rows)) if rows[n][0] != rows[n - 1][0]]
    if len(breaks) > _MOST_BREAKS:
        first = rows[breaks[_MOST_BREAKS]][0]
        warn(f"Excel holds {_MOST_BREAKS:,} page breaks, so from {first} on, the lists print with none between them")
    return breaks[:_MOST_BREAKS]


@lru_cache(maxsize=2**17, typed=True)
def _cell(value: object) -> str:
    """From the last attribute of its tag to its contents. An empty cell has no tag."""
    if value is None or value == "":
        return ""
    if isinstance(value, date) and value.toordinal() < _FIRST_DAY.toordinal():
        return _cell(str(value))
    if isinstance(value, datetime):
        return f' s="{_SECOND if value.second else _MINUTE}"><v>{(value - _DAY_ZERO) / timedelta(1)!r}</v>'
    if isinstance(value, date):
        return f' s="{_DAY}"><v>{(value - _DAY_ZERO.date()).days}</v>'
    if isinstance(value, int | float):
        return f"><v>{value:.16g}</v>"
    text = _CODED.sub(lambda found: f"_x{ord(found[0]):04X}_", str(value))
    return f' t="inlineStr"><is><t xml:space="preserve">{escape(text)}</t></is>'
