"""Run notebooks with papermill, in kernels of this very Python."""

import logging
import os
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager
from nbclient.exceptions import DeadKernelError
from papermill.exceptions import PapermillExecutionError

from fjsp.io.bundled import NOTEBOOKS
from fjsp.model.errors import InputError, RunError
from fjsp.reports.findings import STAGE_VARIABLE

_LONGEST_SOCKET_FOLDER = 70  # bytes. A socket's whole path may have about 100
_ARGUMENTS = [
    "--HistoryManager.hist_file=:memory:",
    # Imports make a million lasting objects, which the garbage collector would scan again and again,
    "--IPKernelApp.exec_lines=__import__('gc').set_threshold(100_000)",
    # and once more at the end.
    "--IPKernelApp.exec_lines=__import__('atexit').register(__import__('gc').freeze)",
]
_RESET = "__import__('gc').freeze()\n%reset -f\n__import__('gc').unfreeze()"  # a reset would scan them twice


class Kernel(KernelManager):
    """This very Python, whatever kernels are registered. It runs one notebook after another."""

    def __init__(self, sockets: Path | None) -> None:
        super().__init__(
            kernel_name="python3",
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
            client_class="jupyter_client.asynchronous.AsyncKernelClient",  # the kind that papermill drives
        )
        self._client: Any = None
        if sockets:  # so that no port is opened
            self.transport, self.ip = "ipc", str(sockets / "kernel")

    def run(self, notebook: Path, parameters: Mapping[str, Any], stage: Path) -> Any:
        """The notebook finds no variable of an earlier one, and is told where to put its tables."""
        if not self.has_kernel:
            self.start_kernel(extra_arguments=_ARGUMENTS)
        preparation = f"{_RESET}\n__import__('os').environ[{STAGE_VARIABLE!r}] = {str(stage.resolve())!r}"
        try:
            return papermill.execute_notebook(
                str(notebook),
                None,
                dict(parameters),
                kernel_name="python3",
                km=self,
                on_notebook_start=lambda notebook: self._client.execute(preparation, silent=True),
                progress_bar=False,
                stderr_file=sys.stderr,
            )
        finally:
            if self._client:  # papermill leaves it open where the kernel is not its own
                self._client.stop_channels()

    def client(self, **options: Any) -> Any:
        self._client = super().client(**options)
        return self._client

    async def _async_interrupt_kernel(self) -> None:
        """Jupyter interrupts a kernel before it ends it, which makes an idle one print "KeyboardInterrupt"."""

    def kill(self) -> None:
        process = getattr(self.provisioner, "process", None)
        if process and process.poll() is None:
            with suppress(OSError):
                process.kill()

    def close(self) -> None:
        if self.has_kernel:
            self.shutdown_kernel(now=not self.is_alive())


class Kernels(ExitStack):
    """Runs notebooks, from any thread, and can end all that are under way. Its kernels close with it.

    A kernel takes seconds to start and to import the solvers, so the study's own notebooks hand theirs on. A reader's
    notebook may change anything, and gets one to itself.
    """

    def __init__(self) -> None:
        super().__init__()
        self._all: list[Kernel] = []
        self._idle: SimpleQueue[Kernel] = SimpleQueue()
        logging.getLogger("papermill").setLevel(logging.CRITICAL)

    def execute(self, notebook: Path, parameters: Mapping[str, Any], stage: Path) -> Any:
        """The executed notebook. Its tables go to `stage`."""
        with self._kernel(shared=notebook.parent == NOTEBOOKS) as kernel:
            try:
                executed = kernel.run(notebook, parameters, stage)
            except PapermillExecutionError as error:
                if error.ename in ("InputError", "ScheduleError"):
                    raise InputError(f"{notebook.stem}: {error.evalue}") from None
                if error.ename == "RunError":  # it states its cause, and the cell is not at fault
                    raise RunError(f"{notebook.stem}: {error.evalue}") from None
                raise RunError(
                    f"{notebook.stem} failed with {error.ename}: {error.evalue}\nin this cell:\n{error.source}"
                ) from None
            except DeadKernelError:
                raise RunError(f"{notebook.stem} failed: its Python process died, perhaps for lack of memory") from None
        if any(cell.metadata.papermill.status != "completed" for cell in executed.cells):
            raise KeyboardInterrupt  # papermill swallows Ctrl-C, and returns a half-run notebook
        return executed

    @contextmanager
    def _kernel(self, shared: bool) -> Iterator[Kernel]:
        try:
            kernel = self._idle.get_nowait() if shared else self._new()
        except Empty:
            kernel = self._new()
        yield kernel
        if shared:
            self._idle.put(kernel)
        else:
            kernel.close()

    def _new(self) -> Kernel:
        kernel = Kernel(self.enter_context(_socket_folder()))
        self.callback(kernel.close)
        self._all.append(kernel)
        return kernel

    def end(self) -> None:
        """Kill the kernels that have started. Their workers follow by themselves."""
        for kernel in self._all:
            kernel.kill()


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
