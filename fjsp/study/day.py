"""A day of events on one shop, and the choice between its repairs."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from fjsp.campaign.records import Run
from fjsp.io.bundled import STANDIN_POWER, STANDIN_SHOP
from fjsp.io.event_files import read_events
from fjsp.io.schedule_files import read_schedule
from fjsp.io.shop_files import read_shop
from fjsp.io.tables.source import split_sheet
from fjsp.io.template import DAY
from fjsp.model.errors import InputError
from fjsp.model.result import Budget, Result
from fjsp.model.schedule import Schedule
from fjsp.solvers.memetic.solver import memetic
from fjsp.solvers.planning import Repair, reschedule, solve
from fjsp.solvers.preparation import make_problem
from fjsp.study.setting import Study

ENERGY_WEIGHTS = (0.05, 0.3, 0.6, 0.9)
STABILITY_WEIGHTS = (0.0, 0.1, 0.3, 1.0)
TRADED = ["makespan", "energy", "moved"]


class Day:
    """The workbook's shop and events. With no workbook, those that `fjsp template` writes."""

    def __init__(self, study: Study) -> None:
        self.study, self.p = study, study.p
        p, book = self.p, self.p.workbook
        self.label = f"the shop in {Path(book).name}" if book else "the template's synthetic shop"
        self.shop = study.read(book) if book else read_shop(STANDIN_SHOP, STANDIN_POWER)
        self._given = read_schedule(p.plan, self.shop) if p.plan else None
        self.events = read_events(
            split_sheet(book)[0] if book else DAY,
            self.shop,
            self._given,
            cannot_run=p.cannot_run,
            layout=p.layout,
            column=p.column,
        )
        if not self.events:
            raise InputError(f"{book}: the events sheet is empty, so there is nothing to replan")
        self.budget = Budget(p.memetic_evaluations, workers=p.workers or 2)

    @cached_property
    def plan(self) -> Schedule:
        if self._given:
            return self._given
        return solve(make_problem(self.shop, weights=self.p.weighting), memetic, self.budget, self.p.seed).schedule

    def _through(self, algorithm: str) -> list[Repair]:
        p = self.p
        return reschedule(
            self.shop, self.plan, self.events, algorithm, self.budget, p.seed, weights=p.weighting, policy=p.policy
        )

    @cached_property
    def repairs(self) -> list[Repair]:
        if repairs := self._through("memetic"):
            return repairs
        raise InputError("the plan has handled all the workbook's events already")

    def shifted(self) -> Result | None:
        """Where right-shift alone would end the day, if it can get through it."""
        try:
            return self._through("right-shift")[-1].result
        except InputError:
            return None

    def options(self) -> pd.DataFrame:
        """Repairs for the first events under many weights, without those that another beats on every count."""
        first, runs = self.repairs[0], []
        problem = make_problem(self.shop, self.plan, first.events, policy=self.p.policy)
        for energy in ENERGY_WEIGHTS if self.shop.power else ENERGY_WEIGHTS[1:2]:
            for stability in STABILITY_WEIGHTS:
                time = round(1 - energy, 2)
                weights = replace(self.p.weighting, makespan=time, energy=energy, delay=0, stability=stability)
                weighted = replace(problem, objective=replace(problem.objective, weights=weights))
                labels = {"weights": f"{time:g},{energy:g},0", "stability": stability}
                runs.append(Run(weighted, memetic, Budget(self.p.memetic_evaluations), self.p.seed, labels, True))
        front = undominated(self.study.campaign.run(runs, "Trade-offs").sort_values([*TRADED, "shift"]))
        return front.assign(option=range(1, len(front) + 1)).reset_index(drop=True)


def undominated(plans: pd.DataFrame) -> pd.DataFrame:
    plans = plans.drop_duplicates(TRADED)
    values = np.nan_to_num(plans[TRADED].to_numpy())
    return plans[[(values <= row).all(axis=1).sum() == 1 for row in values]]


def picked(options: pd.DataFrame, pick: int) -> pd.Series:
    if pick > len(options):
        raise InputError(f"parameter 'pick' is {pick}, but the options are numbered 1 to {len(options)}")
    return options.iloc[pick - 1]


def day_table(repairs: Sequence[Repair]) -> pd.DataFrame:
    """Each repair beside right-shift from the same plan."""
    figures = ("makespan", "energy", "moved", "shift", "cost")
    rows = [
        ("; ".join(map(str, repair.events)), name, *(getattr(result, figure) if result else None for figure in figures))
        for repair in repairs
        for name, result in (("right-shift", repair.right_shift), ("memetic", repair.result))
    ]
    return pd.DataFrame(rows, columns=["events", "algorithm", *figures]).astype(dict.fromkeys(figures, float))
