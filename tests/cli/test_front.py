from pathlib import Path

import pandas as pd
import pytest

from tests.notebooks import assert_self_contained

FEW = ("--evaluations", 3000)
SHOP = "job,operation,machine,time\n<i>J</i>,1,A,1\n<i>J</i>,1,B,2\n<i>J</i>,1,C,3\n"
POWER = "machine,processing,idle\nA,12,0\nB,5,0\nC,1,0\n"
# While M is down until 6, each order that moves to N is on time.
ORDERS = "job,operation,machine,time,due\nP,1,M,2,4\nP,1,N,2,4\n<b>Q</b>,1,M,2,4\n<b>Q</b>,1,N,2,4\n"
PLAN = "job,operation,machine,start,end\nP,1,M,0,2\n<b>Q</b>,1,M,2,4\n"


@pytest.fixture
def hollow(fjsp_cli, write):
    files = write("shop.csv", SHOP), "--power", write("power.csv", POWER)
    return lambda command, *options: fjsp_cli(command, *files, *options)


@pytest.fixture
def repair(fjsp_cli, write):
    write("orders.csv", ORDERS), write("plan.csv", PLAN)

    def run(events, *options):
        write("events.csv", f"time,event,target,until\n{events}")
        return fjsp_cli("front", "orders.csv", "--plan", "plan.csv", "--events", "events.csv", "--out", "out", *options)

    return run


def test_each_row_names_a_schedule_that_has_its_figures(hollow):
    done = hollow("front", "--out", "out", "--algorithm", "exact")
    table = pd.read_csv("out/front.csv")
    assert table.to_numpy().tolist() == [[1, 12, "plan-01.csv"], [2, 10, "plan-02.csv"], [3, 3, "plan-03.csv"]]
    assert list(table) == ["makespan", "energy", "schedule"]
    assert "3 plans trade makespan against energy." in done.stdout
    assert "The front is proven." in done.stdout
    assert "energy 10" in hollow("check", "out/plan-02.csv").stdout
    assert hollow("reschedule", "--plan", "out/plan-02.csv", "--now", 1, "--out", "next", *FEW).exit_code == 0
    assert_self_contained(Path("out/report.html"))


def test_a_repairs_page_sets_the_late_orders_side_by_side(repair):
    done = repair("0,breakdown,M,6\n", *FEW)
    assert pd.read_csv("out/front.csv")[["reordered", "tardiness"]].to_numpy().tolist() == [[0, 4 + 6], [1, 4], [2, 0]]
    page = Path("out/report.html").read_text("utf-8")
    assert '&lt;b&gt;Q&lt;/b&gt;<td class="newly">6<td' in page
    assert "<b>Q" not in page
    assert "2 of them became late through what happened" in Path("out/plan-01.html").read_text("utf-8")
    assert "from the calmest to the best" in done.stdout


def test_events_of_several_moments_are_taken_together(repair):
    assert repair("0,breakdown,N,1\n1,breakdown,M,6\n", *FEW).exit_code == 0
    assert pd.read_csv("out/front.csv")["tardiness"].tolist() == [4 + 6, 4, 1]


def test_without_a_new_event_the_plan_stands(repair):
    assert "there is no new event" in repair("", *FEW).stderr


def test_an_earlier_front_is_kept_and_leaves_no_stale_plan(hollow, write):
    hollow("front", "--out", "out", *FEW)
    write("power.csv", POWER.replace("12", "1"))
    assert "nothing to trade" in hollow("front", "--out", "out", *FEW).stdout
    assert [path.name for path in sorted(Path("out").glob("plan-*"))] == ["plan-01.csv", "plan-01.html"]
    assert (
        len(pd.read_csv("out/earlier/front-0001/front.csv")) == len(list(Path("out").glob("earlier/*/plan-*.csv"))) == 3
    )


def test_it_replaces_neither_its_own_input_nor_a_plans_report(hollow):
    hollow("front", "--out", "out", *FEW), hollow("solve", "--out", "plan", *FEW)
    assert "would replace this input" in hollow("front", "--plan", "out/plan-01.csv", "--now", 0, "--out", "out").stderr
    assert "holds a plan" in hollow("front", "--out", "plan").stderr


def test_a_repairs_option_needs_a_plan(hollow):
    done = hollow("front", "--out", "out", "--freeze", 2)
    assert (done.exit_code, done.stderr.strip()) == (2, "Error: --freeze is for a repair, so it needs --plan FILE")


def test_the_plant_template_has_both_fronts(fjsp_cli):
    fjsp_cli("template", "--plant", "week.xlsx")
    assert fjsp_cli("front", "week.xlsx", "--out", "first", *FEW).exit_code == 0
    assert fjsp_cli("front", "week.xlsx", "--plan", "first/plan-01.csv", "--out", "second", *FEW).exit_code == 0
    first, second = (pd.read_csv(f"{name}/front.csv") for name in ("first", "second"))
    assert (first["tardiness"].nunique(), second["tardiness"].is_monotonic_decreasing) == (1, True)
    assert fjsp_cli("check", "week.xlsx", f"second/{second['schedule'].iloc[-1]}").exit_code == 0
