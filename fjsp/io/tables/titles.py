"""What the title of a column suggests, in the words of papers and of ERP exports."""

import re
from functools import lru_cache
from typing import NamedTuple

from fjsp.io.tables.units import OTHER_TIMES, split_title
from fjsp.io.tables.words import HEADERS, bare, index, meaning, word_set

JOB, OPERATION, MACHINE, TIME, IGNORE = "job", "operation", "machine", "time", "ignore"
RELEASE, DUE, WEIGHT, QUANTITY, FAMILY, SETUP = FIELD_NAMES = "release", "due", "weight", "quantity", "family", "setup"
WAIT = "wait"  # after an operation, so only a shop has it, and no table of jobs
AFTER, NEEDS = "after", "needs"  # the operations of its job that one waits for, and the other jobs
NAME = "name"  # of an operation, beside its number
UNIT, BASE = "unit", "base quantity"  # columns that say what a row's times are in, and for how many pieces
NOTE, OF_JOB, OF_OPERATION = "note", "of the job", "of the operation"  # columns that are no machines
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
# "Queue time" and "waiting time" pass before an operation. A process, such as "drying", may also name a machine.
_WAITS = index({WAIT: "wait waits waittime waitafter waittimeafter postoperationwait 等待 等待时间 等待時間"})
_PROCESSES = "cooling cooldown drying curing resting 冷却 冷卻 干燥 乾燥 晾干 固化 静置"
_WAITS |= {process + end: WAIT for process in _PROCESSES.split() for end in ("", "time", "时间", "時間")}
_WAITS |= index({WAIT: "cooltime drytime curetime"})
LINKS = index(
    {
        AFTER: "after afteroperation afteroperations afterop predecessor predecessors predecessoroperation "
        "predecessoroperations precedingoperation precedingoperations 紧前工序 前置工序",
        NEEDS: "needs needsjob needsjobs needsorder needsorders requiredjobs requiredorders 前置订单 前置工单",
    }
)
# A lower rank is a surer word. Rank 0 is for the words of `HEADERS`, which name the column beyond doubt.
ORDER, PRODUCT, FALLBACK = 2, 3, 4
_STEMS = {
    (JOB, 1): "job part workpiece",
    (JOB, ORDER): "order workorder wo productionorder prodorder manufacturingorder mo shoporder joborder jobcard "
    "订单 订单号 工单 工单号 生产订单",
    (JOB, PRODUCT): "product item material article sku lot batch 产品 零件",
    (JOB, FALLBACK): "routing route task",
    (OPERATION, 1): "operation op oper opn step sequence seq opseq operseq operationseq operationsequence opsequence "
    "routingstep routingseq routingsequence routingoperation routestep stepseq taskseq tasksequence operationorder "
    "processstep 工序名称 工步 顺序",
    (OPERATION, 2): "stage process activity position pos",
    (MACHINE, 1): "machine machines mach workcenter workcentre workctr wc resource resources workstation station "
    "workcenters workcentres workstations "
    "equipment machinecenter machinecentre eligiblemachines alternativemachines candidatemachines "
    "availablemachines possiblemachines machineoptions machinelist 可选机器 可用机器 可选设备 工作中心 资源",
    (TIME, 1): "time times duration durations processingtime processingtimes processtime proctime ptime pt runtime "
    "run runningtime cycletime machinetime machiningtime operationtime optime standardtime stdtime worktime "
    "productiontime tasktime taskduration processingduration minutes hours seconds 标准工时 加工时长",
    (TIME, 2): "expectedduration defaultduration plannedduration plannedtime estimatedtime",
    (OF_JOB, 1): "release releasedate releasetime releasedat ready readytime arrival arrivaltime arrivaldate duetime "
    "dueat duedate due deadline deliverydate date startdate enddate finishdate orderdate weight jobweight penalty "
    "priority prio quantity qty orderqty orderquantity lotsize batchsize pieces demand customer client family "
    "释放时间 到达时间 权重 批量",
    (OF_OPERATION, 1): "setup setuptime setups changeover changeovertime queuetime movetime waittime transporttime "
    "leadtime labortime labourtime totaltime cost operator 准备时间 换型时间",
    (BASE, 1): "basequantity baseqty basisquantity basisqty basismenge 基本数量",
}
_WORDS = {stem: key for key, stems in _STEMS.items() for stem in stems.split()}
_DESCRIPTIONS = word_set("name desc opshorttext workdescription 名称 描述 说明 工序描述 工序说明 工序内容")
_RATES = {"", "rate", "runrate", "productionrate", "output", "throughput", "speed"}  # times, where the unit is a rate
_OF_UNITS = re.compile(r"(.*?)(?:of)?(?:units?|uom|unitofmeas(?:ure|urement)?|einheit|单位|單位)(?:code)?")
_IDS = "id|ids|no|nr|num|number|code|index|idx|ref"
_UNITS = "(?:in)?(?:minutes|mins|min|hours|hrs|hr|h|seconds|secs|sec|s)|per(?:piece|part|unit|pc|item)"
_ENDING = re.compile(rf"(?P<stem>.+?)(?:(?:{_IDS})|(?P<name>name|description|desc|text)|(?P<unit>(?:{_UNITS}){{1,2}}))")


class Title(NamedTuple):
    role: str
    rank: int
    is_name: bool = False  # a name, which stands back for an id


@lru_cache(maxsize=4_096)
def title_of(text: str) -> Title | None:
    word, sure = bare(text), meaning(text, HEADERS)
    stem, unit = split_title(text)
    if unit.is_rate and stem in _RATES:
        return Title(TIME, 2)
    if sure in (JOB, OPERATION, MACHINE, TIME):
        return Title(sure, int(word in ("part", "workpiece")), word.endswith(("name", "名称")))
    if word in _WORDS:
        return Title(*_WORDS[word], word.endswith("名称"))
    if field := field_of(text):
        return Title(OF_OPERATION if field in (SETUP, WAIT) else OF_JOB, 1)
    if sure == "aside":
        return Title(NOTE, 0)
    if (split := _ENDING.fullmatch(word)) and split["stem"] in _WORDS:
        role, rank = _WORDS[split["stem"]]
        if not split["unit"] or role in (TIME, OF_OPERATION, OF_JOB):
            return Title(role, rank, bool(split["name"]))
    if unit and stem in _WORDS and _WORDS[stem][0] in (TIME, OF_OPERATION):
        return Title(*_WORDS[stem])
    if unit.time and unit.pieces and not stem:  # such as "Minutes per piece"
        return Title(TIME, 2)
    return None if unit_title_stem(text) is None else Title(UNIT, 1)


def field_of(text: str) -> str | None:
    """The term, set-up, family or wait that a title names."""
    stem, unit = split_title(text)
    if unit.is_rate:
        return None
    if meaning(text, _WAITS) or (unit and stem in _WAITS):  # but not "wait (before)", nor "wait per piece"
        return None if unit.pieces or unit.unknown not in ("", *OTHER_TIMES) else WAIT
    return meaning(text, FIELDS) or (FIELDS[stem] if unit and FIELDS.get(stem) in (SETUP, RELEASE, DUE) else None)


def link_of(text: str) -> str | None:
    """With a unit, as in "After (h)", the title names a time."""
    return None if split_title(text)[1].has_scale else meaning(text, LINKS)


def may_name_a_machine(text: str) -> bool:
    """Of a wait's title: "Drying" may be a machine, as "Wait" is not."""
    return not bare(text).startswith(("wait", "postoperation", "等待"))


def unit_title_stem(text: str) -> str | None:
    """Of a column of units: the times that it names, as "Setup unit" does, or "" if none. None for other titles."""
    found = _OF_UNITS.fullmatch(bare(text))
    if not found:
        return None
    stem = "time" if found[1] in ("zeit", "时间", "時間", "工时") else found[1]
    names_times = _WORDS.get(stem, ("",))[0] in (TIME, OF_OPERATION) or stem in (
        "",
        "mtbf",
        "mttr",
        "travel",
        "traveltime",
        *_WAITS,
    )
    return stem if names_times and stem != "cost" else None


def names_the_work(text: str) -> bool:
    """Whether a column beside the operation's number says what is done."""
    title, word = title_of(text), bare(text)
    is_operation = title is not None and title.role == OPERATION
    return (
        is_operation
        or re.fullmatch(r"task(name|description|desc)?|description|(operation)?shorttext", word) is not None
    )


def describes_an_operation(text: str) -> bool:
    return names_the_work(text) or bare(text) in _DESCRIPTIONS


def may_describe_a_job(text: str) -> bool:
    """Of a title that `describes_an_operation`, but does not say so."""
    return bare(text) in ("description", "shorttext", "name", "desc", "名称", "描述", "说明")


def is_product(text: str) -> bool:
    """Whether a title names what is made, and not the order for it."""
    title = title_of(text)
    is_part = bare(text).startswith(("part", "workpiece"))
    return title is not None and title.role == JOB and (title.rank >= PRODUCT or is_part)


def may_be_operation(text: str) -> bool:
    """ "Order", "routing" and "task" name the job in some tables, and the place within a job in others."""
    return re.fullmatch(rf"(order|routing|route|task)({_IDS}|name|description|desc)?", bare(text)) is not None
