import json
import os
import signal
import socket
import subprocess
import sys
import time

import pytest
from distributed import Client, LocalCluster

from fjsp import Budget, Failures, InputError, compare, simulate, solve
from fjsp.campaign import cluster as dask_runs
from fjsp.model.errors import RunError
from tests.campaign.shared import SOLVERS, assert_same
from tests.support import SMALL, SMALL_PLAN, wait_until


def test_dask_gives_the_same_table_even_when_a_worker_dies(problems, tmp_path):
    calls = tmp_path / "ended"

    def fatal_once(problem, budget, seed):
        if seed == 3 and not calls.exists():
            calls.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return solve(problem, "ica", budget, seed)

    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1, "silence_logs": 50}
    simulation = SMALL, SMALL_PLAN, {"": Failures(9, 2)}, "spt"
    with LocalCluster(n_workers=2, processes=True, **options) as cluster, Client(cluster) as client:
        workers = set(client.run(os.getpid).values())
        solvers = {**SOLVERS, "fatal": fatal_once}
        table = compare(problems, solvers, range(6), Budget(900), scheduler=cluster.scheduler_address)
        assert workers - set(client.run(os.getpid).values())
        assert simulate(*simulation, scheduler=cluster.scheduler_address).summary() == simulate(*simulation).summary()
    assert_same(table, compare(problems, solvers, range(6), Budget(900), workers=1))


def test_an_unreachable_scheduler_is_a_clear_error(problems, monkeypatch):
    monkeypatch.setattr(dask_runs, "CONNECT_SECONDS", 0.3)
    with socket.socket() as unused:  # bound but not listening, so the port is ours and refuses
        unused.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Dask scheduler answers at tcp://127.0.0.1"):
            compare(problems, SOLVERS, [0], scheduler=f"tcp://127.0.0.1:{unused.getsockname()[1]}")


@pytest.fixture
def start(tmp_path):
    """Start a scheduler or a worker on this machine. With `bare`, it cannot import fjsp."""

    def start(role, bare=False):
        script = (
            "import sys; sys.modules['fjsp'] = None;" * bare + f"from distributed.cli.dask_{role} import main; main()"
        )
        options = ["--host", "127.0.0.1", "--no-dashboard", "--scheduler-file", tmp_path / "scheduler.json"]
        if role == "scheduler":
            options += ["--port", "0", "--dashboard-address", "127.0.0.1:0"]
        else:
            options += ["--no-nanny", "--nthreads", "1", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-c", script, *options]
        processes.append(subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL))
        return processes[-1]

    processes = []
    yield start
    for process in processes:
        process.kill()
        process.wait()


def address_in(folder):
    file = folder / "scheduler.json"
    wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
    return json.loads(file.read_text())["address"]


def test_every_end_of_a_cluster_gives_its_cause_and_keeps_the_finished_runs(problems, start, tmp_path, monkeypatch):
    def fatal(problem, budget, seed):
        if (victim := tmp_path / f"victim {seed}").exists():  # in a file, as its closure is among its settings
            time.sleep(1)  # so that the earlier runs have been fetched
            os.kill(int(victim.read_text()), signal.SIGKILL)
            time.sleep(200)
        return solve(problem, "ica", budget, seed)

    def run(seeds, **options):
        return compare(problems, {"fatal": fatal}, seeds, Budget(100), store=tmp_path, **options)

    monkeypatch.setattr(dask_runs, "RETURN_SECONDS", 1)
    fatal.version = 1
    scheduler, bare = start("scheduler", bare=True), start("worker", bare=True)
    address = address_in(tmp_path)
    with pytest.raises(RunError, match="a worker .* cannot import fjsp.* Install the same packages"):
        run([0], scheduler=address)
    bare.kill()
    bare.wait()
    (tmp_path / "victim 2").write_text(str(start("worker").pid))
    with pytest.raises(RunError, match="has no worker left. Finished runs are kept"):
        run([0, 1, 2], scheduler=address)
    (tmp_path / "victim 2").unlink()
    assert run([0, 1, 2], workers=1).attrs["reused"] == 2
    start("worker")
    (tmp_path / "victim 3").write_text(str(scheduler.pid))
    with pytest.raises(RunError, match="Dask cluster .* failed"):
        run([3], scheduler=address)
