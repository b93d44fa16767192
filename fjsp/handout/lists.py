"""The page's work lists as HTML, day by day. A template would take several times as long over a large plan's rows."""

from collections.abc import Callable, Mapping
from functools import cache
from itertools import chain
from typing import NamedTuple

from markupsafe import Markup, escape

from fjsp.io.tables.clock_texts import remembering
from fjsp.io.work_lists import ABSENT, CLOSED, LEAVE, RUNNING, SET_UP, Line, filled, work_lists, worker_lists
from fjsp.model.clock import DAY, UNITS
from fjsp.model.measures import changes, other_setters
from fjsp.model.schedule import DOWN, PINNED, PLANNED, Key, Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER

_TITLES = {
    "setup": "Set-up",
    "setter": "Set up by",
    "start": "Start",
    "end": "End",
    "worker": "Run by",
    "task": "Task",
    "job": "Order",
    "part": "Part",
    "operation": "Operation",
    "quantity": "Qty",
    "due": "Due",
    "next": "Next",
}
_STOPS = {DOWN: "Down", CLOSED: "Closed", ABSENT: "Absent", LEAVE: "On leave"}
_LONG_WORD = 18  # characters, from which a name may break within a word


class WorkLists(NamedTuple):
    titles: dict[str, str]  # by the class of the column's cells
    rows: dict[str, Markup]  # by machine, or by worker
    size: int


class _Former(NamedTuple):
    """Who had a task in the plan before, where that was someone else."""

    operators: Mapping[Key | None, str] = {}
    setters: Mapping[Key | None, str] = {}


def page_lists(shop: Shop, schedule: Schedule, before: Schedule | None = None) -> WorkLists:
    return _as_html(shop, schedule, work_lists(shop, schedule), before)


def page_worker_lists(shop: Shop, schedule: Schedule, before: Schedule | None = None) -> WorkLists:
    return _as_html(shop, schedule, worker_lists(shop, schedule), before, but="worker")


def _former(before: Schedule, after: Schedule) -> _Former:
    pairs = ((old, new) for old, new in changes(before, after) if old.worker != new.worker)
    setters = other_setters(before, after).items()
    return _Former({new[:2]: old.worker for old, new in pairs}, {key: old for key, (old, _) in setters})


def _as_html(
    shop: Shop, schedule: Schedule, lists: dict[str, list[Line]], before: Schedule | None, but: str = ""
) -> WorkLists:
    lines = list(chain.from_iterable(lists.values()))
    used = filled(lines) - {but} | {"start", "end", "job", "operation"}
    titles = {field: title for field, title in _TITLES.items() if field in used}
    writer = _Writer(
        shop, schedule.now, list(titles), _former(before, schedule) if before and shop.workers else _Former()
    )
    return WorkLists(titles, {name: writer.rows(own) for name, own in lists.items()}, len(lines))


class _Writer:
    """Users' text reaches the HTML through `_safe` and `_order` alone."""

    def __init__(self, shop: Shop, now: float, fields: list[str], former: _Former) -> None:
        self.clock, self.now, self.fields, self.former = remembering(shop.clock), now, fields, former
        self._safe: Callable[[str], str] = cache(breakable)
        self._order: Callable[[str], str] = cache(_in_one_line)
        self._near = 5 * DAY / UNITS[shop.clock.unit or "min"]
        self._row = "".join(f"<td class=at-{field}>{{{field}}}" for field in fields)

    def rows(self, lines: list[Line]) -> Markup:
        upcoming = next((line for line in lines if line.status in (PLANNED, PINNED)), None)
        rows, last = [], ""
        for line in lines:
            day = self.clock.text(heading := max(line.begins, self.now)).rpartition(" ")[0]
            if day != last:
                rows.append(f'<tr class="day"><th colspan={len(self.fields)}>{day}')
            rows.append(self._work(line, day, heading, line is upcoming) if line.job else self._stop(line))
            last = day
        return Markup("\n".join(rows))

    def _stop(self, line: Line) -> str:
        since = f"from {self.clock.text(line.start)}, with no {'return' if line.worker else 'repair'} in sight"
        words = f"{_STOPS[line.status]} {since if line.end == NEVER else self.clock.span(line.start, line.end)}"
        return f'<tr class="stop"><td colspan={len(self.fields)}>{words}'

    def _work(self, line: Line, day: str, heading: float, is_next: bool) -> str:
        def when(time: float | None) -> str:
            """Within a few days of the heading, the weekday says enough."""
            words = "" if time is None else self.clock.text(time).removeprefix(f"{day} ")
            is_near = time is not None and " " in words and 0 < time - heading < self._near
            return f"{words[:3]} {words.rpartition(' ')[2]}" if is_near else words

        status = f" <em>{line.status}</em>" * (line.status != PLANNED)
        wait = f" <small>after a wait of {self.clock.length(line.wait)}</small>" if line.wait else ""
        cells = self._row.format(
            **self._crew(line),
            setup=when(line.setup),
            start=when(line.start),
            end=when(line.end),
            job=self._order(line.job or ""),
            part="" if line.part is None else self._safe(str(line.part)),
            operation=self._safe(_operation(line)) + status,
            quantity=" of ".join(f"{count:,.10g}" for count in (line.quantity, line.lot) if count is not None),
            due="" if line.due is None else self.clock.deadline(line.due).removesuffix(" 24:00"),
            next=self._safe(line.next or "") + wait,
        )
        look = ' class="next"' if is_next else f' class="{RUNNING}"' if line.status == RUNNING else ""
        return f"<tr{look}>{cells}"

    def _crew(self, line: Line) -> dict[str, str]:
        """The cells that say who does what."""

        def cell(name: str | None, former: Mapping[Key | None, str]) -> str:
            was = former.get(line.key)
            return self._order(name) + (f" <small>was {self._order(was)}</small>" if was else "") if name else ""

        operators, setters = self.former
        if not line.task:
            return {"worker": cell(line.worker, operators), "setter": cell(line.setter, setters), "task": ""}
        was = (setters if line.task == SET_UP else operators).get(line.key)
        taken_over = f" <small>taken over from {self._order(was)}</small>" if was else ""
        return {"task": self._order(f"{line.task.capitalize()} {line.machine}") + taken_over}


def _operation(line: Line) -> str:
    """A label such as "20 (Weld)" has the name already."""
    label = line.operation or ""
    return label if not line.name or label.endswith(f" ({line.name})") else f"{label} {line.name}"


def _in_one_line(name: str) -> str:
    """As HTML. A short name does not break at its spaces."""
    return f'<span class="short">{escape(name)}</span>' if " " in name and len(name) < _LONG_WORD else breakable(name)


def breakable(name: str) -> str:
    """As HTML. Only a long word may break, or a narrow column would take every name apart."""
    is_long = max(map(len, name.split()), default=0) >= _LONG_WORD
    return f'<span class="long">{escape(name)}</span>' if is_long else str(escape(name))
