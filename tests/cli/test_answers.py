"""Plans that were wrong and looked right: the inputs in tests/cases/answers, each against its expect.txt."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from tests.support import ROOT, workbook

QUICK = ("--out", "out", "--evaluations", 200, "--workers", 1)
CLOSED = ("--closed", "closed.csv", "--start", "2027-01-11 08:00", "--unit", "min")
REPAIR = ("--plan", "plan.csv", "--events", "events.csv")
FINISH = "time,event,target,until,{}\n2027-03-15 07:00,finish,A,08:00,{}\n"


@pytest.fixture
def case(tmp_path):
    return lambda name: shutil.copytree(ROOT / "tests" / "cases" / "answers" / name, tmp_path, dirs_exist_ok=True)


def summary():
    return json.loads(Path("out/summary.json").read_text("utf-8"))


@pytest.mark.parametrize("algorithm", ["memetic", "right-shift", "improved-ica", "edd"])
def test_running_work_pauses_for_a_closure_that_was_added(fjsp_cli, case, algorithm):
    case("closure-during-running-work")
    done = fjsp_cli("reschedule", "shop.csv", *CLOSED, *REPAIR, *QUICK, "--algorithm", algorithm)
    assert "A: 3 h late (NEWLY LATE). Due Mon 11 Jan 19:00, ends Mon 11 Jan 22:00" in done.stdout
    assert fjsp_cli("check", "shop.csv", "out/schedule.csv", *CLOSED).stdout.endswith("tardiness 180, late jobs 1\n")
    assert fjsp_cli("check", "shop.csv", "out/schedule.csv", *CLOSED, *REPAIR).exit_code == 0


def test_the_check_fails_running_work_that_ignores_a_closure(fjsp_cli, case, write):
    case("closure-during-running-work")
    rows = "A,1,Mill,0,600,kept\nB,1,Mill,600,660,planned\n,,,60,60,replanned\n"
    write("wrong.csv", "job,operation,machine,start,end,status\n" + rows)
    alone, repair = (fjsp_cli("check", "shop.csv", "wrong.csv", *CLOSED, *more) for more in ((), REPAIR))
    assert (alone.exit_code, repair.exit_code) == (2, 2)
    assert "A operation 1 takes 600 of open time on Mill, not 360" in alone.stderr
    assert "A operation 1 is under way, and runs on Mill, Mon 11 Jan 08:00–22:00" in repair.stderr


def test_a_finish_that_would_cut_the_next_operation_is_questioned(fjsp_cli, case):
    case("finish-hits-the-next-operation")
    done = fjsp_cli("reschedule", "w.xlsx", "--plan", "plan.csv", *QUICK)
    assert (done.exit_code, Path("out").exists()) == (2, False)
    assert "row 2: by the plan, A operation 2 has begun on L1" in done.stderr
    assert "from 6 h 40 min to 1 h 10 min. Is A operation 1 on Saw meant" in done.stderr


@pytest.mark.parametrize("naming", [("operation", "1"), ("Op", "Op 1"), ("machine", "saw")])
def test_a_finish_that_names_its_work_changes_that_and_says_so(fjsp_cli, case, write, naming):
    case("finish-hits-the-next-operation")
    write("events.csv", FINISH.format(*naming))
    done = fjsp_cli("reschedule", "w.xlsx", *REPAIR, *QUICK, "--algorithm", "right-shift")
    words = "A operation 1 on Saw runs on Mon 15 Mar 07:00–08:00 (planned end: Mon 15 Mar 06:50), so A operation 2 has"
    assert words in done.stdout
    assert words in Path("out/report.html").read_text("utf-8")
    changed = {"job": "A", "operation": 1, "machine": "Saw", "planned_end": 50, "end": 120}
    assert summary()["replans"][0]["finishes"] == [changed | {"not_begun": [{"job": "A", "operation": 2}]}]
    rows = pd.read_csv("out/schedule.csv").query("job == 'A' and status in ('kept', 'planned')")
    assert rows[["start", "end"]].to_numpy().tolist() == [[10, 120], [120, 120 + 400 + 16 * 60]]  # over the night
    assert fjsp_cli("check", "w.xlsx", "out/schedule.xlsx", *REPAIR).exit_code == 0
    again = fjsp_cli("reschedule", "w.xlsx", "--plan", "out/schedule.xlsx", "--events", "events.csv", "--out", "b")
    assert "1 event(s) are in the plan already" in again.stderr


@pytest.mark.parametrize(
    ("naming", "words"),
    [
        (("operation", "3"), "count from 1 to 2, as in the schedule, and by then it has begun 1 on Saw, 2 on L1"),
        (("operation", "0"), "(operation): give the operation's place in its job"),
        (("operation", "sawing"), "(operation): 'sawing' is not an operation number"),
        (("machine", "Sav"), "(machine): unknown machine 'Sav'. Did you mean 'Saw'?"),
        (("machine", "L2"), "A's operation on L2 is not running"),
    ],
)
def test_a_finish_that_names_other_work_is_refused(fjsp_cli, case, write, naming, words):
    case("finish-hits-the-next-operation")
    write("events.csv", FINISH.format(*naming))
    done = fjsp_cli("reschedule", "w.xlsx", *REPAIR, *QUICK)
    assert (done.exit_code, "events.csv, row 2" in done.stderr, words in done.stderr) == (2, True, True)


def test_a_finish_whose_target_is_a_machine_is_told_where_that_goes(fjsp_cli, case, write):
    case("finish-hits-the-next-operation")
    write("events.csv", "time,event,target,until\n2027-03-15 07:00,finish,Saw,08:00\n")
    assert "Put Saw in a column 'machine'" in fjsp_cli("reschedule", "w.xlsx", *REPAIR, *QUICK).stderr


def test_a_reported_end_counts_operations_as_the_rest_of_its_plan_does(fjsp_cli, write):
    write("shop.csv", "job,operation,machine,time\nA,10,M,2\n")
    write("plan.csv", "job,operation,machine,start,end,status\nA,10,M,0,3,kept\nA,10,,1,3,finished\n")
    assert fjsp_cli("check", "shop.csv", "plan.csv").stdout == "Feasible: makespan 3\n"


def test_check_judges_a_freeze_from_the_option_or_the_settings(fjsp_cli, write, tmp_path):
    shop = [("job", "operation", "machine", "time"), ("A", 1, "M", 2), ("B", 1, "M", 2)]
    workbook(tmp_path / "free.xlsx", {"shop": shop})
    workbook(tmp_path / "frozen.xlsx", {"shop": shop, "settings": [("setting", "value"), ("freeze", 2)]})
    write("plan.csv", "job,operation,machine,start,end\nA,1,M,1,3\nB,1,M,3,5\n")
    write("new.csv", "job,operation,machine,start,end\nB,1,M,1,3\nA,1,M,3,5\n")
    write("events.csv", "time,event,target,until\n0,replan,,\n")
    assert fjsp_cli("check", "free.xlsx", "new.csv", *REPAIR).exit_code == 0
    for book, *options in (("free.xlsx", "--freeze", 2), ("frozen.xlsx",)):
        done = fjsp_cli("check", book, "new.csv", *REPAIR, *options)
        assert (done.exit_code, "B operation 1 goes ahead of A operation 1, which is frozen" in done.stderr) == (
            2,
            True,
        )
    assert "--plan FILE" in fjsp_cli("check", "free.xlsx", "new.csv", "--freeze", 2).stderr


def test_a_plan_without_set_up_rows_uses_the_same_energy(fjsp_cli, case):
    case("energy-without-setup-rows")
    done = fjsp_cli("check", "shop.csv", "stripped.csv", "--power", "power.csv")
    assert done.stdout == f"Feasible: makespan 40, energy {2 * (30 * 1 + 10 * 2)}\n"


def test_an_order_that_is_cancelled_in_its_last_operation_is_not_late(fjsp_cli, case):
    case("cancelled-order-is-late")
    done = fjsp_cli("reschedule", "w.xlsx", "--plan", "plan.csv", *QUICK)
    assert done.stdout.startswith("Every order with a due date is finished.\n")
    assert [summary()[name] for name in ("tardiness", "late_jobs", "late_orders")] == [0, 0, []]
    assert sorted(pd.read_excel("out/schedule.xlsx", "orders").job) == ["A", "B"]
    assert "C is due" not in Path("out/report.html").read_text("utf-8").rpartition("After")[2]
