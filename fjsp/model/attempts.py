"""How long an attempt at an operation takes, and what is left of the operation once that is cut off."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import takewhile

from fjsp.model.jobs import Operation, Times
from fjsp.model.schedule import FINISHED, INTERRUPTED, Entry, Key, Schedule, Tally
from fjsp.model.shop import Shop
from fjsp.model.time import from_ticks, ticks

POLICIES = PIECES, RESTART, RESUME = "pieces", "restart", "resume"
Between = Callable[[str, int, int, str], int]  # a machine's open ticks between two ticks, with a worker or ""
_NOISE = 1e-9  # of floats, in pieces


def latest_report(attempt: Entry, finishes: Iterable[Entry]) -> Entry | None:
    """Of these `finished` rows, the last that was given while this attempt ran."""
    named = (mark for mark in finishes if mark.job == attempt.job and mark.operation in (0, attempt.operation))
    own = [mark for mark in named if attempt.start < mark.start <= attempt.end]
    return max(reversed(own), key=lambda mark: mark.start, default=None)


def lot_ticks(shop: Shop, key: Key, machine: str, done: float = 0.0, worker: str = "") -> int:
    """The time of the pieces that are not `done`. A machine outside the routing counts as its quickest."""
    job = shop.routes[key[0]]
    times = job[key[1] - 1]
    whole = ticks(times.time_on(machine, worker) if machine in times else min(times.values()))
    return round(whole * max(0.0, job.quantity - done) / job.quantity) if done else whole


def fresh_times(shop: Shop, key: Key, tally: Tally | None) -> Times:
    """Of a new attempt, on each machine of the routing."""
    times = shop.routes[key[0]][key[1] - 1]
    if not (tally and tally.done):
        return times
    return _by_worker(times, times, lambda machine, worker: lot_ticks(shop, key, machine, tally.done, worker))


def _by_worker(operation: Operation, machines: Iterable[str], length: Callable[[str, str], int]) -> Operation:
    """Times on these machines, and for each worker who has times of their own."""
    found: dict[str, float | Times] = {}
    for machine in machines:
        own = {worker: from_ticks(length(machine, worker)) for worker in operation.workers.get(machine, ())}
        found[machine] = own or from_ticks(length(machine, ""))
    return Operation(found)


def left_ticks(shop: Shop, tally: Tally, worker: str | None = None) -> int:
    """On its machine, at its moment. It grows and shrinks with the tables' times and quantity.

    Another `worker` has the same share of their own time left.
    """
    lot = lot_ticks(shop, tally[:2], tally.machine, tally.done, tally.worker)
    theirs = lot if worker is None else lot_ticks(shop, tally[:2], tally.machine, tally.done, worker)
    if tally.left is None:
        return theirs
    times = shop.routes[tally.job][tally.operation - 1].workers.get(tally.machine)
    if times and tally.worker not in times and tally.lot:  # its worker has no time any more, so only the share is known
        return round(ticks(tally.left) * theirs / ticks(tally.lot))
    left = max(0, ticks(tally.left) + lot - ticks(tally.lot or 0))
    return round(left * theirs / lot) if lot and theirs != lot else left


def tally_of(
    shop: Shop, key: Key, time: float, done: float, machine: str, left: int | None = None, worker: str = ""
) -> Tally:
    """With the ticks that are `left` on that machine for that worker, if they are not those of the pieces."""
    lot = lot_ticks(shop, key, machine, done, worker)
    if left is None or left == lot:
        return Tally(*key, time, done, machine)
    return Tally(*key, time, done, machine, from_ticks(left), from_ticks(lot), worker=worker)


def keeps_pieces(shop: Shop, key: Key, policy: str) -> bool:
    job = shop.routes[key[0]]
    return policy == PIECES and job[key[1] - 1].per_piece and job.quantity > 1


def pieces_done(quantity: float, done: float, needed: int, left: int) -> float:
    """The pieces that were not `done` took `needed` ticks, of which some are `left`. Only whole pieces count."""
    made = (quantity - done) * (needed - left) / needed if needed else 0.0
    return done + math.floor(max(0.0, made) + _NOISE)


class Attempts:
    """Of one plan. `between` gives the hours that it ran under, where those are not the shop's."""

    def __init__(
        self, shop: Shop, plan: Schedule, marks: Iterable[Entry], policy: str, between: Between | None = None
    ) -> None:
        self.shop, self.policy, self.tallies = shop, policy, plan.tallies
        self._between = between or (
            lambda machine, start, end, worker: shop.calendar(machine, worker).between(start, end)
        )
        self._finishes = [mark for mark in marks if mark.status == FINISHED]
        self._cut: dict[Key, list[Entry]] = {}
        for row in sorted(plan.having(INTERRUPTED), key=lambda row: row.start):
            tally = self.tallies.get(row[:2])
            if tally is None or row.end > tally.time or tally.covers(row):
                self._cut.setdefault(row[:2], []).append(row)

    def worked(self, row: Entry, until: float) -> int:
        return self._between(row.machine, ticks(row.start), ticks(until), row.worker)

    def done(self, key: Key) -> float:
        return self.tallies[key].done if key in self.tallies else 0.0

    def needed(self, row: Entry) -> int:
        """The open time that this attempt takes: as reported, or what the attempts that it resumes left, or in full.

        Its length shows which. Where that fits neither, the plan was made under other tables, and the policy decides.
        """
        if (reported := self._reported(row)) is not None:
            return reported
        earlier, tally = self._cut.get(row[:2], []), self.tallies.get(row[:2])
        full, length, done = self._lot(row), self.worked(row, row.end), 0
        resumed = list(takewhile(lambda attempt: attempt.machine == row.machine, reversed(earlier)))
        by_tables, by_reports = [full], []
        for attempt in resumed:
            done += self.worked(attempt, attempt.end)
            by_tables.append(full - done)
            if (reported := self._reported(attempt)) is not None:
                by_reports.append(reported - done)
        if tally and not tally.is_running and tally.machine == row.machine and len(resumed) == len(earlier):
            by_reports.append(left_ticks(self.shop, tally, row.worker) - done)
        if length in (*by_tables, *by_reports):
            return length
        left = by_reports[0] if by_reports else by_tables[-1]
        return left if left > 0 and (not earlier or self.goes_on(earlier[-1])) else full

    def goes_on(self, cut: Entry) -> bool:
        """Whether nothing of this attempt is lost. A machine that fails while it is closed has no work in hand."""
        return self.policy == RESUME or not self._is_open(cut)

    def remainder(self, row: Entry) -> Times | None:
        """The times of an operation that has not begun, if its row resumes earlier work."""
        key = row[:2]
        if (key not in self._cut and key not in self.tallies) or (left := self.needed(row)) == self._lot(row):
            return None
        was_resumed = key not in self.tallies and self._is_open(self._cut[key][-1])
        return self.with_credit(key, self.tallies.get(key), row.machine, left, was_resumed, row.worker)

    def with_credit(
        self, key: Key, tally: Tally | None, machine: str, left: int, stays: bool = False, worker: str = ""
    ) -> Times:
        """Less is `left` on one machine, for that worker. The work may start anew elsewhere, or must stay there.

        It stays under `resume`, and after an absence.
        """
        shop, operation = self.shop, self.shop.routes[key[0]][key[1] - 1]
        rest = tally_of(shop, key, 0.0, tally.done if tally else 0.0, machine, left, worker)
        if tally and tally.machine == machine and left_ticks(shop, tally, worker) == left:
            rest = tally  # so that nothing is rounded twice
        own = _by_worker(operation, [machine], lambda _, each: left_ticks(shop, rest, each) if each else left)
        if stays or self.policy == RESUME or (tally and tally.stays):
            return own
        fresh = Operation.of(fresh_times(shop, key, tally))
        return Operation({**fresh, **own}, workers={**fresh.workers, **own.workers})

    def cut_off(
        self, row: Entry, now: float, needed: int, left: int, by_absence: bool = False
    ) -> tuple[Tally | None, int | None]:
        """Of an attempt that `needed` some ticks: a tally where the rows would not tell, and what is `left` of it.

        They would not tell the pieces that are kept, that an absence scraps nothing, or another worker's time.
        """
        key = row[:2]
        credit = left if by_absence or self.goes_on(row._replace(end=now)) else None
        keeps = keeps_pieces(self.shop, key, self.policy)
        has_other_times = credit is not None and row.machine in self.shop.routes[row.job][row.operation - 1].workers
        if not (keeps or by_absence or has_other_times):
            return None, credit
        done = self._pieces_made(row, needed, left) if keeps else self.done(key)
        tally = tally_of(self.shop, key, now, done, row.machine, credit, row.worker)
        return tally._replace(stays=by_absence), credit

    def _pieces_made(self, row: Entry, needed: int, left: int) -> float:
        key, tally = row[:2], self.tallies.get(row[:2])
        needed -= self.worked(row, tally.time) if tally and tally.covers(row) else 0
        if self._finish_of(row) is None:  # less time then means that some pieces are made, and not that they go faster
            needed = max(needed, self._lot(row))
        return pieces_done(self.shop.routes[row.job].quantity, self.done(key), needed, left)

    def _is_open(self, cut: Entry) -> bool:
        return self._between(cut.machine, ticks(cut.end), ticks(cut.end) + 1, "") > 0

    def _lot(self, row: Entry) -> int:
        return lot_ticks(self.shop, row[:2], row.machine, self.done(row[:2]), row.worker)

    def _finish_of(self, attempt: Entry) -> Entry | None:
        tally = self.tallies.get(attempt[:2])
        later: Sequence[Entry] = [m for m in self._finishes if m.start > tally.time] if tally else self._finishes
        return latest_report(attempt, later)

    def _reported(self, attempt: Entry) -> int | None:
        """The open time that the attempt takes by its latest report, if it has one."""
        if mark := self._finish_of(attempt):
            if not mark.times:
                return self.worked(attempt, mark.end)
            return self.worked(attempt, mark.start) + ticks(sum(mark.times.values()))
        tally = self.tallies.get(attempt[:2])
        if tally and tally.covers(attempt):
            return self.worked(attempt, tally.time) + left_ticks(self.shop, tally, attempt.worker)
        return None
