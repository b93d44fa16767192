"""Every notebook parameter, with its type and range. A notebook's own cell gives its defaults."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from fjsp.io.layouts.options import ReadOptions
from fjsp.model import limits
from fjsp.model.errors import InputError
from fjsp.model.objective import Weights
from fjsp.solvers.paper.ga import GA
from fjsp.solvers.paper.gasa import GASA
from fjsp.solvers.paper.ica import ICA, READINGS


def _as_list(value: Any) -> Any:
    """So that `-p lost M2`, `-p lost M2,M5` and `-p lost "[M2, M5]"` all work."""
    if isinstance(value, str):
        return [part.strip() for part in value.split(",")]
    return [value] if isinstance(value, int | float) else value


def _weight_list(value: Any) -> Any:
    names = ("makespan", "energy", "delay")
    return [value[name] for name in names] if isinstance(value, dict) and set(value) == set(names) else _as_list(value)


def _no_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("it must be a number")
    return value


Listed, Numeric = BeforeValidator(_as_list), BeforeValidator(_no_flag)
Count = Annotated[int, Numeric, Field(ge=1, le=10**6)]
Effort = Annotated[int, Numeric, Field(ge=1, le=10**12)]
Chance = Annotated[float, Numeric, Field(ge=0, le=1)]
Weight = Annotated[float, Numeric, Field(ge=0, le=10**6)]
Seconds = Annotated[float, Numeric, Field(gt=0, le=10**6)]
Rate = Annotated[float, Numeric, Field(ge=0.001, le=100)]
Levels = Annotated[tuple[Chance, Chance, Chance], Listed]
File = Annotated[str, BeforeValidator(lambda value: str(value) if isinstance(value, Path) else value)]
Names = Annotated[list[str], Listed, Field(min_length=1)]
Scenario = tuple[str, float, float | None]  # a machine, when it fails, and when it is repaired

PATHS = ("shop", "power", "scenarios", "workbook", "plan", "benchmarks", "saved_runs", "out")
# These change how the work is done, and never a result.
MECHANICS = ("workers", "scheduler", "out", "reuse")


class Parameters(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True, allow_inf_nan=False)

    shop: File | None = None
    power: File | None = None
    cannot_run: Annotated[list[str], Listed] | None = None
    encoding: str | None = None
    layout: str | None = None
    column: dict[str, str | list[str]] | list[str] | str | None = None
    seed: Annotated[int, Numeric, Field(ge=0, le=10**15)] = 1
    runs: Count = 10
    weights: Annotated[tuple[float, float, float], BeforeValidator(_weight_list)] = (0.3, 0.3, 0.4)
    evaluations: Effort = 5100
    iterations: Count | None = None
    population: Count = 100
    empires: Count = 10
    assimilation: Chance = 0.7
    revolution: Chance = 0.05
    competition: Chance = 1.0
    assimilation_reading: Literal["share", "chance"] = "share"
    revolution_reading: Literal["gene", "colony"] = "gene"
    roulette_reading: Literal["elitist", "pure"] = "elitist"
    scaling_reading: Literal["fixed", "running"] = "fixed"
    crossover: Chance = 0.8
    mutation: Chance = 0.1
    annealing_moves: Count = 2
    selection: Literal["tournament", "roulette"] = "tournament"
    assimilation_levels: Levels = (0.5, 0.7, 0.9)
    revolution_levels: Levels = (0.02, 0.05, 0.1)
    competition_levels: Levels = (0.6, 0.8, 1.0)
    tuned: bool = False
    tuning_runs: Count = 30
    scenarios: File | Annotated[list[Scenario], Field(min_length=1)] | None = None
    lost: Names | None = None
    policy: Literal["restart", "resume", "pieces"] = "restart"
    repaired_plan: Literal["optimum", "improved-ica"] = "optimum"
    sample_runs: Count = 200
    proof_effort: Effort = 5000
    memetic_evaluations: Effort = 100_000
    # 00_method
    example_jobs: dict[str, list[dict[str, Annotated[float, Numeric]]]] = {
        "J1": [{"M2": 4, "M3": 6, "M4": 5}, {"M1": 4, "M2": 3}],
        "J2": [{"M1": 2, "M3": 3}, {"M2": 3, "M4": 5}],
        "J3": [{"M1": 3, "M2": 5, "M4": 4}, {"M3": 4, "M4": 2}],
    }
    example_machines: Annotated[list[Count], Listed] | None = [3, 2, 1, 1, 1, 1]
    example_sequence: Annotated[list[Count], Listed] | None = [2, 1, 3, 1, 3, 2]
    example_population: Annotated[int, Numeric, Field(ge=2, le=200)] = 16
    example_empires: Count = 4
    example_breakdown: Annotated[Scenario, Listed] | None = None
    # 05_claims
    plan_runs: Count = 10
    shops: Count = 300
    shop_runs: Annotated[int, Numeric, Field(ge=2, le=10**6)] = 3
    side_shops: Count = 60
    tuning_shops: Count = 60
    proof_shops: Count = 30
    reference_moves: Count = 600
    smallest_effect: Annotated[float, Numeric, Field(gt=0, le=1)] = 0.01
    shop_proof_effort: Effort = 150
    good_within: Chance = 0.05
    benchmarks: File | None = None
    instances: Names | None = None
    # 06_benchmarks
    seconds: Seconds = 10.0
    short_seconds: Seconds = 1.0
    long_seconds: Seconds = 60.0
    sets: Names | None = None
    threads: Annotated[int, Numeric, Field(ge=1, le=limits.WORKERS)] = 2
    rival_runs: Annotated[int, Numeric, Field(ge=0, le=10**6)] = 5
    repair_instances: Names | None = None
    saved_runs: File | None = None
    # 07_your_shop
    workbook: File | None = None
    plan: File | None = None
    template: Literal["plain", "week"] = "plain"
    stability: Weight | None = None
    tardiness: Weight | None = None
    freeze: str | None = None
    margin: str | None = None
    now: str | None = None
    pick: Count = 1
    # 08_policies
    policy_shops: Count = 48
    policy_runs: Count = 1
    failure_rates: Annotated[tuple[Rate, Rate], Listed] = (0.1, 0.5)
    repair_share: Annotated[float, Numeric, Field(ge=0, le=100)] = 0.15
    replan_period: Annotated[float, Numeric, Field(ge=0.01, le=100)] = 0.25
    policy_stability: Weight = 0.1
    policy_moves: Effort = 1_000
    hindsight_moves: Effort = 60_000
    hedge_shops: Count = 12
    hedge_moves: Effort = 10_000
    # 09_what_helps
    factorial_shops: Count = 90
    fresh_shops: Count = 90
    # Mechanics
    workers: Annotated[int, Numeric, Field(ge=1, le=limits.WORKERS)] | None = None
    scheduler: str | None = None
    reuse: bool = True
    out: File = "results"

    @model_validator(mode="after")
    def _pay_for_iterations(self) -> "Parameters":
        """Iterations set the budget: an evaluation for each member at the start, and again in each iteration."""
        if self.iterations is not None:
            object.__setattr__(self, "evaluations", self.population * (1 + self.iterations))
        return self

    @property
    def iterations_paid(self) -> int:
        return max(0, self.evaluations // self.population - 1)

    @property
    def weighting(self) -> Weights:
        return Weights(*self.weights, self.stability or 0.0)

    @property
    def reading_options(self) -> ReadOptions:
        return ReadOptions.of(self.cannot_run, self.layout, self.column)

    @property
    def ica(self) -> ICA:
        names = ("population", "empires", "assimilation", "revolution", "competition")
        return ICA(**{name: getattr(self, name) for name in (*names, *READINGS)})

    @property
    def rivals(self) -> dict[str, GA]:
        shared = (self.population, self.crossover, self.mutation)
        return {
            "gasa": GASA(*shared, moves=self.annealing_moves, selection=self.selection),
            "improved-ga": GA(*shared, selection=self.selection),
        }

    @property
    def levels(self) -> dict[str, tuple[float, float, float]]:
        return {name: getattr(self, f"{name}_levels") for name in ("assimilation", "revolution", "competition")}


def parse_parameters(values: Mapping[str, object]) -> Parameters:
    try:
        parameters = Parameters.model_validate(dict(values))
    except ValidationError as error:
        fault = max(error.errors(), key=lambda fault: len(fault["loc"]))
        name, cause = str(fault["loc"][0]), fault["msg"].removeprefix("Value error, ")
        cause = "it has too few values" if fault["type"] == "missing" else cause[0].lower() + cause[1:]
        raise InputError(f"parameter {name!r} is {values[name]!r}, but {cause}") from None
    _ = (
        parameters.weighting,
        parameters.ica,
        parameters.rivals,
        parameters.reading_options,
    )  # each refuses values that do not fit together
    if parameters.iterations and (given := values.get("evaluations")) not in _budgets_that_fit(parameters):
        raise InputError(
            f"parameter 'evaluations' is {given}, but {parameters.iterations} iterations of {parameters.population} "
            f"members take {parameters.evaluations}. Give only one of 'evaluations' and 'iterations'"
        )
    if parameters.failure_rates[0] >= parameters.failure_rates[1]:
        raise InputError("parameter 'failure_rates' needs a low rate, and then a higher one")
    for factor, levels in parameters.levels.items():
        if len(set(levels)) < 3:
            raise InputError(f"parameter '{factor}_levels' needs three different levels")
    return parameters


def _budgets_that_fit(parameters: Parameters) -> tuple[int | None, ...]:
    """Beside `iterations`: none, the same, or the default that a notebook's cell holds."""
    return None, parameters.evaluations, Parameters.model_fields["evaluations"].default
