"""Ends a worker process when the process that it works for is gone, even if that one was killed."""

import gc
import os
import threading
import time
from contextlib import suppress

import psutil

_POLL_SECONDS = 0.5


def start_worker(parent: int) -> None:
    """It stands apart from the campaign, so that a worker need not import pandas."""
    gc.set_threshold(100_000)  # as in the command: imports make a million lasting objects, which need no scanning
    follow(parent)


def follow(parent: int) -> None:
    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(_POLL_SECONDS)
        os._exit(1)

    if parent != os.getpid():
        threading.Thread(target=watch, daemon=True).start()
