"""A set-up that a worker makes is a task of its own. It pauses while its setter is absent or has reported work."""

from collections.abc import Sequence
from dataclasses import dataclass

from fjsp.model.live.clocks import PastHours
from fjsp.model.live.standing import Block
from fjsp.model.schedule import Entry
from fjsp.model.time import NEVER_TICKS, from_ticks, ticks


def paused_setup(row: Entry, at: float, left: int) -> Entry:
    return row._replace(end=at).with_terms(left=from_ticks(left)) if left else row._replace(end=at)


@dataclass
class Setting:
    """Of one `setup` row of the plan."""

    row: Entry
    hours: PastHours
    now: int
    of_machine: Sequence[Block]
    of_setter: Sequence[Block]

    def followed(self, free: int, has_begun: bool) -> tuple[list[Entry], int]:
        """The rows in which it was really made, and when it ends, or never if it is behind and that is after now.

        Its machine and its setter are `free` of the plan's earlier work at that tick. One that `has_begun` before
        its row does cannot start later.
        """
        row, rows = self.row, list[Entry]()
        start, planned_end = ticks(row.start), ticks(row.end)
        blocks = sorted((*self.of_machine, *self.of_setter))
        if free <= start and not any(block.start < planned_end and start < block.end for block in blocks):
            return [row], planned_end
        whole = left = self._between(start, planned_end)
        later = ticks(row.terms.get("left", 0))  # it was to pause, and another row has this much of it
        time = start if has_begun else self._opens(max(start, free))
        for block in blocks:
            if block.end <= time:
                continue
            had = self._between(time, max(time, block.start))
            if block.start > self.now or had >= left:
                break
            if block in self.of_machine:  # it is made again, as after any breakdown
                rows, left = [], whole
            elif had or (has_begun and not rows):
                left -= had
                piece = row._replace(start=from_ticks(time))
                rows.append(paused_setup(piece, from_ticks(max(time, block.start)), left + later))
            time = self._opens(block.end)
        if time >= self.now:
            return rows, NEVER_TICKS
        end = self.hours.end(row.machine, time, left, row.worker)
        last = row._replace(start=from_ticks(time), end=from_ticks(end))
        if later and end > self.now:
            last = paused_setup(last, from_ticks(self.now), left + later - self._between(time, self.now))
        return [*rows, last], end if end <= self.now else NEVER_TICKS

    def _between(self, start: int, end: int) -> int:
        return self.hours.between(self.row.machine, start, end, self.row.worker)

    def _opens(self, time: int) -> int:
        return NEVER_TICKS if time >= self.now else self.hours.opens(self.row.machine, time, self.row.worker)
