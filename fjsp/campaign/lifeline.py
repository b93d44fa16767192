"""Ends a worker process when the process that it works for is gone, even if that one was killed."""

import os
import threading
import time
from contextlib import suppress

import psutil

_POLL_SECONDS = 0.5


def follow(parent: int) -> None:
    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(_POLL_SECONDS)
        os._exit(1)

    if parent != os.getpid():
        threading.Thread(target=watch, daemon=True).start()
