"""Handing out a plan that was chosen from a front."""

import json
import shlex
from pathlib import Path

import pandas as pd
import pytest

FEW = ("--evaluations", 3000, "--workers", 1)
# While M is down until 6, each order that moves to N is on time. Plan 2 moves one of them, and plan 3 both.
ORDERS = "job,operation,machine,time,due\nP,1,M,2,4\nP,1,N,2,4\nQ,1,M,2,4\nQ,1,N,2,4\n"
PLAN = "job,operation,machine,start,end\nP,1,M,0,2\nQ,1,M,2,4\n"
TABLES = ("my orders.csv", "--events", "events.csv")
FLOOR = ("--plan", "live/schedule.csv", "--out", "live")


@pytest.fixture
def floor(write, tmp_path):
    (tmp_path / "live").mkdir()
    write("my orders.csv", ORDERS), write("live/schedule.csv", PLAN)
    write("events.csv", "time,event,target,until\n0,breakdown,M,6\n")


@pytest.fixture
def front(fjsp_cli, floor):
    return lambda *more: fjsp_cli("front", *TABLES, *FLOOR[:2], "--out", "choices", *FEW, *more)


def summary():
    return json.loads(Path("live/summary.json").read_text("utf-8"))


def is_live(file):
    return Path("live/schedule.csv").read_bytes() == Path(file).read_bytes()


@pytest.mark.parametrize("moment", [(), ("--now", 1)])
def test_the_command_that_the_front_gives_hands_a_plan_out_with_its_changes(front, fjsp_cli, moment):
    command = front(*moment).stdout.split("with its number: ")[1].splitlines()[0]
    assert command.replace("'", "&#39;") in Path("choices/report.html").read_text("utf-8")
    done = fjsp_cli(*shlex.split(command.replace("plan-01", "plan-02"))[1:])
    assert (done.exit_code, "Warning" in done.stderr, is_live("choices/plan-02.csv")) == (0, False, True)
    assert [summary()[name] for name in ("moved", "reordered", "algorithm")] == [1, 1, None]
    changes = pd.read_excel("live/schedule.xlsx", "changes")
    assert sorted(changes["old machine"] + changes["new machine"]) == ["MM", "MN"]
    assert "<td>M<td><b>N</b>" in Path("live/report.html").read_text("utf-8")
    assert Path("live/earlier/schedule-0001.csv").read_text("utf-8") == PLAN


def test_a_second_choice_is_marked_against_the_first(front, fjsp_cli):
    front()
    fjsp_cli("take", *TABLES, "choices/plan-02.csv", *FLOOR)
    assert fjsp_cli("take", *TABLES, "choices/plan-03.csv", *FLOOR).exit_code == 0
    assert summary()["moved"] == 1


@pytest.mark.parametrize(
    ("name", "content", "fault"),
    [
        ("my orders.csv", ORDERS + "R,1,N,1,9\n", "R operation 1 is missing"),
        ("my orders.csv", ORDERS.replace("N,2", "N,3"), "takes 3 on N"),
        ("events.csv", "time,event,target,until\n0,breakdown,M,6\n0,breakdown,N,9\n", "downtime"),
    ],
)
def test_a_choice_that_the_tables_have_overtaken_is_refused(front, fjsp_cli, write, name, content, fault):
    front("--now", 0), write(name, content)
    done = fjsp_cli("take", *TABLES, "choices/plan-03.csv", *FLOOR)
    assert (done.exit_code, fault in done.stderr, "run it again" in done.stderr) == (2, True, True)
    assert Path("live/schedule.csv").read_text("utf-8") == PLAN


def test_a_first_plan_needs_no_plan_before_it_but_says_that_it_marks_nothing(fjsp_cli, write):
    write("shop.csv", "job,operation,A,B\nJ,1,1,2\n"), write("power.csv", "machine,processing,idle\nA,12,0\nB,1,0\n")
    tables = ("shop.csv", "--power", "power.csv")
    assert (
        "take shop.csv choices/plan-01.csv --power power.csv --out live"
        in fjsp_cli("front", *tables, "--out", "choices", *FEW).stdout
    )
    assert "Warning" not in fjsp_cli("take", *tables, "choices/plan-02.csv", "--out", "live").stderr
    assert (is_live("choices/plan-02.csv"), summary()["energy"]) == (True, 2)
    assert "no changes are marked" in fjsp_cli("take", *tables, "choices/plan-01.csv", "--out", "live").stderr


def test_a_choice_as_the_plan_to_repair_is_warned_of_until_the_floor_has_it(front, fjsp_cli):
    front("--now", 0)
    again = ("reschedule", *TABLES, "--plan", "choices/plan-02.csv", "--now", 0, "--algorithm", "right-shift")
    assert "fjsp take" in fjsp_cli(*again, "--out", "live").stderr
    Path("live/schedule.csv").write_bytes(Path("choices/plan-02.csv").read_bytes())
    assert "fjsp take" not in fjsp_cli(*again, "--out", "live").stderr


def test_a_plan_that_is_taken_back_says_what_its_changes_count_from(floor, fjsp_cli):
    def said(plan):
        options = ("--plan", plan, "--out", "live", "--algorithm", "right-shift")
        return fjsp_cli("reschedule", *TABLES, *options).stderr

    assert "Changes are marked" not in said("live/schedule.csv")
    assert "Changes are marked against live/earlier/schedule-0001.csv" in said("live/earlier/schedule-0001.csv")


def test_a_fresh_plan_may_differ_in_when_running_work_began_but_not_in_when_it_ends(floor, fjsp_cli, write):
    tables = ("my orders.csv", "--progress", "progress.csv")
    write("progress.csv", "job,operation,status,machine,remaining\nP,1,running,M,3\n")
    fjsp_cli("solve", *tables, "--now", 1, "--algorithm", "edd", "--out", "fresh")
    assert fjsp_cli("take", *tables, "fresh/schedule.csv", *FLOOR).exit_code == 0
    assert summary()["moved"] == 1  # Q leaves M, which P holds until 4
    write("progress.csv", "job,operation,status,machine,remaining\nP,1,running,M,5\n")
    assert "P operation 1 is under way" in fjsp_cli("take", *tables, "fresh/schedule.csv", *FLOOR).stderr
