"""The shops of the trial and their breakdowns, stratified by size, flexibility and kind of breakdown."""

from collections.abc import Sequence
from typing import NamedTuple

from numpy.random import Generator

from fjsp.io.shop_files import read_shop
from fjsp.model.events import Breakdown
from fjsp.model.schedule import Schedule
from fjsp.model.shop import Shop
from fjsp.study.paper.scenarios import loss, needed_machines
from fjsp.study.sources.generate import BREAKDOWNS, breakdown_in, random_shop, stream, with_synthetic_power
from fjsp.study.sources.instances import best_known, find_instances

SIZES = ((8, 8), (12, 8), (15, 10))  # jobs and machines
# The least and the largest share of the machines that can run an operation.
FLEXIBILITIES = {"low": (0.25, 0.4), "medium": (0.375, 0.75), "high": (0.75, 1.0)}
LOST = "lost at time 0"
KINDS = (LOST, *BREAKDOWNS)
EARLY, LATE = "early", "late"
PAPERS_SHARE = 4  # every fourth shop follows the paper's protocol
BLOCK = 60  # shops, which hold each of the 45 strata once, and the paper's protocol 15 times more
PUBLIC = ("k[1-4]", "kacem*", "mfjs*")  # beside the instances that have a best known makespan


class Stratum(NamedTuple):
    size: tuple[int, int]
    flexibility: str
    kind: str


PAPERS_PROTOCOL = Stratum((8, 8), "medium", LOST)  # as the stand-in's generator draws it


class Subject(NamedTuple):
    """A shop, and the kinds of breakdown that it meets."""

    name: str
    shop: Shop
    kinds: Sequence[str]
    stratum: Stratum | None = None


def stratum_of(index: int) -> Stratum:
    """The strata take turns, so that the first few shops are spread too."""
    papers, rest = divmod(index % BLOCK, PAPERS_SHARE)
    if rest == 0:
        return PAPERS_PROTOCOL
    turn = index % BLOCK - papers - 1
    flexibility = list(FLEXIBILITIES)[(turn + turn // (len(SIZES) * len(KINDS))) % len(FLEXIBILITIES)]
    return Stratum(SIZES[turn % len(SIZES)], flexibility, KINDS[turn % len(KINDS)])


def generated(prefix: str, count: int, seed: int) -> list[Subject]:
    """One breakdown a shop, so that all cases are independent."""
    subjects = []
    for index in range(count):
        name, stratum = f"{prefix}{index + 1:03}", stratum_of(index)
        (jobs, machines), rng = stratum.size, stream(seed, name)
        least, most = (round(share * machines) for share in FLEXIBILITIES[stratum.flexibility])
        shop = with_synthetic_power(random_shop(jobs, machines, (3, 4), (least, most), (3, 12), rng), rng)
        subjects.append(Subject(name, shop, [stratum.kind], stratum))
    return subjects


def public(folder: str, patterns: Sequence[str] | None, seed: int) -> list[Subject]:
    """Public instances are few, so each meets every kind of breakdown."""
    files = find_instances(folder, patterns or (*best_known().index, *PUBLIC))
    return [Subject(n, with_synthetic_power(read_shop(path), stream(seed, n)), KINDS) for n, path in files.items()]


def breakdown(shop: Shop, plan: Schedule, kind: str, rng: Generator) -> Breakdown:
    """It always hits work. The lost machine is one that the shop can do without, if the plan uses any such."""
    if kind != LOST:
        return breakdown_in(plan, *BREAKDOWNS[kind], rng)
    used = {entry.machine for entry in plan.operations.values()}
    choices = sorted(used - needed_machines(shop) or used)
    return loss(shop, plan, choices[rng.integers(len(choices))])


def timing(kind: str) -> str:
    return LATE if kind.startswith(LATE) else EARLY
