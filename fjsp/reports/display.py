"""Sentences, tables and figures as a notebook shows them. Every value is escaped, so names stay text."""

from base64 import b64encode
from collections.abc import Collection, Iterable
from html import escape
from numbers import Real

import numpy as np
import pandas as pd
from IPython.display import HTML, display

from fjsp.plots.style import LABELS
from fjsp.study.verdicts import FAILS, HOLDS, UNCLEAR

MOST_ROWS, MOST_COLUMNS = 100, 30
_FOLDED_FROM = 16  # rows
_DENSE_FROM = 11  # columns
_NAMED = ("algorithm", "rival", "source", "plan")  # columns whose values are the names of algorithms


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
    columns = [_column(str(name), values, name in percent, verbatim) for name, values in shown.items()]
    head, *rows = ("".join(cells) for cells in zip(*columns, strict=True))
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    frame_style = "scroll dense" if len(columns) >= _DENSE_FROM else "scroll"
    markup = f'<div class="{frame_style}"><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>'
    if folded or (folded is None and len(shown) >= _FOLDED_FROM):
        html(f"<details><summary><b>{escape(caption)}</b></summary>{markup}</details>")
    else:
        html(f'<p class="caption"><b>{escape(caption)}</b></p>{markup}')


def _column(name: str, values: pd.Series, percent: bool, verbatim: bool) -> list[str]:
    known = values.dropna()
    numeric = all(isinstance(value, Real) and not isinstance(value, bool) for value in known)
    style = ' class="n"' if numeric else ""
    title = name if verbatim else LABELS.get(name) or upper_first(name.replace("_", " "))
    digits = _decimals(known.astype(float)) if numeric else 0
    cells = [f"<th{style}>{escape(title)}</th>"]
    for value in values.astype(object):
        if pd.isna(value):
            text = "–"
        elif numeric:
            small = name in ("p", "p_holm") and value < 0.001
            text = "< 0.001" if small else f"{value:.2%}" if percent else f"{value:z.{digits}f}"
        elif isinstance(value, bool | np.bool_):
            text = "yes" if value else "no"
        else:
            text = LABELS.get(value, value) if name in _NAMED and not verbatim else str(value)
        short = ' class="short"' if len(text) <= 16 else ""
        mark = f' class="{text}"' if text in (HOLDS, FAILS, UNCLEAR) else style or short
        cells.append(f"<td{mark}>{escape(text)}</td>")
    return cells


def _decimals(values: pd.Series) -> int:
    """As many as the values have, or else enough for the column's size."""
    exact = next((digits for digits in range(5) if np.allclose(values, values.round(digits), rtol=0, atol=1e-9)), None)
    largest = values.abs().max() if values.abs().median() > 0.1 else min(1, values.abs().max())
    return exact if exact is not None else 1 if largest >= 100 else 2 if largest >= 2 else 4 if largest >= 0.005 else 5


def upper_first(text: str) -> str:
    return text[:1].upper() + text[1:]


def listed(names: Iterable[str]) -> str:
    """Algorithms or other names, joined as in a sentence."""
    *others, last = [LABELS.get(name, name) for name in names] or ["none"]
    return f"{', '.join(others)} and {last}" if others else last
