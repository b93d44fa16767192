"""How one run ended."""

from typing import NamedTuple


class Outcome(NamedTuple):
    """`moved`, `reordered` and `shift` add up over all the revisions of the plan, as the floor meets them."""

    makespan: float
    delay: float
    energy: float | None
    tardiness: float | None
    late_jobs: int | None
    moved: int
    reordered: int
    shift: float
    failures: int
    replans: int  # by the policy's algorithm. Right-shift is none
    late_by: dict[str, float]  # of the late jobs


FIGURES = Outcome._fields[:-1]
