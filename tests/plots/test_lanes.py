from dataclasses import replace

from fjsp import Entry, Job, Schedule, Travel
from fjsp.plots.gantt import checked_figure
from fjsp.plots.lanes import horizon, lags, tiers
from tests.flowing import PLAN, SHOP


def spans(shop, schedule):
    return [(lag.kind, lag.start, lag.end) for lag in lags(shop, schedule) if lag.beside.job == "A"]


def test_a_suppliers_work_takes_the_first_free_tier():
    assert tiers(SHOP, PLAN) == {"Plater": {("<C>", 1): 0, ("A", 2): 0, ("B", 2): 1}}


def test_travel_follows_the_wait_and_the_axis_holds_the_last_wait():
    assert spans(SHOP, PLAN) == [
        ("travel", 0, 1),
        ("wait", 3, 6),
        ("travel", 6, 8),
        ("travel", 18, 20),
        ("wait", 24, 30),
    ]
    assert horizon(SHOP, [PLAN]) == 1.03 * 30


def test_work_that_was_cut_off_travels_on_with_no_wait_and_a_cancelled_job_goes_nowhere():
    job = Job([SHOP.jobs["A"][0].replace({"Saw": 2, "Mill": 2}), {"Saw": 1}])
    shop = replace(SHOP, jobs={"A": job}, travel=[Travel("Mill", "Saw", 4)])
    rows = [Entry("A", 1, "Mill", 0, 1, "interrupted"), Entry("A", 1, "Saw", 5, 7, "kept")]
    assert spans(shop, Schedule([*rows, Entry("A", 0, "", 6, 6, "cancelled")])) == [("travel", 1, 5)]


def test_no_bar_hides_another_and_the_legend_names_the_lines():
    figure = checked_figure(SHOP, {"Plan": PLAN})
    boxes = [path.get_extents() for path in figure.axes[0].collections[0].get_paths()]
    assert not any(a.fully_overlaps(b) for at, a in enumerate(boxes) for b in boxes[:at])
    assert {"wait", "travel"} <= {text.get_text() for text in figure.legends[0].texts}


def test_a_part_that_is_past_its_first_operation_does_not_travel_from_its_release():
    rows = [Entry("A", 1, "Saw", -3, -2, "done"), Entry("A", 2, "Plater", 8, 18)]
    assert lags(replace(SHOP, travel=[Travel("", "Plater", 1)]), Schedule(rows)) == []
