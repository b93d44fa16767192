"""What the user says about a shop's file, and how a refusal proposes it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

from fjsp.io.layouts.marks import CannotRun, Marks
from fjsp.io.tables.dates import Timing
from fjsp.io.tables.plant_words import FIELD_NAMES
from fjsp.model.errors import InputError, suggestion
from fjsp.model.shop import Shop

JOB, OPERATION, MACHINE, TIME, IGNORE = "job", "operation", "machine", "time", "ignore"
ROLES = (JOB, OPERATION, MACHINE, TIME, *FIELD_NAMES, IGNORE)
Columns = Mapping[str, str | Sequence[str]] | Sequence[str] | str | None
Content = TypeVar("Content")


class Layout(NamedTuple, Generic[Content]):
    name: str  # as --layout takes it
    title: str  # as a sentence says it
    recognises: Callable[[Content], bool]
    parse: Callable[[Content], Shop]


@dataclass(frozen=True)
class ReadOptions:
    cannot_run: CannotRun = field(default_factory=CannotRun)
    layout: str | None = None
    columns: tuple[tuple[str, str], ...] = ()  # a role, and the title or letter of its column
    timing: Timing = Timing()
    quantities: Mapping[str, float] = field(default_factory=dict)  # from the `jobs` table, by folded name

    @classmethod
    def of(cls, cannot_run: Marks = None, layout: str | None = None, column: Columns = None) -> "ReadOptions":
        """`column` maps roles to titles, or lists them as on the command line: "job=Order no"."""
        if isinstance(column, Mapping):
            column = [f"{role}={title}" for role, given in column.items() for title in _listed(given)]
        pairs = []
        for text in _listed(column):
            role, _, title = (part.strip() for part in text.partition("="))
            if not title:
                raise InputError(f'--column takes a role and a title, like job="Order no", not {text!r}')
            if role.lower() not in ROLES:
                raise InputError(f"--column: unknown role {role!r}. {suggestion(role, ROLES)}")
            pairs.append((role.lower(), title[1:-1] if title[0] == title[-1] == '"' and title[1:-1] else title))
        return cls(CannotRun.of(cannot_run), layout, tuple(dict.fromkeys(pairs)))


def _listed(given: Sequence[str] | str | None) -> list[str]:
    return [str(each) for each in ([given] if isinstance(given, str | int) else given or ())]


def flag(role: str, title: str) -> str:
    """The option, as any shell takes it."""
    plain = not set(title) & set('"$`\\!')
    return f'--column {role}="{title}"' if plain else "--column {}='{}'".format(role, title.replace("'", "'\\''"))
