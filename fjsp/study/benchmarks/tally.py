"""On how many cases `memetic` is ahead of a rival."""

from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from fjsp.model.prose import joined


class Tally(NamedTuple):
    ahead: int
    level: int
    behind: int

    @classmethod
    def of(cls, ours: pd.Series, theirs: pd.Series) -> Self:
        """Less is better. An empty value stands for no schedule, which is behind any schedule."""
        a, b = (values.astype(float).fillna(np.inf).to_numpy() for values in (ours, theirs))
        level = np.isclose(a, b, rtol=0, atol=1e-9)
        return cls(int((~level & (a < b)).sum()), int(level.sum()), int((~level & (a > b)).sum()))

    def __str__(self) -> str:
        parts = [f"{name} on {count}" for name, count in zip(self._fields, self, strict=True) if count]
        return f"{joined(parts)} of {sum(self)}"
