import pandas as pd
import pytest

from fjsp.study.trade_offs import tables, wording

FRONT = pd.DataFrame({"case": "first", "makespan": [10, 11, 14], "energy": [200.0, 190.0, 100.0], "proven": True})
FRONT = FRONT.assign(reachable=[True, False, True], energy_per_time=[10, 30, None])


@pytest.mark.parametrize(("middle", "is_reachable"), [(5, True), (6, True), (7, False)])
def test_weights_reach_no_plan_above_the_line_between_two_others(middle, is_reachable):
    assert tables.reachable([(1, 10), (2, middle), (3, 2)]) == [True, is_reachable, True]


def test_a_run_is_held_against_the_best_plan_that_ends_no_later():
    runs = pd.DataFrame({"case": "first", "algorithm": "a", "makespan": [11, 13, 14], "energy": [190.0, 190.0, 110.0]})
    found = tables.above_front(runs, FRONT)
    assert (found["excess"].tolist(), found["on_front"].tolist()) == (pytest.approx([0, 0, 0.1]), [True, False, False])
    assert wording.where_they_land(tables.landings(found), "a", "A").startswith("A ends on the front in 1 of 3 runs.")


def test_the_sentences_follow_the_tables():
    words = "Of the 3 plans on the first proven front, no weights can reach 1."
    assert wording.out_of_reach(FRONT) == words
    twice = pd.concat([FRONT, FRONT.assign(case="M1 down"), FRONT[:1].assign(case="M2 down")])
    assert wording.out_of_reach(twice) == f"{words} After the breakdowns it is 1 of 3 and 0 of 1."
    assert wording.price_of_time(FRONT, FRONT.iloc[0], {"makespan": "min", "energy": "J"}) == (
        "Along the front, each minute that is gained costs from 10 to 30 J. The weights choose a makespan of 10 min. "
        "Ending 1 min later would save 5.0% of its energy, and ending 4 min later would save 50.0%."
    )
    assert wording.price_of_time(FRONT, FRONT.iloc[2], {}).endswith("of 14, which has the least energy of all.")
