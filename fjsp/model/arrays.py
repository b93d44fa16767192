"""What the compiled kernels take and give. It imports nothing of the package, so few changes make them compile anew."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.floating]
# An array of records, and one of them. A kernel reads a field as `records[at].name`, and NumPy as `records["name"]`.
Records = Any
Record = Any
NONE = -1
FAR = 2**61  # later than any time


def ints(values: list) -> Ints:
    return np.array(values, dtype=np.int64)


def record_type(*whole: str, **others: type) -> np.dtype:
    """With whole numbers in the fields that are only named."""
    return np.dtype([(name, np.int64) for name in whole] + list(others.items()), align=True)


def empty_records(count: int, kind: np.dtype) -> Records:
    """All 0, as plain bytes. NumPy would look at each field first, which takes longer than a small array's filling."""
    return np.ndarray(count, kind, np.zeros(count * kind.itemsize, np.uint8))


def copy_of(records: Records) -> Records:
    """As plain bytes. NumPy would copy field by field, which takes several times as long."""
    return np.ndarray(records.shape, records.dtype, np.frombuffer(records, np.uint8).copy())


class Tasks(NamedTuple):
    """The paper's shop. Operations are numbered job by job. An option is an operation on one of its machines.

    Times count steps from the backlog's `now`. A step is the greatest common divisor of all times.
    """

    first_op: Ints  # job j has operations first_op[j]:first_op[j + 1]
    job: Ints  # by operation
    first_option: Ints  # operation v has options first_option[v]:first_option[v + 1]
    machine: Ints  # by option
    duration: Ints  # by option
    job_ready: Ints
    machine_ready: Ints
    idled: Ints  # by machine: idle time between its fixed work and `machine_ready`; NONE if it has not worked
    old_machine: Ints  # by operation; NONE if it is new
    old_start: Ints  # by operation; negative if the operation was interrupted
    fixed_end: int  # the makespan of the fixed work, or 0 if that is past
    step: int  # in ticks


class Prices(NamedTuple):
    """A linear cost:

    constant + makespan × C + Σ option[o] + Σ idle[m] × idle steps of m + shift × Σ |start − old start|
    """

    constant: float
    makespan: float
    option: Floats
    idle: Floats
    shift: float

    @property
    def options_count(self) -> bool:
        return bool(np.count_nonzero(self.option))  # several times as fast as `any`

    @property
    def idling_counts(self) -> bool:
        return bool(np.count_nonzero(self.idle))

    @property
    def is_makespan_alone(self) -> bool:
        return not (self.shift or self.options_count or self.idling_counts)


class Lateness(NamedTuple):
    """Beside `Prices`, where jobs have due dates. With T = Σ weight × steps late, the cost gains price × (T − least).

    Where tardiness comes first, the price is above any difference in the rest, and is no part of the reported cost.
    """

    price: float
    least: float
    comes_first: bool


class Timetable(NamedTuple):
    """A solution: each operation's option, and its start in steps."""

    option: Ints
    start: Ints
