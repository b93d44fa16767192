"""The part of the check for which attempts must follow which, in a job and from the jobs that it needs."""

from collections.abc import Iterator, Mapping, Sequence

from fjsp.model.schedule import CANCELLED, DONE, INTERRUPTED, KEPT, Entry, Key, Schedule
from fjsp.model.shop import Shop


class Order:
    """`work` has each job's attempts, by operation and then by time."""

    def __init__(self, shop: Shop, schedule: Schedule, work: Mapping[object, Sequence[Entry]]) -> None:
        self._jobs = jobs = shop.routes
        self._latest = schedule.done | {row[:2]: row for rows in work.values() for row in rows}
        self._dropped: set[Key] = set()  # the work of cancelled jobs that has not begun, and all that waits for it
        self._awaited: set[Key] = set()  # by work that has begun
        if cancelled := {mark.job for mark in schedule.having(CANCELLED)}:
            finished = {(job, n) for job in jobs for n in schedule.done_in(job, jobs[job])} | schedule.operations.keys()
            for key in ((job, number) for job in jobs for number in range(1, len(jobs[job]) + 1)):
                if row := self._latest.get(key):
                    # Reports may have work begun without its part. That is accepted, and a cancelled part stays so.
                    at = schedule.carried_at
                    is_past = at is not None and row.status in (DONE, KEPT, INTERRUPTED) and row.start <= at
                    self._awaited.update(each for each in self.before(key) if each[0] == key[0] or not is_past)
                if key not in finished and (key[0] in cancelled or not self._dropped.isdisjoint(self.before(key))):
                    self._dropped.add(key)

    def before(self, key: Key) -> list[Key]:
        job, number = key
        operation = self._jobs[job][number - 1]
        if operation.after is None and not operation.needs:
            return [(job, number - 1)] if number > 1 else []
        places = operation.after if operation.after is not None else range(max(1, number - 1), number)
        parts = [part for part in operation.needs if part in self._jobs]
        return [(job, place) for place in places] + [(part, last) for part in parts for last in self._jobs[part].lasts]

    def is_needed(self, key: Key) -> bool:
        return key not in self._dropped or key in self._awaited

    def waits_for_a_row(self, key: Key) -> bool:
        return any(each in self._latest and self._latest[each].status != DONE for each in self.before(key))

    def pairs(self, work: Sequence[Entry]) -> Iterator[tuple[Entry, Entry]]:
        """Of one job: each attempt, after each row that must have ended first."""
        for above, row in zip((None, *work), work, strict=False):
            if above and above.operation == row.operation:
                yield above, row
                continue
            for each in self.before(row[:2]):
                if each in self._latest:
                    yield self._latest[each], row
