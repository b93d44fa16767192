import json
from pathlib import Path

import pandas as pd
import pytest

from tests.notebooks import assert_self_contained

FEW = ("--evaluations", 100)


def summary(folder):
    return json.loads(Path(folder, "summary.json").read_text("utf-8"))


@pytest.fixture
def week(fjsp_cli):
    fjsp_cli("template", "--plant", "week.xlsx")
    assert fjsp_cli("solve", "week.xlsx", "--out", "plan", "--evaluations", 500).exit_code == 0
    return lambda *options: fjsp_cli("simulate", "week.xlsx", "--plan", "plan/schedule.csv", *options)


def test_the_week_gives_each_orders_chance_from_its_own_sheet_of_failures(week):
    done = week("--out", "sim", "--runs", 300)
    assert (done.exit_code, "Warning" in done.stderr) == (0, False)
    runs, found = pd.read_csv("sim/runs.csv"), summary("sim")
    assert (len(runs), found["algorithm"], found["machines"]["CNC2"]["mtbf"]) == (300, "right-shift", 3600)
    for name in ("makespan", "energy", "tardiness", "reordered", "shift"):
        low, high = found[f"{name}_interval"]
        assert low <= found[f"{name}_mean"] == pytest.approx(runs[name].mean(), abs=1e-5)
        assert found[f"{name}_mean"] <= high
        assert found[f"{name}_percentiles"]["90"] == pytest.approx(runs[name].quantile(0.9), abs=1e-5)
    assert sum(1 - order["on_time"] for order in found["orders"]) == pytest.approx(runs.late_jobs.mean())
    assert_self_contained(Path("sim/report.html"))
    assert found["orders"][0]["job"] in Path("sim/report.html").read_text("utf-8")
    assert "300 reused" in week("--out", "sim", "--runs", 300).stderr


def test_a_policy_is_set_beside_right_shift_on_the_same_failures(week):
    options = ("--algorithm", "edd", "--trigger", "both", "--period", "24h", "--freeze", "1:00", "--policy", "resume")
    assert "Mean gain over right-shift" in week("--out", "a", "--runs", 4, "--workers", 1, *options).stdout
    week("--out", "b", "--runs", 4, "--policy", "resume")
    rule, shifted = summary("a"), summary("b")
    assert (rule["period"], shifted["gain"]) == (1440, None)
    assert rule["gain"]["makespan_mean"] == pytest.approx(shifted["makespan_mean"] - rule["makespan_mean"], abs=1e-5)


def test_it_does_not_replace_a_plans_report(week):
    before = Path("plan/report.html").read_bytes()
    done = week("--out", "plan")
    assert (done.exit_code, "holds a plan" in done.stderr, Path("plan/report.html").read_bytes()) == (2, True, before)


def test_one_run_of_a_bare_shop_has_no_interval_and_its_names_stay_text(fjsp_cli, write):
    write("shop.csv", "job,operation,machine,time,due\n<b>J,1,=M$1$,5,6\n")
    write("f.csv", "machine,mtbf,mttr\n=M$1$,9,2\n")
    fjsp_cli("solve", "shop.csv", "--out", "plan", "--algorithm", "spt")
    command = ("simulate", "shop.csv", "--plan", "plan/schedule.csv", "--out", "sim", "--runs", 1)
    assert "--failures FILE" in fjsp_cli(*command).stderr
    assert fjsp_cli(*command, "--failures", "f.csv").exit_code == 0
    assert (summary("sim")["makespan_interval"], summary("sim")["energy_mean"]) == (None, None)
    page = Path("sim/report.html").read_text("utf-8")
    assert ("&lt;b&gt;J" in page, "<b>J" in page) == (True, False)


def test_solve_expects_failures_only_when_asked(fjsp_cli, week, write):
    assert summary("plan")["failures"] is None
    write("shop.csv", "job,operation,Quick,Sure\nJ,1,10,14\n")
    write("f.csv", "machine,mtbf,mttr\nQuick,10,10\n")
    done = fjsp_cli("solve", "shop.csv", "--failures", "f.csv", "--out", "sure", *FEW)
    assert "Expecting failures pays" in done.stdout
    assert "If nothing fails: makespan 14" in Path("sure/report.html").read_text("utf-8")
    assert (summary("sure")["makespan"], summary("sure")["failures"]["ordinary"]["makespan_without_failures"]) == (
        14,
        10,
    )
    write("f.csv", "machine,mtbf,mttr\nQuick,0.5,0.1\n")
    done = fjsp_cli("solve", "shop.csv", "--failures", "f.csv", "--out", "only", *FEW)
    assert ("cut off too often to end" in done.stdout, summary("only")["makespan"]) == (True, 14)
    write("f.csv", "machine,mtbf,mttr\n,0.5,0.1\n")
    assert "too frequent" in fjsp_cli("solve", "shop.csv", "--failures", "f.csv", "--out", "no", *FEW).stderr
    write("f.csv", "machine,mtbf,mttr\nSure,10,10\n")
    done = fjsp_cli("solve", "shop.csv", "--failures", "f.csv", "--out", "same", *FEW)
    assert "gains nothing here" in done.stdout
    write("shop.csv", "job,operation,Quick,Sure\nA,1,1,\nB,1,2,\nB,2,,9\n")
    done = fjsp_cli(
        "solve", "shop.csv", "--failures", "f.csv", "--out", "rule", "--evaluations", 500, "--algorithm", "spt"
    )
    assert "only that of a further search" in done.stdout
