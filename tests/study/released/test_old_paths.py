"""Every path and name that `fjsp.study` has had still imports, and nothing current needs them."""

import ast
import pickle
import subprocess
import sys
from importlib import import_module
from types import ModuleType

import pytest
from joblib import Parallel, delayed

from fjsp.study.released.old_paths import OLD_PATHS
from tests.notebooks import import_statements, nodes
from tests.support import ROOT

RELEASED = ROOT / "tests" / "released"
LINES = (RELEASED / "study_names.txt").read_text("utf-8").splitlines()[1:]
NAMES = {module: names for module, *names in map(str.split, LINES)}
COPIES = sorted(RELEASED.glob("*/notebooks/*.ipynb"))


def imported(path):
    """Each import in a file, as `module`, and as `module.name` and `module:name`."""
    for node in import_statements(path):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        else:
            yield node.module
            yield from (f"{node.module}{sign}{alias.name}" for alias in node.names for sign in ".:")


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], cwd=ROOT, capture_output=True, text=True)


@pytest.mark.parametrize("module", NAMES)
def test_a_module_imports_in_every_way_with_all_its_names(module):
    parent, _, last = module.rpartition(".")
    found = {}
    exec(f"from {parent} import {last} as taken; import {module}; dotted = {module}", found)
    assert found["taken"] is found["dotted"] is import_module(module)
    for name in NAMES[module]:
        exec(f"from {module} import {name}", {})


@pytest.mark.parametrize("copy", COPIES, ids=lambda path: f"{path.parts[-3]}/{path.stem}")
def test_a_released_notebook_finds_what_it_imports_and_what_it_takes_from_those_modules(copy):
    tree, found = nodes(copy), {}
    for node in tree:
        if isinstance(node, ast.ImportFrom) and node.module.startswith("fjsp"):
            exec(ast.unparse(node), found)
    modules = {name for name, value in found.items() if isinstance(value, ModuleType)}
    for node in tree:
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", None) in modules:
            getattr(found[node.value.id], node.attr)


def test_an_old_path_gives_the_very_module_under_its_own_name():
    for old, new in OLD_PATHS.items():
        if ":" not in old:
            module = import_module(f"fjsp.{old}")
            assert module is import_module(f"fjsp.{new}")
            assert module.__spec__.name == f"fjsp.{new}"


def test_the_package_benchmarks_gives_the_old_modules_names_to_a_star():
    found = {}
    exec("from fjsp.study.benchmarks import *", found)
    assert found.keys() >= {"Benchmark", "REPAIRS", "LARGE"}


@pytest.mark.parametrize("module", ["fjsp.study", "fjsp.study.benchmarks", "fjsp.study.policies.summaries"])
def test_what_never_existed_is_still_refused(module):
    with pytest.raises(ImportError, match="nothing"):
        exec(f"from {module} import nothing", {})


def test_a_fresh_worker_reads_pickles_that_name_old_paths():
    pickles = [b"cfjsp.study.trial\nTrial\n.", b"cfjsp.study.benchmarks\nBenchmark\n."]
    classes = Parallel(2, batch_size=2)(delayed(pickle.loads)(data) for data in pickles)
    assert classes == [import_module("fjsp.study.trial").Trial, import_module("fjsp.study.benchmarks").Benchmark]


def test_an_old_path_runs_as_a_program():
    assert "usage: python -m fjsp.study.benchmarks.frozen" in python("-m", "fjsp.study.frozen").stderr


def test_importing_the_study_loads_none_of_it():
    loaded = python("-c", "import sys, fjsp.study.benchmarks; print(*sys.modules)").stdout.split()
    assert "fjsp.study.benchmarks" in loaded
    assert "numpy" not in loaded


def test_nothing_current_uses_an_old_path_or_released_code():
    study, old = ROOT / "fjsp" / "study", {f"fjsp.{path}" for path in OLD_PATHS}
    old |= {f"fjsp.study.benchmarks:{name}" for name in NAMES["fjsp.study.benchmarks"]}
    for path in (*ROOT.glob("fjsp/**/*.py"), *ROOT.glob("benchmarks/*.py"), *ROOT.glob("notebooks/*.ipynb")):
        used = set(imported(path))
        assert not used & old, path
        if path != study / "__init__.py" and path.parent != study / "released":
            assert not any(name.startswith("fjsp.study.released") for name in used), path
