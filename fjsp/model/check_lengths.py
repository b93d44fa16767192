"""The part of the check for how long an operation's attempts take."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fjsp.model.check_hours import OpenTimes
from fjsp.model.check_plant import Breach
from fjsp.model.jobs import Operation
from fjsp.model.schedule import INTERRUPTED, Entry, Tally
from fjsp.model.time import from_ticks, text, ticks


class Lot(NamedTuple):
    """What the tables and the schedule's marks say of one operation's length."""

    times: Operation
    quantity: float
    reports: Sequence[Entry]  # its job's `finished` rows
    tally: Tally | None

    def on(self, machine: str, worker: str) -> int:
        """The ticks of a new attempt. Work that was reported outside its routing is taken at its shortest time."""
        usual = self.times[machine] if machine in self.times else min(self.times.values())
        whole = ticks(self.times.workers.get(machine, {}).get(worker, usual))
        if self.tally is None or not self.tally.done:
            return whole
        return round(whole * max(0.0, self.quantity - self.tally.done) / self.quantity)

    def left_at(self, tally: Tally, worker: str) -> int:
        """A worker who takes over has the same share of their own time to go."""
        then, now = self.on(tally.machine, tally.worker), self.on(tally.machine, worker)
        if tally.left is None:
            return now
        if tally.lot and tally.worker not in self.times.workers.get(tally.machine, [tally.worker]):
            return round(ticks(tally.left) * now / ticks(tally.lot))
        left = max(0, then + ticks(tally.left) - ticks(tally.lot or 0))
        return left if then in (0, now) else round(left * now / then)

    def since_tally(self, attempts: Sequence[Entry]) -> Sequence[Entry]:
        if (tally := self.tally) is None:
            return attempts
        return [row for row in attempts if row.status != INTERRUPTED or row.end > tally.time or tally.covers(row)]


def length_breaches(attempts: Sequence[Entry], lot: Lot, hours: OpenTimes) -> Iterator[Breach]:
    """Of one operation's attempts, in order of time."""
    attempts = lot.since_tally(attempts)
    for attempt in attempts:
        machine = attempt.machine
        length, full = hours.had(attempt), lot.on(machine, attempt.worker)
        if attempt.status == INTERRUPTED:
            is_reported = any(is_report_of(mark, each) for mark in lot.reports for each in attempts)
            if length >= full and not (is_reported or (lot.tally and lot.tally.machine == machine)):
                yield attempt, f"{attempt.name} is marked interrupted but ran in full"
        elif attempt is attempts[-1] and (lot.reports or lot.tally or length != full):
            allowed = allowed_lengths(attempts, lot, hours)
            if length not in allowed:
                takes = text(from_ticks(allowed[0])) + " of open time" * hours.of(attempt).has_hours
                where = machine + f" with {attempt.worker}" * bool(attempt.worker)
                yield attempt, f"{attempt.name} takes {takes} on {where}, not {text(from_ticks(length))}"


def allowed_lengths(attempts: Sequence[Entry], lot: Lot, hours: OpenTimes) -> list[int]:
    """In open ticks: the last attempt takes the full time, or what the attempts just before it on that machine left.

    Where an attempt's real end or its progress was reported, the latest report sets the time.
    """
    *earlier, last = lot.since_tally(attempts)
    if reported := _reported_lengths(last, lot, hours):
        return reported[-1:]
    full, done = lot.on(last.machine, last.worker), 0
    allowed = [full]
    for attempt in reversed(earlier):
        if attempt.machine != last.machine:
            return allowed
        done += hours.had(attempt)
        allowed += [total - done for total in (full, *_reported_lengths(attempt, lot, hours))]
    if lot.tally and lot.tally.machine == last.machine and not lot.tally.is_running:
        allowed.append(lot.left_at(lot.tally, last.worker) - done)
    return allowed


def is_report_of(mark: Entry, attempt: Entry) -> bool:
    """An older `finished` row names no operation."""
    return attempt.start < mark.start <= attempt.end and mark.operation in (0, attempt.operation)


def _reported_lengths(attempt: Entry, lot: Lot, hours: OpenTimes) -> list[int]:
    """A report that holds the open time which was left outlasts a change of the machine's hours."""
    tally, lengths = lot.tally, []
    if tally and tally.covers(attempt):
        lengths.append(hours.had(attempt, tally.time) + lot.left_at(tally, attempt.worker))
    for mark in sorted(lot.reports, key=lambda mark: mark.start):
        if not is_report_of(mark, attempt) or (tally and mark.start <= tally.time):
            continue
        if mark.times:
            lengths.append(hours.had(attempt, mark.start) + ticks(sum(mark.times.values())))
        else:
            lengths.append(hours.had(attempt, mark.end))
    return lengths
