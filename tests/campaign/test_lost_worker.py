"""A worker that the test's own campaign started ends abruptly."""

import os
import subprocess
import sys
import time

import pytest

from fjsp import Budget, compare, solve
from fjsp.model.errors import RunError
from tests.notebooks import notebook_of
from tests.support import ROOT

NOTEBOOK = """
import os, fjsp

def dying(problem, budget, seed):
    os._exit(1)

dying.version = 1
problems = {"a": fjsp.make_problem(fjsp.Shop({"J": [{"M": 1}]}))}
fjsp.compare(problems, {"dying": dying}, [0], workers=2, store="kept")
"""


def dying_once(folder, version=None):
    """Its run with seed 1 ends its worker, once the test's store has had time to take the run with seed 0."""

    def solver(problem, budget, seed):
        if seed == 1 and not (folder / "died").exists():
            (folder / "died").touch()
            while version and not has_saved():
                time.sleep(0.05)
            os._exit(1)
        return solve(problem, "spt", budget, seed)

    def has_saved():
        return b"makespan" in (folder / "runs.sqlite").read_bytes()

    if version:
        solver.version = version
    return solver


def test_the_error_says_where_finished_runs_are_kept_and_they_resume(problems, tmp_path):
    def run():
        return compare(problems, {"a": dying_once(tmp_path, 1)}, [0, 1], Budget(1), workers=2, store=tmp_path)

    with pytest.raises(RunError, match="worker process was killed.* Run the same again to resume") as error:
        run()
    assert f"Finished runs are kept in {tmp_path}" in str(error.value)
    assert run().attrs["reused"] == 1


@pytest.mark.parametrize(("has_store", "reason"), [(False, "`store`"), (True, "`version`")])
def test_it_promises_nothing_where_no_run_is_saved(problems, tmp_path, has_store, reason):
    with pytest.raises(RunError, match=f"worker process was killed.* No run was saved.*{reason}") as error:
        compare(problems, {"a": dying_once(tmp_path)}, [1], workers=2, store=tmp_path if has_store else None)
    assert "resume" not in str(error.value)


def test_the_command_says_the_same_of_a_notebook_with_no_traceback_or_cell(tmp_path):
    command = [sys.executable, "-m", "fjsp", "reproduce", notebook_of(tmp_path / "mine.ipynb", "", NOTEBOOK)]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=200)
    assert done.returncode == 1
    assert "mine: a worker process was killed" in done.stderr
    assert "Finished runs are kept in kept. Run the same again to resume" in done.stderr
    assert ("Traceback" in done.stderr, "in this cell" in done.stderr) == (False, False)
