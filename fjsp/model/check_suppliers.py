"""The part of the check for suppliers, where each operation is as if it had the machine to itself."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence

from fjsp.model.schedule import DOWN, Entry, Key


def each_alone(rows: Sequence[Entry]) -> Iterator[list[Entry]]:
    """A supplier's rows, in order of time, as queues that must each obey the rules of an ordinary machine.

    One is the downtime. Each other is one operation's rows, with the downtime that they meet and the last before them.
    """
    downs = [row for row in rows if row.status == DOWN]
    if downs:
        yield downs
    operations: dict[Key, list[Entry]] = defaultdict(list)
    for row in rows:
        if row.status != DOWN:
            operations[row.job, row.operation].append(row)
    failures = [down.start for down in downs]
    for own in operations.values():
        first = max(0, bisect_left(failures, own[0].start) - 1)
        stop = bisect_right(failures, max(row.end for row in own))
        yield sorted(downs[first:stop] + own, key=lambda row: (row.start, row.end))
