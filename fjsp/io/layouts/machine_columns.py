"""Which columns of a table are machines. A column that may be something else is a question, never a guess."""

import re
from collections import Counter
from statistics import median

from fjsp.io.layouts.grid import Grid, determines
from fjsp.io.layouts.header import refuse_mixed_units
from fjsp.io.layouts.labels import is_label, parse_label
from fjsp.io.layouts.proposals import as_long_table, counts_within_jobs, refuse_missing
from fjsp.io.tables.progress_words import BARE_TITLES, END, START, progress_role
from fjsp.io.tables.titles import (
    BASE,
    FAMILY,
    IGNORE,
    JOB,
    MACHINE,
    NEEDS,
    NOTE,
    OF_JOB,
    OF_OPERATION,
    OPERATION,
    TIME,
    UNIT,
    WAIT,
    describes_an_operation,
    field_of,
    link_of,
    may_name_a_machine,
)
from fjsp.io.tables.units import is_duration
from fjsp.io.tables.words import HEADERS, Names, fold, is_blank, is_number, meaning
from fjsp.model import limits
from fjsp.model.errors import located, warn
from fjsp.model.names import check_name

_NUMBERED = re.compile(r"(m|mc|mach|machine|cnc|机器|機器|机床|设备)?[\s._#-]*[0-9]{1,4}")
_STEM = re.compile(r"(.*?)[\s._#-]*[0-9]+")
_MEASURE = re.compile(r"(date|cost|price|id|code|no|nr|number|rate|qty|quantity|size|count|type|group|time|hours)$")
_SAYS_TIME = re.compile("time|时间|時間")
_OF_SOMETHING_ELSE = re.compile(r"(set-?up|due|release|lead|queue|total)\b.*(time|date|day|min|h)\W*$")


def machine_columns(grid: Grid) -> dict[int, str]:
    """Those after job and operation, as what stands before is usually a row number. If none follow, those before."""
    table, last = grid.table, max(grid.keys.values())
    candidates = [column for column in grid.spare if _may_be_machine(grid, column)]
    candidates = _without_progress(grid, candidates)
    candidates = [column for column in candidates if not _holds_links(grid, column, candidates)]
    candidates = [column for column in candidates if column > last] or candidates
    candidates = [column for column in candidates if not _is_a_wait(grid, column, candidates)]
    with located(table.place(table.header)):
        limits.within(len(candidates), limits.MACHINES, "machines")
    if not grid.options.layout:
        _refuse_suspects(grid, candidates)
    columns, seen = sorted([*candidates, *(c for c, role in grid.given.items() if role == MACHINE)]), Names("machine")
    if not columns:
        grid.ask(None, "the header names no machine")
    for column in columns:
        with table.at(table.header, column):
            check_name(name := table.header.cell(column), "machine")
        if seen.get(name):
            grid.ask(column, f"a second column for machine {name}")
        seen.add(name)
    refuse_mixed_units(table, columns)
    _report_possible_waits(grid, candidates)
    return {column: table.header.cell(column) for column in columns}


def _may_be_machine(grid: Grid, column: int) -> bool:
    """A known title stands, unless the contents are a machine's: numbers that have gaps and differ within a job."""
    title = grid.titles[column]
    if _has_a_waits_title(grid, column):
        return grid.is_numeric(column)
    if describes_an_operation(grid.table.header.cell(column)) and not grid.is_numeric(column):
        return False
    if title is None or title.role in (MACHINE, TIME):
        return True
    if title.role in (NOTE, OF_OPERATION, UNIT, BASE) or meaning(grid.table.header.cell(column), HEADERS) == "aside":
        return False
    if title.role in (JOB, OPERATION) and grid.one_row_a_job and grid.is_numeric(column) and grid.has_blanks(column):
        return True  # such as "wo", beside a job that another column names
    if not grid.is_numeric(column) or determines(grid.jobs, grid.cells(column)):
        return False
    field = field_of(grid.table.header.cell(column))
    if field and not grid.options.layout and (field == FAMILY or _is_on_first_rows(grid, column)):
        return False
    return grid.has_blanks(column) or title.role == OF_JOB or bool(grid.options.layout)


def _without_progress(grid: Grid, columns: list[int]) -> list[int]:
    roles = {column: progress_role(grid.table.header.cell(column)) for column in columns}
    others = [column for column in columns if not roles[column]]
    return [column for column, role in roles.items() if not (role and _reports_progress(grid, column, role, others))]


def _reports_progress(grid: Grid, column: int, role: str, machines: list[int]) -> bool:
    """ "Finish" and "Left" may be machines, and so is any column that some operation has its only time in."""
    title, filled = grid.table.header.cell(column), {cell for cell in grid.cells(column) if not is_blank(cell)}
    is_times = all(map(is_duration, filled))
    if role in (START, END) and not (grid.has_a_status and (meaning(title, HEADERS) or not is_times)):
        return False
    if is_times and _is_needed(grid, column, machines):
        return False
    if filled and all(map(is_number, filled)) and fold(title) in BARE_TITLES.get(role, ()) and not grid.has_a_status:
        if not grid.options.layout:
            place = grid.table.place(grid.table.header, column)
            warn(f"{place}: {title!r} is read as a machine. If it reports progress, pass {grid.flag(role, column)}")
        return False
    return True


def _has_a_waits_title(grid: Grid, column: int) -> bool:
    return field_of(grid.table.header.cell(column)) == WAIT


def _is_needed(grid: Grid, column: int, columns: list[int]) -> bool:
    """Whether some operation has a time in this column alone."""
    others = [other for other in columns if other != column]
    filled = (row for row in grid.rows if not is_blank(row.cell(column)))
    return any(all(is_blank(row.cell(other)) for other in others) for row in filled)


def _is_a_wait(grid: Grid, column: int, columns: list[int]) -> bool:
    """ "Drying" is a machine, and so is "Drying time" beside "Cutting time". Beside "M1", that is a wait."""
    if not _has_a_waits_title(grid, column) or _is_needed(grid, column, columns):
        return False
    titles = {each: fold(grid.table.header.cell(each)) for each in columns}
    if not may_name_a_machine(titles[column]):
        return True
    timed = [each for each, title in titles.items() if _SAYS_TIME.search(title)]
    return column in timed and len(timed) < len(columns) and not grid.options.layout


def _holds_links(grid: Grid, column: int, columns: list[int]) -> bool:
    """A machine may be called "After". Its cells are then all times."""
    title = grid.table.header.cell(column)
    if not (role := link_of(title)):
        return False
    filled = {cell for cell in grid.cells(column) if not is_blank(cell)}
    if not any(grid.cells(column)) or not all(
        is_duration(c) or fold(c) in grid.options.cannot_run.values for c in filled
    ):
        return True
    if grid.options.layout == "wide" or _is_needed(grid, column, columns):
        return False
    remedy = f"If it says what must come first, pass {grid.flag(role, column)}"
    if _names_others(grid, column, role):
        as_machine = grid.flag(MACHINE, column) if grid.options.layout else "--layout wide"
        grid.ask(column, f"{title!r} can be read in two ways. {remedy}. If it is a machine, pass {as_machine}")
    warn(f"{grid.table.place(grid.table.header, column)}: {title!r} is read as a machine. {remedy}")
    return False


def _names_others(grid: Grid, column: int, role: str) -> bool:
    """Whether each number in it is that of another job, or of another operation of its job."""
    places = Counter[str]()
    keys = []
    for job, row in zip(grid.jobs, grid.rows, strict=True):
        places[job] += 1
        label = row.cell(grid.keys.get(OPERATION))
        keys.append((job, parse_label(label) if is_label(label) else str(places[job])))
    keys = [("", job) for job, _ in keys] if role == NEEDS else grid.labels or keys
    known, named = set(keys), zip(keys, grid.cells(column), strict=True)
    firsts = [
        (own, (own[0], re.split("[.,]", cell)[0].lstrip("0") or "0")) for own, cell in named if not is_blank(cell)
    ]
    is_running = grid.is_running or grid.has_a_status  # then some may have left
    return (any if is_running and firsts else all)(other in known and other != own for own, other in firsts)


def _report_possible_waits(grid: Grid, columns: list[int]) -> None:
    for column in columns if not grid.options.layout else ():
        if _has_a_waits_title(grid, column) and not _is_needed(grid, column, columns):
            warn(
                f"{grid.table.place(grid.table.header, column)}: {grid.table.header.cell(column)!r} is read as a "
                f"machine. If it is the time that must pass after an operation, pass {grid.flag(WAIT, column)}"
            )


def _is_on_first_rows(grid: Grid, column: int) -> bool:
    rows = zip(grid.jobs, ["", *grid.jobs], grid.cells(column), strict=False)
    return all(is_blank(cell) for job, above, cell in rows if job == above)


def _refuse_suspects(grid: Grid, columns: list[int]) -> None:
    titles = {column: fold(grid.table.header.cell(column)) for column in columns}
    stems = Counter(found[1] for title in titles.values() if (found := _STEM.fullmatch(title)))
    numbered = {
        c for c, t in titles.items() if _NUMBERED.fullmatch(t) or ((s := _STEM.fullmatch(t)) and stems[s[1]] > 1)
    }
    doubts = {c: doubt for c in columns if c not in numbered and (doubt := _doubt(grid, c, columns))}
    if len(doubts) == len(columns) and all(doubt == _CONSTANT for doubt in doubts.values()):
        return  # a shop in which each job's operations take equally long
    unsure = OPERATION not in grid.keys and not (grid.one_row_a_job or numbered or any(map(grid.has_blanks, columns)))
    if not doubts and not unsure:
        return
    roles = {title.role for column in doubts if (title := grid.titles[column])}
    if roles & {MACHINE, TIME} and len(columns) == 1:
        refuse_missing(grid, TIME if MACHINE in roles else MACHINE)
    proposal, remedies = as_long_table(grid), []
    if " time=" in proposal or " machine=" in proposal or " operation=" in proposal:
        whole = " time=" in proposal or " machine=" in proposal
        remedies.append(
            f"{'If each row names one machine' if whole else 'If it numbers the operations'}, pass {proposal}"
        )
    if doubts and len(doubts) < len(columns):
        remedies.append("To leave out what is no machine, pass " + " ".join(grid.flag(IGNORE, c) for c in doubts))
    if all(map(grid.is_numeric, columns)):
        remedies.append("If all these columns are machines, pass --layout wide")
    column, doubt = next(iter(doubts.items()), (None, ""))
    cause = f"{grid.table.header.cell(column)!r} may be no machine, as {doubt}" if column is not None else _UNSURE
    grid.ask(column, ". ".join([cause, *(remedies or [f"To leave it out, pass {grid.flag(IGNORE, column or 0)}"])]))


_CONSTANT = "it is the same throughout each job"
_UNSURE = "with no column for the operation and no gap in any other, the columns need not be machines"


def _doubt(grid: Grid, column: int, columns: list[int]) -> str | None:
    title, cells = fold(grid.table.header.cell(column)), grid.cells(column)
    known, full = None if _has_a_waits_title(grid, column) else grid.titles[column], not grid.has_blanks(column)
    if not grid.is_numeric(column):
        words = {fold(cell) for cell in cells if not (is_blank(cell) or is_number(cell))}
        return None if words <= grid.options.cannot_run.values else "it holds text"
    measure = _MEASURE.fullmatch(re.split(r"[\s_]+", re.sub(r"\s*[(\[].*", "", title))[-1])
    alike = measure and all(measure[0] in fold(grid.table.header.cell(other)) for other in columns) and columns[1:]
    if (
        (known and (full or known.rank == 0))
        or (measure and not alike)
        or _OF_SOMETHING_ELSE.match(title.replace("_", " "))
    ):
        return "its title suggests something else"
    filled = Counter(job for job, cell in zip(grid.jobs, cells, strict=True) if not is_blank(cell))
    repeats = filled.total() - len(filled)
    if known and not repeats:
        return "its title suggests something else, and no job has two values in it"
    if repeats >= 2 and determines(grid.jobs, cells):
        return _CONSTANT
    if not full or len(columns) == 1:
        return None
    if repeats >= (2 if OPERATION in grid.keys else 1) and counts_within_jobs(grid, column, grid.jobs):
        return "it counts the rows of each job"
    if len(cells) >= 4 and counts_within_jobs(grid, column, [""] * len(cells)):
        return "it counts the rows"
    return "it holds repeated codes" if _holds_codes(grid, column, columns) else None


def _holds_codes(grid: Grid, column: int, columns: list[int]) -> bool:
    """Whole numbers that repeat, and are padded, far above the other columns, or few beside them."""
    cells = grid.cells(column)
    if not all(cell.isascii() and cell.isdigit() and len(cell) < 16 for cell in cells) or len(set(cells)) == len(cells):
        return False
    codes = sorted(set(map(int, cells)) - grid.options.cannot_run.values)
    if any(len(cell) > 1 and cell.startswith("0") for cell in cells):
        return True
    others = [cell for other in columns[:8] if other != column for cell in grid.cells(other)[:2_000] if is_number(cell)]
    if len(codes) < 2 or not others:
        return False
    typical = median(float(cell.replace(",", ".")) for cell in others)
    if codes[0] >= 100 and len(str(codes[0])) == len(str(codes[-1])) and codes[0] > 3 * typical:
        return True
    if len(cells) >= 4 and codes[0] <= 1 and codes[-1] - codes[0] < len(codes) and typical > codes[-1]:
        return True
    few = len(columns) <= 3 and not any(map(grid.has_blanks, columns))
    return few and 3 * len(codes) <= len(cells) and len(set(others)) >= 2 * len(codes)
