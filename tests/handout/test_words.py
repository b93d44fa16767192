import json
import re
from dataclasses import replace

import pytest

from fjsp import Breakdown, Clock, Entry, Job, Power, Replan, Result, Schedule, Shop, reschedule, solve
from fjsp.handout.bundle import Handout
from fjsp.handout.hedging import hedge_lines
from fjsp.handout.words import energy_words, schedule_words
from fjsp.model.news import News
from fjsp.plots.lanes import view
from fjsp.solvers.planning import Repair
from tests.running import NOW, PLAN, SHOP

RESULT = Result(PLAN, 50, 25_000, 3, 0.1262, 1, 18, 49, tardiness=10, late_jobs=1, reordered=2)


def written(handout, folder):
    lines = handout.write(folder).splitlines()[:-1]
    return lines, (folder / "report.html").read_text("utf-8"), json.loads((folder / "summary.json").read_text("utf-8"))


def test_a_morning_run_says_what_changed_why_an_order_is_late_and_what_is_tight(tmp_path):
    news = News(NOW, new=("B",), finished=("<Old>",), notes=("A's <operation> is taken to be running.",))
    told = Entry("A", 1, "Saw", -30, -29), Entry("A", 2, "Saw", 20, 26)
    repair = Repair((), Schedule(told), RESULT, None, news=news)
    lines, page, summary = written(Handout(SHOP, "hand", 0, RESULT, [repair], news=news, margin=24), tmp_path)
    assert lines == [
        "As of Tue 12 Jan 09:00. What changed: 1 new order, 1 finished and gone.",
        "  1 new order: B",
        "  1 finished and gone: <Old>",
        "  A's <operation> is taken to be running.",
        "1 of 2 open orders with a due date is late. None of them became late through what happened.",
        "  A: 10 h late. Due Tue 12 Jan 24:00, ends Wed 13 Jan 10:00",
        "    It waits most for the repair of Saw: 2 h of open time.",
        "1 order is on time, but ends inside the margin of 24 h: B",
        "Replanned at Tue 12 Jan 09:00: all work ends Wed 13 Jan 10:00, and 1 operation changes machine.",
        "Against the plan before: work ends 3 h later, 1 operation changes machine, 2 change their place in a work "
        "list and starts move by 18 h in all.",
        "Plan: all work ends Wed 13 Jan 10:00, with 10 h of lateness and an energy use of 25 kWh. "
        "No plan can end before Wed 13 Jan 09:00.",
    ]
    said = (
        lines[0],
        "&lt;operation&gt; is taken",
        lines[6].strip(),
        lines[7],
        "25 kWh",
        "20 Mill &lt;b&gt;",
        "4 of 10",
    )
    assert [words for words in (*said, ">A·0030<", "Down Tue 12 Jan 08:00–15:00") if words not in page] == []
    assert re.findall("<Old>|<operation>|Mill <b>|Mon 11 Jan 13:00", page) == []
    assert (summary["changes"]["new"], summary["inside_margin"], summary["energy_kwh"]) == (["B"], ["B"], 25)
    assert summary["late_orders"][0]["why"] == {
        **{"cause": "breakdown", "soonest_end": 31, "text": lines[6].strip()},
        "waits_for": {"kind": "breakdown", "machine": "Saw", "length": 2},
    }


def test_unchanged_tables_are_said_too_and_an_order_at_the_margins_edge_is_outside_it(tmp_path):
    assert Handout(SHOP, "hand", 0, RESULT, news=News(NOW)).news_lines == ["As of Tue 12 Jan 09:00."]
    repairs = [Repair((), PLAN, RESULT, None, news=News(NOW))]
    lines, page, _ = written(Handout(SHOP, "hand", 0, RESULT, repairs, news=News(NOW), margin=11), tmp_path)
    assert (lines[0], lines[0] in page) == ("As of Tue 12 Jan 09:00. The tables are as they were.", True)
    assert lines[4] == "Every order that is on time has the margin of 11 h to spare."


def test_a_live_chart_starts_just_before_now(tmp_path, monkeypatch):
    start, opening, end = view(SHOP, [PLAN])
    assert (start, opening, end) == (23.5, 23.5, pytest.approx(23.5 + 1.03 * 26.5))
    figures = []
    monkeypatch.setattr("fjsp.handout.bundle.png", lambda figure: figures.append(figure) or b"")
    Handout(SHOP, "hand", 0, RESULT).write(tmp_path)
    [ax] = figures[0].axes
    assert (ax.get_xlim(), ax.get_xticklabels()[0].get_text()) == ((opening, end), "09:00")
    assert {"A·20", "A·0030"} <= {text.get_text() for text in ax.texts}


def test_finished_orders_are_kept_apart_and_without_a_clock_the_figures_keep_their_names(tmp_path):
    shop = Shop({"A": Job([{"M": 5}], due=1), "B": Job([{"M": 2}], due=7)})
    repairs = reschedule(shop, solve(shop, "edd").schedule, [Breakdown(5, "M", 6), Replan(5)], "right-shift")
    lines, page, summary = written(Handout(shop, "right-shift", 0, repairs[0].result, repairs), tmp_path)
    assert lines[0].endswith("1 of them became late through what happened. 1 finished order was late.")
    assert lines[1:3] == ["  B: 1 late (NEWLY LATE). Due 7, ends 8", "    It waits most for the repair of M: 1."]
    assert lines[-1].startswith("Plan: tardiness 5, makespan 8, delay 1, moved 0, reordered 0, shift 1, cost 0. ")
    assert [(order["job"], order["finished"]) for order in summary["late_orders"]] == [("B", False), ("A", True)]
    assert page.index('"job">B') < page.index("Finished: 1") < page.index('"job">A')


@pytest.mark.parametrize(
    ("power", "clock", "words"),
    [
        ("kW", Clock("2027-01-11", "min"), "120 kWh"),
        ("W", Clock(None, "s"), "0.002 kWh"),
        (None, Clock("2027-01-11", "min"), "7,200 (power × min)"),
        ("kW", Clock(), "7200"),
    ],
)
def test_energy_is_in_kwh_only_where_both_units_are_known(power, clock, words):
    assert energy_words(Shop({"A": [{"M": 1}]}, clock=clock, power_unit=power), 7200) == words


def test_a_checked_schedule_has_the_same_words():
    shop = Shop({"A": Job([{"M": 90}], due=30, weight=2)}, power={"M": Power(4, 1)}, power_unit="kW")
    plan = Schedule([Entry("A", 1, "M", 0, 90)])
    assert schedule_words(shop, plan) == ""
    assert schedule_words(replace(shop, clock=Clock("2027-01-11 08:00")), plan) == (
        "All work ends Mon 11 Jan 09:30, with 2 h of weighted lateness and an energy use of 6 kWh. 1 order is late."
    )


def test_a_plan_that_expects_failures_names_no_cost_on_a_clock():
    figures = {"tardiness": None, "makespan": 26, "energy": 9000, "cost": 0.5}
    plan = {name + suffix: value for name, value in figures.items() for suffix in ("_mean", "_without_failures")}
    gain = {"makespan_mean": 2, "makespan_interval": (1, 3), "energy_mean": 500, "energy_interval": (0, 1000)}
    summary = {"runs": 9, "aim": "cost", "is_ordinary": False, "gains": True, "plan": plan, "ordinary": plan}
    first, *others = hedge_lines(summary | {"gain": gain}, SHOP, False)
    assert first.endswith("by 2 h (95% CI 1 h to 3 h) and uses less energy by 0.5 kWh (95% CI 0 kWh to 1 kWh).")
    assert ("all work ends Tue 12 Jan 10:00" in others[0], "cost" in "".join(others)) == (True, False)
