"""`memetic` against CP-SAT at equal time, on public instances and on breakdowns."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from fjsp.campaign.records import DETAILS, FIGURES
from fjsp.io.shop_files import read_shop
from fjsp.model.errors import InputError, suggestion
from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Solver
from fjsp.solvers.exact.pyjobshop import PyJobShop
from fjsp.solvers.exact.solver import Exact
from fjsp.solvers.memetic.solver import memetic
from fjsp.solvers.preparation import make_problem
from fjsp.study.benchmarks.hard import TRAVEL, TWO_STAGE, HardBenchmarks
from fjsp.study.benchmarks.large import LARGE, LARGE_LONG, NADERI, STOPS, LargeBenchmarks
from fjsp.study.benchmarks.learned import LEARNED, LearnedBenchmarks
from fjsp.study.benchmarks.plant import MEDIUM_PLANTS, PLANTS, SETUPS, SMALL_PLANTS, TARDINESS, PlantBenchmarks
from fjsp.study.benchmarks.timed import Timed
from fjsp.study.paper.scenarios import losses, scenarios
from fjsp.study.paper.tables import value_at
from fjsp.study.sources.generate import breakdown_in, stream, with_synthetic_power
from fjsp.study.sources.instances import best_known, find_instances

MAKESPAN, STANDIN, REPAIRS = "makespan", "stand-in", "repairs"
ALL, USUAL = "all", (MAKESPAN, STANDIN, REPAIRS)
DEFAULT_INSTANCES = ("mk0[1-9]", "mk10", "dauzere/*", "hurink/*/*", "behnke/*")
SETS = {
    "brandimarte": "Brandimarte",
    "dauzere": "Dauzère and Hurink",
    "hurink": "Dauzère and Hurink",
    "behnke": "Behnke",
}
BREAKDOWNS = {"early": (0.2, 0.2), "late": (0.6, 0.2)}  # when and for how long, as shares of the makespan
PLAN_MOVES = 20_000  # the plans that those breakdowns meet get five times this
_COLUMNS = ("part", "case", "algorithm", "limit", "threads", "seed", *FIGURES, "set", "best_known")
CHECKPOINTS = (0.01, 0.03, 0.1, 0.3)  # shares of the time limit at which each run's best makespan is kept


class Benchmark(Timed):
    schedules: pd.DataFrame  # after `runs`: those of the new runs

    def runs(self) -> pd.DataFrame:
        """A row for each run. With `saved_runs` they are read, and only the sets named in `sets` are made anew."""
        p, plant, large = self.p, PlantBenchmarks(self.study), LargeBenchmarks(self.study)
        hard = HardBenchmarks(self.study)
        makers: dict[str, Callable[[], pd.DataFrame | None]] = {
            MAKESPAN: self._makespans,
            STANDIN: self._standin,
            REPAIRS: self._repairs,
            LARGE: partial(large.makespans, LARGE, p.seconds),
            LARGE_LONG: partial(large.makespans, LARGE, p.long_seconds),
            NADERI: partial(large.makespans, NADERI, p.seconds),
            STOPS: large.stops,
            TARDINESS: plant.tardiness,
            SETUPS: plant.setups,
            PLANTS: plant.plants,
            MEDIUM_PLANTS: plant.medium_plants,
            SMALL_PLANTS: plant.small_plants,
            TWO_STAGE: hard.two_stage,
            TRAVEL: hard.travel,
            LEARNED: LearnedBenchmarks(self.study).makespans,
        }
        for name in set(p.sets or ()) - {*makers, ALL}:
            raise InputError(f"parameter 'sets': unknown set {name!r}. {suggestion(name, makers)}")
        saved = _read_runs(p.saved_runs) if p.saved_runs else None
        parts = {name: saved[saved["part"] == name] for name in makers} if saved is not None else {}
        for name in makers if p.sets == [ALL] else p.sets or (USUAL if saved is None else ()):
            if (table := makers[name]()) is not None:
                parts[name] = _joined(table.assign(part=name), parts.get(name))
        found = [parts[name].dropna(axis=1, how="all") for name in makers if name in parts and len(parts[name])]
        if not found:
            raise InputError("none of the sets could be run")
        table = pd.concat(found, ignore_index=True)
        if "best_known" in table:  # a saved run is measured against today's list
            table["best_known"] = table["case"].map(best_known()["upper"]).fillna(table["best_known"])
        self.schedules = table.reindex(columns=["set", "case", "makespan", "best_known", "schedule"])[
            table["part"] != TARDINESS
        ]
        table = table.drop(columns=list(DETAILS), errors="ignore")
        return table.reindex(columns=list(dict.fromkeys([*_COLUMNS, *table.columns])))

    def _makespans(self) -> pd.DataFrame:
        p, study, known = self.p, self.study, best_known()["upper"]
        files = find_instances(self.folder, p.instances or DEFAULT_INSTANCES)
        # The whole repository holds hundreds of instances. By default, take those with a best known makespan.
        problems = {n: make_problem(read_shop(path)) for n, path in files.items() if p.instances or n in known}
        if not problems:
            raise InputError(f"{self.folder}: no instance has a best known makespan. Set the parameter 'instances'")
        runs = [*self.timed(problems, "memetic", memetic, p.seconds, study.seeds())]
        runs += self.timed(problems, "pyjobshop", PyJobShop(), p.seconds, self.rival_seeds)
        timed = self.serial.run(sorted(runs, key=lambda run: run.seed), "Makespan")
        few = {name: problem for name, problem in problems.items() if _set_of(name) == "Brandimarte"} or problems
        singles = [
            run
            for n, s in study.algorithms.items()
            for run in self.timed(few, n, s, p.seconds, self.rival_seeds[:1], 1)
        ]
        paper = replace(self.serial, workers=p.threads).run(singles, "The paper's algorithms")
        table = pd.concat([timed, paper], ignore_index=True)
        reference = table["case"].map(known).fillna(table.groupby("case")["makespan"].transform("min"))
        return table.assign(set=table["case"].map(_set_of), best_known=reference, **_checkpoints(table, problems))

    def _standin(self) -> pd.DataFrame:
        p, study = self.p, self.study
        plan = study.plan_to_repair(p.plan_runs)["schedule"]  # as in 03 and 04, so that the optima agree
        events = scenarios(study.shop, plan, None) + losses(study.shop, plan, None)
        problems = {"first plan": study.problem} | study.repairs(plan, events)
        runs = self.timed(problems, "memetic", memetic, p.short_seconds, study.seeds())
        return pd.concat([study.optima(problems), self.serial.run(runs, "Stand-in")])

    def _repairs(self) -> pd.DataFrame:
        p, problems = self.p, {}
        for name, path in find_instances(self.folder, p.repair_instances or ["mk[0-9][0-9]"]).items():
            rng = stream(p.seed, name)
            shop = with_synthetic_power(read_shop(path), rng)
            plan = memetic(make_problem(shop), Budget(5 * PLAN_MOVES, workers=p.threads), 0).schedule
            for kind, (when, length) in BREAKDOWNS.items():
                problems[f"{name}, {kind}"] = make_problem(shop, plan, [breakdown_in(plan, when, length, rng)])
        solvers: dict[str, tuple[Solver, Iterable[int]]] = {
            "memetic": (memetic, self.study.seeds()),
            "exact": (Exact(nearest=False), [p.seed]),
        }
        runs = (
            run
            for seconds in dict.fromkeys((p.short_seconds, p.seconds))
            for name, (solver, seeds) in solvers.items()
            for run in self.timed(problems, name, solver, seconds, seeds)
        )
        return self.serial.run(runs, "Repairs")


def _joined(new: pd.DataFrame, saved: pd.DataFrame | None) -> pd.DataFrame:
    """Saved runs stay for the cases and algorithms that were not run anew."""
    if saved is None:
        return new
    keys = ["case", "algorithm"]
    kept = saved[~saved.set_index(keys).index.isin(new.set_index(keys).index)]
    both = pd.concat([part.dropna(axis=1, how="all") for part in (new, kept) if len(part)])
    places = {case: place for place, case in enumerate(dict.fromkeys([*saved["case"], *new["case"]]))}
    return both.sort_values("case", key=lambda cases: cases.map(places), kind="stable")


def _set_of(instance: str) -> str:
    return SETS.get(instance.split("/")[0], "Other")


def _checkpoints(runs: pd.DataFrame, problems: Mapping[str, Problem]) -> dict[str, np.ndarray]:
    values = np.full((len(runs), len(CHECKPOINTS)), np.nan)
    for row, run in enumerate(runs.itertuples()):
        if isinstance(run.history, list | tuple) and run.history:
            scale, (_, seconds, costs) = problems[run.case].objective.makespan, np.array(run.history).T
            values[row] = (scale.low + scale.width * value_at(seconds, costs, run.limit * np.array(CHECKPOINTS))).round(
                4
            )
    return {f"makespan_at_{share:g}": values[:, index] for index, share in enumerate(CHECKPOINTS)}


def _read_runs(path: str) -> pd.DataFrame:
    try:
        table = pd.read_csv(path)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {error}") from None
    if missing := {"part", "case", "algorithm", "set", "best_known", "limit", "cost"} - set(table):
        raise InputError(f"{path}: not a table of benchmark runs, as it has no {', '.join(sorted(missing))}")
    return table
