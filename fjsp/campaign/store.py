"""Finished runs on disk. Each write is a transaction, so a kill loses none that was saved."""

import json
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path

from fjsp.campaign.records import Record
from fjsp.model.errors import RunError


class Store:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        database.execute("CREATE TABLE IF NOT EXISTS runs (key TEXT PRIMARY KEY, record TEXT NOT NULL)")

    def get(self, key: str) -> Record | None:
        row = self._database.execute("SELECT record FROM runs WHERE key = ?", (key,)).fetchone()
        return json.loads(row[0]) if row else None

    def put(self, records: Mapping[str, Record]) -> None:
        rows = [(key, json.dumps(record, default=float)) for key, record in records.items()]
        with self._database:
            self._database.executemany("INSERT OR REPLACE INTO runs VALUES (?, ?)", rows)


@contextmanager
def open_store(folder: Path | None) -> Iterator[Store]:
    """With no folder, nothing outlives the campaign."""
    if folder:
        folder.mkdir(parents=True, exist_ok=True)
    path = folder / "runs.sqlite" if folder else ":memory:"
    try:
        with closing(sqlite3.connect(path, timeout=60)) as database:
            yield Store(database)
    except sqlite3.Error as error:
        raise RunError(f"{path}: {error}. If the file is damaged, delete it and the runs are made anew") from None
