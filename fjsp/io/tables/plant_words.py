"""The titles of a plant's tables, and which of them a sheet holds."""

from fjsp.io.tables.progress_words import PROGRESS_WORDS
from fjsp.io.tables.sheet import Row, Sheet
from fjsp.io.tables.titles import (
    DUE,
    FIELD_NAMES,
    FIELDS,
    JOB,
    LINKS,
    MACHINE,
    NEEDS,
    OPERATION,
    TIME,
    is_product,
    title_of,
)
from fjsp.io.tables.vocabulary import Roles, Vocabulary, find_header
from fjsp.io.tables.words import HEADERS, bare, fold, index, meaning
from fjsp.io.tables.worker_words import STAFF_TITLES, WORKER_WORD, WithWorkers
from fjsp.model.jobs import WORKER

PRODUCT, CAPACITY, SPEED = "product", "capacity", "speed"
_MACHINE = {word: name for word, name in HEADERS.items() if name == MACHINE} | {"resource": MACHINE}
_GROUPS = "group machinegroup resourcegroup 组 设备组"
_ANY_MACHINE = _MACHINE | index({MACHINE: _GROUPS})  # a group may stand wherever a machine does
_ANYONE = _ANY_MACHINE | WORKER_WORD | index({MACHINE: "machineorworker workerormachine"})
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
    "travel": index(
        {
            "from": "from origin source frommachine machinefrom fromgroup fromworkcenter fromworkcentre fromresource "
            "fromstation 从 起点 起始机器 起始设备",
            "to": "to destination tomachine machineto togroup toworkcenter toworkcentre toresource "
            "tostation 到 终点 目标机器 目标设备",
            "time": "time duration minutes hours travel traveltime transport transporttime transportationtime "
            "transfertime movetime 时间 运输时间 搬运时间 转运时间",
        }
    ),
    "shifts": _ANYONE | _SPAN | index({"days": "days day weekday weekdays daysordate dayordate 星期"}),
    "closed": _ANYONE | _SPAN,
    "staff": _ANY_MACHINE | WORKER_WORD | STAFF_TITLES,
    "machines": _MACHINE
    | index({"group": _GROUPS, CAPACITY: "capacity 产能 容量", SPEED: "speed speed% speedfactor relativespeed 速度"}),
    "failures": _ANYONE
    | index(
        {
            "mtbf": "mtbf mttf meantimebetweenfailures meantimetofailure 平均故障间隔 平均故障间隔时间 平均无故障时间",
            "mttr": "mttr meantimetorepair meanrepairtime 平均修复时间 平均维修时间",
            "mtbf_cv": "mtbfcv",
            "mttr_cv": "mttrcv",
        }
    ),
}
WORDS = {
    kind: (WithWorkers if WORKER in words else Vocabulary)(kind, words, (MACHINE,)) for kind, words in _WORDS.items()
} | {
    "travel": Vocabulary("travel", _WORDS["travel"]),
    "jobs": Vocabulary("jobs", FIELDS | {word: NEEDS for word, role in LINKS.items() if role == NEEDS}, (JOB, PRODUCT)),
    "progress": PROGRESS_WORDS,
    "settings": Vocabulary(None, index({"setting": "setting settings option parameter 设置", "value": "value 值"})),
}
NEEDED = {
    "changeovers": ("from", "to", "time"),
    "travel": ("from", "to", "time"),
    "shifts": ("days", "from", "until"),
    "closed": ("from", "until"),
    "machines": ("machine", "group"),
    "failures": ("machine", "mtbf", "mttr"),
    "staff": ("worker", "machine"),
    "progress": ("job", "operation"),
    "settings": ("setting", "value"),
}
_SHEETS = index({kind: f"{kind} {kind.removesuffix('s')}" for kind in WORDS})
_SHEETS |= index({"travel": "traveltime traveltimes transporttime transporttimes 运输时间", "progress": "进度 進度"})
_SHEETS |= index({"staff": "worker workers 人员 工人"})
_ORDERS = index({"jobs": "orders workorders productionorders 订单 工单"})  # such a sheet may also be a shop


def named_kind(sheet: Sheet) -> str | None:
    return meaning(sheet.name or "", _SHEETS)


def plant_kind(sheet: Sheet) -> str | None:
    """By its name, if its header agrees. A sheet of such a name may also hold the shop or the powers.

    A header that lacks only the job or the machine agrees, so that its reader asks for that column.
    """
    kind = named_kind(sheet)
    if kind == "progress":
        return kind
    if kind == "jobs" or meaning(sheet.name or "", _ORDERS):
        header = jobs_header(sheet) or (find_header(sheet, (DUE,), WORDS["jobs"]) if kind else None)
        return "jobs" if header and not _is_a_shops(header, strictly=kind is None) else None
    if kind == "machines":
        return kind if machines_header(sheet) or find_header(sheet, ("group",), WORDS[kind]) else None
    if kind in ("changeovers", "travel"):
        return kind if find_header(sheet, NEEDED[kind], WORDS[kind]) or matrix_header(sheet, kind) else None
    if kind == "staff":
        header = find_header(sheet, NEEDED[kind], WORDS[kind])
        return kind if header and not _names_work(header) else None
    if kind == "failures":
        return kind if failures_header(sheet) else None
    return kind if kind and find_header(sheet, NEEDED[kind], WORDS[kind]) else None


def failures_header(sheet: Sheet) -> Row | None:
    """A table of absences alone has no column of machines."""
    needed, words = NEEDED["failures"], WORDS["failures"]
    return find_header(sheet, needed, words) or find_header(sheet, (WORKER, *needed[1:]), words)


def _is_a_shops(header: Row, strictly: bool) -> bool:
    sure = {meaning(cell, HEADERS) for cell in header.cells}
    likely = {title.role for title in map(title_of, header.cells) if title}
    return bool((likely if strictly else sure) & {OPERATION, MACHINE, TIME}) or {MACHINE, TIME} <= likely


def jobs_header(sheet: Sheet) -> Row | None:
    """It names the job, and a term, the product or the customer."""
    for row in sheet.head:
        roles = set(WORDS["jobs"].roles(sheet, row))
        names = sum(bool(title and title.role == JOB) for title in map(title_of, row.cells))
        has_customers = any(bare(cell).startswith(("customer", "client", "客户")) for cell in row.cells)
        if JOB in roles and (roles & {*FIELD_NAMES, PRODUCT, NEEDS} or names > 1 or has_customers):
            return row
    return None


def orders_products(sheet: Sheet) -> bool:
    """Whether it lists orders by their products, with no operations of their own."""
    header = jobs_header(sheet)
    return bool(header and any(map(is_product, header.cells)) and not _is_a_shops(header, strictly=True))


def machines_header(sheet: Sheet) -> Row | None:
    """It names the machine, and its group, capacity or speed. A shop may have the last two as well."""
    for row in sheet.head:
        roles = WORDS["machines"].roles(sheet, row)
        if MACHINE in roles and names_groups(row, roles):
            return row
        if MACHINE in roles and {CAPACITY, SPEED} & set(roles) and not _names_work(row):
            return row
    return None


def names_groups(header: Row, roles: Roles) -> bool:
    """A work centre beside a machine is the group."""
    return "group" in roles or (roles.count(MACHINE) > 1 and any(map(is_work_centre, header.cells)))


def _names_work(header: Row) -> bool:
    likely = {title.role for title in map(title_of, header.cells) if title}
    return TIME in likely and bool(likely & {JOB, OPERATION})


def is_work_centre(title: str) -> bool:
    return bare(title).startswith(("workcent", "workctr", "wc", "工作中心"))


def matrix_header(sheet: Sheet, kind: str) -> Row | None:
    """The row of names above a from–to matrix. Its corner says "from", or some of them also name rows."""
    if find_header(sheet, ("from", "to"), WORDS[kind]) and kind == "travel":  # rows of pairs, which lack their time
        return None
    for at, row in enumerate(sheet.head):
        corner = matrix_corner(row, kind)
        labels = {fold(below.cell(corner)) for below in sheet.head[at + 1 :]} - {""}
        names = set(map(fold, row.cells[corner + 1 :])) - {"", fold(row.cell(corner))}
        if names and (names & labels or "from" in fold(row.cell(corner))) and "to" not in names:
            return row
    return None


def matrix_corner(header: Row, kind: str) -> int:
    """The column of the rows' names. In changeovers, a column of machines may precede it."""
    first = next(column for column, cell in enumerate(header.cells) if cell)
    if (title := title_of(header.cell(first))) and title.role == MACHINE or meaning(header.cell(first), _ANY_MACHINE):
        return first + (kind == "changeovers")
    word = fold(header.cell(first))
    return first if first == 0 or "from" in word or "family" in word else first - 1
