"""A morning on which a plan is carried over to fresh tables: what the floor reported, and what comes of it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from fjsp.model.events import Event, Order
from fjsp.model.progress import IS_DONE
from fjsp.model.shop import Shop
from fjsp.solvers.planning import Repair

_TUESDAY = "2027-01-12 06:00"


def on_tuesday(week: Shop, events: Sequence[Event]) -> tuple[Shop, float]:
    """The template's second morning: orders that are reported done have left, and the rush order is in the tables."""
    lasts = {(name, job.label(len(job))) for name, job in week.routes.items()}
    done = {each.job for each in week.progress if each.status == IS_DONE and (each.job, each.operation) in lasts}
    rush = next(event.jobs for event in events if isinstance(event, Order))
    jobs = {name: job for name, job in {**week.jobs, **rush}.items() if name not in done}
    return replace(week, jobs=jobs), week.clock.time(_TUESDAY)


@dataclass(frozen=True)
class Morning:
    shop: Shop
    repair: Repair

    def reports(self) -> pd.DataFrame:
        columns = ["job", "operation", "status", "machine", "done"]
        rows = [[getattr(report, name) for name in columns] for report in self.shop.progress]
        return pd.DataFrame(rows, columns=columns).astype({"done": float})

    def account(self) -> str:
        """What changed in the tables, and what was assumed."""
        news = self.repair.news
        assert news
        changes = f"What changed: {'; '.join(news.named)}." if news.changes else "The tables are as they were."
        return " ".join([f"As of {self.shop.clock.text(news.time)}.", changes, *news.notes])
