import pandas as pd
import pytest

from fjsp.study.benchmarks.large_scores import large_words
from fjsp.study.benchmarks.scores import by_instance, gaps_over_time
from fjsp.study.benchmarks.suite import MAKESPAN


def test_a_moment_at_which_no_run_has_a_schedule_yet_is_left_out():
    run = {"part": MAKESPAN, "set": "own", "algorithm": "memetic", "best_known": 10, "limit": 2, "makespan": 11}
    assert gaps_over_time(pd.DataFrame([run]).assign(case="own"))[["seconds", "gap"]].to_numpy().tolist() == [
        pytest.approx([2, 0.1])
    ]


def test_a_large_set_is_summed_up_by_half_and_beside_optalcp():
    shared = {"part": "large", "algorithm": "memetic", "limit": 10, "best_known": 100}
    own = {"case": ["194", "274"], "half": ["tuned on", "held out"], "makespan": [101, 103], "optalcp": [110, 102]}
    assert large_words(pd.DataFrame(shared | own), "large") == (
        "Large shops at 10 s (two instances): the mean gap to the best known makespan is 2.00%, and the largest is "
        "3.00%, on instance 274. The mean is 3.00% where held out and 1.00% where tuned on. "
        "OptalCP, as published at 600 s, has a mean gap of 6.00%, and is ahead on 1 of 2."
    )


def test_instances_are_listed_where_no_rival_ran():
    run = {"part": MAKESPAN, "case": "own/a", "algorithm": "memetic", "best_known": 10, "makespan": 11}
    assert by_instance(pd.DataFrame([run])).to_numpy().tolist() == [["a", 10, 11, 11]]
