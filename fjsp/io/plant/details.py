"""An order's other columns, such as its customer. They are carried along, and change no plan."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date

from fjsp.io.tables.columns import ERROR_VALUES, Table
from fjsp.io.tables.dates import parse_moment
from fjsp.io.tables.legend import Legend
from fjsp.io.tables.progress_words import progress_role
from fjsp.io.tables.sheet import DateCell, FaultyCell, Row, column_letter
from fjsp.io.tables.titles import JOB, NOTE, OF_JOB, field_of, is_product, title_of
from fjsp.io.tables.words import bare, fold
from fjsp.model.errors import InputError, warn

PART, CARRIED = "part", "carried along"
Details = Mapping[str, Mapping[str, object]]
_PARTS = ("part", "workpiece", "product", "产品", "零件", "item", "article", "sku", "material")
_TERM = re.compile(
    r"prio|urgen|rush|expedit|\bhot\b|importan|penalt|weight|need|requi|request|promis|commit|wanted|deliver|due|"
    r"deadline|termin|latest|earliest|before|after|avail|releas|start|finish|\bend|hold|block|status|state|"
    r"qty|quant|amount|demand|pieces|pcs|size|famil|set.?up|time|hours|done|complet|remain|scrap|%|"
    r"wait|queue|cool|travel|lead|delay|speed|margin|needs|depend|\((h|min|s)\)|"
    r"优先|急|交|期|状态|数量|完"
)


def carried_columns(table: Table, rows: Sequence[Row], spare: Iterable[int]) -> dict[int, str]:
    """Each with its key, which is its title or "part". A column of the routing, such as a time, is none."""
    cells, found = table.header.cells, dict[str, int]()
    for column in spare:
        title = title_of(cells[column])
        is_of_the_order = not field_of(cells[column]) and (title is None or title.role in (JOB, OF_JOB, NOTE))
        if cells[column] and is_of_the_order and table.header.number and any(row.cell(column) for row in rows):
            found.setdefault(str(cells[column]), column)
    parts = [(_part_rank(title), title_of(title), column) for title, column in found.items() if is_product(title)]
    part = min((each for each in parts if each[0] < len(_PARTS)), default=(None,))[-1]
    return {column: PART if column == part else title for title, column in found.items()}


def _part_rank(title: str) -> int:
    return next((rank for rank, word in enumerate(_PARTS) if bare(title).startswith(word)), len(_PARTS))


def details_of(row: Row, columns: Mapping[int, str]) -> dict[str, object]:
    cells = {key: row.cell(column) for column, key in columns.items()}
    filled = {key: c for key, c in cells.items() if c and c not in ERROR_VALUES and not isinstance(c, FaultyCell)}
    return {key: date.fromisoformat(c[:10]) if isinstance(c, DateCell) else str(c) for key, c in filled.items()}


def note_dates(table: Table, rows: Sequence[Row], columns: Iterable[int]) -> None:
    for column in columns:
        if any(_is_a_date(row.cell(column)) for row in rows[:200]):
            table.note_unit(column, "dates")


def _is_a_date(cell: str) -> bool:
    if not re.search(r"[0-9]{1,4}[-/.年 ]\w+[-/.月, ]+[0-9]|^20[0-9]{6}$|^[A-Za-z]{3,9} [0-9]+,", cell[:40]):
        return False
    try:
        return parse_moment(cell, "dmy") is not None
    except InputError:
        return True  # such as 1/13/2027


def merged(own: Details, more: Details) -> Details:
    return {job: {**own.get(job, {}), **more.get(job, {})} for job in {**own, **more}}


def report_possible_terms(legend: Legend, has_due_dates: bool) -> None:
    """Of carried columns that may have been meant to change the plan."""
    for place, columns in legend.read.items():
        for number, column in columns.items():
            is_dated = bool(column.units) or "date" in fold(column.title)
            may_be_a_term = _TERM.search(fold(column.title)) or progress_role(column.title)
            if column.role == CARRIED and (may_be_a_term or (is_dated and not has_due_dates)):
                title = f"{column_letter(number)} ({column.title[:40]})"
                warn(f"{place}: column {title} is not used for the plan, and is only carried along")
