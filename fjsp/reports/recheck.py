"""Recompute the tables, and compare them with those on disk."""

import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fjsp.model.errors import InputError, RunError
from fjsp.reports.reproduce import reproduce


def recheck(names: Sequence[str], given: Mapping[str, Any], out: Path) -> int:
    """Returns how many tables match. Nothing in `out` is changed, and no run saved there is reused."""
    if not (out / "tables").is_dir():
        raise InputError(f"{out}: has no tables to check")
    with tempfile.TemporaryDirectory() as scratch:
        reproduce(names, given, Path(scratch), index=False)
        tables = sorted(Path(scratch, "tables").glob("*.csv"))
        faults = [f"{new.name}: {fault}" for new in tables if (fault := difference(out / "tables" / new.name, new))]
    if faults:
        raise RunError("results differ from those on disk:\n  " + "\n  ".join(faults))
    return len(tables)


def difference(saved: Path, recomputed: Path) -> str | None:
    """The first difference, if any. Timings are exempt, and numbers may differ in their last digits."""
    try:
        old, new = (_without_timings(path) for path in (saved, recomputed))
    except (OSError, ValueError) as error:
        return f"cannot be read: {error}"
    if list(old) != list(new) or len(old) != len(new):
        return f"has {len(old)} rows of {', '.join(old)}, but now {len(new)} rows of {', '.join(new)}"
    for column in old:
        was, now = (pd.to_numeric(table[column], errors="coerce").astype(float) for table in (old, new))
        same = (old[column] == new[column]) | np.isclose(was, now, rtol=1e-8, atol=1e-11)
        if not same.all():
            row = int(same.argmin())
            return f"row {row + 2}, {column} is {old[column].iloc[row]!r}, but now {new[column].iloc[row]!r}"
    return None


def _without_timings(path: Path) -> pd.DataFrame:
    table = pd.read_csv(path, dtype=str, keep_default_na=False)
    return table[[column for column in table if not column.endswith("seconds")]]
