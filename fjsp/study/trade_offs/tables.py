"""Fronts as tables, with a row for each plan."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fjsp.model.result import Budget
from fjsp.solvers.fronts.search import front
from fjsp.study.paper.setting import Problems, Study

_NOISE = 1e-9  # of an energy


def fronts(study: Study, problems: Problems, provable: bool) -> pd.DataFrame:
    """By CP-SAT or, in a shop whose single optima it cannot prove, by `memetic`."""
    p, tables = study.p, []
    algorithm, budget = ("exact", Budget(p.proof_effort)) if provable else ("memetic", Budget(p.memetic_evaluations))
    for case, problem in problems.items():
        found = front(problem, algorithm, budget, p.seed, of="energy")
        table = pd.DataFrame(found.points, columns=list(found.figures))
        table["energy_per_time"] = table["energy"].diff(-1) / -table["makespan"].diff(-1)
        tables.append(table.assign(case=case, reachable=reachable(found.points), proven=found.proven))
    return pd.concat(tables, ignore_index=True)[["case", *tables[0].columns.drop("case")]]


def reachable(points: Sequence[tuple[float, float]]) -> list[bool]:
    """Whether some weights make each the cheapest. That is so unless it lies above a line between two others."""
    makespans, energies = np.array(points, float).T
    with np.errstate(divide="ignore", invalid="ignore"):
        slopes = np.subtract.outer(energies, energies) / np.subtract.outer(makespans, makespans)
    steepest_in = [row[:at].max(initial=-np.inf) for at, row in enumerate(slopes)]
    steepest_out = [row[at + 1 :].min(initial=np.inf) for at, row in enumerate(slopes)]
    return [bool(before <= after + _NOISE) for before, after in zip(steepest_in, steepest_out, strict=True)]


def above_front(runs: pd.DataFrame, front: pd.DataFrame) -> pd.DataFrame:
    """Each run with `excess`, its energy above the front's least by its makespan, and whether it is `on_front`."""
    found = []
    for case, own in runs.groupby("case", sort=False):
        points = front[front["case"] == case]
        best = points.iloc[(points["makespan"].searchsorted(own["makespan"], side="right") - 1).clip(0)]
        excess = own["energy"].to_numpy() / best["energy"].to_numpy() - 1
        is_on = (excess <= _NOISE) & (own["makespan"].to_numpy() <= best["makespan"].to_numpy())
        found.append(own.assign(excess=excess, on_front=is_on))
    return pd.concat(found, ignore_index=True)


def landings(runs: pd.DataFrame) -> pd.DataFrame:
    """By algorithm, over all cases."""
    by_algorithm = runs.groupby("algorithm", sort=False)
    return by_algorithm.agg(
        runs=("excess", "size"), on_the_front=("on_front", "sum"), more_energy=("excess", "mean")
    ).reset_index()


def overview(front: pd.DataFrame, chosen: pd.DataFrame) -> pd.DataFrame:
    """By case: the front's size and ends, and the plan that the weights choose."""
    table = front.groupby("case", sort=False).agg(
        plans=("energy", "size"),
        out_of_reach=("reachable", lambda reachable: int((~reachable).sum())),
        least_makespan=("makespan", "first"),
        its_energy=("energy", "first"),
        least_energy=("energy", "last"),
        its_makespan=("makespan", "last"),
    )
    choice = chosen.set_index("case")[["makespan", "energy"]].add_prefix("chosen_")
    return table.join(choice).reset_index()
