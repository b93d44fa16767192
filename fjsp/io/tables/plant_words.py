"""The titles of a plant's tables, and which of them a sheet holds."""

from fjsp.io.tables.sheet import Row, Sheet
from fjsp.io.tables.words import HEADERS, fold, index, meaning

RELEASE, DUE, WEIGHT, QUANTITY, FAMILY, SETUP = FIELD_NAMES = "release", "due", "weight", "quantity", "family", "setup"
FIELDS = index(
    {
        RELEASE: "release releasedate releasetime releasedat ready readytime readydate arrival arrivaltime arrivaldate "
        "earlieststart 释放时间 到达时间 投产日期",
        DUE: "due duedate duetime dueat dueby deadline deliverydate 交货期 交期 交货日期",
        WEIGHT: "weight jobweight tardinessweight 权重",
        QUANTITY: "quantity qty orderqty orderquantity lotsize batchsize pieces 数量 批量",
        FAMILY: "family setupfamily productfamily partfamily 产品族",
        SETUP: "setup setuptime setups setupmin setupmins setupminutes setuphours setuphrs 准备时间",
    }
)
_MACHINE = {word: name for word, name in HEADERS.items() if name == "machine"} | {"resource": "machine"}
_SPAN = index(
    {"from": "from start begin starttime 开始 开始时间 从", "until": "until to end endtime 结束 结束时间 到 直到"}
)
_ORDER = "order orderno ordernumber orderid workorder wo productionorder 订单 订单号 工单 工单号"
WORDS = {
    "jobs": FIELDS | {word: name for word, name in HEADERS.items() if name == "job"} | index({"order": _ORDER}),
    "changeovers": _MACHINE
    | index(
        {
            "from": "from fromfamily before 从 前",
            "to": "to tofamily after 到 后",
            "time": "time duration minutes hours changeover changeovertime setup setuptime 时间 换型时间",
        }
    ),
    "shifts": _MACHINE | _SPAN | index({"days": "days day weekday weekdays 星期"}),
    "closed": _MACHINE | _SPAN,
    "machines": _MACHINE | index({"group": "group machinegroup workcenter workcentre 组 设备组 工作中心"}),
    "failures": _MACHINE
    | index(
        {
            "mtbf": "mtbf mtbfh mtbfhours mtbfmin mtbfdays mttf meantimebetweenfailures meantimetofailure "
            "平均故障间隔 平均故障间隔时间 平均无故障时间",
            "mttr": "mttr mttrh mttrhours mttrmin mttrdays meantimetorepair meanrepairtime 平均修复时间 平均维修时间",
            "mtbf_cv": "mtbfcv",
            "mttr_cv": "mttrcv",
        }
    ),
    "settings": index({"setting": "setting settings option parameter 设置", "value": "value 值"}),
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


def plant_kind(sheet: Sheet) -> str | None:
    """By its name, if its header agrees. A sheet of such a name may also hold the shop or the powers."""
    kind = meaning(sheet.name or "", _SHEETS)
    if kind == "jobs":
        header = jobs_header(sheet)
        of_a_shop = header and {meaning(cell, HEADERS) for cell in header.cells} & {"operation", "machine", "time"}
        return kind if header and not of_a_shop else None
    fits = kind and any(set(NEEDED[kind]) <= {meaning(cell, WORDS[kind]) for cell in row.cells} for row in sheet.head)
    return kind if fits or (kind == "changeovers" and matrix_header(sheet)) else None


def jobs_header(sheet: Sheet) -> Row | None:
    titled = ((row, {meaning(cell, WORDS["jobs"]) for cell in row.cells}) for row in sheet.head)
    return next((row for row, names in titled if names & {"job", "order"} and names & set(FIELD_NAMES)), None)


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
    if meaning(header.cell(first), _MACHINE):
        return first + 1
    word = fold(header.cell(first))
    return first if first == 0 or "from" in word or "family" in word else first - 1
