"""A day of events on one shop, and the choice between its repairs."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from fjsp.campaign.records import Run
from fjsp.io.plant.settings import number
from fjsp.io.situation import read_happened, read_plan
from fjsp.io.tables.source import open_source, split_sheet
from fjsp.io.template import write_template, write_week
from fjsp.model.clock import Clock
from fjsp.model.errors import InputError
from fjsp.model.measures import deliveries, makespan
from fjsp.model.result import Budget, Result
from fjsp.model.schedule import Schedule
from fjsp.solvers.memetic.solver import memetic
from fjsp.solvers.planning import Repair, reschedule, solve
from fjsp.solvers.preparation import make_problem
from fjsp.study.paper.setting import Study

ENERGY_WEIGHTS = (0.05, 0.3, 0.6, 0.9)
STABILITY_WEIGHTS = (0.0, 0.1, 0.3, 1.0)
TRADED = ["makespan", "energy", "moved"]


class Day:
    """The workbook's shop, events and settings. With no workbook, one of those that `fjsp template` writes."""

    def __init__(self, study: Study) -> None:
        self.study, self.p = study, study.p
        with TemporaryDirectory() as scratch:
            book, self.label = self._workbook(Path(scratch))
            reading = study.reading(book)
            self._given = read_plan(reading, self.p.plan, None) if self.p.plan else None
            self.events = read_happened(reading, self._given, split_sheet(book)[0], None)
        if not self.events:
            raise InputError(f"{book}: the events sheet is empty, so there is nothing to replan")
        p, settings, self.shop = self.p, reading.settings, reading.shop
        stability, tardiness = (settings.get(name, getattr(p, name), number) for name in ("stability", "tardiness"))
        self.weights = replace(p.weighting, stability=stability or 0.0, tardiness=tardiness)
        self.freeze = settings.freeze(p.freeze, self.shop.clock)
        self.budget = Budget(p.memetic_evaluations, workers=p.workers or 2)

    def _workbook(self, scratch: Path) -> tuple[str, str]:
        """And its label. A plan of the plain template's jobs brings that template."""
        p = self.p
        if p.workbook:
            return p.workbook, f"the shop in {Path(p.workbook).name}"
        plan = open_source(p.plan).sheets[0].head if p.plan else []
        if p.template == "week" and not any("J1" in row.cells for row in plan):
            write_week(path := scratch / "week.xlsx")
            return str(path), "the template's made-up week"
        write_template(path := scratch / "shop.xlsx")
        return str(path), "the template's synthetic shop"

    def title(self, repair: Repair) -> str:
        return "; ".join(repair.describe(self.shop.clock))

    def orders(self) -> pd.DataFrame:
        """Each order with a due date: how late it is in the first plan, and after the day under both answers."""
        clock, shifted, last = self.shop.clock, self.shifted(), self.repairs[-1].result.schedule
        plans = {"first plan": self.plan, "right-shift": shifted and shifted.schedule, "memetic": last}
        late = {
            name: {
                d.job: f"{clock.length(d.lateness)} late" if d.lateness > 0 else "on time"
                for d in deliveries(self.shop, plan)
            }
            for name, plan in plans.items()
            if plan
        }
        due = {
            each.job: clock.deadline(each.due)
            for each in sorted(deliveries(self.shop, last), key=lambda each: each.due)
        }
        return pd.DataFrame({"due": due} | late, index=list(due)).fillna("–").reset_index(names="order")

    @cached_property
    def plan(self) -> Schedule:
        if self._given:
            return self._given
        return solve(make_problem(self.shop, weights=self.weights), memetic, self.budget, self.p.seed).schedule

    @property
    def planned_end(self) -> float:
        return makespan(self.shop, self.plan)

    def _through(self, algorithm: str) -> list[Repair]:
        p = self.p
        return reschedule(
            self.shop,
            self.plan,
            self.events,
            algorithm,
            self.budget,
            p.seed,
            weights=self.weights,
            policy=p.policy,
            freeze=self.freeze,
        )

    @cached_property
    def repairs(self) -> list[Repair]:
        if repairs := self._through("memetic"):
            return repairs
        raise InputError("the plan has handled all the workbook's events already")

    def shifted(self) -> Result | None:
        """Where right-shift alone would end the day, if it can get through it."""
        return self._shifted

    @cached_property
    def _shifted(self) -> Result | None:
        try:
            return self._through("right-shift")[-1].result
        except InputError:
            return None

    def options(self) -> pd.DataFrame:
        """Repairs for the first events under many weights, without those that another beats on every count."""
        first, runs = self.repairs[0], []
        problem = make_problem(self.shop, first.before, first.events, policy=self.p.policy, freeze=self.freeze)
        for energy in ENERGY_WEIGHTS if self.shop.power else ENERGY_WEIGHTS[1:2]:
            for stability in STABILITY_WEIGHTS:
                time = round(1 - energy, 2)
                weights = replace(self.weights, makespan=time, energy=energy, delay=0, stability=stability)
                weighted = replace(problem, objective=replace(problem.objective, weights=weights))
                labels = {"weights": f"{time:g},{energy:g},0", "stability": stability}
                runs.append(Run(weighted, memetic, Budget(self.p.memetic_evaluations), self.p.seed, labels, True))
        front = undominated(self.study.campaign.run(runs, "Trade-offs").sort_values([*TRADED, "shift"]))
        return front.assign(option=range(1, len(front) + 1)).reset_index(drop=True)


def undominated(plans: pd.DataFrame) -> pd.DataFrame:
    traded = TRADED + ["tardiness"] * ("tardiness" in plans)
    plans = plans.drop_duplicates(traded)
    values = np.nan_to_num(plans[traded].to_numpy())
    return plans[[(values <= row).all(axis=1).sum() == 1 for row in values]]


def picked(options: pd.DataFrame, pick: int) -> pd.Series:
    if pick > len(options):
        raise InputError(f"parameter 'pick' is {pick}, but the options are numbered 1 to {len(options)}")
    return options.iloc[pick - 1]


def day_table(repairs: Sequence[Repair], clock: Clock | None = None) -> pd.DataFrame:
    """Each repair beside right-shift from the same plan."""
    dated = any(repair.result.tardiness is not None for repair in repairs)
    figures = (*("late_jobs", "tardiness") * dated, "makespan", "energy", "moved", "shift", "cost")
    rows = [
        (
            "; ".join(repair.describe(clock or Clock())),
            name,
            *(getattr(result, figure) if result else None for figure in figures),
        )
        for repair in repairs
        for name, result in (("right-shift", repair.right_shift), ("memetic", repair.result))
    ]
    return pd.DataFrame(rows, columns=["events", "algorithm", *figures]).astype(dict.fromkeys(figures, float))
