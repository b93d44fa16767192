"""The picks follow the runs, whoever wins."""

import pandas as pd
import pytest

from fjsp.study.benchmarks.advice import advice
from tests.support import ROOT


def runs(part, figure, limit=10, **values):
    """For each algorithm, its figure on each case. None stands for no schedule."""
    rows = [
        {"part": part, "case": f"{20 * number} operations", "algorithm": name, "limit": limit, figure: value}
        for name, own in values.items()
        for number, value in enumerate(own, 1)
    ]
    return pd.DataFrame(rows)


@pytest.mark.parametrize(
    ("rival", "pick", "standing"),
    [
        ([11, 21, 29], "memetic", "ahead on 2 and behind on 1 of 3."),
        ([9, 19, 99], "PyJobShop", "ahead on 1 and behind on 2 of 3."),
        ([9, 20, 31], "memetic or PyJobShop", "ahead on 1, level on 1 and behind on 1 of 3."),
        ([9, None, None], "memetic", "ahead on 2 and behind on 1 of 3. PyJobShop found no plan on 2."),
    ],
)
def test_the_pick_is_ahead_on_more_cases(rival, pick, standing):
    [row] = advice(runs("setups", "makespan", memetic=[10, 20, 30], pyjobshop=rival).assign(optimal=False))
    assert (row.pick, row.why) == (pick, f"By makespan, at 10 s. Against PyJobShop, memetic is {standing}")


def test_a_classic_shop_also_gets_the_mean_gaps_where_there_is_a_plan():
    [row] = advice(runs("makespan", "makespan", memetic=[100, 102], pyjobshop=[105, None]).assign(best_known=100))
    assert row.why.endswith("the mean gap to the best known is 1.00% for memetic and 5.00% for PyJobShop.")


def test_a_plant_is_judged_by_tardiness_alone_as_pyjobshop_seeks_no_more():
    table = runs("medium-plants", "tardiness", memetic=[0, 5], pyjobshop=[0, 5], edd=[0, 9])
    [row] = advice(table.assign(cost=table["algorithm"].ne("memetic").astype(float)))
    assert str(row).startswith(
        "A plant with shifts, changeovers and due dates, of 20 to 40 operations: pick memetic or P"
    )


def test_repairs_count_at_the_longest_limit():
    short, long = (
        runs("repairs", "cost", 1, memetic=[3], exact=[9]),
        runs("repairs", "cost", 10, memetic=[2], exact=[1]),
    )
    assert [row.pick for row in advice(pd.concat([short, long]))] == ["exact"]


def test_a_rivals_longer_limit_is_named():
    table = pd.concat([runs("setups", "makespan", memetic=[5]), runs("setups", "makespan", 60, exact=[6])])
    assert advice(table.assign(optimal=False))[0].why.startswith("By makespan, at 10 s, and 60 s for exact.")


@pytest.mark.parametrize(("proven", "pick"), [(2, "exact"), (1, "exact, with a longer limit")])
def test_the_advice_on_proofs_counts_them(proven, pick):
    table = runs("small-plants", "cost", exact=[1, 2], memetic=[1, 3])
    [row] = advice(table.assign(optimal=[True, proven == 2, False, False], search_seconds=[0.5, 1.5, 2, 2]))
    counts = f"exact proves the optimum of {proven} of 2 plants of 8 to 14 operations, and takes 1.5 s at most."
    assert (row.pick, row.why) == (pick, f"{counts} memetic does as well in 1 of 2 runs.")


def test_a_contest_without_a_rival_gives_no_advice():
    assert advice(runs("makespan", "makespan", memetic=[10])) == []


def test_the_report_opens_with_the_advice_and_says_which_sets_the_saved_runs_lack(report, tmp_path):
    saved = pd.read_csv(ROOT / "reports" / "tables" / "benchmark_runs.csv")
    saved.query("part not in ['learned', 'medium-plants']").to_csv(tmp_path / "saved.csv", index=False)
    page = report(saved_runs=str(tmp_path / "saved.csv"))
    assert page.split("<table>")[1].startswith("<thead><tr><th>Your shop</th><th>Pick</th><th>Why</th>")
    assert "The set learned has no runs" in page and "The set medium-plants has no runs" in page
    assert not (tmp_path / "tables" / "benchmark_targets.csv").exists()
