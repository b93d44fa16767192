"""Which operations wait for which: within a job by `after`, and for other jobs by `needs`."""

from collections.abc import Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from numbers import Integral
from typing import TypeVar

from fjsp.model.errors import InputError
from fjsp.model.jobs import Job, Operation
from fjsp.model.names import check_name

Node = TypeVar("Node")


def in_turn(waits_for: Mapping[Node, Iterable[Node]], subject: str) -> list[Node]:
    """In the given order, but each behind all that it waits for. A circle is refused, with its members."""
    known = {node: [other for other in others if other in waits_for] for node, others in waits_for.items()}
    try:
        TopologicalSorter(known).prepare()
    except CycleError as error:
        raise InputError(f"{subject} wait for each other in a circle: {' → '.join(map(str, error.args[1]))}") from None
    placed: dict[Node, None] = {}
    stack = list(reversed(known))
    while stack:
        if missing := [other for other in known[stack[-1]] if other not in placed]:
            stack += reversed(missing)
        else:
            placed[stack.pop()] = None
    return list(placed)


def checked_links(name: str, operations: Sequence[Operation]) -> list[Operation]:
    """Each `after` and `needs` in one form, and none that only says the usual."""
    if not any(op.after is not None or op.needs for op in operations):
        return list(operations)
    before = {number: _places(name, number, op, len(operations)) for number, op in enumerate(operations, 1)}
    in_turn(before, f"the operations of {name}")
    for number, places in before.items():
        if places and places[-1] > number:
            raise InputError(f"{name} operation {number} comes after operation {places[-1]}, so list that one first")
    return [
        op.replace(after=None if before[number] == _usual(number) else before[number], needs=_needs(op))
        for number, op in enumerate(operations, 1)
    ]


def _usual(number: int) -> tuple[int, ...]:
    return (number - 1,) if number > 1 else ()


def _places(name: str, number: int, operation: Operation, count: int) -> tuple[int, ...]:
    if operation.after is None:
        return _usual(number)
    for place in operation.after:
        if isinstance(place, bool) or not isinstance(place, Integral) or not 1 <= place <= count:
            raise InputError(f"{name} operation {number}: `after` takes places from 1 to {count}, not {place!r}")
    return tuple(sorted(set(map(int, operation.after))))


def _needs(operation: Operation) -> tuple[str, ...]:
    for job in operation.needs:
        check_name(job, "job")
    return tuple(dict.fromkeys(operation.needs))


def parts_first(jobs: Mapping[str, Job]) -> dict[str, Job]:
    """Each job behind those that it needs."""
    needs = {name: job.needs for name, job in jobs.items()}
    return {name: jobs[name] for name in in_turn(needs, "the jobs")} if any(needs.values()) else dict(jobs)
