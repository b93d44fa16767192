"""A job: the plain tuple of operations that a shop may be given, with its order's terms, also as a schedule's rows."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from numbers import Real
from typing import Any, NamedTuple

from fjsp.model import limits
from fjsp.model.errors import InputError
from fjsp.model.operation import Operation, Times, with_fields
from fjsp.model.time import checked_time, ticks

Jobs = Mapping[str, Sequence[Times]]
WORKER = "worker"  # the term of a schedule's row that names who does it
JOIN = "\u2063join"  # the machine of the operation in which, for the solvers alone, a job with several last ones ends


_OPERATION_FIELDS = tuple(Operation.__annotations__)
_OF_THE_ROW = ("since", "unlisted")  # terms that any mark may have


class Terms(NamedTuple):
    """What an order says of a job."""

    release: float = 0.0
    due: float | None = None
    weight: float = 1.0
    quantity: float = 1.0
    family: str | None = None  # None: a family of its own, under the job's name

    @property
    def given(self) -> dict[str, Any]:
        return {name: value for name, value in self._asdict().items() if value != self._field_defaults[name]}


class Job(tuple[Operation, ...]):
    """A job's operations in order, and the terms of its order.

    A due date before time 0 is negative. Times are for the whole quantity, unless `per_piece` multiplies them.
    `needs` names the jobs that must be complete before its first operations.
    """

    terms = Terms()

    def __new__(
        cls,
        operations: Iterable[Times],
        release: float = 0.0,
        due: float | None = None,
        weight: float = 1.0,
        quantity: float = 1.0,
        family: str | None = None,
        *,
        per_piece: bool = False,
        needs: Iterable[str] | str = (),
    ) -> "Job":
        steps: Iterable[Operation] = map(Operation.of, operations)
        terms = _checked(release, due, weight, quantity, family)
        if per_piece:
            steps = (op.retimed(lambda _, time: time * quantity).replace(per_piece=True) for op in steps)
        if needs:
            parts, whole = Operation({}, needs=needs).needs, Job(steps)
            steps = (op if whole.before(n) else op.replace(needs=(*op.needs, *parts)) for n, op in enumerate(whole, 1))
        job = super().__new__(cls, steps)
        if terms != cls.terms:
            job.terms = terms
        return job

    @classmethod
    def of(cls, operations: Sequence[Times]) -> "Job":
        return operations if isinstance(operations, Job) else cls(operations)

    def with_operations(self, operations: Iterable[Times]) -> "Job":
        """The same order, on another routing."""
        return Job(operations, *self.terms)

    def before(self, number: int) -> tuple[int, ...]:
        """The places of the operations in this job that the one at this place waits for."""
        after = self[number - 1].after
        return after if after is not None else (number - 1,) if number > 1 else ()

    def with_all_before(self, numbers: Iterable[int]) -> set[int]:
        """These places, and all that they wait for in this job, directly or not."""
        found = {number for number in numbers if 1 <= number <= len(self)}
        for number in range(max(found, default=0), 1, -1):
            if number in found:
                found.update(self.before(number))
        return found

    @cached_property
    def is_chain(self) -> bool:
        return all(op.after is None for op in self)

    @cached_property
    def lasts(self) -> tuple[int, ...]:
        """The places of the operations that no other in this job waits for. The job ends with the latest of them."""
        if self.is_chain:
            return (len(self),)
        if JOIN in self[-1]:
            return self.before(len(self))
        awaited = {place for number in range(1, len(self) + 1) for place in self.before(number)}
        return tuple(number for number in range(1, len(self) + 1) if number not in awaited)

    @property
    def needs(self) -> list[str]:
        return list(dict.fromkeys(job for op in self for job in op.needs))

    def label(self, number: int) -> str:
        """The routing's own number or name for the operation at this place, counted from 1."""
        return self[number - 1].label or str(number)

    release = property(lambda self: self.terms.release)
    due = property(lambda self: self.terms.due)
    weight = property(lambda self: self.terms.weight)
    quantity = property(lambda self: self.terms.quantity)
    family = property(lambda self: self.terms.family)

    def __eq__(self, other: object) -> bool:
        return super().__eq__(other) is True and (not isinstance(other, Job) or self.terms == other.terms)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __repr__(self) -> str:
        return with_fields("Job", super().__repr__(), self.terms.given)


class Ordered(dict[str, float]):
    """The times in a schedule's row, with its `terms`, ready for JSON. An order's are its own and its operation's."""

    def __init__(self, times: Times, terms: Mapping[str, Any]) -> None:
        super().__init__(times)
        self.terms = dict(terms)

    def __eq__(self, other: object) -> bool:
        """Of the terms, only the worker counts."""
        return super().__eq__(other) is True and self.terms.get(WORKER) == getattr(other, "terms", {}).get(WORKER)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:  # type: ignore[override]
        """So that a row with terms can stand in a set, as one without can. Its times never change."""
        return hash(frozenset(self.items()))

    def __repr__(self) -> str:
        return with_fields("Ordered", super().__repr__(), self.terms)


def as_ordered(job: Job) -> list[Ordered]:
    """The job's terms stand on its first row. A plain job's rows have none, whatever its operations are called."""
    is_plain = not (job.terms.given or any(op.rules for op in job))
    fields = ({} if is_plain else vars(op) for op in job)
    terms = ({f"operation_{name}": value for name, value in own.items()} for own in fields)
    rows = list(map(Ordered, job, terms))
    rows[0].terms |= job.terms.given
    return rows


def from_ordered(rows: Sequence[Times]) -> Job:
    operations = []
    terms: dict[str, Any] = {}
    for row in rows:
        given = {name: value for name, value in getattr(row, "terms", {}).items() if name not in _OF_THE_ROW}
        fields = {name: given.pop(key) for name in _OPERATION_FIELDS if (key := f"operation_{name}") in given}
        operations.append(Operation(row, **fields))
        terms |= given
    for name in terms.keys() - set(Terms._fields):
        raise InputError(f"an order has no term {name[:40]!r}")
    return Job(operations, **terms)


def _checked(release: float, due: float | None, weight: float, quantity: float, family: str | None) -> Terms:
    if (release, due, weight, quantity) == Job.terms[:4]:
        return Terms(family=family)
    if isinstance(weight, bool) or not isinstance(weight, Real) or not 0 <= float(weight) <= limits.WEIGHT:
        raise InputError(f"a weight must be between 0 and {limits.WEIGHT:,.0f}, not {weight!r}")
    if isinstance(quantity, bool) or not isinstance(quantity, Real) or not 0 < float(quantity) <= limits.QUANTITY:
        raise InputError(f"a quantity must be above 0 and at most {limits.QUANTITY:,.0f}, not {quantity!r}")
    if weight and not ticks(weight):
        raise InputError(f"the weight {weight} is too small to count. Scale all weights up")
    if due is not None:
        overdue = isinstance(due, Real) and float(due) < 0
        due = -checked_time(-due, "the due date") if overdue else checked_time(due, "the due date")
    return Terms(checked_time(release, "the release"), due, round(float(weight), 4), float(quantity), family)


def families_in(jobs: Mapping[str, Job]) -> Iterator[str]:
    """Each operation's family: its own, or its job's, or else the job's name."""
    return (operation.family or job.family or name for name, job in jobs.items() for operation in job)
