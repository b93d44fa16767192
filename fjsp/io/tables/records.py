"""A JSON list of records as a sheet, with a column for each key."""

import json
from collections.abc import Iterator
from typing import Any

from fjsp.io.tables.sheet import NumberCell, Row, Sheet, cell_text, distinct_operations
from fjsp.model import limits
from fjsp.model.errors import InputError, located, warn


def is_json(text: str, suffix: str) -> bool:
    start = "".join(text[:200].split())
    return suffix == ".json" or start.startswith(('{"', '[{"'))


def records_sheet(text: str, file: str) -> Sheet:
    with located(file):
        limits.within(text.count("{") - 1, limits.OPTIONS, "records")
        records = _records(_parse(text), file)
        keys = list(dict.fromkeys(key for record in records for key in record))
        limits.within(len(keys) * len(records), limits.CELLS, "cells")

    def rows() -> Iterator[Row]:
        yield Row(1, [cell_text(key) for key in keys])
        for number, record in enumerate(records, 2):
            if any(cells := [_cell(record.get(key), file, number - 1, key) for key in keys]):
                yield Row(number, cells)

    def count_operations(job: int, operation: int, below: int) -> int:
        return distinct_operations((str(record.get(keys[job])), str(record.get(keys[operation]))) for record in records)

    def count_options(first: int, last: int) -> int:
        return sum(record.get(key) is not None for record in records for key in keys[first : last + 1])

    return Sheet(file, None, rows, len(records) + 1, count_operations, count_options, holds_records=True)


def _parse(text: str) -> Any:
    def once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(record := dict(pairs)) < len(pairs):
            raise InputError(f"a record has a key twice, among {', '.join(list(record)[:8])[:200]}")
        return record

    try:
        return json.loads(text, object_pairs_hook=once, parse_constant=lambda _: None, parse_int=NumberCell)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: not valid JSON: {error.msg}") from None
    except RecursionError:
        raise InputError("not valid JSON: it is nested too deeply") from None


def _records(content: Any, file: str) -> list[dict[str, Any]]:
    """The list itself, or the one list in an object. Of several, the one named operations."""

    def is_records(value: Any) -> bool:
        return bool(value) and isinstance(value, list) and all(isinstance(record, dict) for record in value)

    found = {key: value for key, value in content.items() if is_records(value)} if isinstance(content, dict) else {}
    if is_records(content):
        return content
    if len(found) > 1 and "operations" in found:
        warn(f"{file}: only the list 'operations' is read, and not {', '.join(sorted(found.keys() - {'operations'}))}")
        return found["operations"]
    if len(found) != 1:
        cause = (
            f"several lists of records ({', '.join(found)}). Name one 'operations'" if found else "no list of records"
        )
        raise InputError(
            f'it holds {cause}. A record is like {{"job": "A", "operation": 1, "machine": "Saw", "time": 7}}'
        )
    return next(iter(found.values()))


def _cell(value: Any, file: str, number: int, key: str) -> str:
    if isinstance(value, dict) or (isinstance(value, list) and any(isinstance(part, list | dict) for part in value)):
        raise InputError(f"{file}, record {number}: {key!r} is nested. Give a flat record for each operation")
    if isinstance(value, list):
        return f"[{', '.join(map(cell_text, value))}]"
    return value if isinstance(value, NumberCell) else cell_text(value)
