import pandas as pd
import pytest

from fjsp.study.benchmarks.scores import gaps_over_time
from fjsp.study.benchmarks.suite import MAKESPAN


def test_a_moment_at_which_no_run_has_a_schedule_yet_is_left_out():
    run = {"part": MAKESPAN, "set": "own", "algorithm": "memetic", "best_known": 10, "limit": 2, "makespan": 11}
    assert gaps_over_time(pd.DataFrame([run]).assign(case="own"))[["seconds", "gap"]].to_numpy().tolist() == [
        pytest.approx([2, 0.1])
    ]
