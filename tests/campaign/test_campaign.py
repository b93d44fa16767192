import sqlite3
import subprocess
import sys
from contextlib import closing, suppress
from dataclasses import replace

import pytest

from fjsp import ICA, Budget, Operation, Shop, Staff, Weights, compare, make_problem, solve
from fjsp.campaign import records
from fjsp.campaign.records import Run
from fjsp.campaign.runner import Campaign
from fjsp.model.errors import NoScheduleError, RunError
from tests.campaign.shared import SOLVERS, assert_same
from tests.support import ROOT, SMALL, wait_until


def test_tables_are_identical_on_one_worker_on_several_and_from_the_store(problems, tmp_path, capsys):
    alone = compare(problems, SOLVERS, range(4), Budget(900), workers=1)
    assert_same(compare(problems, SOLVERS, range(4), Budget(900), workers=2, store=tmp_path), alone)
    assert_same(compare(problems, SOLVERS, range(4), Budget(900), store=tmp_path), alone)
    assert "12 runs, 12 reused" in capsys.readouterr().err


@pytest.mark.parametrize("solver", ["memetic", "exact"])
def test_solvers_that_share_a_process_repeat_too(problems, solver):
    assert_same(*(compare(problems, {"a": solver}, range(3), Budget(50), workers=workers) for workers in (1, 2)))


def test_the_key_covers_inputs_settings_seed_and_code(monkeypatch):
    run = Run(make_problem(SMALL), ICA(), Budget(100), 0)
    assert replace(run, problem=make_problem(SMALL), labels={"a": 1}).key == run.key
    problems = make_problem(replace(SMALL, power=None)), make_problem(SMALL, weights=Weights(energy=1))
    changes = [
        {"solver": ICA(revolution=0.1)},
        {"budget": Budget(101)},
        {"seed": 1},
        *({"problem": p} for p in problems),
    ]
    keys = {run.key, *(replace(run, **change).key for change in changes)}
    monkeypatch.setattr(records, "code_digest", lambda: "other")
    assert len(keys | {run.key}) == 7
    with pytest.raises(RunError, match="another version"):
        records.carry_out([(0, run)], "mine")


def test_a_saved_run_knows_the_shops_workers_and_keeps_those_of_its_schedule(tmp_path):
    def run(times, *staff):
        shop = Shop({"J": [Operation({"M": times}, setup=1)]}, staff=staff)
        return Run(make_problem(shop), ICA(), Budget(100), 0, detailed=True)

    runs = [run(2), run(2, Staff("W1")), run(2, Staff("W1", only="setup"))]
    runs += [run({"W1": 2, "W2": 3}), run({"W1": 2, "W2": 4})]
    assert len({each.key for each in runs}) == 5
    for reused in (0, 3):
        table = Campaign(1, store=tmp_path).run(runs[:3])
        workers = [[row.worker for row in schedule.entries] for schedule in table["schedule"]]
        assert (workers, table.attrs["reused"]) == ([["", ""], ["W1", "W1"], ["W1", ""]], reused)


def test_your_own_solver_is_reused_only_under_its_version(problems, tmp_path):
    def mine(problem, budget, seed):
        return solve(problem, "ica", budget, seed)

    def reused():
        return compare(problems, {"mine": mine}, [0], Budget(10), workers=1, store=tmp_path).attrs["reused"]

    assert [reused(), reused()] == [0, 0]
    mine.version = 1
    assert [reused(), reused()] == [0, 1]
    mine.version = 2
    assert reused() == 0


def test_a_run_with_no_schedule_is_a_row_without_figures(problems):
    def hopeless(problem, budget, seed):
        raise NoScheduleError

    assert compare(problems, {"none": hopeless}, [0], workers=1)["cost"].isna().tolist() == [True]


def test_a_killed_campaign_resumes_where_it_stopped(problems, tmp_path):
    def saved():
        with suppress(sqlite3.Error), closing(sqlite3.connect(tmp_path / "runs.sqlite")) as database:
            return database.execute("SELECT count(*) FROM runs").fetchone()[0]
        return 0

    script = (
        "import fjsp, sys; from tests.support import standin; p = {'stand-in': fjsp.make_problem(standin())};"
        "fjsp.compare(p, {'ica': 'ica'}, range(5000), workers=1, store=sys.argv[1])"
    )
    with subprocess.Popen([sys.executable, "-c", script, tmp_path], cwd=ROOT, stderr=subprocess.DEVNULL) as process:
        try:
            wait_until(lambda: saved() or process.poll() is not None)
        finally:
            process.kill()
    finished = saved()
    resumed = compare(problems, {"ica": "ica"}, range(finished + 5), workers=1, store=tmp_path)
    assert 0 < resumed.attrs["reused"] == finished < 5000
    assert_same(resumed, compare(problems, {"ica": "ica"}, range(finished + 5), workers=1))


@pytest.mark.parametrize("damage", ["file", "table", "record"])
def test_a_damaged_store_never_breaks_a_run(problems, tmp_path, damage):
    def run():
        return compare(problems, {"ica": "ica"}, [0], Budget(100), store=tmp_path)

    first = run()
    statements = {"table": "ALTER TABLE runs RENAME record TO other", "record": "UPDATE runs SET record = '{'"}
    if damage in statements:
        with closing(sqlite3.connect(tmp_path / "runs.sqlite")) as database, database:
            database.execute(statements[damage])
    else:
        (tmp_path / "runs.sqlite").write_text("damaged" * 100)
    assert_same(anew := run(), first)
    assert (anew.attrs["reused"], run().attrs["reused"]) == (0, 1)


def test_runs_that_differ_only_in_their_labels_are_made_once(problems):
    def counted(problem, budget, seed):
        calls.append(seed)
        return solve(problem, "ica", budget, seed)

    calls, counted.version = [], 1
    table = compare(problems, {"a": counted, "b": counted}, [0, 1], Budget(10), workers=1)
    assert (calls, list(table.algorithm), list(table.cost[:2])) == ([0, 1], list("aabb"), list(table.cost[2:]))
