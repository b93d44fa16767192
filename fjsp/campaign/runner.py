"""Many runs: in parallel, saved as they arrive, and resumed after a kill."""

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from joblib import Parallel, delayed
from joblib.externals.loky.process_executor import TerminatedWorkerError
from tqdm import tqdm

from fjsp.campaign.cluster import on_cluster
from fjsp.campaign.lifeline import start_worker
from fjsp.campaign.records import BATCH_EFFORT, FIGURES, Call, Record, Run, Runnable, carry_out, code_digest
from fjsp.campaign.store import open_store
from fjsp.model.errors import RunError
from fjsp.model.jobs import Ordered
from fjsp.model.schedule import Entry, Schedule

_SENT_TOGETHER = 4 * BATCH_EFFORT  # a few tenths of a second, which hides the cost of sending it
_FEW_BATCHES = 25
_FEW_RUNS = 50  # with more, the part of each that holds the interpreter lock makes threads slower than processes
_Batch = list[tuple[int, Runnable]]


@dataclass(frozen=True)
class Campaign:
    workers: int | None = None  # None: all cores
    scheduler: str | None = None
    store: Path | None = None
    reuse: bool = True

    def run(self, runs: Iterable[Run], title: str = "Runs") -> pd.DataFrame:
        """A row for each run, in the order given. `attrs["reused"]` counts those that were saved already."""
        runs = list(runs)
        records, reused = self._gathered(runs, title)
        table = pd.DataFrame([_row(run, record) for run, record in zip(runs, records, strict=True)])
        table = table.astype({name: float for name in FIGURES if name != "optimal" and name in table})
        table.attrs["reused"] = reused
        return table

    def records(self, calls: Iterable[Call], title: str) -> list[Record]:
        """In the order given."""
        return self._gathered(list(calls), title)[0]

    def _gathered(self, runnables: Sequence[Runnable], title: str) -> tuple[list[Record], int]:
        keys = [runnable.key for runnable in runnables]
        with open_store(self.store) as store:
            saved = (store.get(key) if key and self.reuse else None for key in keys)
            records = {index: record for index, record in enumerate(saved) if record}
            firsts: dict[str | int, int] = {}  # runs that differ only in their labels are made once
            twins = [firsts.setdefault(key or index, index) for index, key in enumerate(keys)]
            todo = [(index, runnables[index]) for index in firsts.values() if index not in records]
            reused, pause = sum(runnables[index].count for index in records), 0.3 if sys.stderr.isatty() else 2.0
            total = reused + sum(runnable.count for _, runnable in todo)
            with tqdm(desc=title, total=total, initial=reused, leave=False, mininterval=pause, ncols=90) as bar:
                for finished in self._finished(todo, self._advice(keys)):
                    store.put({key: record for index, record in finished if (key := keys[index])})
                    records.update(finished)
                    bar.update(sum(runnables[index].count for index, _ in finished))
        count = sum(runnable.count for runnable in runnables)
        print(f"{title}: {count} run{'s' * (count != 1)}, {reused} reused", file=sys.stderr, flush=True)
        return [records[twin] for twin in twins], reused

    def _advice(self, keys: Sequence[str | None]) -> str:
        """What to say if the workers fail."""
        if not self.store:
            return "No run was saved, as no `store` folder was given"
        if not any(keys):
            return "No run was saved, as that takes a solver with a `version` and settings that can be read"
        which = "Finished runs" if all(keys) else "Finished runs, but for those of a solver with no `version`,"
        again = "Run the same again" if self.reuse else "Run again with `reuse` on"
        return f"{which} are kept in {self.store}. {again} to resume from them"

    def _finished(self, todo: _Batch, advice: str) -> Iterator[list[tuple[int, Record]]]:
        if not todo:
            return iter(())
        if self.scheduler:
            return on_cluster(self.scheduler, _batches(todo), advice)
        return self._on_this_machine(todo, advice)

    def _on_this_machine(self, todo: _Batch, advice: str) -> Iterator[list[tuple[int, Record]]]:
        batches, runs = list(_batches(todo)), [run for _, run in todo]
        # Starting processes takes seconds. A little work needs none, nor do solvers that run outside the interpreter.
        little = len(batches) <= _FEW_BATCHES and all(0 < (run.effort or 0) <= BATCH_EFFORT for run in runs)
        threads = len(runs) <= _FEW_RUNS and all(run.suits_a_thread for run in runs)
        parallel = Parallel(
            1 if little else self.workers or -1,
            prefer="threads" if threads else "processes",
            return_as="generator_unordered",
            batch_size=1,
            max_nbytes=None,
            initializer=start_worker,
            initargs=(os.getpid(),),
        )
        try:
            yield from parallel(delayed(carry_out)(batch, code_digest()) for batch in batches)
        except TerminatedWorkerError:
            cause = "a worker process was killed or crashed. If memory ran out, use fewer workers"
            raise RunError(f"{cause}. {advice}") from None


def _batches(todo: _Batch) -> Iterator[_Batch]:
    """Only runs known to be short travel together, so a kill loses little."""
    batch: _Batch = []
    effort = 0
    for index, runnable in todo:
        batch.append((index, runnable))
        effort += runnable.effort or _SENT_TOGETHER
        if effort >= _SENT_TOGETHER:
            yield batch
            batch, effort = [], 0
    if batch:
        yield batch


def _row(run: Run, record: Record) -> Record:
    row = {**run.labels, "seed": run.seed, **record}
    if record.get("schedule") is not None:
        row["schedule"] = Schedule(tuple(_entry(*fields) for fields in record["schedule"]))
    return row


def _entry(*fields: Any) -> Entry:
    *row, times, terms = fields
    return Entry(*row)._replace(times=Ordered(times, terms or {}) if times or terms else times)
