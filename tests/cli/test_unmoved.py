"""Progress that is left as it was at the last run, and the lateness that only it causes."""

import json
from pathlib import Path

import pytest

# A has 4 of its 10 pieces at time 4, and so ends at 10. With the same report at 7, it ends at 13.
SHOP = "job,operation,machine,time per piece,quantity,due\nA,1,M,1,10,{due}\nB,1,N,1,20,99\n"
NOTICE = "Check the progress before you trust this lateness. It is the same as at 4 for A, so"


@pytest.fixture
def midday(fjsp_cli, write):
    def run(morning, later, command="reschedule", due=11):
        tables = (write("shop.csv", SHOP.format(due=due)), "--progress", "progress.csv", "--evaluations", 50)
        write("progress.csv", f"job,operation,status,done\n{morning}")
        assert fjsp_cli("solve", *tables, "--now", 4, "--algorithm", "edd", "--out", "live").exit_code == 0
        write("progress.csv", f"job,operation,status,done\n{later}")
        done = fjsp_cli(command, *tables, "--plan", "live/schedule.csv", "--now", 7, "--workers", 1, "--out", "out")
        assert done.exit_code == 0, done.stderr
        return done, Path("out/report.html").read_text("utf-8")

    return run


@pytest.mark.parametrize("command", ["reschedule", "front"])
def test_the_cause_stands_beside_the_late_orders_also_while_the_work_still_runs(midday, command):
    done, page = midday("A,1,running,4\n", "A,1,running,4\n", command)
    assert "Warning: the progress is the same as at 4" in done.stderr
    assert NOTICE in done.stdout
    assert f'<p class="notice"><b>{NOTICE}' in page


def test_one_fresh_row_does_not_hide_a_stale_one(midday):
    done, _ = midday("A,1,running,4\nB,1,running,4\n", "A,1,running,4\nB,1,running,7\n")
    assert (NOTICE in done.stdout, "Warning" in done.stderr) == (True, False)
    summary = json.loads(Path("out/summary.json").read_text("utf-8"))
    assert (summary["tardiness"], summary["changes"]["unmoved"]) == (13 - 11, {"since": 4, "jobs": ["A"]})


def test_where_no_order_suffers_the_warning_is_all(midday):
    done, page = midday("A,1,running,4\n", "A,1,running,4\n", due=50)
    assert ("the progress is the same" in done.stderr, "Check the progress" in done.stdout + page) == (True, False)


@pytest.mark.parametrize(("morning", "later"), [("A,1,running,4\n", "A,1,running,5\n"), ("A,1,running,\n",) * 2])
def test_work_that_has_moved_or_goes_on_by_the_clock_is_not_doubted(midday, morning, later):
    done, _ = midday(morning, later, due=9)
    assert ("late" in done.stdout, "the same as at" in done.stdout + done.stderr) == (True, False)
