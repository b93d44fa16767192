"""`fjsp check` with the old plan and the events, and the benchmark that it scores."""

import pandas as pd
import pytest

from fjsp import make_problem, read_events, read_schedule, read_shop, solve, write_schedule
from fjsp.io.bundled import DATA
from tests.support import SMALL, SMALL_PLAN

REPAIRS = DATA / "repairs"
CASES = pd.read_csv(REPAIRS / "cases.csv")
HEADER = "job,operation,machine,start,end\n"
# M1 is down in 1–3, which cuts off J1's first operation. J2's first is under way on M2.
GOOD = "J2,1,M2,0,2\nJ1,1,M1,3,7\nJ1,2,M2,7,10\nJ2,2,M1,7,10\n"


@pytest.fixture
def score(fjsp_cli, write, tmp_path):
    write("shop.csv", "job,operation,M1,M2\nJ1,1,4,5\nJ1,2,,3\nJ2,1,3,2\nJ2,2,3,6\n")
    write("power.csv", "machine,processing_power,idle_power\nM1,2,1\nM2,3,0.5\n")
    write("events.csv", "time,event,target,until\n1,breakdown,M1,3\n")
    write_schedule(tmp_path / "plan.csv", SMALL, SMALL_PLAN)
    files = ("--power", "power.csv", "--plan", "plan.csv", "--events", "events.csv")
    return lambda text, *options: fjsp_cli("check", "shop.csv", write("new.csv", text), *files, *options)


def test_bare_rows_are_scored_with_the_lost_work_and_as_our_own_repair_is(score, tmp_path):
    shifted = solve(make_problem(SMALL, SMALL_PLAN, read_events(tmp_path / "events.csv", SMALL)), "right-shift")
    write_schedule(tmp_path / "ours.csv", SMALL, shifted.schedule)
    bare, full = score(HEADER + GOOD), score((tmp_path / "ours.csv").read_text())
    assert bare.stdout == full.stdout
    assert f"energy {2 * (1 + 4 + 3) + 3 * 5 + 0.5 * 5}" in bare.stdout
    assert bare.stdout.endswith(f"cost {shifted.cost:.9f}\n")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("J2,1,M2,0,2", "J2,1,M2,1,3", "the past is not kept: J2 operation 1 ran on M2, 0–2"),
        ("J2,1,M2,0,2\n", "", "the past is not kept: J2 operation 1"),
        ("J1,1,M1,3,7", "J1,1,M1,0,4", "J1 operation 1 starts at 0, before the event"),
        ("J1,1,M1,3,7", "J1,1,M1,2,6", "overlaps downtime"),
        ("J1,1,M1,3,7", "J1,1,M1,3,6", "J1 operation 1 takes 4 on M1"),
        ("J1,2,M2,7,10\n", "", "J1 operation 2 is missing"),
        ("J1,2,M2,7,10\n", "J1,2,M2,20,23\nJ1,2,M2,7,10\n", "more than once"),
        ("J1,2,M2,7,10", "J1,2,M2,6,9", "before J1 operation 1 ends"),
    ],
)
def test_a_repair_that_cheats_gets_no_cost(score, old, new, words):
    done = score(HEADER + GOOD.replace(old, new))
    assert (done.exit_code, words in done.stderr, done.stdout) == (2, True, "")


def test_the_policy_decides_how_long_the_cut_off_operation_takes(score):
    assert score(HEADER + GOOD.replace("M1,3,7", "M1,3,6"), "--policy", "resume").exit_code == 0
    assert score(HEADER + GOOD, "--policy", "resume").exit_code == 2


def test_a_breakdown_cannot_be_shortened_or_made_up(score):
    rows = HEADER.replace("end", "end,status") + GOOD.replace("\n", ",planned\n") + ",,M2,2,7,down\n"
    assert "the down row of M2, 2–7, comes from neither" in score(rows).stderr


def test_the_events_must_be_of_one_moment_and_need_their_plan(score, write, fjsp_cli):
    write("events.csv", "time,event,target,until\n1,breakdown,M1,3\n2,breakdown,M2,3\n")
    assert "Check each repair against the plan just before it" in score(HEADER + GOOD).stderr
    assert "--plan FILE" in fjsp_cli("check", "shop.csv", "plan.csv", "--events", "events.csv").stderr


@pytest.mark.parametrize("case", list(CASES.itertuples()), ids=CASES.case)
def test_each_frozen_case_has_the_figures_that_its_files_give(fjsp_cli, case):
    file = (REPAIRS / case.case).joinpath
    options = [part for name in ("power", "plan", "events") for part in (f"--{name}", file(f"{name}.csv"))]
    done = fjsp_cli("check", file("shop.fjs"), file("best.csv"), *options)
    assert float(done.stdout.split()[-1]) == pytest.approx(case.best_cost, abs=2e-9)
    makespan, energy = (
        float(done.stdout.split(f"{name} ")[1].split()[0].rstrip(",")) for name in ("makespan", "energy")
    )
    by_hand = 0.7 * (makespan - case.makespan_min) / (case.makespan_max - case.makespan_min)
    by_hand += 0.3 * (energy - case.energy_min) / (case.energy_max - case.energy_min)
    assert by_hand == pytest.approx(case.best_cost, abs=1e-7)
    if pd.notna(case.right_shift_cost):
        shop = read_shop(file("shop.fjs"), file("power.csv"))
        problem = make_problem(shop, read_schedule(file("plan.csv"), shop), read_events(file("events.csv"), shop))
        assert case.best_cost <= case.right_shift_cost == pytest.approx(solve(problem, "right-shift").cost, abs=2e-9)
