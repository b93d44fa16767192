"""The design of the trial, on real runs at a small budget."""

from collections import Counter

import numpy as np
import pytest

from fjsp import InputError
from fjsp.study.paper.setting import Study
from fjsp.study.parameters import Parameters
from fjsp.study.protocol import strata as shops
from fjsp.study.protocol import summaries, wording
from fjsp.study.protocol.decisions import decide
from fjsp.study.protocol.evidence import Evidence
from fjsp.study.released.follow_up import FollowUp
from tests.support import SMALL, SMALL_PLAN

QUICK = {"seed": 500, "shops": 12, "shop_runs": 2, "side_shops": 2, "tuning_shops": 2, "proof_shops": 2, "workers": 1}


@pytest.fixture(scope="module")
def evidence(tmp_path_factory):
    given = {"evaluations": 300, "shop_proof_effort": 1, "reference_moves": 100, "out": tmp_path_factory.mktemp("out")}
    return Evidence(Study(Parameters(**QUICK, **given)))


def test_a_block_holds_every_stratum_once_and_the_papers_protocol_15_times_more():
    counts = Counter(map(shops.stratum_of, range(shops.BLOCK)))
    assert counts.pop(((8, 8), "medium", "lost at time 0")) == 16
    assert list(counts.values()) == [1] * 44


def test_a_larger_sample_holds_the_smaller_and_tuning_has_shops_of_its_own():
    assert shops.generated("S", 9, 7)[:4] == shops.generated("S", 4, 7)
    assert (
        shops.generated("T", 1, 7)[0].shop != shops.generated("S", 1, 7)[0].shop != shops.generated("S", 1, 8)[0].shop
    )


def test_the_lost_machine_is_one_that_the_shop_can_do_without():
    events = {shops.breakdown(SMALL, SMALL_PLAN, shops.LOST, np.random.default_rng(seed)) for seed in range(9)}
    assert [str(event) for event in events] == ["M1 lost at 0"]


def test_every_case_counts_against_the_cheapest_plan_of_any_run(evidence):
    assert not evidence.parts["proofs"].optimal.all()
    best = evidence.best.set_index("case")
    for runs in evidence.parts.values():
        assert (runs.cost >= runs.case.map(best.cost)).all()
        above = 0.7 * runs.makespan / runs.case.map(best.makespan) + 0.3 * runs.energy / runs.case.map(best.energy) - 1
        assert list(runs.excess) == pytest.approx(list(above), abs=1e-9)
    tests = decide(evidence.deciding_runs, evidence.cases, evidence.readings, 0.01, 0.05)
    assert list(tests.query("claim == 6").groupby("reading").shops.sum()) == [12, 12]
    assert wording.answer(evidence, tests).endswith(wording.CAUTION)


def test_right_shift_has_no_mean_where_a_machine_is_lost(evidence):
    means = summaries.by_stratum(evidence).set_index("shops")["right-shift"]
    assert list(means[list(shops.KINDS)].isna()) == [True, False, False, False, False]
    assert np.isnan(means["8 × 8"])


def test_at_equal_iterations_only_gasa_gets_more_evaluations(evidence):
    spent = summaries.condition_table(evidence).set_index(["condition", "algorithm"]).evaluations["equal iterations"]
    # 300 evaluations pay for 2 iterations. Only ICA's 90 colonies move, and GASA makes 2 moves on each child.
    assert list(spent[["improved-ica", "improved-ga", "gasa"]]) == [100 + 2 * 90, 100 + 2 * 100, 100 + 2 * 300]


def test_all_algorithms_are_tuned_equally_and_the_challenger_is_not_the_papers_setting(evidence):
    assert list(evidence.tuning.runs.groupby("algorithm").size()) == [9 * 2] * 4
    assert tuple(evidence.tuning.challenger("improved-ica").values()) != (0.7, 0.05, 1)
    assert len(summaries.reading_table(evidence)) == 16


def test_the_follow_up_leaves_out_the_cases_that_picked_its_reading(evidence):
    follow_up, table = FollowUp(evidence), summaries.reading_table(evidence).set_index("reading")
    assert follow_up.reading == table.excess.iloc[1:].idxmin()
    assert set(follow_up.runs.case) == set(evidence.cases.case) - set(evidence.side_cases.case)
    assert list(follow_up.table().shops) == [10] * 4


def test_your_solver_cannot_take_a_contestants_name(evidence):
    with pytest.raises(InputError, match="another name than 'right-shift'"):
        Evidence(evidence.study, {"right-shift": print})
