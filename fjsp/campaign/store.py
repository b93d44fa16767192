"""Finished runs on disk. Each write is a transaction, so a kill loses none that was saved.

They are only a cache. A file that cannot be used is deleted, and its runs are made anew.
"""

import json
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from fjsp.campaign.records import Record
from fjsp.model.errors import RunError


class Store:
    def __init__(self, path: Path | None) -> None:
        self._path = path
        self._database: sqlite3.Connection | None = None

    def get(self, key: str) -> Record | None:
        for (text,) in self._execute("SELECT record FROM runs WHERE key = ?", [(key,)]):
            with suppress(ValueError, TypeError):
                record = json.loads(text)
                return record if isinstance(record, dict) and record.keys() & {"cost", "outcomes"} else None
        return None

    def put(self, records: Mapping[str, Record]) -> None:
        rows = [(key, json.dumps(record, default=float)) for key, record in records.items()]
        self._execute("INSERT OR REPLACE INTO runs VALUES (?, ?)", rows)

    def close(self) -> None:
        if self._database:
            self._database.close()
        self._database = None

    def _execute(self, statement: str, rows: Sequence[tuple[str, ...]], again: bool = True) -> list[Any]:
        try:
            if self._database is None:
                self._database = sqlite3.connect(self._path or ":memory:", timeout=60)
                self._database.execute("PRAGMA synchronous = OFF")  # a cache need not outlive a power cut
                self._database.execute("CREATE TABLE IF NOT EXISTS runs (key TEXT PRIMARY KEY, record TEXT NOT NULL)")
            with self._database:
                return [found for row in rows for found in self._database.execute(statement, row)]
        except sqlite3.Error as error:
            damage = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)
            if not (again and self._path and getattr(error, "sqlite_errorcode", damage[0]) & 0xFF in damage):
                raise RunError(f"{self._path}: runs cannot be saved: {error}") from None
            self.close()
            self._path.unlink(missing_ok=True)
            return self._execute(statement, rows, again=False)


@contextmanager
def open_store(folder: Path | None) -> Iterator[Store]:
    """With no folder, nothing outlives the campaign."""
    if folder:
        folder.mkdir(parents=True, exist_ok=True)
    with closing(Store(folder / "runs.sqlite" if folder else None)) as store:
        yield store
