"""Random draws."""

from typing import TypeVar

import numpy as np
from numpy.random import Generator

from fjsp.solvers.compiled import index, inline

Share = TypeVar("Share", float, np.ndarray)


@inline
def below(rng: Generator, count: int) -> int:
    """A random whole number in 0..count − 1. Compiled, this is several times faster than `rng.integers`."""
    return int(rng.random() * count)


@inline
def shuffle(rng: Generator, values: np.ndarray) -> None:
    for at in range(len(values) - 1, 0, -1):
        other = index(below(rng, at + 1))
        values[at], values[other] = values[other], values[at]


def log_uniform(bounds: tuple[float, float], rng: Generator) -> float:
    return between(bounds, rng.random())


def between(bounds: tuple[float, float], share: Share) -> Share:
    """That share of the way from one bound to the other, on a logarithmic scale."""
    return bounds[0] * (bounds[1] / bounds[0]) ** share
