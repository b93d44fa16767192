"""The titles of a plant's tables, and which of them a sheet holds."""

from fjsp.io.tables.sheet import Row, Sheet
from fjsp.io.tables.titles import DUE, FIELD_NAMES, FIELDS, JOB, MACHINE, OPERATION, TIME, title_of
from fjsp.io.tables.vocabulary import Vocabulary, find_header
from fjsp.io.tables.words import HEADERS, bare, fold, index, meaning

PRODUCT = "product"
_MACHINE = {word: name for word, name in HEADERS.items() if name == MACHINE} | {"resource": MACHINE}
_GROUPS = "group machinegroup resourcegroup 组 设备组"
_ANY_MACHINE = _MACHINE | index({MACHINE: _GROUPS})  # a group may stand wherever a machine does
_SPAN = index(
    {
        "from": "from start begin starttime startdate fromdate fromtime 开始 开始时间 从",
        "until": "until to end endtime enddate todate totime 结束 结束时间 到 直到",
    }
)
_WORDS = {
    "changeovers": _ANY_MACHINE
    | index(
        {
            "from": "from fromfamily familyfrom fromproduct before previous 从 前",
            "to": "to tofamily familyto toproduct after next 到 后",
            "time": "time duration minutes hours changeover changeovertime setup setuptime 时间 换型时间",
        }
    ),
    "shifts": _ANY_MACHINE | _SPAN | index({"days": "days day weekday weekdays 星期"}),
    "closed": _ANY_MACHINE | _SPAN,
    "machines": _MACHINE | index({"group": _GROUPS}),
    "failures": _ANY_MACHINE
    | index(
        {
            "mtbf": "mtbf mttf meantimebetweenfailures meantimetofailure 平均故障间隔 平均故障间隔时间 平均无故障时间",
            "mttr": "mttr meantimetorepair meanrepairtime 平均修复时间 平均维修时间",
            "mtbf_cv": "mtbfcv",
            "mttr_cv": "mttrcv",
        }
    ),
}
WORDS = {kind: Vocabulary(kind, words, (MACHINE,)) for kind, words in _WORDS.items()} | {
    "jobs": Vocabulary("jobs", FIELDS, (JOB, PRODUCT)),
    "settings": Vocabulary(None, index({"setting": "setting settings option parameter 设置", "value": "value 值"})),
}
NEEDED = {
    "changeovers": ("from", "to", "time"),
    "shifts": ("days", "from", "until"),
    "closed": ("from", "until"),
    "machines": ("machine", "group"),
    "failures": ("machine", "mtbf", "mttr"),
    "settings": ("setting", "value"),
}
_SHEETS = index({kind: f"{kind} {kind.removesuffix('s')}" for kind in WORDS})
_ORDERS = index({"jobs": "orders workorders productionorders 订单 工单"})  # such a sheet may also be a shop


def named_kind(sheet: Sheet) -> str | None:
    return meaning(sheet.name or "", _SHEETS)


def plant_kind(sheet: Sheet) -> str | None:
    """By its name, if its header agrees. A sheet of such a name may also hold the shop or the powers.

    A header that lacks only the job or the machine agrees, so that its reader asks for that column.
    """
    kind = named_kind(sheet)
    if kind == "jobs" or meaning(sheet.name or "", _ORDERS):
        header = jobs_header(sheet) or (find_header(sheet, (DUE,), WORDS["jobs"]) if kind else None)
        return "jobs" if header and not _is_a_shops(header, strictly=kind is None) else None
    if kind == "machines":
        return kind if machines_header(sheet) or find_header(sheet, ("group",), WORDS[kind]) else None
    fits = kind and find_header(sheet, NEEDED[kind], WORDS[kind])
    return kind if fits or (kind == "changeovers" and matrix_header(sheet)) else None


def _is_a_shops(header: Row, strictly: bool) -> bool:
    sure = {meaning(cell, HEADERS) for cell in header.cells}
    likely = {title.role for title in map(title_of, header.cells) if title}
    return bool((likely if strictly else sure) & {OPERATION, MACHINE, TIME}) or {MACHINE, TIME} <= likely


def jobs_header(sheet: Sheet) -> Row | None:
    """It names the job, and a term or the product."""
    for row in sheet.head:
        roles = set(WORDS["jobs"].roles(sheet, row))
        names = sum(bool(title and title.role == JOB) for title in map(title_of, row.cells))
        if JOB in roles and (roles & {*FIELD_NAMES, PRODUCT} or names > 1):
            return row
    return None


def machines_header(sheet: Sheet) -> Row | None:
    """It names the machine, and its group. A work centre beside a machine is the group."""
    for row in sheet.head:
        roles = WORDS["machines"].roles(sheet, row)
        if MACHINE in roles and ("group" in roles or roles.count(MACHINE) > 1 and any(map(is_work_centre, row.cells))):
            return row
    return None


def is_work_centre(title: str) -> bool:
    return bare(title).startswith(("workcent", "workctr", "wc", "工作中心"))


def matrix_header(sheet: Sheet) -> Row | None:
    """The row of families above a from–to matrix. Its corner says "from", or some of them also name rows."""
    for at, row in enumerate(sheet.head):
        corner = matrix_corner(row)
        labels = {fold(below.cell(corner)) for below in sheet.head[at + 1 :]} - {""}
        families = set(map(fold, row.cells[corner + 1 :])) - {"", fold(row.cell(corner))}
        if families and (families & labels or "from" in fold(row.cell(corner))) and "to" not in families:
            return row
    return None


def matrix_corner(header: Row) -> int:
    """The column of the rows' families, which a column of machines may precede."""
    first = next(column for column, cell in enumerate(header.cells) if cell)
    if (title := title_of(header.cell(first))) and title.role == MACHINE or meaning(header.cell(first), _ANY_MACHINE):
        return first + 1
    word = fold(header.cell(first))
    return first if first == 0 or "from" in word or "family" in word else first - 1
