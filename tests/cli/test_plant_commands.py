import json
from pathlib import Path

from openpyxl import load_workbook

from tests.support import workbook

QUICK = ("--evaluations", 2000)
SHOP = "job,operation,machine,time,due date\nA,1,CNC2,120,2027-01-11 13:00\nB,1,CNC2,240,2027-01-11 11:00\n"
CLOCK = ("--start", "2027-01-11 06:00", "--unit", "min")


def summary(folder):
    return json.loads(Path(folder, "summary.json").read_text("utf-8"))


def test_a_breakdown_says_first_which_order_is_now_late(fjsp_cli, write):
    write("events.csv", "time,event,target,until\n10:30,breakdown,CNC2,14:00\n")
    first = fjsp_cli("solve", write("shop.csv", SHOP), "--out", "a", *CLOCK, *QUICK)
    assert first.stdout.startswith("No order is late, of 2 with a due date.")
    repair = fjsp_cli(
        "reschedule", "shop.csv", "--plan", "a/schedule.csv", "--events", "events.csv", "--out", "b", *CLOCK, *QUICK
    )
    assert repair.stdout.splitlines()[:3] == [
        "1 of 1 open orders with a due date is late. 1 of them became late through what happened.",
        "  A: 3 h late (NEWLY LATE). Due Mon 11 Jan 13:00, ends Mon 11 Jan 16:00",
        "    It waits most for the repair of CNC2: 3 h 30 min.",
    ]
    assert (summary("b")["tardiness"], summary("b")["late_jobs"], summary("b")["late_orders"][0]["newly_late"]) == (
        180,
        1,
        True,
    )
    assert "A,1,CNC2,480,600,2027-01-11 14:00,2027-01-11 16:00,planned" in Path("b/schedule.csv").read_text()
    assert (
        fjsp_cli("check", "shop.csv", "b/schedule.xlsx", *CLOCK).stdout
        == "Feasible: makespan 600, tardiness 180, late jobs 1\n"
    )


def test_settings_are_defaults_that_the_command_line_overrules(fjsp_cli, tmp_path):
    settings = [["setting", "value"], ["algorithm", "edd"], ["Seed", 7], ["time limit", 0.1], ["stabilty", 1]]
    shop = [["job", "operation", "M1"], ["A", 1, 3], ["A", 2, 5]]
    book = workbook(tmp_path / "a.xlsx", {"shop": shop, "settings": settings})
    assert "Did you mean 'stability'" in fjsp_cli("solve", book, "--out", "a").stderr
    fjsp_cli("solve", book, "--out", "b", "--algorithm", "exact", "--seed", 0)
    assert [(summary(out)["algorithm"], summary(out)["seed"]) for out in "ab"] == [("edd", 7), ("exact", 0)]
    workbook(book, {"shop": shop, "settings": [settings[0], ["tardiness", "much"]]})
    assert (
        "sheet 'settings', row 2, column B (value): 'much' is not a number"
        in fjsp_cli("solve", book, "--out", "a").stderr
    )


def test_a_changed_due_date_of_a_rush_order_is_replanned(fjsp_cli):
    fjsp_cli("template", "--plant", "week.xlsx")
    fjsp_cli("solve", "week.xlsx", "--out", "a", *QUICK)
    first = fjsp_cli("reschedule", "week.xlsx", "--plan", "a/schedule.csv", "--out", "a", "--freeze", "2h", *QUICK)
    assert (first.exit_code, "Warning" in first.stderr) == (0, False)
    book = load_workbook("week.xlsx")
    for row in book["rush order"].iter_rows(min_row=2):
        row[6].value = "2027-01-12 12:00"
    book["events"].append(["2027-01-13 12:00", "replan"])
    book.save("week.xlsx")
    assert fjsp_cli("reschedule", "week.xlsx", "--plan", "a/schedule.xlsx", "--out", "b", *QUICK).exit_code == 0
    assert {order["job"]: order["due"] for order in summary("b")["late_orders"]}["4125 Valve body"] == 30 * 60


def test_a_stored_plan_that_ignored_columns_is_listed_and_repaired(fjsp_cli, write):
    write("shop.csv", "job,operation,machine,time (min/pc),setup,quantity\nA,1,Saw,2,5,30\nA,2,Mill,1,5,30\n")
    write("old.csv", "job,operation,machine,start,end,status\nA,1,Saw,0,2,planned\nA,2,Mill,2,3,planned\n")
    write("events.csv", "time,event,target,until\n1,breakdown,Mill,4\n")
    listed = fjsp_cli("check", "shop.csv", "old.csv")
    assert (listed.exit_code, listed.stderr.count("\n  - ")) == (2, 4)
    repair = fjsp_cli("reschedule", "shop.csv", "--plan", "old.csv", "--events", "events.csv", "--out", "a", *QUICK)
    assert "the plan breaks the shop's rules in 4 place(s)" in repair.stderr
    rows = ["A,1,Saw,0,60,kept", "A,2,Mill,55,60,setup", "A,2,Mill,60,90,planned", ",,Mill,1,4,down"]
    assert Path("a/schedule.csv").read_text().splitlines() == ["job,operation,machine,start,end,status", *rows]
    passed = fjsp_cli("check", "shop.csv", "a/schedule.csv")
    assert (passed.exit_code, passed.stderr.count("in its past, which stands")) == (0, 1)  # its set-up
