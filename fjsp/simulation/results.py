"""The runs of a simulation as tables, and their summary."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fjsp.campaign.estimates import estimate, share_interval
from fjsp.model.measures import deliveries
from fjsp.model.result import check_count
from fjsp.model.schedule import Schedule
from fjsp.simulation.floor import Floor, Strategy
from fjsp.simulation.outcome import FIGURES, Outcome

PERCENTILES = (5, 25, 50, 75, 90, 95)


@dataclass(frozen=True, eq=False)
class Simulation:
    """`outcomes` are the policy's, and `shifts` are right-shift's on the same failures."""

    floor: Floor
    strategy: Strategy
    outcomes: Sequence[Outcome]
    shifts: Sequence[Outcome]

    @property
    def runs(self) -> pd.DataFrame:
        """A row for each run."""
        return outcome_table(self.outcomes)

    @property
    def right_shift(self) -> pd.DataFrame:
        return outcome_table(self.shifts)

    @property
    def orders(self) -> pd.DataFrame:
        """Each dated job's chance of being on time, with Wilson's 95% interval. The worst come first."""
        late, shifted, count = _lateness(self.outcomes), _lateness(self.shifts), len(self.outcomes)
        rows = []
        for each in deliveries(self.floor.shop, self.floor.plan):
            lengths = late.get(each.job, [])
            on_time, tail = count - len(lengths), _nine_of_ten(lengths, count)
            chances = on_time / count, *share_interval(on_time, count), 1 - len(shifted.get(each.job, ())) / count
            rows.append((each.job, each.due, each.end, *chances, tail))
        columns = ["job", "due", "planned_end", "on_time", "low", "high", "on_time_under_right_shift", "late_by_p90"]
        return pd.DataFrame(rows, columns=columns).sort_values("on_time", kind="stable", ignore_index=True)

    def summary(self) -> dict[str, Any]:
        """Each figure's mean, the mean's 95% interval and the percentiles, and the paired gain over right-shift."""
        runs, shifts = self.runs, self.right_shift
        summary: dict[str, Any] = {"runs": len(runs)}
        for name in FIGURES:
            known = runs[name].notna().all()
            values = np.percentile(runs[name], PERCENTILES).round(6).tolist() if known else None
            summary |= mean_and_interval(name, runs[name])
            summary[f"{name}_percentiles"] = values and dict(zip(map(str, PERCENTILES), values, strict=True))
        gains = (mean_and_interval(name, shifts[name] - runs[name]) for name in ("makespan", "energy", "tardiness"))
        summary["gain"] = None if self.strategy.only_shifts else {k: v for gain in gains for k, v in gain.items()}
        return summary | {"orders": self.orders.to_dict("records") or None}

    def history(self, run: int) -> Schedule:
        """All that happened in a run, counted from 1. It is made anew, so under a time limit it may differ."""
        check_count(run, "the run", 1, len(self.outcomes))
        return self.floor.history(run - 1, self.strategy)[1]


def outcome_table(outcomes: Sequence[Outcome]) -> pd.DataFrame:
    """Figures that do not apply are NaN."""
    table = pd.DataFrame([outcome[:-1] for outcome in outcomes], columns=list(FIGURES))
    table = table.astype({name: float for name in FIGURES if table[name].isna().any()})
    table.insert(0, "run", range(1, len(table) + 1))
    return table


def mean_and_interval(name: str, values: pd.Series) -> dict[str, Any]:
    """None where the figure does not apply. Under three runs give no interval."""
    found = estimate(values)
    interval = None if np.isnan(found.error) else [round(bound, 6) for bound in found.interval()]
    return {f"{name}_mean": None if np.isnan(found.mean) else round(found.mean, 6), f"{name}_interval": interval}


def _lateness(outcomes: Sequence[Outcome]) -> dict[str, list[float]]:
    found: dict[str, list[float]] = {}
    for outcome in outcomes:
        for job, length in outcome.late_by.items():
            found.setdefault(job, []).append(length)
    return found


def _nine_of_ten(lengths: list[float], count: int) -> float:
    """The lateness that at most a tenth of the runs exceed, given those of the runs that are late."""
    return sorted(lengths, reverse=True)[count // 10] if len(lengths) > count // 10 else 0.0
