"""Which sheet of a workbook holds which table."""

from fjsp.io.tables.plant_words import NEEDED, WORDS, failures_header, named_kind, orders_products, plant_kind
from fjsp.io.tables.progress_words import progress_role
from fjsp.io.tables.sheet import Sheet
from fjsp.io.tables.source import Source
from fjsp.io.tables.titles import JOB, MACHINE, OPERATION, TIME, title_of
from fjsp.io.tables.vocabulary import SURE, Vocabulary, find_header
from fjsp.io.tables.words import HEADERS, SHEETS, fold, meaning
from fjsp.io.tables.worker_words import WORKER_WORD, WithWorkers
from fjsp.model.errors import InputError, warn
from fjsp.model.jobs import WORKER

COLUMNS = {
    "schedule": ("job", "operation", "machine", "start", "end"),
    "shop": ("job", "operation"),
    "power": ("machine", "processing_power", "idle_power"),
    "events": ("time", "event", "target", "until"),
}
_HEADERS = COLUMNS | {"events": ("time", "event")}  # a log may have no until, and machine for its target
_MAY_BE_THE_SHOP = ("jobs", "progress")


def _titles(kind: str, roles: tuple[str, ...], shared: tuple[str, ...]) -> Vocabulary:
    words = {word: role for word, role in HEADERS.items() if role in (*roles, *shared)}
    return WithWorkers(kind, words | WORKER_WORD, shared) if WORKER in roles else Vocabulary(kind, words, shared)


TITLES = {
    "schedule": _titles(
        "schedule", ("start", "end", "start_at", "end_at", "status", "times", "terms", WORKER), COLUMNS["schedule"][:3]
    ),
    "power": _titles("power", COLUMNS["power"], (MACHINE,)),
    "events": _titles("events", (*COLUMNS["events"], OPERATION, WORKER), (MACHINE, JOB)),
}


def kind_of(sheet: Sheet) -> str | None:
    """By its name if that says, and else by its header."""
    if (named := sheet.legend.named) not in sheet.kinds:
        sheet.kinds[named] = _kind_of(sheet)
    return sheet.kinds[named]


def _kind_of(sheet: Sheet) -> str | None:
    named = meaning(sheet.name or "", SHEETS)
    # An export that has a start and an end is a shop all the same, so only the sure titles make a schedule.
    words = {"power": TITLES["power"], "events": TITLES["events"]}
    found = next((kind for kind, needed in _HEADERS.items() if find_header(sheet, needed, words.get(kind, SURE))), None)
    if named_kind(sheet) == "progress" and found in ("schedule", "shop"):  # it has their columns
        return "progress"
    first_cells = {meaning(next(filter(None, row.cells)), HEADERS) for row in sheet.head}
    return named or found or ("power" if {"processing_power", "idle_power"} <= first_cells else plant_kind(sheet))


def has_rows(sheet: Sheet) -> bool:
    """Of a sheet of events, failures, powers or a schedule: whether anything stands below its header."""
    header = find_header(sheet, _HEADERS["events"], TITLES["events"]) or failures_header(sheet)
    for kind in ("power", "schedule"):
        header = header or find_header(sheet, COLUMNS[kind], TITLES[kind])
    return any(header is None or row.number > header.number for row in sheet.rows())


def plant_sheet(source: Source, kind: str) -> Sheet | None:
    """A workbook's own table of its plant. A sheet named jobs or progress is the shop if no other can be."""
    others = [sheet for sheet in source.sheets if sheet.name and sheet is not source.chosen]
    fitting = [sheet for sheet in others if plant_kind(sheet) == kind and not is_order(source, sheet)]
    fitting.sort(key=lambda sheet: named_kind(sheet) != kind)
    sheet = fitting[0] if fitting else None
    for other in fitting[1:]:
        warn(f"{other.place()}: not read, as the sheet {fitting[0].name!r} is taken for the {kind}")
    if sheet and kind in _MAY_BE_THE_SHOP and not source.chosen and sheet in possible_shops(source):
        return None
    return sheet if sheet is None or kind != "progress" or kind_of(sheet) == kind else None


def possible_shops(source: Source) -> list[Sheet]:
    unknown = [s for s in source.sheets if s.head and kind_of(s) in (None, "shop") and not is_order(source, s)]
    by_name = [sheet for sheet in source.sheets if not unknown and kind_of(sheet) in _MAY_BE_THE_SHOP]
    with_times = [sheet for sheet in by_name if kind_of(sheet) == "progress" and _has_times(sheet)]
    return unknown or with_times or [sheet for sheet in by_name if kind_of(sheet) == "jobs"]


def _has_times(sheet: Sheet) -> bool:
    """Of a sheet named progress: it has a column of times, or none of progress."""
    header = find_header(sheet, (JOB, OPERATION), WORDS["progress"])
    cells = header.cells if header else []
    is_timed = any(title and title.role == TIME for title in map(title_of, cells))
    return bool(header) and (is_timed or not any(map(progress_role, cells)))


def find_sheet(source: Source, kind: str) -> Sheet | None:
    """The one sheet of a workbook that holds this kind of table, if there is one."""
    named = [sheet for sheet in source.sheets if meaning(sheet.name or "", SHEETS) == kind]
    sheets = named or [sheet for sheet in source.sheets if kind_of(sheet) == kind]
    if kind == "shop" and len(sheets) > 1:
        sheets = [sheet for sheet in sheets if not is_order(source, sheet)]
    if len(sheets) > 1:
        raise InputError(
            f"{source.path}: sheets {', '.join(repr(sheet.name) for sheet in sheets)} could each be the {kind}. "
            f"Rename one to {kind!r}, or give it as {source.path.name}#{sheets[0].name}"
        )
    visible = [s for s in source.sheets if not s.is_hidden and s.head and kind_of(s) in (kind, None)]
    if sheets and sheets[0].is_hidden and visible:
        warn(
            f"{source.path}: the hidden sheet {sheets[0].name!r} is taken for the {kind}, and not the visible "
            f"{visible[0].name!r}. For that one, give the file as {source.path.name}#{visible[0].name}"
        )
    return sheets[0] if sheets else None


def require_sheet(source: Source, kind: str) -> Sheet:
    if sheet := source.chosen or find_sheet(source, kind):
        return sheet
    filled = [sheet for sheet in source.sheets if sheet.head]
    if sheet := next((sheet for sheet in filled if plant_kind(sheet) == kind), None):
        return sheet
    if len(filled) == 1 and (kind not in COLUMNS or not kind_of(filled[0])):
        return filled[0]  # its reader will say what the header lacks
    if kind not in COLUMNS:
        raise InputError(
            f"{source.path}: no sheet named {kind!r} has the columns {', '.join(NEEDED.get(kind, ['job']))}"
        )
    raise InputError(f"{source.path}: no sheet is named {kind!r} or has the columns {', '.join(COLUMNS[kind])}")


def report_unread(source: Source, shop: Sheet) -> None:
    for sheet in source.sheets:
        if sheet is not shop and sheet.head and not kind_of(sheet) and not is_order(source, sheet):
            cause = "its name and header are those of no table that is known"
            if kind := named_kind(sheet):
                needed = NEEDED.get(kind, ("job", "due"))
                cause = f"its header lacks one of {', '.join(needed)}. Name it as in --column {kind}.{needed[0]}=TITLE"
            elif find_header(sheet, NEEDED["staff"], WORDS["staff"]):
                cause += ". If it says who works the machines, name it 'staff'"
            elif orders_products(sheet):
                cause += ". If it lists orders to plan, move its rows to the sheet 'jobs'"
            warn(f"{sheet.place()}: not read, as {cause}")


def is_order(source: Source, sheet: Sheet) -> bool:
    """An order's table looks like a shop, but an event names it."""
    events = [other for other in source.sheets if other is not sheet and kind_of(other) == "events"]
    return any(fold(cell) == fold(sheet.name or "\0") for other in events for row in other.rows() for cell in row.cells)
