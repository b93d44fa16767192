"""Tables that summarise shops, schedules and runs."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fjsp.io.template import power_rows, shop_rows
from fjsp.model.measures import machine_use
from fjsp.model.objective import Weights
from fjsp.model.problem import Problem
from fjsp.model.schedule import Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import text


def frame(rows: Sequence[Sequence[object]]) -> pd.DataFrame:
    """From rows whose first is the header."""
    return pd.DataFrame(rows[1:], columns=rows[0])


def across(values: pd.Series) -> pd.DataFrame:
    """The last level of the index as columns, in order. pandas 2.2's `unstack(sort=False)` mixes up values."""
    rows = values.index.droplevel(-1).unique()
    return values.unstack().reindex(index=rows, columns=values.index.unique(-1))


def shop_table(shop: Shop) -> pd.DataFrame:
    """Where the time depends on who runs it, a cell has each worker's."""
    header, *rows = shop_rows(shop)
    operations = (operation for job in shop.nominal_routes.values() for operation in job)
    table = [header]
    for row, operation in zip(rows, operations, strict=True):
        own = {m: ", ".join(f"{w}: {text(t)}" for w, t in times.items()) for m, times in operation.workers.items()}
        table.append([*row[:2], *map(own.get, shop.machines, row[2:])])
    return frame(table)


def power_table(shop: Shop) -> pd.DataFrame:
    return frame(power_rows(shop))


def scale_table(problem: Problem) -> pd.DataFrame:
    objective = problem.objective
    rows = [("makespan", objective.makespan_weight, *objective.makespan)]
    rows += [("energy", objective.weights.energy, *objective.energy)] if objective.energy else []
    return pd.DataFrame(rows, columns=["objective", "weight", "min", "max"])


def energy_by_machine(shop: Shop, schedules: dict[str, Schedule]) -> pd.DataFrame:
    rows = []
    for plan, schedule in schedules.items():
        use = machine_use(shop, schedule)
        for machine, power in (shop.power or {}).items():
            busy, idle = use.get(machine, (0, 0))
            rows.append((plan, machine, power.processing * busy, power.idle * idle))
    return pd.DataFrame(rows, columns=["plan", "machine", "processing", "idle"])


def excess(runs: pd.DataFrame, optima: pd.DataFrame, weights: Weights) -> pd.Series:
    """How far each run is above its case's best plan: the weighted mean of C / C_best − 1 and E / E_best − 1."""
    best = optima.set_index("case").reindex(runs["case"]).set_axis(runs.index)
    above = {
        name: (runs[name] / best[name] - 1).where(runs[name] != best[name], 0.0) for name in ("makespan", "energy")
    }
    share = weights.energy / (weights.makespan + weights.energy + weights.delay)
    return ((1 - share) * above["makespan"] + share * above["energy"]).fillna(above["makespan"])


def measured_in(weights: Weights, has_power: bool = True) -> str:
    """What the excess is of, in words."""
    if not (has_power and weights.energy):
        return "makespan"
    return "weighted makespan and energy" if weights.makespan + weights.delay else "energy"


def cheapest(runs: pd.DataFrame) -> pd.DataFrame:
    """The best plan known of each case. Of equal costs, the one with the least makespan."""
    return runs.dropna(subset="cost").sort_values(["cost", "makespan"], kind="stable").drop_duplicates("case")


def stability_table(runs: pd.DataFrame, objectives: list[str]) -> pd.DataFrame:
    """The paper's Table 7: the mean and sample variance of each objective."""
    table = runs.groupby("algorithm", sort=False)[[*objectives, "cost"]].agg(["mean", "var"])
    table.columns = [f"{name}_{'mean' if kind == 'mean' else 'variance'}" for name, kind in table.columns]
    return table.reset_index()


def side_by_side(best: pd.DataFrame, objectives: list[str]) -> pd.DataFrame:
    """The paper's Table 6: a row for each case, and in each algorithm's cell its objectives."""
    cells = best[objectives].map(lambda value: f"{value:.10g}").agg(" / ".join, axis=1)
    table = best.assign(cell=cells).pivot(index="case", columns="algorithm", values="cell")
    return table.loc[best["case"].unique(), best["algorithm"].unique()].reset_index()


def courses(runs: pd.DataFrame, column: str = "history", points: int = 100) -> pd.DataFrame:
    """Each run's best cost, or its diversity, on one grid of evaluations."""
    curves = [np.array(curve) for curve in runs[column]]
    start = max((curve[0, 0] for curve in curves if len(curve)), default=0)
    grid = np.linspace(start, runs["evaluations"].max(), points)
    parts = [
        pd.DataFrame(
            {"algorithm": name, "run": run, "evaluations": grid, "value": value_at(curve[:, 0], curve[:, -1], grid)}
        )
        for run, (name, curve) in enumerate(zip(runs["algorithm"], curves, strict=True))
        if len(curve)
    ]
    return pd.concat(parts) if parts else pd.DataFrame(columns=["algorithm", "run", "evaluations", "value"])


def value_at(steps: np.ndarray, values: np.ndarray, points: np.ndarray) -> np.ndarray:
    """A step function, which is undefined before its first step."""
    return np.concatenate([[np.nan], values])[np.searchsorted(steps, points, "right")]


def leaders(values: pd.Series) -> list[str]:
    """The labels of the least value, ties included."""
    return list(values.index[np.isclose(values, values.min(), rtol=1e-9, atol=1e-12)])
