"""The titles that name a worker, and the words for what one does."""

import re
from functools import lru_cache
from typing import NamedTuple

from fjsp.io.tables.units import split_title
from fjsp.io.tables.vocabulary import Vocabulary
from fjsp.io.tables.words import bare, fold, index
from fjsp.model.jobs import WORKER
from fjsp.model.staff import DUTIES, RUNNING, SETTING_UP

DUTY = "for"
_TITLE = re.compile(
    r"(?:(?P<own>worker|工人)|operator|employee|person|personnel|staff|staffmember|操作员|操作工|操作者|员工|人员)"
    r"(?:(?P<plural>s)|(?P<id>id|no|nr|number|code|编号|号)|(?P<name>names?|姓名))?"
)
_DUTIES = {
    word: duties
    for duties, words in {
        (SETTING_UP,): "setup setups set setting settingup setsup setter changeover changeovers 准备 调机 换型",
        (RUNNING,): "run runs running operate operates operating operation operator production 操作 加工 运行",
        DUTIES: "both all any 全部 两者",
    }.items()
    for word in words.split()
}
STAFF_TITLES = index({WORKER: "name who tool fixture 姓名", DUTY: "for duty duties role task does only 职责 角色 用途"})


class WorkerTitle(NamedTuple):
    """The surest sorts first."""

    is_loose: bool = True  # such as "Operator", under which an export may only note who did the work
    is_name: bool = True
    is_id: bool = False
    is_plural: bool = False


@lru_cache(maxsize=4_096)
def worker_title(text: str) -> WorkerTitle | None:
    """With a unit, as in "Operator (h)", the title names a time."""
    found = _TITLE.fullmatch(bare(text).replace("工人worker", WORKER).replace("worker工人", WORKER))
    if found is None or split_title(text)[1].has_scale:
        return None
    return WorkerTitle(not found["own"], bool(found["name"]), bool(found["id"]) or "#" in text, bool(found["plural"]))


def surest(titles: list[str], columns: list[int]) -> int | None:
    """Of several columns of workers, as an id beside a name."""
    return min(columns, key=lambda column: (worker_title(titles[column]) or (True, True, True))[:3], default=None)


def duties_of(cell: str) -> set[str] | None:
    """None for an unknown word. A cell may name both, as "set-up and run" does."""
    parts = re.split(r"[,;/+&、]|\band\b", fold(cell[:200]).replace("only", ""))
    found = [_DUTIES.get(word) for part in parts if (word := bare(part))]
    return None if None in found else {duty for duties in found for duty in duties or ()} or set(DUTIES)


class WithWorkers(Vocabulary):
    """Of a table that may have a column of workers."""

    def _own(self, cell: str) -> str | None:
        return super()._own(cell) or (WORKER if worker_title(cell) else None)


WORKER_WORD = {WORKER: WORKER}  # among a table's words, it lets --column give that role
