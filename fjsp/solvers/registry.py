"""The algorithms by name."""

from collections.abc import Callable
from functools import partial
from importlib import import_module

from fjsp.model.errors import InputError, suggestion
from fjsp.model.result import Solver

DEFAULT = "memetic"


def _load(module: str, name: str) -> Callable:
    """Each is imported only when asked for, as OR-Tools alone takes most of a second."""
    return getattr(import_module(f"fjsp.solvers.{module}"), name)


ALGORITHMS: dict[str, Callable[[], Solver]] = {
    "memetic": lambda: _load("memetic.solver", "memetic"),
    "exact": lambda: _load("exact.solver", "Exact")(),
    "improved-ica": lambda: _load("paper.ica", "ICA")(),
    "ica": lambda: _load("paper.ica", "ICA")(roulette=False),
    "improved-ga": lambda: _load("paper.ga", "GA")(),
    "gasa": lambda: _load("paper.gasa", "GASA")(),
    "hybrid-ica": lambda: _load("paper.hybrids", "HybridICA")(),
    "hybrid-ga": lambda: _load("paper.hybrids", "HybridGA")(),
    "right-shift": lambda: _load("rules.right_shift", "right_shift"),
    **{rule: partial(_load, "rules.dispatch", rule) for rule in ("spt", "mwkr", "fifo", "edd")},
}


def find_solver(algorithm: str | Solver) -> Solver:
    if callable(algorithm):
        return algorithm
    if algorithm not in ALGORITHMS:
        raise InputError(f"unknown algorithm {algorithm!r}. {suggestion(str(algorithm), ALGORITHMS)}")
    return ALGORITHMS[algorithm]()


def is_ours(solver: Solver) -> bool:
    return str(getattr(solver, "__module__", "")).startswith("fjsp.")
