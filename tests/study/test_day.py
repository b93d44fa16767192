import pandas as pd

from fjsp.study.day import undominated


def test_only_plans_that_no_other_beats_are_offered():
    plans = pd.DataFrame([(10, 5, 3), (10, 5, 3), (11, 5, 3), (12, 9, 0)], columns=["makespan", "energy", "moved"])
    assert undominated(plans).index.tolist() == [0, 3]
