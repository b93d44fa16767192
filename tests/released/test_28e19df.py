"""A copy of 06_benchmarks as of 28e19df, the last that opens with targets. That copy must never change."""

from pathlib import Path

import pandas as pd
import pytest

from fjsp.reports.arguments import declared_in
from fjsp.reports.reproduce import NOTEBOOKS, reproduce
from tests.support import ROOT

COPY = Path(__file__).parent / "28e19df" / "notebooks" / "06_benchmarks.ipynb"
TABLES = ROOT / "reports" / "tables"


def test_its_parameters_are_all_still_taken():
    assert declared_in(COPY) <= declared_in(NOTEBOOKS / COPY.name)


def test_it_still_shows_its_targets(tmp_path, no_kernel):
    reproduce([str(COPY)], {"saved_runs": str(TABLES / "benchmark_runs.csv")}, tmp_path, index=False)
    targets = pd.read_csv(tmp_path / "tables" / "benchmark_targets.csv")
    assert list(targets.target) == [
        0.001,
        0.015,
        0.05,
        0.9,
        0.9,
        0.9,
        0.025,
        0.012,
        0,
        0.007,
        1.2,
        0.9,
        0.03,
        1,
        0.95,
        1,
    ]
    assert targets.memetic[0] == pytest.approx(pd.read_csv(TABLES / "benchmark_gaps.csv").gap[0])
