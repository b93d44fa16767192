"""What a plan's output and a simulation's have in common."""

import json
from pathlib import Path
from typing import Any

_MOST_ORDER_LINES = 10


def write_summary(path: Path, summary: dict[str, Any]) -> None:
    path.write_text(json.dumps(summary, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")


def first_orders(lines: list[str]) -> list[str]:
    """As many as suit a terminal, and a count of the rest."""
    more = len(lines) - _MOST_ORDER_LINES
    return lines[:_MOST_ORDER_LINES] + [f"  and {more} more, in the report"] * (more > 0)
