import io
from dataclasses import replace

import pytest
from matplotlib.figure import Figure

from fjsp import Breakdown, Budget, Schedule, ScheduleError, Shop, gantt, reschedule, solve
from fjsp.plots.gantt import checked_figure, gantt_figure
from fjsp.plots.style import png
from tests.handout import staffed
from tests.support import SMALL, SMALL_PLAN


def test_kept_work_is_white_downtime_and_lost_work_are_hatched_and_the_axis_is_shared():
    after = reschedule(SMALL, SMALL_PLAN, [Breakdown(1, "M1", 3)], "right-shift")[0].result.schedule
    top, bottom = gantt_figure(SMALL, {"Before": SMALL_PLAN, "After": after}).axes
    planned, kept, interrupted, down = bottom.collections
    assert [len(bars.get_paths()) for bars in bottom.collections] == [3, 1, 1, 1]
    assert kept.get_facecolor().tolist() == [[1, 1, 1, 1]]
    assert planned.get_hatch() is None
    assert None is not interrupted.get_hatch() != down.get_hatch() is not None
    assert top.get_xlim() == bottom.get_xlim()
    assert {text.get_text() for text in top.texts} == {"101", "102", "201", "202"}


@pytest.mark.filterwarnings("error")  # a missing glyph is a warning
def test_names_in_any_script_have_glyphs_and_dollars_are_not_formulas(fonts_extra):
    names = ["齿轮", "ギア", "기어", "Вал", "ترس", "गियर", "เกียร์", r"$\bad{$", "_hidden"]
    shop = Shop({name: [{name: 1}] for name in names})
    figure = gantt_figure(shop, {"Plan": solve(shop, "improved-ga", Budget(5)).schedule})
    assert png(figure).startswith(b"\x89PNG")
    assert [text.get_text() for text in figure.legends[0].texts] == names


def test_an_infeasible_schedule_is_never_drawn():
    with pytest.raises(ScheduleError):
        gantt(SMALL, Schedule(SMALL_PLAN.entries[1:]), Figure().subplots())


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("shared", [False, True])
def test_so_it_is_on_the_callers_own_axis(shared, fonts_extra):
    shop, figure = Shop({"齿轮": [{"车床": 1}, {r"$\foo$": 1}]}), Figure()
    left, right = figure.subplots(1, 2, sharey=shared)
    right.tick_params(labelleft=True)
    figure.draw_without_rendering()  # so its ticks exist already
    gantt(shop, solve(shop, "improved-ga", Budget(5)).schedule, left)
    figure.savefig(io.BytesIO())
    assert {label.get_text() for label in left.get_yticklabels()} == {"车床", r"$\foo$"}


def boxes(bars):
    """The start, the end and the middle of the lane."""
    corners = (path.get_extents() for path in bars.get_paths())
    return sorted((box.x0, box.x1, round((box.y0 + box.y1) / 2, 6)) for box in corners)


def test_workers_have_lanes_below_the_machines_with_their_work_absences_and_pauses():
    figure = gantt_figure(staffed.SHOP, {"After": staffed.REPAIRED})
    [ax] = figure.axes
    lanes = {label.get_text(): y for label, y in zip(ax.get_yticklabels(), ax.get_yticks(), strict=True)}
    assert lanes == {"Saw": 0, "Mill": 1, "Bench": 2, "Setter": 3.5, "Operator 1": 4.5, "Operator 2": 5.5}
    planned, _, _, down, setups, closed = map(boxes, ax.collections)
    assert (planned, down) == ([(4, 26, 1), (4, 26, 5.5), (28, 29, 2), (28, 29, 4.5)], [(3, 28, 4.5)])
    assert setups == [(0, 1, 0), (0, 1, 3.5), (1, 2, 1), (1, 2, 3.5)]
    assert [box[:2] for box in closed if box[2] == 1] == [(5, 8), (8, 24)]  # its operator leaves before it closes
    keys = [text.get_text() for text in figure.legends[0].texts]
    assert ("worker absent" in keys, "machine down" in keys) == (True, False)


def test_rows_of_a_worker_who_has_left_the_tables_stand_on_their_machines_alone():
    shop = replace(staffed.SHOP, staff=(), shifts=(), closed=())
    figure = checked_figure(shop, {"After": staffed.REPAIRED})
    assert [len(bars.get_paths()) for bars in figure.axes[0].collections] == [2, 2, 0, 0, 2]
    assert "" not in [text.get_text() for text in figure.legends[0].texts]


@pytest.mark.filterwarnings("error")
def test_a_workers_name_is_text_too(fonts_extra):
    shop, plan, _ = staffed.staffed("调机员", r"$\bad{$")
    assert png(gantt_figure(shop, {"Plan": plan})).startswith(b"\x89PNG")
