"""The sets two-stage and travel, through 06_benchmarks, on made-up shops small enough to solve by hand."""

import pandas as pd
import pytest

from fjsp import InputError, InputWarning
from fjsp.study.benchmarks.suite import Benchmark
from fjsp.study.paper.setting import Study
from fjsp.study.parameters import Parameters
from tests.support import ROOT

SAVED = ROOT / "reports" / "tables" / "benchmark_runs.csv"


def test_two_stage_is_measured_against_upper_and_joins_the_saved_runs(report, write, tmp_path):
    (tmp_path / "two-stage").mkdir()
    write("two-stage/tiny.txt", "2 2\n0 3 1 4\n0 5 1 3\n")  # by Johnson's rule, 3 + 5 + 3 = 11
    write("two-stage/bounds.csv", "file,upper\ntiny.txt,10\n")
    saved = pd.read_csv(SAVED).query("part not in ['two-stage', 'travel']")
    saved.to_csv(tmp_path / "saved.csv", index=False)
    page = report(sets="two-stage", saved_runs=str(tmp_path / "saved.csv"))
    assert "the mean gap to the best known makespan is 10.00%" in page
    assert "The set travel has no runs" in page
    runs = pd.read_csv(tmp_path / "tables" / "benchmark_runs.csv")
    assert list(runs.query("part == 'two-stage'").algorithm) == ["memetic"]
    assert len(runs) == len(saved) + 1


def test_travel_is_measured_against_the_optimum_with_each_shops_own_table(report, write, tmp_path):
    (tmp_path / "travel").mkdir()
    for name, time in (("near", 1), ("far", 5)):
        write(f"travel/{name}.fjs", "1 2 1\n2 1 1 3 1 2 4\n")
        write(f"travel/{name}.csv", f"from,to,time\n,M1,2\nM1,M2,{time}\n")
    write("travel/bounds.csv", "file,travel,optimum\nnear.fjs,near.csv,10\nfar.fjs,far.csv,14\n")
    page = report(sets="travel")
    table = pd.read_csv(tmp_path / "tables" / "benchmark_travel.csv")
    assert list(table.memetic) == list(table.optimum) == [2 + 3 + 1 + 4, 2 + 3 + 5 + 4]
    assert "the mean gap to the proven optimum is 0.00%" in page


def test_sets_without_a_folder_are_left_out_with_a_warning(tmp_path):
    study = Study(Parameters(sets="two-stage,travel", saved_runs=SAVED, out=tmp_path))
    with pytest.warns(InputWarning, match="is left out") as warnings:
        assert len(Benchmark(study).runs()) == len(pd.read_csv(SAVED))
    assert len(warnings) == 2


@pytest.mark.parametrize("bounds", ["file,optimum\na.fjs,9\n", "file,travel,optimum\na.fjs,,9\n", None])
def test_a_list_that_lacks_a_shops_travel_table_is_refused(write, tmp_path, bounds):
    (tmp_path / "travel").mkdir()
    if bounds:
        write("travel/bounds.csv", bounds)
    with pytest.raises(InputError, match="bounds.csv: it must list each file with its travel and optimum"):
        Benchmark(Study(Parameters(sets="travel", benchmarks=tmp_path, out=tmp_path))).runs()
