"""The four points that the paper's text leaves open, in plain words."""

from fjsp.model.prose import joined
from fjsp.solvers.paper.ica import ICA, READINGS

# The title of each point, and each choice as a cell under that title and as a clause.
POINTS = {
    "assimilation_reading": "Assimilation is",
    "revolution_reading": "Revolution acts on",
    "roulette_reading": "The best member",
    "scaling_reading": "The scale is",
}
CELLS = {
    "share": "a share",
    "chance": "a chance",
    "gene": "each gene",
    "colony": "each colony",
    "elitist": "survives",
    "pure": "may be lost",
    "fixed": "fixed",
    "running": "running",
}
CLAUSES = {
    "share": "assimilation is the share that a colony copies",
    "chance": "assimilation is the chance that a colony copies half",
    "gene": "revolution acts on each gene",
    "colony": "revolution acts on each colony",
    "elitist": "the best member always survives the roulette",
    "pure": "the roulette may lose the best member",
    "fixed": "costs keep a fixed scale",
    "running": "costs are scaled by the best and worst seen so far",
}


def described(ica: ICA) -> str:
    return joined(CLAUSES[getattr(ica, point)] for point in READINGS)


def choices(reading: str) -> dict[str, str]:
    """By parameter, from a table's `reading`."""
    return dict(zip(READINGS, reading.split(", "), strict=True))
