"""Which operation of today's routing each of the old plan's is."""

from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher
from functools import cache
from typing import NamedTuple

from fjsp.model.jobs import Job
from fjsp.model.live.basis import Routing
from fjsp.model.time import ticks

Places = dict[int, int]  # from the old plan's numbers to today's, both counted from 1
_FITS, _SAME_TIME, _SAME_NUMBER = 4, 2, 1  # what speaks for a pair
_LONGEST = 200  # operations of a job that are compared pair by pair


class Ran(NamedTuple):
    """What a plan shows of an operation."""

    machine: str
    length: int  # in open ticks
    worker: str = ""


def by_numbers(job: Job, routing: Routing) -> Places | None:
    """None where rows were added or removed in a routing that merely counts them, which shifts the others' numbers."""
    labels = [job.label(number) for number in range(1, len(job) + 1)]
    if labels == routing.operations:
        return {number: number for number in range(1, len(job) + 1)}
    if _only_counts(labels) and _only_counts(routing.operations):
        return None
    blocks = SequenceMatcher(None, routing.operations, labels, autojunk=False).get_matching_blocks()
    places = {old + step + 1: new + step + 1 for old, new, size in blocks for step in range(size)}
    return places or None


def _only_counts(labels: Sequence[str]) -> bool:
    return all(label == str(number) for number, label in enumerate(labels, 1))


def by_machines(job: Job, ran: Mapping[int, Ran], done: int) -> tuple[Places, Places]:
    """For a plan that does not hold the routing's numbers: the best match in order, by machines and times.

    Where several are equally good, the two are the earliest and the latest. `done` operations come first.
    """
    known = {number: number for number in range(1, min(done, len(job)) + 1)}
    numbers = sorted(ran)
    in_place = dict(zip(numbers, range(len(known) + 1, len(job) + 1), strict=False))
    fits = all(ran[old].machine in job[new - 1] for old, new in in_place.items())
    if (fits and len(known) + len(numbers) == len(job)) or max(len(job), len(numbers)) > _LONGEST:
        return known | in_place, known | in_place

    def worth(old: int, new: int) -> int:
        machine, length, worker = ran[old]
        if machine not in job[new - 1]:  # it may have got another machine, in the same place
            return int(in_place.get(old) == new and len(known) + len(numbers) == len(job))
        same_number = job[new - 1].label in (str(old), str(10 * old))
        return (
            _FITS + _SAME_TIME * (ticks(job[new - 1].time_on(machine, worker)) == length) + _SAME_NUMBER * same_number
        )

    places = list(range(len(known) + 1, len(job) + 1))
    pairs = {(old, new): worth(old, new) for old in numbers for new in places}
    return known | _best(numbers, places, pairs), known | _best(numbers[::-1], places[::-1], pairs)


def _best(olds: Sequence[int], news: Sequence[int], worth: Mapping[tuple[int, int], int]) -> Places:
    """Of equally good matches, the one that pairs soonest."""

    @cache
    def from_here(old: int, new: int) -> tuple[int, tuple[tuple[int, int], ...]]:
        if old == len(olds) or new == len(news):
            return 0, ()
        ways = [from_here(old, new + 1), from_here(old + 1, new)]
        if gain := worth[pair := (olds[old], news[new])]:
            total, pairs = from_here(old + 1, new + 1)
            ways.insert(0, (total + gain, (pair, *pairs)))
        return max(ways, key=lambda way: way[0])

    return dict(from_here(0, 0)[1])
