"""What a failure scraps: the piece under way, and nothing while its machine is closed."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from fjsp import Closed, Failures, InputError, Job, Operation, Shop, make_problem, simulate, solve
from fjsp.handout.outlook import Outlook
from fjsp.simulation.candidates import _padded
from fjsp.simulation.floor import Strategy
from fjsp.simulation.runs import floor_of
from fjsp.solvers.hedging.search import Hedging
from tests.support import ROOT

LOT = Shop({"J": Job([{"M": 2}], quantity=5, per_piece=True)})
WHOLE = Shop({"J": Job([{"M": 10}], quantity=5)})
AT_NIGHT = {"closed": [Closed(6, 9)]}


def ends(shop, repair, policy):
    """M first fails at 7, and not again. By the compiled run, repair by repair, and hedging's pass."""
    floor = floor_of(shop, solve(shop, "spt").schedule, {"M": Failures(7, repair, 0, 0)}, policy, 0)
    downs = floor.draws.downs(0, floor.draws.usual_depth)
    downs[:, 1:] += 10**9
    floor.draws.downs = lambda run, depth: downs
    search = Hedging(make_problem(shop), downs[None], policy)
    by_hedging = search.solution(floor.plan).cost[0] / search.prices.makespan / 10_000
    return {floor.outcome(0).makespan, floor.history(0, Strategy())[0].makespan, round(by_hedging, 6)}


@pytest.mark.parametrize(
    ("shop", "repair", "policy", "end"),
    [
        (LOT, 1, "pieces", 8 + 2 * 2),  # three pieces are made
        (LOT, 1, "restart", 8 + 10),
        (LOT, 1, "resume", 8 + 3),
        (WHOLE, 1, "pieces", 8 + 10),
        (replace(WHOLE, **AT_NIGHT), 1, "restart", 9 + 4),
        (replace(WHOLE, **AT_NIGHT), 5, "restart", 12 + 4),
        (Shop({"J": [Operation({"M": 1}, setup=8)]}, **AT_NIGHT), 1, "restart", 9 + 2 + 1),
        (Shop({"J": [Operation({"M": 1}, setup=8)]}, **AT_NIGHT), 5, "resume", 12 + 8 + 1),
    ],
)
def test_what_a_failure_leaves(shop, repair, policy, end):
    assert ends(shop, repair, policy) == {end}


def test_the_mean_time_of_a_lot_is_that_of_its_pieces():
    failures, mean = {"M": Failures(4, 3)}, 5 * (4 + 3) * np.expm1(2 / 4)
    found = simulate(LOT, solve(LOT, "spt").schedule, failures, runs=5_000, workers=1)
    assert abs(found.runs.makespan.mean() - mean) < 4 * found.runs.makespan.sem() < 0.03 * mean
    assert _padded(found.floor).routes["J"][0]["M"] == pytest.approx(mean, abs=1e-4)
    assert "keeps its finished pieces" in Outlook(found, "right-shift").policy_words


def test_a_piece_that_cannot_end_is_named():
    with pytest.raises(InputError, match="J operation 1 needs 2 on M for each piece, and starts again"):
        simulate(LOT, solve(LOT, "spt").schedule, {"M": Failures(1.5, 1, 0, 0)})


def test_short_failures_at_night_leave_an_order_on_time(fjsp_cli):
    case = ROOT / "tests" / "cases" / "live" / "failure-at-night"
    assert (
        fjsp_cli("simulate", case / "w.xlsx", "--plan", case / "plan.csv", "--out", "out", "--workers", 1).exit_code
        == 0
    )
    summary = json.loads(Path("out/summary.json").read_text("utf-8"))
    assert summary["policy"] == "pieces"
    assert {order["job"]: order["on_time"] for order in summary["orders"]}["C"] > 0.98
