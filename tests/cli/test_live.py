"""A plan that is kept alive: the inputs in tests/cases/live, each against its expect.txt, and the morning's command."""

import json
import shutil
from datetime import datetime, timedelta
from pathlib import Path

import pandas as pd
import pytest
from openpyxl import load_workbook

from tests.support import ROOT

QUICK = ("--evaluations", 300, "--workers", 1)
MONDAY, TUESDAY = "2027-03-15", "2027-03-16"


@pytest.fixture
def case(tmp_path):
    return lambda name: shutil.copytree(ROOT / "tests" / "cases" / "live" / name, tmp_path, dirs_exist_ok=True)


@pytest.fixture
def run(fjsp_cli):
    """A repair that must succeed, and whose plan must pass the check."""

    def run(book="w.xlsx", plan="plan.csv", *more, out="out", tables=()):
        done = fjsp_cli("reschedule", book, "--plan", plan, "--out", out, *QUICK, *more, *tables)
        assert done.exit_code == 0, done.stderr
        checked = fjsp_cli("check", book, f"{out}/schedule.xlsx", *tables)
        assert checked.exit_code == 0, checked.stderr
        return done

    return run


def rows(job, operation, statuses=("kept", "planned"), folder="out"):
    table = pd.read_csv(f"{folder}/schedule.csv")
    found = table[(table.job == job) & (table.operation == operation) & table.status.isin(statuses)]
    return [(row.machine, row.start_at[5:], row.end_at[5:]) for row in found.itertuples()]


def minutes(job, operation, folder="out"):
    """Of its planned row, in the cases' hours of 06:00 to 14:00."""
    [(_, start, end)] = rows(job, operation, ["planned"], folder)
    start, end = (datetime.fromisoformat(f"2027-{each}") for each in (start, end))
    return (end - start) / timedelta(minutes=1) - 16 * 60 * (end.day - start.day)


def changes():
    return json.loads(Path("out/summary.json").read_text("utf-8"))["changes"]


def test_an_order_that_was_appended_arrives_at_the_replan(case, run):
    case("new-order")
    assert "What changed: 1 new order." in run().stdout
    assert rows("D", 1)[0][1] >= "03-15 09:00" and minutes("D", 1) == 10
    assert rows("A", 2) == [("L1", "03-15 06:50", "03-15 13:30")]


def test_a_finished_order_may_leave_the_sheets(case, run):
    case("finished-order-deleted")
    assert "Warning" not in run().stderr
    assert (changes()["finished"], rows("A", 2)) == (["A"], [])
    assert rows("C", 2) == [("L1", "03-16 06:00", "03-17 10:00")]


def test_what_has_not_begun_follows_a_new_routing(case, run):
    case("routing-changed")
    run()
    assert changes()["rerouted"] == ["C"]
    assert minutes("C", 3) == 60 and rows("C", 3)[0][1] >= rows("C", 2)[0][2]


def test_an_order_that_a_new_routing_makes_late_is_newly_late(case, run, write):
    case("routing-changed")
    write("jobs.csv", "job,due,quantity\nA,2027-03-16,40\nB,2027-03-17,50\nC,2027-03-17 10:15,60\n")
    assert (
        "C: 45 min late (NEWLY LATE)"
        in run("w.xlsx", "plan.csv", "--algorithm", "right-shift", tables=("--jobs", "jobs.csv")).stdout
    )


@pytest.mark.draws
def test_a_later_start_leaves_every_moment_as_it_was(case, run):
    case("start-moved")
    run()
    assert rows("C", 2) == [("L1", "03-16 06:00", "03-17 10:00")]
    assert (rows("B", 2)[0][2], rows("A", 2)) == ("03-16 06:30", [])


def test_another_unit_leaves_every_moment_as_it_was(case, run):
    case("start-moved")
    run(tables=("--unit", "s"))
    assert rows("C", 2) == [("L1", "03-16 06:00", "03-17 10:00")]
    assert not any(changes()[kind] for kind in ("rerouted", "resized", "other_hours"))


def test_a_plan_with_no_rows_is_refused(case, fjsp_cli, write):
    case("new-order")
    write("plan.csv", "job,operation,machine,start,end,status\n")
    assert (
        "plan.csv: the plan has no rows" in fjsp_cli("reschedule", "w.xlsx", "--plan", "plan.csv", "--out", "a").stderr
    )


EXPORT = "order,op,machine,time (min)\nA,10,Saw,30\nA,20,Mill,600\n"


def test_a_clock_that_starts_now_takes_todays_bare_times_and_can_be_checked_later(fjsp_cli, write):
    write("export.csv", EXPORT), write("log.csv", "time,event,target,until\n07:00,breakdown,Mill,09:00\n")
    fjsp_cli("solve", "export.csv", "--now", f"{MONDAY} 06:00", "--out", "out", *QUICK)
    morning = ("--plan", "out/schedule.csv", "--now", f"{MONDAY} 08:00", "--events", "log.csv", "--out", "out")
    assert "Mill down Mon 15 Mar 07:00–09:00" in fjsp_cli("reschedule", "export.csv", *morning, *QUICK).stdout
    assert fjsp_cli("check", "export.csv", "out/schedule.csv", "--now", f"{MONDAY} 08:30").exit_code == 0


LOT = "order,op,machine,time (min/pc),quantity\nA,10,Mill,10,20\n"


@pytest.mark.parametrize(
    ("event", "now", "words", "end"),
    [
        (f"{MONDAY} 07:05,breakdown,Mill,10:00", f"{MONDAY} 08:30", "entered late", "03-15 12:20"),  # 6 pieces are done
        (f"{MONDAY} 08:10,finish,A,11:00", f"{MONDAY} 08:30", "runs on Mon 15 Mar 08:10–11:00", "03-15 11:00"),
        (f"{MONDAY} 08:10,replan,,", "2027-04-15 08:30", "after the plan's end", None),
        (f"{MONDAY} 08:10,hold,A,2027-04-15 09:00", f"{MONDAY} 08:30", "far past the plan's end", "03-15 09:20"),
    ],
)
def test_a_clock_that_starts_anew_each_run_knows_what_lies_before_it(fjsp_cli, write, event, now, words, end):
    write("export.csv", LOT), write("log.csv", f"time,event,target,until\n{event}\n")
    fjsp_cli("solve", "export.csv", "--now", f"{MONDAY} 06:00", "--out", "out", *QUICK)
    again = ("reschedule", "export.csv", "--plan", "out/schedule.csv", "--out", "out", *QUICK)
    fjsp_cli(*again, "--now", f"{MONDAY} 08:00")
    assert words in fjsp_cli(*again, "--now", now, "--events", "log.csv").output
    assert [row[2] for row in rows("A", 1)] == [end] * bool(end)


def test_a_plan_with_no_clock_takes_new_orders_with_no_events_but_no_date_for_now(fjsp_cli, write):
    write("export.csv", EXPORT), write("more.csv", EXPORT + "B,10,Saw,5\n")
    fjsp_cli("solve", "export.csv", "--out", "a", *QUICK)
    repair = ("--plan", "a/schedule.csv", "--out", "b", *QUICK)
    assert "1 new order" in fjsp_cli("reschedule", "more.csv", *repair).stdout
    assert "give the events" in fjsp_cli("reschedule", "export.csv", *repair).stderr
    assert "plain times and no dates" in fjsp_cli("reschedule", "export.csv", *repair, "--now", "now").stderr


def test_a_pin_in_the_workbook_is_not_lost_by_naming_the_other_file(case, run, fjsp_cli):
    case("new-order")
    run()
    book, again = load_workbook("out/schedule.xlsx"), ("--now", f"{MONDAY} 09:30")
    book.save("out/schedule.xlsx")
    run("w.xlsx", "out/schedule.csv", *again, out="b")
    next(cell for row in book["schedule"] for cell in row if cell.value == "planned").value = "pinned"
    book.save("out/schedule.xlsx")
    done = fjsp_cli("reschedule", "w.xlsx", "--plan", "out/schedule.csv", "--out", "out", *again)
    assert (done.exit_code, "schedule.xlsx: it was edited after the run" in done.stderr) == (2, True)


def test_failures_leave_no_plan_to_choose_once_all_is_done(fjsp_cli, write):
    write("export.csv", EXPORT), write("done.csv", "job,operation,status\nA,20,done\n")
    write("failures.csv", "machine,mtbf,mttr\nMill,100,5\n")
    done = fjsp_cli("solve", "export.csv", "--progress", "done.csv", "--failures", "failures.csv", "--out", "a")
    assert (done.exit_code, "all work is done" in done.stderr) == (2, True)


def test_one_date_that_was_edited_is_no_other_clock(case, fjsp_cli):
    case("start-moved")
    Path("plan.csv").write_text(Path("plan.csv").read_text().replace("2027-03-17 10:00", "2027-03-17 12:00"))
    done = fjsp_cli("reschedule", "w.xlsx", "--plan", "plan.csv", "--out", "out")
    assert (done.exit_code, "row 13" in done.stderr, "it reads 2027-03-17 12:00" in done.stderr) == (2, True, True)


@pytest.mark.draws
def test_work_that_runs_elsewhere_stays_there_and_the_other_order_gives_way(case, run, fjsp_cli):
    case("ran-elsewhere")
    reports = ("--progress", "progress.csv")
    assert "Behind the plan" in run("replan.xlsx", tables=reports).stdout
    assert rows("A", 2) == [("L2", "03-15 06:50", "03-15 13:30")]
    assert rows("B", 2)[0][1] >= "03-15 12:00" and minutes("B", 2) == 400
    old = fjsp_cli("check", "replan.xlsx", "plan.csv", *reports, "--now", f"{MONDAY} 12:00")
    assert (old.exit_code, "A operation 2 is running on L2, but the schedule has it on L1" in old.stderr) == (2, True)
    assert "cost" in fjsp_cli("check", "replan.xlsx", "out/schedule.csv", "--plan", "plan.csv", *reports).stdout


def test_an_export_with_work_in_progress_is_not_planned_again(case, fjsp_cli):
    case("export-with-work-in-progress")
    assert fjsp_cli("solve", "w.xlsx", "--out", "out", *QUICK).exit_code == 0
    assert rows("A", 1) == rows("B", 1) == rows("A", 2, ["setup"]) == []
    assert rows("A", 2) == [("L1", "03-15 06:00", "03-15 07:40")]
    fjsp_cli("solve", "w.xlsx", "--out", "out", "--now", f"{TUESDAY} 13:00", *QUICK)
    assert rows("A", 2)[0][2] == "03-17 06:40" and rows("C", 1)[0][1] >= "03-16 13:00"


def test_a_first_plan_for_now_takes_the_events_that_are_in_force(case, fjsp_cli):
    case("event-entered-late")
    assert fjsp_cli("solve", "w.xlsx", "--out", "out", "--now", f"{MONDAY} 09:30", *QUICK).exit_code == 0
    table = pd.read_csv("out/schedule.csv").query("machine == 'L1'")
    assert (
        table.query("status != 'down'").start_at.min() >= table.query("status == 'down'").end_at.item() > f"{MONDAY} 11"
    )


@pytest.mark.draws
def test_a_short_stop_loses_only_the_piece_under_way(case, run):
    case("short-stop-scraps-the-lot")
    run()
    assert minutes("A", 2) == 10
    run("w.xlsx", "plan.csv", "--policy", "restart")
    assert minutes("A", 2) == 400


def test_a_breakdown_that_is_entered_late_has_cost_its_work_the_time(case, run):
    case("event-entered-late")
    run("first.xlsx", out="first")
    assert "entered late" in run("w.xlsx", "first/schedule.csv", "--algorithm", "right-shift").stderr
    assert rows("A", 2, ["interrupted"]) == [("L1", "03-15 06:50", "03-15 08:30")]
    assert rows("A", 2) == [("L1", "03-15 12:00", "03-16 09:00")]  # 30 pieces are left


def test_a_sheet_that_is_ordered_again_brings_only_its_new_job(case, run):
    case("second-rush-order")
    run("first.xlsx", out="first")
    run("w.xlsx", "first/schedule.csv")
    assert [rows(job, 1, ["ordered"])[0][1] for job in "RS"] == ["03-15 08:00", "03-15 10:00"]


def test_a_corrected_event_is_warned_of_with_the_plan_that_takes_it_back(case, run):
    case("corrected-event")
    Path("live").mkdir()
    shutil.copy("plan.csv", "live/schedule.csv")
    run("typo.xlsx", "live/schedule.csv", out="live")
    warned = run("w.xlsx", "live/schedule.csv", out="live").stderr
    assert "C cancelled at Mon 15 Mar 07:00" in warned and "--plan live/earlier/schedule-0001.csv" in warned
    assert "Warning" not in run("w.xlsx", "live/earlier/schedule-0001.csv", out="live").stderr
    assert rows("C", 2, folder="live") and not rows("B", 2, folder="live")


def test_a_wrong_month_is_warned_of_and_the_plan_before_it_is_kept(case, run, fjsp_cli):
    case("wrong-month")
    Path("live").mkdir()
    shutil.copy("plan.csv", "live/schedule.csv")
    assert "695 h after the plan's end" in run("typo.xlsx", "live/schedule.csv", out="live").stderr
    assert Path("live/earlier/schedule-0001.csv").read_bytes() == Path("plan.csv").read_bytes()
    back = fjsp_cli("reschedule", "w.xlsx", "--plan", "live/schedule.csv", "--out", "live", "--now", f"{MONDAY} 10:00")
    assert (back.exit_code, "--plan live/earlier/schedule-0001.csv" in back.stderr) == (2, True)
    assert "--plan live/earlier/schedule-0001.csv" in run("w.xlsx", "live/schedule.csv", out="live").stderr
    assert len(list(Path("live/earlier").iterdir())) == 2


def test_a_run_that_cannot_write_keeps_no_further_plan(case, run, fjsp_cli, lock):
    case("new-order")
    run()
    lock(Path("out/schedule.xlsx"))
    assert fjsp_cli("reschedule", "w.xlsx", "--plan", "plan.csv", "--out", "out", *QUICK).exit_code == 1
    assert not Path("out/earlier").exists()


def test_a_workbook_that_was_the_plan_is_kept_too(case, run):
    case("new-order")
    run()
    edited = Path("out/schedule.xlsx").read_bytes()
    run("w.xlsx", "out/schedule.xlsx", "--now", f"{MONDAY} 10:00")
    assert Path("out/earlier/schedule-0001.xlsx").read_bytes() == edited


def test_other_hours_do_not_undo_the_work_of_the_morning(case, run):
    case("saturday-overtime")
    assert "2027-03-20" in run().stderr
    assert rows("A", 2) == [("L1", "03-15 06:50", "03-20 10:30")]  # 130 of its 400 minutes were done by 09:00
    assert changes()["other_hours"] == ["L1", "L2"]


def test_tables_with_no_start_and_no_events_are_kept_alive_by_the_computers_clock(fjsp_cli, write):
    write("export.csv", "order,op,machine,time (min),status\nA,10,Saw,30,Complete\nA,20,Mill,600,Open\n")
    assert fjsp_cli("solve", "export.csv", "--now", "now", "--out", "out", *QUICK).exit_code == 0
    planned = pd.read_csv("out/schedule.csv").query("status == 'planned'")
    assert abs(datetime.fromisoformat(planned.start_at.item()) - datetime.now()) < timedelta(minutes=6)
    write("export.csv", "order,op,machine,time (min),status\nA,20,Mill,600,Open\nB,10,Saw,5,Open\n")
    done = fjsp_cli("reschedule", "export.csv", "--plan", "out/schedule.csv", "--now", "now", "--out", "out", *QUICK)
    assert "What changed: 1 new order." in done.stdout
    assert fjsp_cli("check", "export.csv", "out/schedule.csv").exit_code == 0


@pytest.mark.parametrize(
    ("now", "words"),
    [("soon", "--now: 'soon' is no date"), ("06:00", "--now: '06:00' is no date"), ("-5", "--now: a time")],
)
def test_a_now_that_is_no_moment_is_refused(case, fjsp_cli, now, words):
    case("new-order")
    done = fjsp_cli("solve", "w.xlsx", "--out", "out", "--now", now)
    assert (done.exit_code, words in done.stderr) == (2, True)


def test_a_log_may_reach_back_before_a_start_that_rolls_forward(case, run, write):
    case("finished-order-deleted")
    log = f"time,event,target,until\n{MONDAY} 07:00,hold,A,{MONDAY} 07:30\n{MONDAY} 13:40,breakdown,L1,{{}}\n"
    for day, repaired in ((16, "2027-03-18 08:00"), (17, "2027-03-18 08:00"), (18, "2027-03-18 07:00")):
        write("log.csv", log.format(repaired))
        start = ("--start", f"2027-03-{day} 05:00")
        plan = "plan.csv" if day == 16 else "out/schedule.csv"
        done = run("w.xlsx", plan, "--events", "log.csv", "--now", start[1], tables=start)
        assert ("has another end" in done.stderr, "no longer have" in done.stderr) == (day == 18, False)
        downs = pd.read_csv("out/schedule.csv").query("status == 'down'")
        assert downs[["machine", "start", "end_at"]].to_numpy().tolist() == [["L1", 0, repaired]]


def test_an_old_event_about_an_order_that_has_left_is_not_used(case, run, write, fjsp_cli):
    case("finished-order-deleted")
    run()
    write("log.csv", f"time,event,target,until\n{MONDAY} 07:00,hold,A,08:00\n")
    again = ("--events", "log.csv", "--now", f"{TUESDAY} 11:00")
    assert "row 2 (target): neither the tables nor the plan have the job 'A'" in run(
        "w.xlsx", "out/schedule.csv", *again
    ).stderr.replace(", column C", "")
    write("log.csv", f"time,event,target,until\n{TUESDAY} 11:00,hold,A,12:00\n")
    assert (
        "unknown job 'A'" in fjsp_cli("reschedule", "w.xlsx", "--plan", "out/schedule.csv", "--out", "b", *again).stderr
    )


def test_a_finish_may_name_the_routings_own_number(case, run, write):
    case("new-order")
    write("log.csv", f"time,event,target,until,operation\n{MONDAY} 07:00,finish,A,08:00,10\n")
    run("w.xlsx", "plan.csv", "--events", "log.csv")
    assert rows("A", 1) == [("Saw", "03-15 06:10", "03-15 08:00")] and rows("A", 2)[0][1] >= "03-15 08:00"


def test_a_simulation_starts_from_now_and_from_the_reports(case, fjsp_cli, write):
    case("ran-elsewhere")
    write("never.csv", "machine,mtbf,mttr\nSaw,100000000,1\n")
    options = ("--failures", "never.csv", "--progress", "progress.csv", "--runs", 5, "--workers", 1)
    done = fjsp_cli(
        "simulate", "replan.xlsx", "--plan", "plan.csv", "--now", f"{MONDAY} 12:00", "--out", "odds", *options
    )
    assert "Behind the plan" in done.stderr
    assert set(pd.read_csv("odds/runs.csv").makespan) == {3120}  # C still ends on Wednesday at 10:00


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('""done"": 39.0', '""done"": ""all""', "not the terms of a `progress` row"),
        ('""quantity"": 40.0, ', "", "a `tables` row of the plan has been changed"),
    ],
)
def test_a_plan_whose_state_was_edited_is_refused(case, run, fjsp_cli, old, new, words):
    case("short-stop-scraps-the-lot")
    run("w.xlsx", "plan.csv", "--now", f"{MONDAY} 13:21")
    Path("edited.csv").write_text(Path("out/schedule.csv").read_text().replace(old, new))
    done = fjsp_cli("reschedule", "w.xlsx", "--plan", "edited.csv", "--out", "b", "--now", f"{MONDAY} 13:30")
    assert (done.exit_code, "edited.csv" in done.stderr, words in done.stderr) == (2, True, True)
