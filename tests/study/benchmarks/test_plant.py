import pandas as pd
import pytest

from fjsp.study.benchmarks import plant


def test_medium_plants_are_even_steps_below_the_plants():
    step = plant.MEDIUM_SIZES[0]
    assert list(plant.MEDIUM_SIZES) == [step * number for number in range(1, 6)]
    assert max(plant.MEDIUM_SIZES) < min(plant.SIZES)


def test_medium_plants_set_three_solvers_side_by_side(report, tmp_path, monkeypatch):
    pytest.importorskip("pyjobshop")
    monkeypatch.setattr(plant, "MEDIUM_SIZES", (3, 4))
    page = report(sets="medium-plants", seconds=0.5, rival_runs=1)
    table = pd.read_csv(tmp_path / "tables" / "benchmark_medium-plants.csv", index_col="case")
    assert (list(table.index), list(table)) == (["3 operations", "4 operations"], ["memetic", "pyjobshop", "edd"])
    assert (table.memetic <= table.edd).all()
    assert "of 3 to 4 operations" in page
