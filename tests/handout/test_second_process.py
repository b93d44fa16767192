import multiprocessing
import os
import signal
import sys
import threading
import time
import warnings
from pathlib import Path
from zipfile import ZipFile

import pytest

from fjsp import Breakdown, Shop, reschedule, solve
from fjsp.handout import FILES, bundle, second_process
from fjsp.handout.bundle import Handout
from fjsp.handout.second_process import can_fork, side_by_side

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
SHOP = Shop({"A": [{"M": 4, "N": 5}, {"N": 3}], "B": [{"M": 3, "N": 2}, {"M": 3}]})


@pytest.fixture(autouse=True)
def forking(monkeypatch):
    """Whatever threads the test runner has."""
    monkeypatch.setattr(second_process, "can_fork", lambda: True)


@pytest.fixture
def handout(monkeypatch):
    monkeypatch.setattr(bundle, "LARGE", 4)
    repairs = reschedule(SHOP, solve(SHOP, "spt").schedule, [Breakdown(1, "M", 6)], "right-shift")
    return Handout(SHOP, "right-shift", 0, repairs[0].result, repairs)


def nothing():
    pass


def refuse(*_):
    raise OSError("no room")


def is_done_here(folder):
    side_by_side(nothing, lambda: (folder / str(os.getpid())).touch())
    (doer,) = folder.iterdir()
    return doer.name == str(os.getpid())


def contents(path):
    if path.suffix != ".xlsx":
        return path.read_bytes()
    with ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_another_process_does_the_second_task(tmp_path):
    assert not is_done_here(tmp_path)


@pytest.mark.parametrize(("name", "stand_in"), [(f"{second_process.__name__}.can_fork", bool), ("os.fork", refuse)])
def test_with_no_second_process_this_one_does_it(tmp_path, monkeypatch, name, stand_in):
    monkeypatch.setattr(name, stand_in)
    assert is_done_here(tmp_path)


@pytest.mark.parametrize(("system", "threads"), [("linux", 1), ("linux", 2), ("darwin", 1), ("win32", 1)])
def test_only_linux_forks_and_only_with_one_thread(monkeypatch, system, threads):
    monkeypatch.setattr(sys, "platform", system)
    monkeypatch.setattr(threading, "active_count", lambda: threads)
    assert can_fork() == ((system, threads) == ("linux", 1))


def test_the_second_tasks_error_reaches_the_caller_with_no_traceback(capfd):
    with pytest.raises(OSError, match="no room"):
        side_by_side(nothing, refuse)
    assert capfd.readouterr().err == ""


def test_the_second_tasks_warning_reaches_the_caller_once():
    with pytest.warns(UserWarning, match="page breaks") as warned:
        side_by_side(nothing, lambda: warnings.warn("page breaks", stacklevel=1))
    assert [each.category for each in warned].count(UserWarning) == 1


def test_a_killed_process_loses_no_file(tmp_path):
    parent = os.getpid()

    def write():
        if os.getpid() != parent:
            os.kill(os.getpid(), signal.SIGKILL)
        (tmp_path / "file").touch()

    side_by_side(nothing, write)
    assert (tmp_path / "file").exists()


def test_ctrl_c_ends_the_second_process(tmp_path):
    def write_late():
        time.sleep(5)
        (tmp_path / "late").touch()

    others = set(multiprocessing.active_children())  # workers that an earlier test's campaign left
    with pytest.raises(KeyboardInterrupt):
        side_by_side(lambda: signal.raise_signal(signal.SIGINT), write_late)
    assert (list(tmp_path.iterdir()), set(multiprocessing.active_children()) - others) == ([], set())


@pytest.mark.draws
def test_two_processes_write_the_same_files_as_one(tmp_path, handout):
    handout.write(tmp_path / "one")
    handout.write(tmp_path / "two", workers=2)
    for name in FILES:
        assert contents(tmp_path / "one" / name) == contents(tmp_path / "two" / name)


def test_a_failure_in_the_second_process_leaves_the_earlier_files(tmp_path, monkeypatch, handout):
    (tmp_path / "report.html").write_text("earlier")
    monkeypatch.setattr(bundle, "write_checked", refuse)
    with pytest.raises(OSError, match="no room"):
        handout.write(tmp_path, workers=2)
    assert list(map(Path.read_text, tmp_path.iterdir())) == ["earlier"]


@pytest.mark.parametrize(("workers", "large", "is_shared"), [(2, 4, True), (1, 4, False), (2, 5, False)])
def test_it_takes_a_large_plan_and_a_second_worker(tmp_path, monkeypatch, handout, workers, large, is_shared):
    calls = []
    monkeypatch.setattr(bundle, "LARGE", large)
    monkeypatch.setattr(bundle, "side_by_side", lambda *tasks: calls.append(tasks))
    handout.write(tmp_path, workers)
    assert bool(calls) == is_shared
