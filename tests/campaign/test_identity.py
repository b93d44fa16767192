"""No solver is given the results of another."""

import runpy
import subprocess
import sys
import threading
from dataclasses import dataclass, field
from functools import partial, wraps

import numpy as np
import pytest

from fjsp import GA, ICA, Budget, compare, solve
from fjsp.campaign.identity import identity
from fjsp.simulation.floor import Strategy
from fjsp.solvers.memetic.solver import memetic
from fjsp.solvers.registry import ALGORITHMS
from tests.support import ROOT

CHANCE = 1


class Climber:
    version = 1

    def __init__(self, setting):
        self.setting = setting

    def __call__(self, problem, budget, seed):
        return solve(problem, "ica", budget, seed)

    def climb(self, problem, budget, seed):
        return self(problem, budget, seed)

    climb.version = 1


class Slotted:
    __slots__ = ("setting",)
    version, __init__, __call__ = 1, Climber.__init__, Climber.__call__


class Forgetful(Climber):
    def __getstate__(self):
        return {}


@dataclass(frozen=True)
class Quiet:
    setting: object = field(repr=False)
    version, __call__ = 1, Climber.__call__


class Extended(ICA):
    version = 1

    def __init__(self, setting):
        super().__init__()
        object.__setattr__(self, "setting", setting)


def versioned(solver):
    solver.version = 1
    return solver


def tuned(problem, budget, seed, setting):
    return solve(problem, "ica", budget, seed + CHANCE)


def closure(setting):
    return versioned(lambda problem, budget, seed: tuned(problem, budget, seed, setting))


def with_default(setting):
    return versioned(lambda problem, budget, seed, setting=setting: tuned(problem, budget, seed, setting))


def class_of_its_own(value):
    class Made:
        version, setting, __call__ = 1, value, Climber.__call__

    return Made()


def long_array(setting):
    array = np.zeros(5_000)
    array[2_500] = setting * 1e-12
    return Quiet(array)


MAKERS = {
    "attribute": Climber,
    "slot": Slotted,
    "left out of its pickle": Forgetful,
    "left out of its repr": Quiet,
    "subclass of ours": Extended,
    "long array": long_array,
    "nested": lambda setting: Climber({"inner": [Quiet({setting, "a"})]}),
    "generator": lambda setting: Climber(np.random.default_rng(setting)),
    "function as a setting": lambda setting: Climber((np.mean, np.median, np.abs)[setting]),
    "partial": lambda setting: versioned(partial(tuned, setting=setting)),
    "closure": closure,
    "default": with_default,
    "bound method": lambda setting: Climber(setting).climb,
    "bound method of ours": lambda setting: ICA(revolution=setting / 10).__call__,
    "class attribute": class_of_its_own,
    "lambda": lambda setting: versioned([0, lambda *given: memetic(*given), lambda *given: GA()(*given)][setting]),
}


@pytest.mark.parametrize("make", MAKERS.values(), ids=MAKERS)
def test_solvers_are_the_same_only_with_the_same_settings(make):
    assert None is not identity(make(1)) == identity(make(1)) != identity(make(2))
    assert Strategy(make(1)).identity == Strategy(make(1)).identity != Strategy(make(2)).identity


def test_a_constant_of_its_module_is_a_setting(monkeypatch):
    before = identity(solver := versioned(partial(tuned, setting=0)))
    monkeypatch.setitem(globals(), "CHANCE", 2)
    assert identity(solver) != before


def test_in_doubt_there_is_no_identity():
    @wraps(memetic)
    def disguised(problem, budget, seed):
        return memetic(problem, budget, seed + 1)

    class Unversioned(ICA):
        pass

    doubtful = Climber(threading.Lock()), Climber(n for n in range(3)), disguised, Unversioned()
    assert [identity(solver) for solver in doubtful] == [None] * 4


def test_each_of_ours_has_its_own():
    assert len({identity(make()) for make in ALGORITHMS.values()} - {None}) == len(ALGORITHMS)


def test_another_process_finds_the_same_identities():
    script = "from tests.campaign.test_identity import *; print(*(identity(make(1)) for make in MAKERS.values()))"
    printed = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True)
    assert printed.stdout.split() == [identity(make(1)) for make in MAKERS.values()]


def test_unchanged_settings_resume_and_others_run_again(problems, tmp_path):
    def reused(solver):
        return compare(problems, {"mine": solver}, [0], Budget(10), workers=1, store=tmp_path).attrs["reused"]

    assert [reused(Climber(0.1)), reused(Climber(0.1)), reused(Climber(0.2))] == [0, 1, 0]


def test_two_settings_of_one_solver_get_their_own_results():
    runs = runpy.run_path(str(ROOT / "tests/cases/answers/two-settings-of-one-solver/twins.py"))["runs"]
    assert runs.groupby("algorithm")["makespan"].mean().nunique() == 2
