"""What release ad34563 wrote, and copies of its notebooks. The files beside this one must never change."""

import json
from pathlib import Path

import pandas as pd
import pytest

from fjsp import read_events, read_failures, read_schedule, read_shop
from fjsp.reports.arguments import checked, declared_in, from_file
from fjsp.reports.reproduce import NOTEBOOKS, reproduce
from tests.notebooks import POLICIES, QUICK, SAMPLE, SIDES, TRIAL, assert_self_contained, execute
from tests.support import ROOT

RELEASE = Path(__file__).parent / "ad34563"
BOOK = RELEASE / "template.xlsx"
STATUSES = {"planned", "pinned", "setup", "kept", "interrupted", "down", "held", "cancelled", "ordered", "finished"}
COPIES = sorted((RELEASE / "notebooks").glob("*.ipynb"))


@pytest.mark.draws
def test_its_template_opens_whole_and_its_plan_is_repaired(fjsp_cli):
    shop = read_shop(BOOK)
    assert (len(shop.jobs), shop.operation_count, len(shop.machines), len(read_events(BOOK, shop))) == (24, 91, 7, 4)
    assert read_failures(BOOK, shop) == read_failures(RELEASE / "failures.csv", shop)
    assert read_failures(BOOK, shop)["CNC2"].mtbf == 60 * 60
    checked_plan = fjsp_cli("check", BOOK, RELEASE / "first_plan.csv").stdout
    assert "makespan 5100" in checked_plan and "energy 103024.2" in checked_plan
    fjsp_cli("reschedule", BOOK, "--plan", RELEASE / "first_plan.csv", "--out", "a", "--evaluations", 500)
    assert {entry.status for entry in read_schedule("a/schedule.csv", shop).entries} >= {"ordered", "held", "down"}


@pytest.mark.parametrize("name", ["schedule.csv", "schedule.xlsx"])
def test_its_schedule_with_every_status_opens_whole_and_is_repaired(fjsp_cli, write, name):
    shop = read_shop(BOOK)
    old = read_schedule(RELEASE / name, shop)
    assert {entry.status for entry in old.entries} == STATUSES | {"replanned"}
    assert len(old.entries) == len(pd.read_csv(RELEASE / "schedule.csv"))
    assert old.ordered_jobs["4125 Valve body"].due is not None
    assert fjsp_cli("check", BOOK, RELEASE / name).exit_code == 0
    write("events.csv", (RELEASE / "events.csv").read_text("utf-8") + "3300,breakdown,Saw,3400\n")
    repair = ("--plan", RELEASE / name, "--events", "events.csv", "--out", "a", "--evaluations", 500)
    assert "3 event(s) are in the plan already" in fjsp_cli("reschedule", BOOK, *repair).stderr
    new = read_schedule("a/schedule.xlsx", shop)
    assert all(entry in new.entries for entry in old.entries if entry.status not in ("planned", "setup"))
    assert (new.now, new.operations.keys()) == (3300, old.operations.keys())


def test_its_parameters_are_all_still_taken():
    given = from_file(RELEASE / "parameters.yaml")
    assert checked(given, set()) == given
    for copy in COPIES:
        assert declared_in(copy) <= declared_in(NOTEBOOKS / copy.name)


def test_copies_of_its_notebooks_still_run(tmp_path, no_kernel):
    *copies, index = COPIES
    saved = {"saved_runs": str(ROOT / "reports" / "tables" / "benchmark_runs.csv")}
    reproduce(list(map(str, copies)), QUICK | SAMPLE | TRIAL | SIDES | POLICIES | saved, tmp_path)
    for name in (*(copy.stem for copy in copies), "index"):
        assert_self_contained(tmp_path / f"{name}.html")
    assert list(pd.read_csv(tmp_path / "tables" / "claims.csv")) == ["claim", "verdict", "evidence", "as_written"]
    assert (tmp_path / "tables" / "claims_follow_up.csv").exists()
    for folder in (tmp_path, ROOT / "reports"):
        shown = json.dumps(execute(None, index, {"out": str(folder)}, tmp_path))
        assert "<img" in shown and "The roulette step improves ICA" in shown
