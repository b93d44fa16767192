"""Run one notebook with papermill, in a kernel of this very Python."""

import logging
import os
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError
from papermill.exceptions import PapermillExecutionError

from fjsp.model.errors import InputError, RunError
from fjsp.reports.findings import STAGE_VARIABLE

_LONGEST_SOCKET_FOLDER = 70  # bytes. A socket's whole path may have about 100
# Imports make a million lasting objects, which the garbage collector would scan again and again.
_FEWER_COLLECTIONS = "--IPKernelApp.exec_lines=__import__('gc').set_threshold(100_000)"


class Kernels:
    """Runs notebooks, from any thread, and can end all that are under way."""

    def __init__(self) -> None:
        self._managers: list[AsyncKernelManager] = []
        logging.getLogger("papermill").setLevel(logging.CRITICAL)

    def execute(self, notebook: Path, parameters: Mapping[str, Any], stage: Path) -> Any:
        """The executed notebook. Its tables go to `stage`."""
        with _socket_folder() as sockets:
            try:
                executed = papermill.execute_notebook(
                    str(notebook),
                    None,
                    dict(parameters),
                    kernel_name="python3",
                    kernel_manager_class=self._manager_class(stage, sockets),
                    progress_bar=False,
                    extra_arguments=[_FEWER_COLLECTIONS],
                    stderr_file=sys.stderr,
                )
            except PapermillExecutionError as error:
                if error.ename in ("InputError", "ScheduleError"):
                    raise InputError(f"{notebook.stem}: {error.evalue}") from None
                raise RunError(
                    f"{notebook.stem} failed with {error.ename}: {error.evalue}\nin this cell:\n{error.source}"
                ) from None
            except DeadKernelError:
                raise RunError(f"{notebook.stem} failed: its Python process died, perhaps for lack of memory") from None
        if any(cell.metadata.papermill.status != "completed" for cell in executed.cells):
            raise KeyboardInterrupt  # papermill swallows Ctrl-C, and returns a half-run notebook
        return executed

    def _manager_class(self, stage: Path, sockets: Path | None) -> type[AsyncKernelManager]:
        kernels = self

        class OwnKernel(AsyncKernelManager):
            """This very Python, whatever kernels are registered, told where to put its tables."""

            def __init__(self, **options: Any) -> None:
                super().__init__(**options, kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
                self.kernel_spec.env[STAGE_VARIABLE] = str(stage.resolve()).replace("$", "$$")  # type: ignore[union-attr]
                if sockets:  # so that no port is opened
                    self.transport, self.ip = "ipc", str(sockets / "kernel")
                kernels._managers.append(self)

        return OwnKernel

    def end(self) -> None:
        """Kill the kernels that have started. Their workers follow by themselves."""
        for manager in self._managers:
            process = getattr(manager.provisioner, "process", None)
            if process and process.poll() is None:
                with suppress(OSError):
                    process.kill()


@contextmanager
def _socket_folder() -> Iterator[Path | None]:
    """A private folder whose path is short enough for a socket. None where only ports on this machine will do."""
    places = [] if sys.platform == "win32" else [tempfile.gettempdir(), "/tmp"]
    usable = (p for p in places if len(os.fsencode(p)) <= _LONGEST_SOCKET_FOLDER and os.access(p, os.W_OK))
    if (place := next(usable, None)) is None:
        yield None
        return
    with tempfile.TemporaryDirectory(dir=place) as folder:
        yield Path(folder)
