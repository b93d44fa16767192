"""What the title of a shop's column suggests, in the words of papers and of ERP exports."""

import re
from typing import NamedTuple

from fjsp.io.layouts.options import JOB, MACHINE, OPERATION, TIME
from fjsp.io.tables.plant_words import FIELDS, SETUP
from fjsp.io.tables.words import HEADERS, bare, meaning

NOTE, OF_JOB, OF_OPERATION = "note", "of the job", "of the operation"  # columns that are no machines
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
    "equipment machinecenter machinecentre eligiblemachines alternativemachines candidatemachines "
    "availablemachines possiblemachines machineoptions machinelist 可选机器 可用机器 可选设备 工作中心 资源",
    (TIME, 1): "time times duration durations processingtime processingtimes processtime proctime ptime pt runtime "
    "run runningtime cycletime machinetime machiningtime operationtime optime standardtime stdtime worktime "
    "productiontime tasktime taskduration processingduration minutes hours seconds 标准工时 加工时长",
    (OF_JOB, 1): "release releasedate releasetime releasedat ready readytime arrival arrivaltime arrivaldate duetime "
    "dueat duedate due deadline deliverydate date startdate enddate finishdate orderdate weight jobweight penalty "
    "priority prio quantity qty orderqty orderquantity lotsize batchsize pieces demand customer client family "
    "释放时间 到达时间 权重 批量",
    (OF_OPERATION, 1): "setup setuptime setups changeover changeovertime queuetime movetime waittime transporttime "
    "leadtime labortime labourtime totaltime cost unit uom operator 准备时间 换型时间",
}
_WORDS = {stem: key for key, stems in _STEMS.items() for stem in stems.split()}
_IDS = "id|ids|no|nr|num|number|code|index|idx|ref"
_UNITS = "(?:in)?(?:minutes|mins|min|hours|hrs|hr|h|seconds|secs|sec|s)|per(?:piece|part|unit|pc|item)"
_ENDING = re.compile(rf"(?P<stem>.+?)(?:(?:{_IDS})|(?P<name>name|description|desc|text)|(?P<unit>(?:{_UNITS}){{1,2}}))")


class Title(NamedTuple):
    role: str
    rank: int
    is_name: bool = False  # a name, which stands back for an id


def title_of(text: str) -> Title | None:
    word, sure = bare(text), meaning(text, HEADERS)
    if sure in (JOB, OPERATION, MACHINE, TIME):
        return Title(sure, int(word in ("part", "workpiece")), word.endswith(("name", "名称")))
    if word in _WORDS:
        return Title(*_WORDS[word], word.endswith("名称"))
    if field := meaning(text, FIELDS):
        return Title(OF_OPERATION if field == SETUP else OF_JOB, 1)
    if sure == "aside":
        return Title(NOTE, 0)
    if (split := _ENDING.fullmatch(word)) and split["stem"] in _WORDS:
        role, rank = _WORDS[split["stem"]]
        if not split["unit"] or role in (TIME, OF_OPERATION, OF_JOB):
            return Title(role, rank, bool(split["name"]))
    return None


def may_be_operation(text: str) -> bool:
    """ "Order", "routing" and "task" name the job in some tables, and the place within a job in others."""
    return re.fullmatch(rf"(order|routing|route|task)({_IDS}|name|description|desc)?", bare(text)) is not None
