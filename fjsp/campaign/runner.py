"""Many runs: in parallel, saved as they arrive, and resumed after a kill."""

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from joblib import Parallel, delayed
from tqdm import tqdm

from fjsp.campaign.cluster import on_cluster
from fjsp.campaign.lifeline import follow
from fjsp.campaign.records import FIGURES, Record, Run, carry_out, code_digest
from fjsp.campaign.store import open_store
from fjsp.model.jobs import Ordered
from fjsp.model.schedule import Entry, Schedule
from fjsp.solvers.paper.ga import GA
from fjsp.solvers.paper.ica import ICA
from fjsp.solvers.registry import is_ours

_BATCH_WORK = 3_000_000  # operations decoded: a few tenths of a second, which hides the cost of sending it
_FEW_BATCHES = 40
_FEW_RUNS = 50  # with more, the part of each that holds the interpreter lock makes threads slower than processes
_THREAD_EVALUATIONS = {"fjsp.solvers.exact.solver": 5_000, "fjsp.solvers.memetic.solver": 200_000}
_Batch = list[tuple[int, Run]]


@dataclass(frozen=True)
class Campaign:
    workers: int | None = None  # None: all cores
    scheduler: str | None = None
    store: Path | None = None
    reuse: bool = True

    def run(self, runs: Iterable[Run], title: str = "Runs") -> pd.DataFrame:
        """A row for each run, in the order given. `attrs["reused"]` counts those that were saved already."""
        runs = list(runs)
        keys = [run.key for run in runs]
        with open_store(self.store) as store:
            saved = (store.get(key) if key and self.reuse else None for key in keys)
            records = {index: record for index, record in enumerate(saved) if record}
            firsts: dict[str | int, int] = {}  # runs that differ only in their labels are made once
            twins = [firsts.setdefault(key or index, index) for index, key in enumerate(keys)]
            reused, todo = len(records), [(index, runs[index]) for index in firsts.values() if index not in records]
            pause = 0.3 if sys.stderr.isatty() else 2.0
            with tqdm(
                desc=title, total=reused + len(todo), initial=reused, leave=False, mininterval=pause, ncols=90
            ) as bar:
                for finished in self._finished(todo):
                    store.put({key: record for index, record in finished if (key := keys[index])})
                    records.update(finished)
                    bar.update(len(finished))
        print(f"{title}: {len(runs)} runs, {reused} reused", file=sys.stderr, flush=True)
        table = pd.DataFrame([_row(run, records[twin]) for run, twin in zip(runs, twins, strict=True)])
        table = table.astype({name: float for name in FIGURES if name != "optimal" and name in table})
        table.attrs["reused"] = reused
        return table

    def _finished(self, todo: _Batch) -> Iterator[list[tuple[int, Record]]]:
        if not todo:
            return iter(())
        if self.scheduler:
            return on_cluster(self.scheduler, _batches(todo))
        batches, runs = list(_batches(todo)), [run for _, run in todo]
        # Starting processes takes seconds. A little work needs none, nor do solvers that run outside the interpreter.
        little = len(batches) <= _FEW_BATCHES and all(map(_work, runs))
        threads = len(runs) <= _FEW_RUNS and all(map(_suits_a_thread, runs))
        parallel = Parallel(
            1 if little else self.workers or -1,
            prefer="threads" if threads else "processes",
            return_as="generator_unordered",
            batch_size=1,
            max_nbytes=None,
            initializer=follow,
            initargs=(os.getpid(),),
        )
        return parallel(delayed(carry_out)(batch, code_digest()) for batch in batches)


def _work(run: Run) -> int | None:
    """Operations decoded, where the run is known to be short. Each evaluation also has a fixed cost of about 30."""
    work = (run.budget.evaluations or 0) * (len(run.problem.tasks.job) + 30)
    return work if isinstance(run.solver, ICA | GA) and 0 < work <= _BATCH_WORK else None


def _suits_a_thread(run: Run) -> bool:
    """A thread cannot be stopped, so the run must be brief."""
    limit = _THREAD_EVALUATIONS.get(run.solver.__module__, 0) if is_ours(run.solver) else 0
    return (run.budget.evaluations or limit + 1) <= limit and len(run.problem.tasks.job) <= 500


def _batches(todo: Sequence[tuple[int, Run]]) -> Iterator[_Batch]:
    """Only runs known to be short travel together, so a kill loses little."""
    batch: _Batch = []
    work = 0
    for index, run in todo:
        batch.append((index, run))
        work += _work(run) or _BATCH_WORK
        if work >= _BATCH_WORK:
            yield batch
            batch, work = [], 0
    if batch:
        yield batch


def _row(run: Run, record: Record) -> Record:
    row = {**run.labels, "seed": run.seed, **record}
    if record.get("schedule") is not None:
        row["schedule"] = Schedule(tuple(_entry(*fields) for fields in record["schedule"]))
    return row


def _entry(*fields: Any) -> Entry:
    *row, times, terms = fields
    return Entry(*row)._replace(times=times and Ordered(times, terms or {}))
