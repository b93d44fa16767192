"""Runs on a Dask cluster."""

from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from itertools import islice
from typing import Any

from fjsp.campaign.records import Record, Run, carry_out, code_digest
from fjsp.model.errors import InputError, RunError

CONNECT_SECONDS = 4
WORKER_SECONDS = 120  # a queueing system may take a while to start the first
_BATCHES_OUT = 2_000  # keeps the scheduler's memory small


@contextmanager
def connected(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs the dask extra: in the clone, run pip install '.[dask]'") from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        yield client


def on_cluster(address: str, batches: Iterable[list[tuple[int, Run]]]) -> Iterator[list[tuple[int, Record]]]:
    """Each batch's records, as they finish. The scheduler hands a lost worker's batches to another."""
    with connected(address) as client:
        from distributed import KilledWorker, as_completed

        try:
            client.wait_for_workers(1, timeout=WORKER_SECONDS)
        except TimeoutError:
            raise RunError(f"the Dask scheduler at {address} has no workers") from None
        futures = (client.submit(_Batch(batch, code_digest()), pure=False) for batch in batches)
        finished = as_completed(list(islice(futures, _BATCHES_OUT)), loop=client.loop)
        try:
            for future in finished:
                yield future.result()
                finished.update(list(islice(futures, 1)))
        except (CancelledError, KilledWorker, OSError) as error:
            raise RunError(f"the Dask cluster at {address} failed: {error!r}. Run again to resume") from None


class _Batch:
    """Opaque to Dask, which would otherwise search the runs' tuples for tasks of its own."""

    def __init__(self, runs: list[tuple[int, Run]], digest: str) -> None:
        self.runs, self.digest = runs, digest

    def __call__(self) -> list[tuple[int, Record]]:
        return carry_out(self.runs, self.digest)
