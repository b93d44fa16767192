"""The set learned, through 06_benchmarks, on made-up shops small enough to solve by hand."""

import pandas as pd
import pytest

from fjsp import InputError
from fjsp.study.benchmarks.suite import Benchmark
from fjsp.study.paper.setting import Study
from fjsp.study.parameters import Parameters


def test_memetic_stands_beside_the_published_results_by_test_set(report, write, tmp_path):
    (tmp_path / "learned").mkdir()
    write("learned/A_1.fjs", "1 2 1\n2 1 1 4 1 2 6\n")  # 4 + 6 = 10
    write("learned/A_2.fjs", "1 2 1\n2 1 1 5 1 2 15\n")  # 5 + 15 = 20
    write("learned/A_3.fjs", "2 1 1\n1 1 1 3\n1 1 1 5\n")  # 3 + 5 = 8
    rows = "A_1.fjs,10,11,1,15\nA_2.fjs,25,20,2,25\nA_3.fjs,8,10,4,16\n"
    write("learned/bounds.csv", f"file,ortools,daniel,daniel_seconds,song\n{rows}")
    page = report(sets="learned", short_seconds=0.05)
    table = pd.read_csv(tmp_path / "tables" / "benchmark_learned.csv", index_col="test_set")
    assert list(table.index) == ["A, 1 × 2", "A, 2 × 1"]
    makespans = {"memetic": 15, "OR-Tools": 17.5, "DANIEL": 15.5, "Song et al.": 20}
    gaps = {"gap of memetic": (0 - 0.2) / 2, "gap of DANIEL": (0.1 - 0.2) / 2, "gap of Song et al.": (0.5 + 0) / 2}
    assert dict(table.iloc[0]) == pytest.approx({"instances": 2, "seconds of DANIEL": 1.5} | makespans | gaps)
    assert "memetic has 0.05 s for each shop" in page
    assert "Against OR-Tools it is ahead on 1 and level on 2 of 3, and its makespan is 6.7% shorter" in page
    assert "Against DANIEL, memetic is ahead on 2 and level on 1 of 3" in page
    assert not (tmp_path / "records").exists()  # though A_2 beats OR-Tools


def test_a_list_that_lacks_a_published_result_is_refused(write, tmp_path):
    (tmp_path / "learned").mkdir()
    write("learned/bounds.csv", "file,ortools,daniel,daniel_seconds,song\nA_1.fjs,10,,1,15\n")
    with pytest.raises(InputError, match="must list each file with its ortools, daniel, song and daniel_seconds"):
        Benchmark(Study(Parameters(sets="learned", benchmarks=tmp_path, out=tmp_path))).runs()
