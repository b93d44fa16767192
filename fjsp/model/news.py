"""What has changed since a plan was made, and what was assumed in carrying it over."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from fjsp.model.prose import first_few

_MOST_NAMES = 8
_WORDS = {  # after a count of one, and of more
    "new": ("new order", "new orders"),
    "finished": ("finished and gone",) * 2,
    "cancelled": ("cancelled and gone",) * 2,
    "dropped": ("gone unfinished",) * 2,
    "rerouted": ("rerouted",) * 2,
    "resized": ("with other times or quantities",) * 2,
    "other_hours": ("machine with other hours", "machines with other hours"),
}
_OF_THE_STAFF = {
    "new_workers": ("new worker", "new workers"),
    "gone_workers": ("worker gone", "workers gone"),
    "other_duties": ("worker with other duties", "workers with other duties"),
    "workers_hours": ("worker with other hours", "workers with other hours"),
}


class Unmoved(NamedTuple):
    """Orders whose reports are as they were at the last run, though the plan has had work for them since."""

    since: float
    jobs: tuple[str, ...]


@dataclass(frozen=True)
class News:
    """Each list names jobs, but for `other_hours`, which names machines, and the four that name workers."""

    time: float
    new: tuple[str, ...] = ()
    finished: tuple[str, ...] = ()  # they have left the tables, and were finished by the plan or a report
    cancelled: tuple[str, ...] = ()  # they have left the tables, and an event had cancelled them
    dropped: tuple[str, ...] = ()  # they have left the tables unfinished
    rerouted: tuple[str, ...] = ()
    resized: tuple[str, ...] = ()
    other_hours: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()  # a sentence for each kind of thing that was assumed or left out
    planned_end: float = 0.0  # of all work, in the old plan
    planned_ends: Mapping[str, float] = field(default_factory=dict)  # by job, in the old plan
    new_workers: tuple[str, ...] = ()
    gone_workers: tuple[str, ...] = ()
    other_duties: tuple[str, ...] = ()  # they set up or run other machines
    workers_hours: tuple[str, ...] = ()  # they have other hours
    unmoved: Unmoved | None = None

    @property
    def changes(self) -> str:
        """Such as "3 new orders, 5 finished and gone, 1 rerouted". Empty if the tables are as they were."""
        return ", ".join(f"{len(names)} {words}" for words, names in self._lists())

    @property
    def named(self) -> list[str]:
        """The same, with a line and the first names for each kind."""
        return [f"{len(names)} {words}: {first_few(names, _MOST_NAMES)}" for words, names in self._lists()]

    def _lists(self) -> list[tuple[str, tuple[str, ...]]]:
        found = ((words, getattr(self, kind)) for kind, words in (_WORDS | _OF_THE_STAFF).items())
        return [(words[len(names) > 1], names) for words, names in found if names]

    def summary(self) -> dict[str, object]:
        of_the_staff = (name for name in _OF_THE_STAFF if getattr(self, name))
        found = {name: getattr(self, name) for name in ("time", *_WORDS, *of_the_staff, "notes")}
        return found | ({"unmoved": self.unmoved._asdict()} if self.unmoved else {})
