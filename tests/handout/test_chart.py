import re

from openpyxl import load_workbook

from fjsp import Result, Schedule, Shop
from fjsp.handout.bundle import Handout
from fjsp.io.schedule_files import write_checked
from tests.flowing import PLAN, SHOP


def test_the_page_and_the_work_lists_show_waits_travel_and_tiers(tmp_path):
    Handout(SHOP, "hand", 0, Result(PLAN, 30, None, None, 0, None, None, 0)).write(tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "planned. Before it, travel of 1 from its release. Then a wait of 3, until 6. Then travel of 2 to" in page
    assert re.findall(r'--tier:(\d)" title="(\S+) operation \d on', page) == [
        ("0", "&lt;C&gt;"),
        ("0", "A"),
        ("1", "B"),
    ]
    assert ("<C>" in page, page.count("<small>after a wait of"), '<span class="key travel">' in page) == (
        False,
        2,
        True,
    )
    header, first, *_ = load_workbook(tmp_path / "schedule.xlsx")["work lists"].values
    assert header == (
        "machine",
        "set-up from",
        "start",
        "end",
        "job",
        "operation",
        "due",
        "next",
        "then wait",
        "status",
    )
    assert first == ("Saw", None, 1, 3, "A", 1, 28, "Plater", 3, "planned")


def test_check_counts_the_wait_that_ends_a_job(fjsp_cli, write, tmp_path):
    write("shop.csv", "job,operation,machine,time,wait\nA,1,Saw,2,5\n")
    write_checked(tmp_path / "plan.csv", Shop({"A": [{"Saw": 2}]}), Schedule([PLAN.entries[0]]))
    assert "makespan 8" in fjsp_cli("check", "shop.csv", "plan.csv").stdout
