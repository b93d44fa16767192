"""Sentences, tables and figures as a notebook shows them. Every value is escaped, so names stay text."""

from base64 import b64encode
from collections.abc import Collection, Iterable
from html import escape
from numbers import Real

import numpy as np
import pandas as pd
from IPython.display import HTML, display

from fjsp.model.prose import Percent, joined, upper_first
from fjsp.plots.style import LABELS, READING_NAMES, label
from fjsp.study.protocol.rules import VERDICTS

MOST_ROWS, MOST_COLUMNS = 100, 30
_FOLDED_FROM = 16  # rows
_DENSE_FROM = 11  # columns
_NAMED = ("algorithm", "rival", "source", "plan")  # columns whose values are the names of algorithms
_READINGS = ("reading", "registered_as")


def html(markup: str) -> None:
    display(HTML(f'<div class="tex2jax_ignore mathjax_ignore">{markup}</div>'))


def say(text: str, kind: str = "result") -> None:
    html(f'<p class="{kind}">{escape(text)}</p>')


def heading(text: str) -> None:
    html(f"<h3>{escape(text)}</h3>")


def picture(png: bytes, alt: str) -> None:
    html(f'<img alt="{escape(alt)}" src="data:image/png;base64,{b64encode(png).decode()}">')


def table(
    frame: pd.DataFrame, caption: str, percent: Collection[str] = (), verbatim: bool = False, folded: bool | None = None
) -> None:
    """Long tables start folded. With `verbatim`, the headers are the user's names and stay as they are."""
    shown = frame.iloc[:MOST_ROWS, :MOST_COLUMNS]
    if shown.shape != frame.shape:
        caption += f" (the first {len(shown)} of {len(frame)} rows, and {shown.shape[1]} of {frame.shape[1]} columns)"
    columns = [
        _column(_title(str(name), shown, verbatim), values, name in percent, verbatim) for name, values in shown.items()
    ]
    head, *rows = ("".join(cells) for cells in zip(*columns, strict=True))
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    frame_style = "scroll dense" if len(columns) >= _DENSE_FROM else "scroll"
    markup = f'<div class="{frame_style}"><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>'
    if folded or (folded is None and len(shown) >= _FOLDED_FROM):
        html(f"<details><summary><b>{escape(caption)}</b></summary>{markup}</details>")
    else:
        html(f'<p class="caption"><b>{escape(caption)}</b></p>{markup}')


def verdict_columns(claims: pd.DataFrame) -> pd.DataFrame:
    """claims.csv in the order of reading. A copy of the first 05_claims gives one verdict a claim."""
    numbered = claims.assign(claim=[f"{number}. {claim}" for number, claim in enumerate(claims["claim"], 1)])
    if "as_written" not in claims:
        return numbered
    named = numbered.rename(columns={"as_written": "conventional", "verdict": "generous"})
    return named[["claim", "conventional", "generous", "evidence"]]


def _title(name: str, frame: pd.DataFrame, verbatim: bool) -> str:
    name = name if verbatim else READING_NAMES.get(name, name)
    return name if verbatim else label(name, frame.columns) if name in LABELS else upper_first(name.replace("_", " "))


def _column(title: str, values: pd.Series, percent: bool, verbatim: bool) -> list[str]:
    name, known = str(values.name), values.dropna()
    numeric = all(isinstance(value, Real) and not isinstance(value, bool) for value in known)
    style = ' class="n"' if numeric else ""
    digits = _decimals(known.astype(float)) if numeric else 0
    cells = [f"<th{style}>{escape(title)}</th>"]
    for value in values.astype(object):
        if pd.isna(value):
            text = "–"
        elif numeric:
            small = name.split("_")[0] == "p" and value < 0.001
            text = (
                "< 0.001"
                if small
                else f"{value:z.2%}"
                if percent or isinstance(value, Percent)
                else f"{value:z.{digits}f}"
            )
        elif isinstance(value, bool | np.bool_):
            text = "yes" if value else "no"
        elif name in _READINGS:
            text = READING_NAMES.get(value, str(value))
        else:
            text = label(value, set(known)) if name in _NAMED and not verbatim else str(value)
        short = ' class="short"' if len(text) <= 16 else ""
        mark = f' class="{text}"' if text in VERDICTS else style or short
        cells.append(f"<td{mark}>{escape(text)}</td>")
    return cells


def _decimals(values: pd.Series) -> int:
    """As many as the values have, or else enough for the column's size."""
    exact = next((digits for digits in range(5) if np.allclose(values, values.round(digits), rtol=0, atol=1e-9)), None)
    largest = values.abs().max() if values.abs().median() > 0.1 else min(1, values.abs().max())
    return exact if exact is not None else 1 if largest >= 100 else 2 if largest >= 2 else 4 if largest >= 0.005 else 5


def named_leader(name: str | None, among: Collection[str]) -> str:
    return label(name, among) if name else "none leads beyond chance"


def listed(names: Iterable[str]) -> str:
    """Algorithms or other names, joined as in a sentence."""
    return joined(map(label, names))
