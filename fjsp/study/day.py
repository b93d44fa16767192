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
from fjsp.io.shop_files import read_shop
from fjsp.io.situation import read_happened, read_plan
from fjsp.io.tables.kinds import find_sheet
from fjsp.io.tables.source import open_source, split_sheet
from fjsp.io.template import TUESDAY, write_template, write_week
from fjsp.model.clock import Clock
from fjsp.model.errors import InputError
from fjsp.model.measures import deliveries, makespan
from fjsp.model.result import Budget, Result
from fjsp.model.schedule import Schedule
from fjsp.solvers.memetic.solver import memetic
from fjsp.solvers.planning import Repair, reschedule, solve
from fjsp.solvers.preparation import make_problem
from fjsp.study.morning import Morning, on_tuesday
from fjsp.study.paper.setting import Study

ENERGY_WEIGHTS = (0.05, 0.3, 0.6, 0.9)
STABILITY_WEIGHTS = (0.0, 0.1, 0.3, 1.0)
_WEEK = "the template's made-up week"
TRADED = ["makespan", "energy", "moved"]


class Day:
    """The workbook's shop, events and settings. With no workbook, one of those that `fjsp template` writes."""

    def __init__(self, study: Study) -> None:
        self.study, self.p = study, study.p
        with TemporaryDirectory() as scratch:
            book, self.label = self._workbook(Path(scratch))
            reading = study.reading(book)
            p, settings, self.shop = self.p, reading.settings, reading.shop
            self.now = None if p.now is None else settings.now(p.now, reading.options.timing)
            self._given = read_plan(reading, p.plan, None) if p.plan else None
            log = split_sheet(book)[0] if self.now is None or find_sheet(reading.source, "events") else None
            self.events = read_happened(reading, self._given, log, None, self.now)
            self._tuesday = read_shop(book, progress=TUESDAY) if self.label == _WEEK and not p.plan else None
        if not self.events and self.now is None:
            raise InputError(
                f"{book}: the events sheet is empty, so there is nothing to replan. Add one, or give `now`"
            )
        stability, tardiness = (settings.get(name, getattr(p, name), number) for name in ("stability", "tardiness"))
        self.weights = replace(p.weighting, stability=stability or 0.0, tardiness=tardiness)
        self.weights = replace(self.weights, margin=settings.margin(p.margin, self.shop.clock))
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
            return str(path), _WEEK
        write_template(path := scratch / "shop.xlsx")
        return str(path), "the template's synthetic shop"

    @property
    def units(self) -> dict[str, str]:
        """Of the figures, as far as the workbook gives them."""
        time, power = self.shop.clock.unit, self.shop.power_unit
        units = dict.fromkeys(["tardiness", "makespan", "shift"], time) if time else {}
        return units | ({"energy": f"{power}·{time}"} if time and power else {})

    def title(self, repair: Repair) -> str:
        return _title(repair, self.shop.clock)

    def orders(self) -> pd.DataFrame:
        """Each order with a due date: how late it is in the first plan, and after the day under both answers."""
        clock, shifted, last = self.shop.clock, self.shifted(), self.repairs[-1].result.schedule
        plans = {"first plan": self.before, "right-shift": shifted and shifted.schedule, "memetic": last}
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
        shop = replace(self.shop, progress=()) if self.shop.progress else self.shop  # which is of a later moment
        return solve(make_problem(shop, weights=self.weights), memetic, self.budget, self.p.seed).schedule

    @property
    def before(self) -> Schedule:
        """The plan, as far as today's tables can show it. A given one may have been made for others."""
        return self.repairs[0].before if self._given else self.plan

    @property
    def planned_end(self) -> float:
        return makespan(self.shop, self.before)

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
            now=self.now,
        )

    @cached_property
    def repairs(self) -> list[Repair]:
        if repairs := self._through("memetic"):
            return repairs
        raise InputError("the plan has handled all the workbook's events already")

    def morning(self) -> Morning | None:
        """The plan as carried over to `now`, or else to the template's second morning. None for any other day."""
        if self.now is not None:
            return Morning(self.shop, self.repairs[-1])
        if self._tuesday is None:
            return None
        p, weights = self.p, self.weights
        shop, now = on_tuesday(self._tuesday, self.events)
        [repair] = reschedule(
            shop,
            self.plan,
            [],
            memetic,
            self.budget,
            p.seed,
            weights=weights,
            policy=p.policy,
            freeze=self.freeze,
            now=now,
        )
        return Morning(shop, repair)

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
        is_carried = first.result.schedule.carried_at is not None
        plan, events = (self.plan, self.events) if is_carried else (first.before, first.events)
        problem = make_problem(self.shop, plan, events, policy=self.p.policy, freeze=self.freeze, now=self.now)
        for energy in ENERGY_WEIGHTS if self.shop.power else ENERGY_WEIGHTS[1:2]:
            for stability in STABILITY_WEIGHTS:
                time = round(1 - energy, 2)
                weights = replace(self.weights, makespan=time, energy=energy, delay=0, stability=stability)
                weighted = replace(problem, objective=replace(problem.objective, weights=weights))
                labels = {"weights": f"{time:g},{energy:g},0", "stability": stability}
                runs.append(Run(weighted, memetic, Budget(self.p.memetic_evaluations), self.p.seed, labels, True))
        front = undominated(self.study.campaign.run(runs, "Trade-offs").sort_values([*TRADED, "shift"]))
        return front.assign(option=range(1, len(front) + 1)).reset_index(drop=True)


def _title(repair: Repair, clock: Clock) -> str:
    return "; ".join(repair.describe(clock)) or f"the replan at {clock.text(repair.time)}"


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
            _title(repair, clock or Clock()),
            name,
            *(getattr(result, figure) if result else None for figure in figures),
        )
        for repair in repairs
        for name, result in (("right-shift", repair.right_shift), ("memetic", repair.result))
    ]
    return pd.DataFrame(rows, columns=["events", "algorithm", *figures]).astype(dict.fromkeys(figures, float))
