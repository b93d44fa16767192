"""The life of a real kernel: its parameters, its socket, and its end."""

import os
import signal
import subprocess
import sys
import tempfile

import psutil
import pytest
from jupyter_client.provisioning import LocalProvisioner

from fjsp import InputError
from fjsp.reports.arguments import declared_in
from fjsp.reports.kernel import Kernels
from fjsp.reports.reproduce import reproduce
from tests.notebooks import notebook_of
from tests.support import wait_until

ENDLESS = """
import os, pathlib, time, fjsp

def endless(problem, budget, seed):
    pathlib.Path(f"worker {os.getpid()}").touch()
    time.sleep(200)

problems = {"a": fjsp.make_problem(fjsp.Shop({"J": [{"M": 1}]}))}
fjsp.compare(problems, {"endless": endless}, [0], workers=2)
"""


def test_a_parameter_is_found_however_its_line_is_written(tmp_path):
    cell = "%time pass\nruns = 5  # n=30\nlabel: str = 'a=b'\nx, y = 1, 2\nlevels = dict(\n    low=1,\n)\n"
    cell += "same = [n == 1 for n in range(3)]\ndef helper():\n    inner = 1"
    assert declared_in(notebook_of(tmp_path / "mine.ipynb", cell)) == {"runs", "label", "x", "y", "levels", "same"}
    with pytest.raises(InputError, match="line 2 of the parameters"):
        declared_in(notebook_of(tmp_path / "bad.ipynb", "a = 1\nb = = 2"))


def test_that_parameter_arrives_even_under_a_long_tmpdir(tmp_path, monkeypatch):
    (deep := tmp_path / ("long" * 40)).mkdir()
    monkeypatch.setenv("TMPDIR", str(deep))
    monkeypatch.setattr(tempfile, "tempdir", None)
    notebook = notebook_of(tmp_path / "mine.ipynb", "runs = 5  # n=30", "print('Runs:', runs)")
    reproduce([str(notebook)], {"runs": 7}, tmp_path, index=False)
    assert "Runs: 7" in (tmp_path / "mine.html").read_text("utf-8")


def test_the_studys_notebooks_share_a_kernel_but_no_variable_and_a_readers_gets_its_own(tmp_path, monkeypatch):
    (study := tmp_path / "study").mkdir()
    monkeypatch.setattr("fjsp.reports.kernel.NOTEBOOKS", study)
    cell = "import os\nprint(os.getpid(), 'left' in dir(), os.path.basename(os.environ['FJSP_STAGE']))\nleft = 1"
    paths = [notebook_of(path, "", cell) for path in (study / "a.ipynb", study / "b.ipynb", tmp_path / "c.ipynb")]
    with Kernels() as kernels:
        executed = [kernels.execute(path, {}, tmp_path / path.stem) for path in paths]
    (first, second, third), found, stages = zip(
        *(each.cells[-1].outputs[0].text.split() for each in executed), strict=True
    )
    assert (first == second != third, set(found), stages) == (True, {"False"}, ("a", "b", "c"))
    assert not any(psutil.pid_exists(int(pid)) for pid in (first, third))


def test_a_kernel_that_has_finished_is_not_interrupted(tmp_path, monkeypatch):
    signals, send = [], LocalProvisioner.send_signal

    async def record(provisioner, number):
        signals.append(number)
        await send(provisioner, number)  # on a busy machine, a kernel that is slow to end is killed

    monkeypatch.setattr(LocalProvisioner, "send_signal", record)
    reproduce([str(notebook_of(tmp_path / "mine.ipynb", ""))], {}, tmp_path, index=False)
    assert signal.SIGINT not in signals


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send these signals to one process")
@pytest.mark.parametrize(("name", "status"), [("SIGKILL", -9), ("SIGINT", 130)])
def test_no_process_outlives_reproduce(tmp_path, name, status):
    def alive():
        return [p for p in family if p.is_running() and p.status() != psutil.STATUS_ZOMBIE]

    command = [sys.executable, "-m", "fjsp", "reproduce", notebook_of(tmp_path / "mine.ipynb", "", ENDLESS)]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL) as process:
        family = []
        try:
            wait_until(lambda: list(tmp_path.glob("worker *")))
            family = psutil.Process(process.pid).children(recursive=True)
            assert len(family) >= 3  # the kernel, a busy worker and an idle one
            process.send_signal(getattr(signal, name))
            assert process.wait(60) == status
            wait_until(lambda: not alive())
        finally:
            for each in (process, *alive()):
                each.kill()
    assert not list(tmp_path.glob("reports/*.html"))
