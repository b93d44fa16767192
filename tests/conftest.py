import atexit
import errno
import gc
import os
import signal
from functools import cache
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from typer.main import get_command
from typer.testing import CliRunner

from fjsp.cli import app
from fjsp.plots import fonts
from tests import notebooks

settings.register_profile(
    "seeded", max_examples=50, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("deep", max_examples=1500, deadline=None, suppress_health_check=list(HealthCheck))
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "seeded"))
command_of = cache(get_command)  # the runner would read all the options anew at each call


def pytest_configure():
    # A shell starts background jobs with Ctrl-C ignored, and the tests and their processes would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    gc.set_threshold(100_000)  # as in the command
    atexit.register(gc.freeze)


@pytest.hookimpl(wrapper=True, optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than there are cores, as many tests wait for a kernel, a browser or a cluster."""
    return (yield) + 1


@pytest.fixture(autouse=True)
def pixels_on_request(request, monkeypatch):
    """Every figure is made. Turning it into pixels is Matplotlib's work, and is left to the tests marked `draws`."""
    if not request.node.get_closest_marker("draws"):
        for module in ("fjsp.handout.bundle", "fjsp.reports.notebook"):
            monkeypatch.setattr(f"{module}.png", lambda figure: b"")


@pytest.fixture(autouse=True)
def quick_scales(request, monkeypatch):
    """A property holds under any scale, and on a tiny shop the scale's random schedules take longer than the search."""
    if request.node.get_closest_marker("hypothesis"):
        monkeypatch.setattr("fjsp.solvers.preparation.SAMPLES", 50)


@pytest.fixture
def fonts_extra():
    for package in fonts._BUNDLED:
        pytest.importorskip(package, reason="needs the extra 'fonts': pip install '.[fonts]'")


@pytest.fixture
def lock(monkeypatch):
    """Make a file impossible to replace, as Excel does on Windows while it has the file open."""

    def refusing(source, target):
        if Path(target).resolve() in locked:
            raise PermissionError(errno.EACCES, "Permission denied", str(source))
        replace(source, target)

    def lock(path):
        locked.add(path.resolve())
        return locked.clear

    locked, replace = set(), os.replace
    monkeypatch.setattr(os, "replace", refusing)
    return lock


@pytest.fixture
def no_kernel(monkeypatch):
    """Run notebooks in this process, which spares each the start of a kernel."""
    monkeypatch.setattr("fjsp.reports.kernel.Kernels.execute", notebooks.execute)


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def fjsp_cli(tmp_path, monkeypatch):
    """Run a command in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("typer.testing._get_command", command_of)
    return lambda *arguments: CliRunner().invoke(app, [str(a) for a in arguments], catch_exceptions=False)


@pytest.fixture(scope="module", autouse=True)
def lasting_objects():
    """statsmodels collects garbage at every call, which would rescan all that was imported and loaded."""
    gc.collect()
    gc.freeze()
