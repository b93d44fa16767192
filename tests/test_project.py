"""The project's own rules: import order, public names, pinned packages, and a manual that matches."""

import ast
import json
import re
import signal
import sys
import tomllib
from graphlib import TopologicalSorter

import pandas as pd
import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import fjsp
from fjsp.study.parameters import Parameters
from tests.notebooks import import_statements
from tests.support import ROOT

# A part imports only from itself and from the rows below it.
LAYERS = [
    {"cli"},
    {"reports", "handout"},
    {"study"},
    {"simulation"},
    {"campaign"},
    {"solvers", "plots", "io"},
    {"model"},
]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
PAGES = [ROOT / "README.md", ROOT / "data" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PACKAGES = {"dateutil": "python-dateutil", "yaml": "pyyaml"}  # those not named as their module is
# The only files of the package that may import from an extra. Each says how to get it, where it is missing.
FROM_EXTRAS = {("fjsp/campaign/cluster.py", "distributed"), ("fjsp/solvers/exact/pyjobshop.py", "pyjobshop")}


def imports(path):
    for node in import_statements(path):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        else:
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_each_part_imports_only_from_the_rows_below_it():
    assert {path.parent.name for path in ROOT.glob("fjsp/*/__init__.py")} == set().union(*LAYERS)
    for row, parts in enumerate(LAYERS):
        for part in parts:
            allowed = {part}.union(*LAYERS[row + 1 :], [""] if part == "cli" else [])  # "": the public names
            for path in ROOT.glob(f"fjsp/{part}/**/*.py"):
                used = {[*name.split("."), ""][1] for name in imports(path) if name.split(".")[0] == "fjsp"}
                assert used <= allowed, path


def test_the_check_uses_nothing_that_builds_a_solvers_problem():
    paths = list(ROOT.glob("fjsp/model/check*.py"))
    used = {name.split(".")[2] for path in paths for name in imports(path) if name.startswith("fjsp")}
    own = {path.stem for path in paths}
    tables = {"clock", "hours", "jobs", "progress", "schedule", "shop", "staff"}
    assert used - own == tables | {"errors", "limits", "time"}
    assert not any(
        re.search(r"calendars|setup_ticks|\.calendar\(|\.crews?\b", path.read_text("utf-8")) for path in paths
    )


@pytest.mark.parametrize("name", fjsp.__all__)
def test_every_public_name_exists_and_is_in_the_manual(name):
    assert getattr(fjsp, name).__name__ == name
    assert f"`{name}" in (ROOT / "docs" / "python.md").read_text("utf-8")


def test_every_notebook_parameter_is_in_the_manual():
    page = (ROOT / "docs" / "study.md").read_text("utf-8")
    assert [name for name in Parameters.model_fields if f"`{name}`" not in page] == []


def test_the_python_pages_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for example in re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text("utf-8"), re.S):
        exec(example, namespace)
    assert set(namespace["runs"].algorithm) == {"hill climber", "paper"}


def test_conda_users_get_the_same_packages():
    python, _, pip = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))["dependencies"]
    assert python == f"python{PROJECT['requires-python']}"
    assert pip["pip"] == ["--constraint requirements.lock", *PROJECT["dependencies"], "--editable .[fonts]"]


@pytest.mark.parametrize(
    ("folder", "extras"),
    [("fjsp", []), ("notebooks", []), ("benchmarks", ["benchmarks"]), ("tests", ["benchmarks", "dask", "dev"])],
)
def test_all_that_is_imported_is_declared(folder, extras):
    """Even what another dependency brings along today."""
    wanted = sum((PROJECT["optional-dependencies"][extra] for extra in extras), PROJECT["dependencies"])
    declared = {canonicalize_name(Requirement(line).name) for line in wanted}
    paths = [*ROOT.glob(f"{folder}/**/*.py"), *ROOT.glob(f"{folder}/*.ipynb")]
    used = {(path.relative_to(ROOT).as_posix(), name.split(".")[0]) for path in paths for name in imports(path)}
    known = {*sys.stdlib_module_names, "fjsp", "benchmarks", "tests"}
    foreign = {(path, name) for path, name in used - FROM_EXTRAS if name not in known}
    assert {
        (path, name) for path, name in foreign if canonicalize_name(PACKAGES.get(name, name)) not in declared
    } == set()


def test_the_lock_pins_every_dependency_by_name_and_version_alone():
    lines = (ROOT / "requirements.lock").read_text("utf-8").splitlines()
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+( ; [^/]*)?", line) for line in lines)
    pins = [re.split("==| ", line)[:2] for line in lines]
    for wanted in map(Requirement, sum(PROJECT["optional-dependencies"].values(), PROJECT["dependencies"])):
        versions = [version for name, version in pins if name == canonicalize_name(wanted.name)]
        assert versions and all(version in wanted.specifier for version in versions), wanted


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_in_the_manual_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readmes_answer_is_the_computed_one():
    readme = " ".join((ROOT / "README.md").read_text("utf-8").replace("**", "").split())
    for name in ("05_claims", "09_what_helps"):
        assert json.loads((ROOT / "reports" / "findings" / f"{name}.json").read_text("utf-8"))["answer"] in readme
    assert json.loads((ROOT / "reports" / "findings" / "10_trade_offs.json").read_text("utf-8"))["found"][1] in readme


def test_the_readmes_gains_from_replanning_are_the_computed_ones():
    table = pd.read_csv(ROOT / "reports" / "tables" / "policy_gains.csv").query("algorithm == 'memetic'")
    low, high, resumed_low, resumed_high = table.query("trigger == 'event'").relative_gain
    readme = " ".join((ROOT / "README.md").read_text("utf-8").split())
    assert f"about {low:.0%} over only delaying work where failures are rare, and {high:.0%} where" in readme
    assert f"it is {resumed_low:.0%} and {resumed_high:.0%}" in readme


@pytest.mark.parametrize("name", ["README.md", "CITATION.cff", "reports/index.html"])
def test_the_paper_is_cited_in_full(name):
    text = " ".join((ROOT / name).read_text("utf-8").split())
    assert all(
        part in text for part in ("Jinghe", "improved imperialist", "2242", "10.11772/j.issn.1001-9081.2020101664")
    )


def test_no_two_modules_import_each_other():
    paths = {".".join(path.relative_to(ROOT).with_suffix("").parts): path for path in ROOT.glob("fjsp/**/*.py")}
    used = {
        name: {m for i in imports(path) for m in (i, i.rpartition(".")[0])} & paths.keys()
        for name, path in paths.items()
    }
    assert len(list(TopologicalSorter(used).static_order())) == len(paths)  # a cycle raises


def test_the_tests_mirror_the_package():
    folders = [{p.parent.relative_to(ROOT / top) for p in (ROOT / top).glob("*/**/*.py")} for top in ("fjsp", "tests")]
    assert folders[0] <= folders[1]


def test_every_test_has_a_time_limit_and_hears_ctrl_c(request):
    assert 0 < float(request.config.getini("timeout")) <= 600
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
