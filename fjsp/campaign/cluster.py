"""Runs on a Dask cluster."""

import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from itertools import islice
from typing import Any

import cloudpickle

from fjsp.campaign.records import Record, Runnable, carry_out, code_digest
from fjsp.model.errors import InputError, RunError

CONNECT_SECONDS = 4
WORKER_SECONDS = 120  # a queueing system may take a while to start the first
RETURN_SECONDS = 20  # for a worker to come back once none is left, as Dask restarts one that dies
_POLL_SECONDS, _ASK_SECONDS = 0.02, 0.5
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


def on_cluster(
    address: str, batches: Iterable[list[tuple[int, Runnable]]], advice: str
) -> Iterator[list[tuple[int, Record]]]:
    """Each batch's records, as they finish. The scheduler hands a lost worker's batches to another.

    `advice` ends the message of a failure.
    """
    with connected(address) as client:
        from distributed import KilledWorker, as_completed

        task, watch = _task(), _Watch(client, address, advice)
        parcels = (cloudpickle.dumps((carry_out, batch, code_digest())) for batch in batches)
        futures = (client.submit(task, parcel, pure=False) for parcel in parcels)
        try:
            watch.wait_for(watch.has_workers, WORKER_SECONDS, "has no workers")
            out = as_completed(list(islice(futures, _BATCHES_OUT)), loop=client.loop)
            while not out.is_empty():
                watch.wait_for(out.has_ready, RETURN_SECONDS, f"has no worker left. {advice}")
                # What has finished goes first, so that a failure beside it loses none of it.
                for future in sorted(out.next_batch(), key=lambda future: future.status != "finished"):
                    yield watch.fetch(future)
                    out.update(list(islice(futures, 1)))
        except ImportError as error:
            raise RunError(
                f"a worker of the Dask cluster at {address} cannot import {error.name or 'a module'} ({error}). "
                f"Install the same packages on every worker. {advice}"
            ) from None
        except (CancelledError, KilledWorker, OSError) as error:
            raise RunError(f"the Dask cluster at {address} failed: {error!r}. {advice}") from None


def _task() -> Callable[[bytes], Any]:
    """A local function travels as code, and a parcel as bytes. So the scheduler needs no fjsp, and a worker that
    lacks it fails the task, where it would otherwise drop its connection and be sent the task again for ever."""

    def fjsp_runs(parcel: bytes) -> Any:
        import pickle

        function, *arguments = pickle.loads(parcel)
        return function(*arguments)

    return fjsp_runs


class _Watch:
    """Waits that end when the cluster can no longer do the work."""

    def __init__(self, client: Any, address: str, advice: str) -> None:
        self.client, self.address, self.advice = client, address, advice

    def has_workers(self) -> bool:
        if self.client.status != "running":
            raise OSError("its scheduler is gone")
        return bool(self.client.nthreads(callback_timeout=WORKER_SECONDS))

    def wait_for(self, ready: Callable[[], bool], patience: float, fault: str) -> None:
        """For as long as there are workers, and `patience` seconds more."""
        asked = staffed = time.monotonic()
        while not ready():
            time.sleep(_POLL_SECONDS)
            if (now := time.monotonic()) - asked > _ASK_SECONDS:
                asked, staffed = now, now if self.has_workers() else staffed
                if now - staffed > patience:
                    raise RunError(f"the Dask cluster at {self.address} {fault}")

    def fetch(self, future: Any) -> Any:
        """A result stays on its worker, so it can still be lost with the last one."""
        while True:
            try:
                return future.result(timeout=RETURN_SECONDS)
            except TimeoutError:
                if not self.has_workers():
                    raise RunError(f"the Dask cluster at {self.address} has no worker left. {self.advice}") from None
