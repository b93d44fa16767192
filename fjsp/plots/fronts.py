"""A front as a staircase."""

from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes

from fjsp.plots.style import BLUE

Points = Sequence[tuple[float, float]]


def draw_front(ax: Axes, points: Points, names: Mapping[int, str] | None = None, **style: object) -> None:
    """All that lies above and to the right of the stairs is beaten. `names` label some points, by their place."""
    ax.step(*zip(*points, strict=True), where="post", **{"color": BLUE, "marker": "o", "markersize": 4, **style})  # type: ignore[arg-type]
    for place, name in (names or {}).items():
        ax.annotate(name, points[place], (5, 5), textcoords="offset points")
    ax.margins(0.06, 0.1)
    ax.grid(True)
