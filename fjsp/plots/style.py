"""One look for all figures."""

import io
from collections.abc import Container, Iterable, Iterator
from contextlib import contextmanager
from itertools import cycle
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from fjsp.plots.fonts import families

BLUE, ORANGE, GREEN, RED, PURPLE, GREY = "#0072b2", "#e69f00", "#009e73", "#c2410c", "#9467bd", "#6b7280"
_OTHER_COLOURS = ("#8c564b", "#bcbd22", "#6b8e23", "#111827")
JOB_COLOURS = (
    *("#8ecae6", "#ffb86b", "#95d5a0", "#f4a3a8", "#c9b2e8", "#f2e175", "#d2b48c", "#7fdcd3", "#f7b6e2", "#b5c76a"),
    *("#9fb0f0", "#e8956b", "#5fbf8f", "#d98cb3", "#c3d9ee", "#dbb53d", "#b89f9f", "#6bb6c9", "#fcd9b8", "#d3f0a8"),
)
LABELS = {
    "ica": "Plain ICA",
    "improved-ica": "Improved ICA",
    "ica-as-written": "Plain ICA (conventional)",
    "improved-ica-as-written": "Improved ICA (conventional)",
    "gasa": "GASA",
    "improved-ga": "Improved GA",
    "hybrid-ica": "Hybrid ICA",
    "hybrid-ga": "Hybrid GA",
    "memetic": "memetic",
    "exact": "CP-SAT (exact)",
    "pyjobshop": "PyJobShop",
    "right-shift": "Right-shift",
    "spt": "SPT",
    "mwkr": "MWKR",
    "fifo": "FIFO",
    "edd": "EDD",
    "memetic-stable": "memetic with stability",
    "optalcp": "OptalCP",
    "p": "p",
    "p_holm": "p (Holm)",
    "p_difference": "p (difference)",
    "p_within_bound": "p (within the bound)",
    "pilot_sd": "Pilot SD",
    "sd": "SD",
    "optimal": "Proven optimal",
}
# Tables and parameters store the registered readings under the names on the left.
READING_NAMES = {"as written": "conventional", "best case": "generous"}
COLOURS = {
    "improved-ica": BLUE,
    "ica": "#56b4e9",
    "improved-ica-as-written": "#cc79a7",
    "ica-as-written": "#ecc5db",
    "gasa": ORANGE,
    "improved-ga": GREEN,
    "hybrid-ica": "#8fcbee",
    "hybrid-ga": "#8fd9c2",
    "memetic": PURPLE,
    "exact": "#374151",
    "pyjobshop": RED,
    "right-shift": GREY,
    "memetic-stable": GREEN,
    "spt": ORANGE,
    "mwkr": RED,
    "fifo": "#8c564b",
    "edd": "#bcbd22",
}
VERDICT_COLOURS = {"holds": "#047857", "fails": "#9a3412", "negligible": "#1d4e89", "unclear": "#92400e"}
_LOOK: dict[Any, Any] = {
    "font.size": 10,
    "axes.titlesize": 11,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#e5e7eb",
    "legend.frameon": False,
    "legend.fontsize": 9,
    "text.parse_math": False,  # a $ in a name is text
    "text.usetex": False,
}


@contextmanager
def look(names: Iterable[str] = ()) -> Iterator[None]:
    """Text made inside can show these names."""
    with matplotlib.rc_context({**_LOOK, "font.family": list(families(frozenset("".join(names))))}):
        yield


def as_text() -> dict[str, Any]:
    """Inside `look`: the same settings for text that was made outside it, as the ticks of a caller's axis were."""
    return {"fontfamily": matplotlib.rcParams["font.family"], "parse_math": False, "usetex": False}


def palette(algorithms: Iterable[str]) -> dict[str, str]:
    """Each algorithm has one colour throughout the study."""
    spare = cycle(_OTHER_COLOURS)
    return {name: COLOURS.get(name) or next(spare) for name in dict.fromkeys(algorithms)}


def label(name: str, among: Container[str] = ()) -> str:
    """Beside a conventional ICA, the default one is named as the generous one."""
    return LABELS.get(name, name) + " (generous)" * (name in LABELS and f"{name}-as-written" in among)


def new_figure(width: float, height: float) -> Figure:
    return Figure((width, height), dpi=110, layout="constrained")


def png(figure: Figure) -> bytes:
    """It is laid out beforehand, since `savefig` would draw it all once more to do that."""
    buffer, layout = io.BytesIO(), figure.get_layout_engine()
    with look():
        if layout:
            layout.execute(figure)
        figure.set_layout_engine(None)
        figure.savefig(buffer, format="png", metadata={"Software": None})
    figure.set_layout_engine(layout)
    return buffer.getvalue()
