"""Run notebooks, and replace each report only once its notebook has finished."""

import sys
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from pathlib import Path
from time import perf_counter
from typing import Any

from fjsp.io.bundled import NOTEBOOKS
from fjsp.io.staging import check_folder, staged
from fjsp.model.errors import InputError, suggestion, warn
from fjsp.reports.arguments import checked, declared_in
from fjsp.reports.kernel import Kernels
from fjsp.reports.render import to_html
from fjsp.study.parameters import MECHANICS

INDEX, BENCHMARKS = "index", "06_benchmarks"
_LONGEST = ("05_claims", "08_policies", "09_what_helps", "07_your_shop", "04_comparison", "10_trade_offs")
_POLL_SECONDS = 0.2  # Windows delivers Ctrl-C only between waits


def reproduce(names: Sequence[str], given: Mapping[str, Any], out: Path, index: bool = True) -> None:
    """The index always follows, so that it agrees with the reports beside it."""
    notebooks, last = find_notebooks(names), [NOTEBOOKS / f"{INDEX}.ipynb"] if index else []
    declared = {notebook: declared_in(notebook) for notebook in notebooks + last}
    wanted = set().union(*declared.values())
    values = checked(given, wanted) | {"out": str(out)}
    if unused := sorted(values.keys() - wanted - set(MECHANICS)):
        warn(f"none of these notebooks takes {', '.join(unused)}")
    check_folder(out)
    if values.get("scheduler"):
        from fjsp.campaign.cluster import connected

        with connected(values["scheduler"]):
            pass  # so that a wrong address is refused before any notebook starts
    kernels = Kernels()
    # Much of a notebook is drawing and adding up, on one core. So the study's, which are independent, go two at a time.
    # The benchmarks are timed, and a reader's own notebook may read another's tables, so those go in turn.
    independent = all(notebook.parent == NOTEBOOKS and notebook.stem != BENCHMARKS for notebook in notebooks)
    lanes = 2 if independent and values.get("workers") != 1 else 1
    if lanes > 1:
        notebooks.sort(key=_longest_first)

    def run(notebook: Path) -> None:
        started = perf_counter()
        _tell(f"[{[*notebooks, *last].index(notebook) + 1}/{len(declared)}] {notebook.stem}")
        with staged(out) as stage:
            executed = kernels.execute(notebook, {k: v for k, v in values.items() if k in declared[notebook]}, stage)
            page = to_html(executed, notebook.stem != INDEX, _to_other_reports(out, notebooks))
            (stage / f"{notebook.stem}.html").write_text(page, encoding="utf-8")
        _tell(f"{notebook.stem} took {perf_counter() - started:.0f} s")

    with kernels:
        _in_lanes(run, notebooks, lanes, kernels)
        _in_lanes(run, last, 1, kernels)


def _to_other_reports(out: Path, notebooks: list[Path]) -> dict[str, str | None]:
    """For each of the study's reports that will not stand in `out`: the one in the folder above, if there is one."""
    coming = {INDEX, *(notebook.stem for notebook in notebooks)}
    pages = (f"{path.stem}.html" for path in NOTEBOOKS.glob("*.ipynb") if path.stem not in coming)
    missing = (page for page in pages if not (out / page).exists())
    return {page: f"../{page}" if (out.resolve().parent / page).exists() else None for page in missing}


def _longest_first(notebook: Path) -> int:
    """So that the lanes end together."""
    return _LONGEST.index(notebook.stem) if notebook.stem in _LONGEST else len(_LONGEST)


def _tell(line: str) -> None:
    """In one write, and over the progress bar that another notebook may be showing."""
    sys.stderr.write(f"\r{line:90}\n" if sys.stderr.isatty() else f"{line}\n")
    sys.stderr.flush()


def _in_lanes(run: Callable[[Path], None], notebooks: list[Path], lanes: int, kernels: Kernels) -> None:
    """The first failure, or Ctrl-C, ends the others."""
    waiting = list(notebooks)
    running: set[Future[None]] = set()
    with ThreadPoolExecutor(lanes) as threads:
        try:
            while waiting or running:
                while waiting and len(running) < lanes:
                    running.add(threads.submit(run, waiting.pop(0)))
                finished, running = wait(running, _POLL_SECONDS, FIRST_COMPLETED)
                for future in finished:
                    future.result()
        finally:
            while running:  # again and again, as a kernel may not have started yet
                kernels.end()
                running = wait(running, _POLL_SECONDS).not_done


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
