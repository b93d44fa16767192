"""What the commands say must fit the shop: of workers, of powers that it lacks, and of sheets with no rows."""

from pathlib import Path

import pytest

from fjsp import InputWarning, read_failures, read_shop
from fjsp.io.tables.xlsx import write_xlsx

SHOP = "job,operation,machine,time\nA,1,M,4\nB,1,M,4\n"
PLAN = "job,operation,machine,worker,start,end\nA,1,M,W1,0,4\nB,1,M,W1,4,8\n"


@pytest.fixture
def repair(fjsp_cli, write):
    def run(events, *more, plan="plan.csv", shop=SHOP):
        write("shop.csv", shop), write("staff.csv", "worker,machine\nW1,M\n"), write("plan.csv", PLAN)
        write("events.csv", f"time,event,target,until\n{events}")
        files = ("shop.csv", "--staff", "staff.csv", "--events", "events.csv", "--plan", plan, "--out", "out")
        return fjsp_cli("reschedule", *files, "--algorithm", "right-shift", *more)

    return run


@pytest.mark.parametrize(
    ("events", "more", "words"),
    [
        ("1,absent,W1,2\n6,absent,W1,7\n", ("--now", 5), "such as 'W1 absent 6–7'"),
        ("1,absent,W1,2\n2.5,absent,W1,7\n", (), "what is left of it: W1 absent 2.5–7"),
        ("1,absent,W1,9\n", ("--now", 5), "'W1 absent 1–9' has another end"),
        ("1,absent,W1,2\n99,absent,W1,\n", (), "'W1 absent from 99, with no return' is"),
        ("1,absent,W1,2\n6,absent,W1,6\n", (), "W1 is not absent"),
    ],
)
def test_a_worker_is_absent_and_never_down(repair, events, more, words):
    repair("1,absent,W1,2\n", "--now", 3)
    said = repair(events, *more, plan="out/schedule.csv").stderr
    assert (words in said, "down" in said) == (True, False), said


@pytest.mark.parametrize("shop", [SHOP, SHOP.replace("time", "time,due").replace("4", "4,5")])
def test_a_shop_with_no_powers_has_no_energy_on_its_page(repair, shop):
    assert "energy" not in repair("1,absent,W1,2\n", shop=shop).stdout.lower()
    page = Path("out/report.html").read_text("utf-8")
    head, row = page.split('<th class="events">')[1].split("</table>")[0].split("</thead>")
    assert ("energy" in page.lower(), 1 + head.count("<th")) == (False, row.count("<td"))


@pytest.mark.parametrize(("rows", "is_lost"), [([], False), ([(1, "breakdown", "M", 2)], True)])
def test_convert_warns_only_of_events_that_it_leaves_behind(fjsp_cli, rows, is_lost):
    events = [("This week's log",), ("time", "event", "target", "until"), *rows]
    write_xlsx(Path("w.xlsx"), {"shop": [("job", "operation", "M"), ("A", 1, 4)], "events": events})
    assert ("sheet 'events': not written" in fjsp_cli("convert", "w.xlsx", "clean.xlsx").stderr) == is_lost


def test_a_warning_stands_unfolded_on_the_page(repair):
    repair("1,absent,W1,2\n", "--now", 99)
    warnings = Path("out/report.html").read_text("utf-8").split('id="warnings"')[1].split("</details>")[0]
    assert (" open>" in warnings, "Is the date right?" in warnings) == (True, True)


@pytest.mark.parametrize(
    ("sheet", "header"), [("events", [None]), ("power", [None]), ("power", ["machine", "processing", "idle"])]
)
def test_a_sheet_that_was_emptied_says_nothing(fjsp_cli, sheet, header):
    write_xlsx(Path("w.xlsx"), {"shop": [("job", "operation", "M"), ("A", 1, 4)], sheet: [header]})
    assert "makespan 5" in fjsp_cli("solve", "w.xlsx", "--now", 1, "--algorithm", "edd", "--out", "out").stdout


def test_finished_orders_that_a_live_plan_has_dropped_are_not_called_on_time(repair):
    shop = "job,operation,machine,time,due\nA,1,M,4,1\nB,1,M,4,50\n"
    repair("", "--now", 5, shop=shop)
    assert "No open order is late, of 1" in repair("", "--now", 6, plan="out/schedule.csv", shop=shop).stdout


def test_a_worker_who_fails_too_often_would_be_absent(repair, write):
    repair("1,absent,W1,2\n"), write("failures.csv", "worker,mtbf,mttr\nW1,50,60\n")
    shop = read_shop("shop.csv", staff="staff.csv")
    with pytest.warns(InputWarning, match="W1 would be absent more than half"):
        read_failures("failures.csv", shop)
