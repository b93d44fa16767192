import pytest

from fjsp.reports.reproduce import reproduce


@pytest.fixture
def report(tmp_path, no_kernel):
    def report(**given):
        quick = {"benchmarks": str(tmp_path), "seconds": 0.1, "runs": 1, "threads": 1}
        reproduce(["06"], quick | given, tmp_path, index=False)
        return (tmp_path / "06_benchmarks.html").read_text("utf-8")

    return report
