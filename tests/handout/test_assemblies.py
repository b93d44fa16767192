import json

import pytest
from openpyxl import load_workbook

from fjsp import Cancel, Entry, InputWarning, Job, Operation, Schedule, Shop, Travel, reschedule, solve
from fjsp.handout.bundle import Handout
from fjsp.io.work_lists import work_lists
from fjsp.plots.lanes import lags
from tests.handout.test_browser import BROWSER, driven

WHEEL = Job([{"Saw": 1}, Operation({"Lathe": 2}, wait=1), Operation({"Mill": 1}, after=[1])], due=30)
JOBS = {
    "Wheel": WHEEL,
    "Bike": Job([{"Saw": 1}, Operation({"Mill": 1}, after=()), Operation({"Bench": 1}, after=[1, 2], needs="Wheel")]),
    "Crate": Job([{"Bench": 1}], due=30, needs="Bike"),
    "Other": Job([{"Saw": 1}, {"Lathe": 1}, Operation({"Mill": 1}, after=[1])], due=30),
}
WAYS = [("Saw", "Mill", 1), ("Lathe", "Bench", 2), ("Lathe", "Mill", 5), ("", "Mill", 0.5)]
SHOP = Shop(JOBS, travel=[Travel(*way) for way in WAYS])


def test_a_work_list_says_where_each_part_goes():
    lists = work_lists(SHOP, solve(SHOP, "edd").schedule)
    following = {(line.job, line.operation): line.next for lines in lists.values() for line in lines}
    assert [following["Wheel", n] for n in "123"] == ["Lathe, Mill", "Bench for Bike", "Bench for Bike"]
    assert [following["Bike", n] for n in "123"] == ["Bench", "Bench", "Bench for Crate"]
    assert (following["Crate", "1"], following["Other", "3"]) == ("complete", "end of its branch")


def test_waits_and_travel_follow_the_links():
    rows = [("Wheel", 1, "Saw", 0, 1), ("Wheel", 2, "Lathe", 1, 3), ("Wheel", 3, "Mill", 2, 3)]
    rows += [("Bike", 1, "Saw", 1, 2), ("Bike", 2, "Mill", 1, 2), ("Bike", 3, "Bench", 6, 7)]
    found = {(*lag.beside[:2], lag.kind, *lag[2:]) for lag in lags(SHOP, Schedule(Entry(*row) for row in rows))}
    assert found == {
        ("Wheel", 1, "travel", 1, 2, "Saw", "Mill"),
        ("Wheel", 2, "wait", 3, 4, "", ""),
        ("Wheel", 2, "travel", 4, 6, "Lathe", "Bench"),
        ("Bike", 2, "travel", 0, 0.5, "", "Mill"),
    }


@pytest.mark.draws
def test_an_order_whose_part_is_cancelled_is_named_everywhere(tmp_path):
    with pytest.warns(InputWarning, match="holds up"):
        repairs = reschedule(SHOP, solve(SHOP, "edd").schedule, [Cancel(0.5, "Wheel")], "edd")
    said = Handout(SHOP, "edd", 0, repairs[0].result, repairs).write(tmp_path)
    words = "Bike and Crate cannot end, as the part Wheel is cancelled."
    assert words in said and words in (tmp_path / "report.html").read_text("utf-8")
    assert json.loads((tmp_path / "summary.json").read_text())["cannot_end"] == {"Bike": "Wheel", "Crate": "Wheel"}
    rows = list(load_workbook(tmp_path / "schedule.xlsx")["orders"].values)
    assert rows[2] == ("Crate", 30, None, None, 1, "It cannot end, as the part Wheel is cancelled.")


@pytest.mark.skipif(not BROWSER, reason="no Chromium is on the PATH")
def test_a_click_lights_an_assembly_with_its_parts(tmp_path):
    Handout(SHOP, "edd", 0, solve(SHOP, "edd")).write(tmp_path)
    script = """<script>const bars = [...document.querySelectorAll("i[data-job]")];
    const seen = ["Crate", "Other", "Wheel"].map(job => {
      bars.find(bar => bar.textContent.startsWith(job)).click();
      const lit = bars.filter(bar => bar.matches(".lit")).map(bar => bar.textContent.split("·")[0]);
      return [[...new Set(lit)].sort(), document.getElementById("found").textContent];
    });
    document.body.textContent = "SEEN" + JSON.stringify(seen) + "SEEN";</script></body>"""
    assert driven(tmp_path, (tmp_path / "report.html").read_text("utf-8").replace("</body>", script)) == [
        [["Bike", "Crate", "Wheel"], "Crate. Its parts: Bike, Wheel"],
        [["Other"], "Other"],
        [["Bike", "Crate", "Wheel"], "Wheel. It goes into: Bike, Crate"],
    ]
