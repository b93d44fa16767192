import io

import pytest
from matplotlib.figure import Figure

from fjsp import Breakdown, Budget, Schedule, ScheduleError, Shop, gantt, reschedule, solve
from fjsp.plots.gantt import gantt_figure
from fjsp.plots.style import png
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
def test_names_in_any_script_have_glyphs_and_dollars_are_not_formulas():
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
def test_so_it_is_on_the_callers_own_axis(shared):
    shop, figure = Shop({"齿轮": [{"车床": 1}, {r"$\foo$": 1}]}), Figure()
    left, right = figure.subplots(1, 2, sharey=shared)
    right.tick_params(labelleft=True)
    figure.draw_without_rendering()  # so its ticks exist already
    gantt(shop, solve(shop, "improved-ga", Budget(5)).schedule, left)
    figure.savefig(io.BytesIO())
    assert {label.get_text() for label in left.get_yticklabels()} == {"车床", r"$\foo$"}
