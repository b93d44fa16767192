"""Run notebooks with papermill, and replace each report only once its notebook has finished."""

import logging
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from time import perf_counter
from typing import Any

import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError
from papermill.exceptions import PapermillExecutionError

from fjsp.io.bundled import NOTEBOOKS
from fjsp.io.files import check_folder, staged
from fjsp.model.errors import InputError, RunError, suggestion, warn
from fjsp.reports.arguments import checked
from fjsp.reports.findings import STAGE_VARIABLE
from fjsp.reports.render import to_html
from fjsp.study.parameters import MECHANICS

INDEX, BENCHMARKS = "index", "06_benchmarks"


def reproduce(names: Sequence[str], given: Mapping[str, Any], out: Path, index: bool = True) -> None:
    """The index always follows, so that it agrees with the reports beside it."""
    notebooks = find_notebooks(names) + ([NOTEBOOKS / f"{INDEX}.ipynb"] if index else [])
    declared = {notebook: _declared(notebook) for notebook in notebooks}
    wanted = set().union(*declared.values())
    values = checked(given, wanted) | {"out": str(out)}
    if unused := sorted(values.keys() - wanted - set(MECHANICS)):
        warn(f"none of these notebooks takes {', '.join(unused)}")
    check_folder(out)
    if values.get("scheduler"):
        from fjsp.study.cluster import connected

        with connected(values["scheduler"]):
            pass  # so that a wrong address is refused before any notebook starts
    for number, notebook in enumerate(notebooks, 1):
        started = perf_counter()
        print(f"[{number}/{len(notebooks)}] {notebook.stem}", file=sys.stderr, flush=True)
        _run(notebook, {name: value for name, value in values.items() if name in declared[notebook]}, out)
        print(f"{notebook.stem} took {perf_counter() - started:.0f} s", file=sys.stderr, flush=True)


def find_notebooks(names: Sequence[str]) -> list[Path]:
    """By name, by number, by the word after the number, or as a path of your own."""
    bundled = {path.stem: path for path in sorted(NOTEBOOKS.glob("*.ipynb"))}
    found = [] if names else [path for name, path in bundled.items() if name != BENCHMARKS]
    for name in names:
        stem = name.removesuffix(".ipynb")
        matches = [path for known, path in bundled.items() if stem in (known, *known.split("_", 1))]
        if name.endswith(".ipynb") and Path(name).is_file():
            matches = [Path(name)]
        if not matches:
            raise InputError(f"unknown notebook {name!r}. {suggestion(stem, bundled)}")
        found += matches
    return [path for path in dict.fromkeys(found) if path.stem != INDEX]


def _declared(notebook: Path) -> set[str]:
    try:
        return set(papermill.inspect_notebook(str(notebook)))
    except (ValueError, KeyError, AttributeError) as error:
        raise InputError(f"{notebook}: not a Python notebook: {error}") from None


def _run(notebook: Path, parameters: dict[str, Any], out: Path) -> None:
    logging.getLogger("papermill").setLevel(logging.ERROR)
    with staged(out) as stage, tempfile.TemporaryDirectory() as scratch:

        class OwnKernel(AsyncKernelManager):
            """This very Python, whatever kernels are registered, told where to put its tables."""

            def __init__(self, **options: Any) -> None:
                super().__init__(**options, kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
                self.kernel_spec.env[STAGE_VARIABLE] = str(stage.resolve()).replace("$", "$$")  # type: ignore[union-attr]
                if sys.platform != "win32":  # local sockets, so that no port is opened
                    self.transport, self.ip = "ipc", str(Path(scratch, "kernel"))

        try:
            executed = papermill.execute_notebook(
                str(notebook),
                None,
                parameters,
                kernel_name="python3",
                kernel_manager_class=OwnKernel,
                progress_bar=False,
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
        (stage / f"{notebook.stem}.html").write_text(to_html(executed, notebook.stem != INDEX), encoding="utf-8")
