import json
import re
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml

from fjsp.handout.bundle import FILES
from fjsp.solvers.registry import ALGORITHMS
from tests.support import ROOT

SHOP = "job,operation,M1,M2\nJ1,1,4,5\nJ1,2,-,3\nJ2,1,3,2\nJ2,2,3,6\n"
QUICK = ("--evaluations", 2000)


def summary(folder):
    return json.loads(Path(folder, "summary.json").read_text("utf-8"))


@pytest.mark.parametrize("algorithm", [name for name in ALGORITHMS if name != "right-shift"])
def test_solve_writes_all_its_files_with_null_where_a_figure_does_not_apply(fjsp_cli, write, algorithm):
    assert fjsp_cli("solve", write("shop.csv", SHOP), "--out", "a", "--algorithm", algorithm, *QUICK).exit_code == 0
    assert sorted(path.name for path in Path("a").iterdir()) == sorted(FILES)
    figures = summary("a")
    assert [figures[key] for key in ("algorithm", "makespan", "energy", "delay", "lower_bound")] == [
        algorithm,
        7,
        None,
        None,
        7,
    ]
    assert figures["optimal"] is (True if algorithm in ("exact", "memetic") else None)
    assert "makespan 7" in fjsp_cli("check", "shop.csv", "a/schedule.csv").output


@pytest.mark.draws
def test_one_reschedule_feeds_the_next_and_shows_its_gain_over_right_shift(fjsp_cli, write):
    write("rush.csv", "job,operation,M1,M2\nN,1,1,1\n")
    write("first.csv", "time,event,target,until\n1,breakdown,M1,50\n1,order,rush.csv,\n")
    write("second.csv", "time,event,target,until\n2,hold,N,20\n")
    fjsp_cli("solve", write("shop.csv", SHOP), "--out", "a")
    fjsp_cli("reschedule", "shop.csv", "--plan", "a/schedule.csv", "--events", "first.csv", "--out", "b", *QUICK)
    # M2 does the rest from 2: 5 + 3 + 6 + 1. Right-shift waits for M1: 50 + 4 + 3, and then the order.
    assert (summary("b")["makespan"], summary("b")["delay"], summary("b")["moved"]) == (17, 10, 2)
    assert summary("b")["replans"][0]["gain"]["makespan"] == 58 - 17
    Path("rush.csv").unlink()
    fjsp_cli("reschedule", "shop.csv", "--plan", "b/schedule.xlsx", "--events", "second.csv", "--out", "b", *QUICK)
    assert "N,1,M2,20,21,planned" in Path("b/schedule.csv").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve missing.csv --out a", "missing.csv: cannot be read"),
        ("solve shop.csv --out a --algorithm memetik", "Did you mean 'memetic'"),
        ("solve shop.csv --out a --algorithm right-shift", "no earlier plan"),
        ("solve shop.csv --out a --time-limit nan", "time limit"),
        ("solve shop.csv --out a --workers 0", "workers must be"),
        ("solve shop.csv --out a --seed -1", "the seed must be"),
        ("solve shop.csv --out a --weights 1,2", "three numbers"),
        ("solve shop.csv --out shop.csv", "is a file"),
        ("solve a/schedule.csv --out a", "a schedule, not a shop"),
        ("reschedule shop.csv --plan a/schedule.csv --out a", "--events"),
        ("reschedule shop.csv --plan a/schedule.csv --events lost.csv --out a", "lost.csv, row 2: J1 operation 2"),
        ("check shop.csv bad.csv", "bad.csv: the schedule is not feasible"),
        ("template shop.csv", "must end in .xlsx"),
        ("template a/schedule.xlsx", "exists already"),
    ],
)
def test_bad_input_exits_with_2_and_leaves_earlier_output_as_it_was(fjsp_cli, write, arguments, message):
    write("lost.csv", "time,event,target,until\n1,breakdown,M2,\n")
    write("bad.csv", "job,operation,machine,start,end\nJ1,1,M1,0,4\n")
    write("shop.csv", SHOP)
    Path("a").mkdir()
    write("a/schedule.xlsx", "old")
    write("a/schedule.csv", "job,operation,machine,start,end\nJ1,1,M1,0,4\nJ1,2,M2,4,7\nJ2,1,M2,0,2\nJ2,2,M1,4,7\n")
    before = {path: path.read_bytes() for path in Path("a").iterdir()}
    result = fjsp_cli(*arguments.split())
    assert (result.exit_code, message in result.stderr) == (2, True), result.stderr
    assert {path: path.read_bytes() for path in Path("a").iterdir()} == before


@pytest.mark.draws
def test_the_commands_of_the_planners_page_work_as_written(fjsp_cli):
    page = (ROOT / "docs" / "your-shop.md").read_text("utf-8")
    commands = [shlex.split(line)[1:] for line in re.findall(r"(?:^|`)(fjsp \w+ [^#`\n]*week[^#`\n]*)", page, re.M)]
    assert [command[0] for command in commands] == ["template", "solve", "reschedule", "simulate", "check"]
    for command in commands:
        assert fjsp_cli(*command, *(QUICK if "--out" in command else ())).exit_code == 0
    assert summary("live")["changes"]["time"] == 24 * 60


def test_help_imports_nothing_heavy_and_nor_does_a_small_solve(write, tmp_path):
    def imported(*arguments):
        command = [sys.executable, "-X", "importtime", "-m", "fjsp", *arguments]
        run = subprocess.run(command, capture_output=True, text=True, check=True)
        return {line.split("|")[-1].strip() for line in run.stderr.splitlines()}

    assert not imported("--help") & {"numpy", "numba", "matplotlib"}
    modules = imported("solve", write("shop.csv", SHOP), "--out", tmp_path, "--algorithm", "ica")
    assert not modules & {"pandas", "ortools", "seaborn", "numba.np.linalg"}
    assert summary(tmp_path)["makespan"] == 7


def test_the_version_is_the_packages_and_the_citations(fjsp_cli):
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    assert fjsp_cli("--version").output == f"fjsp {version}\n"
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == version
