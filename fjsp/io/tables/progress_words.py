"""The titles and the statuses with which ERP systems report progress."""

import re
from functools import lru_cache

from fjsp.io.tables.units import PIECES, split_title
from fjsp.io.tables.vocabulary import Vocabulary
from fjsp.io.tables.words import fold, index, meaning
from fjsp.io.tables.worker_words import WORKER_WORD, worker_title
from fjsp.model.jobs import WORKER
from fjsp.model.progress import IS_DONE, IS_OPEN, IS_RUNNING

STATUS, DONE, REMAINING, LEFT = "status", "done", "remaining", "remaining_quantity"
ACTUAL_START, ACTUAL_END, ACTUAL_MACHINE, ACTUAL_WORKER = (
    "actual_start",
    "actual_end",
    "actual_machine",
    "actual_worker",
)
START, END = "start", "end"  # in an export, these may be planned
PROGRESS_ROLES = (STATUS, DONE, REMAINING, LEFT, ACTUAL_START, ACTUAL_END, ACTUAL_MACHINE, ACTUAL_WORKER)
# Work that has begun, but holds no machine now or still needs its set-up, is open. Dropped work has no state.
IS_BEGUN, IS_DROPPED = "begun", "dropped"


def _paired(firsts: str, seconds: str) -> str:
    """Each with each, in both orders."""
    return " ".join(f"{a}{b} {b}{a}" for a in firsts.split() for b in seconds.split()) + " "


def _dated(stems: str) -> str:
    return f"{stems} " + _paired(stems, "date time datetime at on")


_COUNTS = "qty quantity pieces pcs parts units"
_TITLES = index(
    {
        STATUS: _paired("status state", "operation op oper step task system")
        + "status state progress 状态 狀態 工序状态 工序狀態",
        DONE: _paired(_COUNTS, "done complete completed finished good confirmed produced made reported yield")
        + "done complete completed finished confirmedyield 完工数量 完成数量 已完成数量 合格数量 报工数量 良品数量",
        LEFT: _paired(_COUNTS, "remaining left open outstanding balance togo") + "剩余数量 未完成数量 未完工数量",
        REMAINING: _paired("remaining left", "time duration work runtime") + "remaining left 剩余 剩余时间 剩余工时",
        ACTUAL_START: _dated(_paired("actual act real", "start") + "started")
        + "实际开始 实际开始时间 实际开始日期 实际开工时间",
        ACTUAL_END: _dated(_paired("actual act real", "end finish completion") + "ended")
        + _paired("finished completed", "date time at on")
        + "实际结束 实际结束时间 实际结束日期 实际完成时间 实际完工时间",
        ACTUAL_MACHINE: _paired("actual used", "machine resource workcenter workcentre workstation equipment")
        + "ranon runningon 实际机器 实际设备",
        ACTUAL_WORKER: _paired("actual", "worker operator employee") + "doneby runby 实际工人 实际操作员",
        START: _dated("start begin") + "开始 开始时间 开始日期",
        END: _dated("end finish") + "结束 结束时间 结束日期",
    }
)
BARE_TITLES = {DONE: ("done", "complete", "completed", "finished"), REMAINING: ("remaining", "left", "剩余")}
_NO_REPORT = re.compile("%|percent|pct|plan|sched|target|计划")
_STATES = index(
    {
        IS_DONE: "done complete completed finished ended closed finallyconfirmed fullyconfirmed reportedasfinished "
        "technicallycomplete technicallycompleted delivered 完成 已完成 完工 已完工 结束 已结束 关闭 已关闭",
        IS_RUNNING: "running started inprogress progress inprocess wip workinprogress workinprocess inwork "
        "inproduction processing executing underway ongoing "
        "进行中 進行中 加工中 生产中 生產中 执行中 已开工 开工 已开始",
        IS_OPEN: "open released waiting notstarted notyetstarted unstarted ready pending queued inqueue planned "
        "firmplanned scheduled new created todo coming unreleased notreleased waitingforcomponents waitingformaterial "
        "waitingforanotherwo 未开始 未開始 未开工 待开工 待加工 待生产 等待 等待中 已下达 下达 已排产 计划 就绪",
        IS_BEGUN: "paused onhold hold held interrupted suspended stopped blocked partial partlyconfirmed "
        "partiallyconfirmed partlydone partiallydone partlycomplete partiallycomplete partiallycompleted "
        "setup insetup settingup setupstarted 暂停 暫停 已暂停 中断 挂起 部分完成 部分完工 部分报工 准备中 换型中",
        IS_DROPPED: "cancelled canceled deleted aborted skipped scrapped 取消 已取消 作废",
    }
)
# SAP lists several codes in a cell, such as "CNF PRT REL". The first of these that is among them counts.
_CODES = index({IS_DONE: "cnf teco clsd dlv", IS_DROPPED: "dlfl dlt", IS_BEGUN: "pcnf pdlv", IS_OPEN: "rel prel crtd"})
TICKS = index({IS_DONE: "yes y true x ✓ ✔ 是", IS_OPEN: "no n false 否"})  # under a title such as "Done"
STATE_WORDS = tuple(_STATES)


def letters(text: str) -> str:
    return re.sub(r"[\W\d_]", "", fold(text[:200]))


@lru_cache(maxsize=4_096)
def progress_role(title: str) -> str | None:
    """A share or a time that is done counts no pieces, and "Start (planned)" reports nothing."""
    if _NO_REPORT.search(fold(title)) or re.search("[0-9]", title):
        return None
    stem, unit = split_title(title)
    if role := _TITLES.get(letters(title)):
        return role
    role = meaning(title, _TITLES) or (_TITLES.get(stem) if unit.time or unit.before_colon else None)
    return None if role in (DONE, LEFT) and unit.has_scale and unit.unknown not in PIECES else role


@lru_cache(maxsize=4_096)
def state_of(cell: str) -> str | None:
    """A number may stand beside the word, as in "40 - Started"."""
    if "%" in cell:
        return None
    codes = fold(cell[:200]).replace(",", " ").split()
    by_code = (state for code, state in _CODES.items() if code in codes and max(map(len, codes)) <= 4)
    return _STATES.get(letters(cell)) or meaning(letters(cell), _STATES) or next(by_code, None)


class ProgressVocabulary(Vocabulary):
    def _own(self, cell: str) -> str | None:
        return progress_role(cell) or (WORKER if worker_title(cell) else None)


PROGRESS_WORDS = ProgressVocabulary("progress", _TITLES | WORKER_WORD, ("job", "operation", "machine"))
