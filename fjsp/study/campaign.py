"""Many runs: in parallel, saved as they arrive, and resumed after a kill."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from joblib import Parallel, delayed
from tqdm import tqdm

from fjsp.model.schedule import Entry, Schedule
from fjsp.solvers.ga import GA
from fjsp.solvers.ica import ICA
from fjsp.study.cluster import on_cluster
from fjsp.study.runs import FIGURES, Record, Run, carry_out, code_digest
from fjsp.study.store import open_store

_BATCH_WORK = 3_000_000  # operations decoded: a few tenths of a second, which hides the cost of sending it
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
            reused, todo = (len(records), [(index, run) for index, run in enumerate(runs) if index not in records])
            pause = 0.3 if sys.stderr.isatty() else 2.0
            with tqdm(desc=title, total=len(runs), initial=reused, leave=False, mininterval=pause, ncols=90) as bar:
                for finished in self._finished(todo):
                    store.put({key: record for index, record in finished if (key := keys[index])})
                    records.update(finished)
                    bar.update(len(finished))
        print(f"{title}: {len(runs)} runs, {reused} reused", file=sys.stderr, flush=True)
        table = pd.DataFrame([_row(run, records[index]) for index, run in enumerate(runs)])
        table = table.astype({name: float for name in FIGURES if name != "optimal" and name in table})
        table.attrs["reused"] = reused
        return table

    def _finished(self, todo: _Batch) -> Iterator[list[tuple[int, Record]]]:
        if not todo:
            return iter(())
        if self.scheduler:
            return on_cluster(self.scheduler, _batches(todo))
        parallel = Parallel(self.workers or -1, return_as="generator_unordered", batch_size=1, max_nbytes=None)
        return parallel(delayed(carry_out)(batch, code_digest()) for batch in _batches(todo))


def _batches(todo: Sequence[tuple[int, Run]]) -> Iterator[_Batch]:
    """Only runs known to be short travel together, so a kill loses little."""
    batch: _Batch = []
    work = 0
    for index, run in todo:
        evaluations = run.budget.evaluations if isinstance(run.solver, ICA | GA) else None
        batch.append((index, run))
        work += evaluations * (len(run.problem.tasks.job) + 30) if evaluations else _BATCH_WORK
        if work >= _BATCH_WORK:
            yield batch
            batch, work = [], 0
    if batch:
        yield batch


def _row(run: Run, record: Record) -> Record:
    row = {**run.labels, "seed": run.seed, **record}
    if record.get("schedule") is not None:
        row["schedule"] = Schedule(tuple(Entry(*entry) for entry in record["schedule"]))
    return row
