"""The words that people put in headers and cells, in any letter case, in English and Chinese."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache

from fjsp.model.errors import InputError, suggestion
from fjsp.model.names import natural_order

_HEADERS = {
    "job": "job jobs jobid jobname jobno jobnumber part workpiece 工件 工件号 工件號 工件编号 工件名称 作业 作業",
    "operation": "operation operations op opno operationno operationid operationnumber step "
    "工序 工序号 工序號 工序编号",
    "machine": "machine machines machineid machinename machineno "
    "机器 機器 机床 機床 设备 設備 机器号 机器编号 设备编号 加工机器",
    "time": "time at duration processingtime 时间 時間 时刻 加工时间 加工時間 工时 发生时间",
    "processing_power": "processingpower processing workingpower 加工功率 工作功率 运行功率 负载功率 加工能耗",
    "idle_power": "idlepower idle standbypower 空载功率 空載功率 空闲功率 空閒功率 待机功率 空转功率 空载能耗 空闲能耗",
    "event": "event events eventtype 事件 事件类型",
    "target": "target 对象 對象 目标",
    "until": "until 直到 截止 截止时间 恢复时间 修复时间",
    "start": "start starttime 开始 开始时间",
    "end": "end endtime 结束 结束时间",
    "status": "status 状态",
    "times": "times",
    "terms": "terms",
    "start_at": "startat",
    "end_at": "endat",
    "aside": "note notes remark remarks comment comments description name due duedate deadline quantity qty priority "
    "total sum 备注 備註 说明 名称 工序名称 交货期 数量 优先级 合计",
}
_EVENTS = {
    "breakdown": "breakdown failure down machinedown machinebreakdown machinefailure 故障 机器故障 機器故障 停机",
    "up": "up machineup repaired machinerepaired restored 恢复 修复",
    "order": "order rushorder 订单 插单 紧急插单",
    "hold": "hold 暂停 延迟",
    "cancel": "cancel cancelled canceled 取消",
    "finish": "finish finished 完工",
    "replan": "replan reschedule 重排",
}
_SHEETS = {
    "shop": "shop 车间 車間 加工时间",
    "power": "power 功率 能耗",
    "events": "events 事件",
    "schedule": "schedule 调度",
    "notes": "notes help readme about 说明",
}
_BLANKS = {"", "-", "--", "—", "——", "–", "−", "―", "‐", "/", "x", "×", "inf", "infinity", "∞"}
_BLANKS |= {"n/a", "n.a.", "na", "nan", "null"}
_NUMBER = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]{1,2})?")
_ESCAPED_SPACE = re.compile("_x000[9AD]_", re.IGNORECASE)  # how a workbook stores a tab or a line break


def index(words: dict[str, str]) -> dict[str, str]:
    return {word: meaning for meaning, spellings in words.items() for word in spellings.split()}


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


WORKER_EVENTS = index({"breakdown": "absent absence sick away 缺勤 请假", "up": "back returned 返岗"})
HEADERS, EVENTS, SHEETS = index(_HEADERS), index(_EVENTS) | WORKER_EVENTS, index(_SHEETS)


def tidy(text: str) -> str:
    """Without stray spaces, visible or not."""
    return single_spaced(_ESCAPED_SPACE.sub(" ", text) if "_" in text else text)


def single_spaced(text: str) -> str:
    return " ".join(text.replace("\u200b", "").replace("\ufeff", "").split())


@lru_cache(maxsize=65_536)
def fold(text: str) -> str:
    """The form in which two spellings of a name are equal."""
    return unicodedata.normalize("NFKC", tidy(text)).casefold()


@lru_cache(maxsize=4_096)
def bare(text: str) -> str:
    """A title without its unit, spaces and signs."""
    return re.sub(r"[\s_.#:*-]", "", re.split(r"[(\[/]", fold(text[:200]))[0])


def is_number(text: str) -> bool:
    return len(text) <= 100 and _NUMBER.fullmatch(text) is not None


def meaning(text: str, words: Mapping[str, str]) -> str | None:
    """What a word stands for. A unit may follow it, and it may be given in two languages."""
    word = bare(text)
    halves = re.fullmatch(r"([a-z]+)([^a-z]+)|([^a-z]+)([a-z]+)", word)
    both = {words.get(half) for half in halves.groups() if half} if halves else set()
    return words.get(word) or (both.pop() if len(both) == 1 else None)


def is_blank(text: str) -> bool:
    """Whether a cell says "none": the machine cannot run the operation, or is never repaired."""
    return fold(text) in _BLANKS


def is_infinite(text: str) -> bool:
    """Such a cell is blank among an operation's times, but not where a blank means 0 or 100%."""
    return fold(text) in ("inf", "infinity", "∞")


class Names:
    """Finds a known name, however its case and spaces are typed."""

    def __init__(self, kind: str, names: Iterable[str] = ()) -> None:
        self.kind = kind
        self._exact = dict.fromkeys(names)
        self._folded = {fold(name): name for name in reversed(self._exact)}

    def __len__(self) -> int:
        return len(self._exact)

    def __contains__(self, name: object) -> bool:
        return name in self._exact

    def __iter__(self) -> Iterator[str]:
        return iter(self._exact)

    def in_natural_order(self) -> list[str]:
        return sorted(self._exact, key=natural_order)

    def get(self, name: str) -> str | None:
        return name if name in self._exact else self._folded.get(fold(name))

    def add(self, name: str) -> str:
        """The name's first spelling."""
        if known := self.get(name):
            return known
        self._exact[name], self._folded[fold(name)] = None, name
        return name

    def find(self, name: str) -> str:
        if not name:
            raise InputError(f"the {self.kind} is missing")
        if known := self.get(name):
            return known
        raise InputError(f"unknown {self.kind} {name[:60]!r}. {suggestion(name, self._exact)}")
