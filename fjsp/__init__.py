"""Flexible job shop scheduling and rescheduling. The names below are the whole public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fjsp.campaign.compare import compare
    from fjsp.io.event_files import read_events
    from fjsp.io.plant.failure_files import read_failures
    from fjsp.io.schedule_files import read_schedule, write_schedule
    from fjsp.io.shop_files import read_shop
    from fjsp.model.changeovers import Changeover
    from fjsp.model.check import check
    from fjsp.model.clock import Clock
    from fjsp.model.errors import InputError, InputWarning, ScheduleError
    from fjsp.model.events import Breakdown, Cancel, Finish, Hold, Order, Replan
    from fjsp.model.failures import Failures
    from fjsp.model.hours import Closed, Shift
    from fjsp.model.jobs import Job, Operation
    from fjsp.model.objective import Weights
    from fjsp.model.problem import Problem
    from fjsp.model.progress import Progress
    from fjsp.model.result import Budget, Result
    from fjsp.model.schedule import Entry, Schedule
    from fjsp.model.shop import Power, Shop
    from fjsp.model.staff import Staff
    from fjsp.model.travel import Travel
    from fjsp.plots.gantt import gantt
    from fjsp.simulation.hedge import Hedge, hedge
    from fjsp.simulation.results import Simulation
    from fjsp.simulation.runs import simulate
    from fjsp.solvers.fronts.search import Front, front
    from fjsp.solvers.paper.ga import GA
    from fjsp.solvers.paper.gasa import GASA
    from fjsp.solvers.paper.ica import ICA
    from fjsp.solvers.paper.search import Search
    from fjsp.solvers.planning import Repair, reschedule, solve
    from fjsp.solvers.preparation import make_problem

__all__ = [
    "GA", "GASA", "ICA", "Breakdown", "Budget", "Cancel", "Changeover", "Clock", "Closed", "Entry", "Failures",
    "Finish", "Front", "Hedge", "Hold", "InputError", "InputWarning", "Job", "Operation", "Order", "Power",
    "Problem", "Progress", "Repair", "Replan", "Result", "Schedule", "ScheduleError", "Search", "Shift", "Shop",
    "Simulation", "Staff", "Travel", "Weights",
    "check", "compare", "front", "gantt", "hedge", "make_problem", "read_events", "read_failures", "read_schedule",
    "read_shop", "reschedule", "simulate", "solve", "write_schedule",
]  # fmt: skip

# Each name is imported on first use, so that `fjsp --help` does not wait for Numba and pandas.
_HOMES = {
    "io.event_files": "read_events",
    "io.plant.failure_files": "read_failures",
    "io.schedule_files": "read_schedule write_schedule",
    "io.shop_files": "read_shop",
    "model.changeovers": "Changeover",
    "model.check": "check",
    "model.clock": "Clock",
    "model.errors": "InputError InputWarning ScheduleError",
    "model.events": "Breakdown Cancel Finish Hold Order Replan",
    "model.failures": "Failures",
    "model.hours": "Closed Shift",
    "model.jobs": "Job Operation",
    "model.objective": "Weights",
    "model.problem": "Problem",
    "model.progress": "Progress",
    "model.result": "Budget Result",
    "model.schedule": "Entry Schedule",
    "model.shop": "Power Shop",
    "model.staff": "Staff",
    "model.travel": "Travel",
    "plots.gantt": "gantt",
    "solvers.fronts.search": "Front front",
    "solvers.paper.ga": "GA",
    "solvers.paper.gasa": "GASA",
    "solvers.paper.ica": "ICA",
    "solvers.planning": "Repair reschedule solve",
    "solvers.preparation": "make_problem",
    "solvers.paper.search": "Search",
    "campaign.compare": "compare",
    "simulation.hedge": "Hedge hedge",
    "simulation.results": "Simulation",
    "simulation.runs": "simulate",
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"fjsp.{home}"), name)
    raise AttributeError(f"module 'fjsp' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
