"""What release a022057 wrote, and copies of its notebooks. The files beside this one must never change."""

import json
from pathlib import Path

import pandas as pd
import pytest

from fjsp import read_events, read_schedule, read_shop
from fjsp.reports.arguments import checked, declared_in, from_file
from fjsp.reports.reproduce import NOTEBOOKS, reproduce
from tests.notebooks import QUICK, TRIAL, assert_self_contained, execute
from tests.support import ROOT, standin

RELEASE = Path(__file__).parent / "a022057"
STATUSES = {"planned", "kept", "interrupted", "down", "held", "cancelled", "ordered"}
COPIES = sorted((RELEASE / "notebooks").glob("*.ipynb"))


def test_its_template_opens_whole_and_its_plan_is_repaired(fjsp_cli):
    shop = read_shop(book := RELEASE / "template.xlsx")
    assert (shop, len(read_events(book, shop))) == (standin(), 6)
    assert (
        fjsp_cli("reschedule", book, "--plan", RELEASE / "first_plan.csv", "--out", "a", "--evaluations", 500).exit_code
        == 0
    )
    assert {entry.status for entry in read_schedule("a/schedule.csv", shop).entries} >= {"ordered", "held", "cancelled"}


@pytest.mark.parametrize("name", ["schedule.csv", "schedule.xlsx"])
def test_its_schedule_with_every_status_opens_whole_and_is_repaired(fjsp_cli, write, name):
    book = RELEASE / "template.xlsx"
    old = read_schedule(RELEASE / name, standin())
    assert ({entry.status for entry in old.entries}, len(old.entries)) == (STATUSES, 41)
    assert old.ordered_jobs["J9"][2] == {"M3": 3, "M7": 4, "M8": 2.5}
    assert fjsp_cli("check", book, RELEASE / name).stdout == "Feasible: makespan 30, energy 625.35\n"
    write("events.csv", "time,event,target,until\n20,breakdown,M1,40\n")
    fjsp_cli("reschedule", book, "--plan", RELEASE / name, "--events", "events.csv", "--out", "a", "--evaluations", 500)
    new = read_schedule("a/schedule.xlsx", standin())
    assert all(entry in new.entries for entry in old.entries if entry.status != "planned")
    assert (new.now, new.operations.keys()) == (20, old.operations.keys())


def test_its_parameters_are_all_still_taken():
    given = from_file(RELEASE / "parameters.yaml")
    assert checked(given, set()) == given
    for copy in COPIES:
        assert declared_in(copy) <= declared_in(NOTEBOOKS / copy.name)


def test_copies_of_its_notebooks_still_run(tmp_path, no_kernel):
    *copies, index = COPIES
    saved = {"saved_runs": str(ROOT / "reports" / "tables" / "benchmark_runs.csv")}
    reproduce(list(map(str, copies)), QUICK | TRIAL | saved, tmp_path)
    for name in (*(copy.stem for copy in copies), "index"):
        assert_self_contained(tmp_path / f"{name}.html")
    assert list(pd.read_csv(tmp_path / "tables" / "claims.csv")) == ["claim", "verdict", "evidence"]
    gap = pd.read_csv(ROOT / "reports" / "tables" / "benchmark_gaps.csv").gap[0]
    assert f"mean gap: {gap:.2%}" in (tmp_path / "index.html").read_text("utf-8")
    shown = execute(None, index, {"out": str(ROOT / "reports")}, tmp_path)
    assert "The roulette step improves ICA" in json.dumps(shown)
