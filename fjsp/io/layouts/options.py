"""What the user says about a shop's file, and how a refusal proposes it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

from fjsp.io.layouts.cannot_run import CannotRun, CannotRunValues
from fjsp.io.tables.dates import Timing
from fjsp.io.tables.kinds import TITLES
from fjsp.io.tables.legend import SHOP, Named
from fjsp.io.tables.plant_words import WORDS
from fjsp.io.tables.progress_words import PROGRESS_ROLES
from fjsp.io.tables.titles import AFTER, FIELD_NAMES, IGNORE, JOB, MACHINE, NAME, NEEDS, OPERATION, TIME, UNIT, WAIT
from fjsp.io.tables.units import SECONDS
from fjsp.model.errors import InputError, suggestion
from fjsp.model.jobs import WORKER
from fjsp.model.shop import Shop

SHOP_ROLES = (
    JOB,
    OPERATION,
    MACHINE,
    WORKER,
    TIME,
    *FIELD_NAMES,
    WAIT,
    AFTER,
    NEEDS,
    NAME,
    *PROGRESS_ROLES,
    UNIT,
    IGNORE,
)
_ROLES = {
    SHOP: SHOP_ROLES,
    **{name: words.known for name, words in (WORDS | TITLES).items() if words.table},
}
Columns = Mapping[str, str | Sequence[str]] | Sequence[str] | str | None
Content = TypeVar("Content")


class Layout(NamedTuple, Generic[Content]):
    name: str  # as --layout takes it
    title: str  # as a sentence says it
    recognises: Callable[[Content], bool]
    parse: Callable[[Content], Shop]


class Lot(NamedTuple):
    """A job to make from one of the shop's routings."""

    job: str
    routing: str
    quantity: float | None


Orders = Callable[[Sequence[str], str], list[Lot]]  # from the names in the shop's column of jobs, and its title


@dataclass(frozen=True)
class ReadOptions:
    cannot_run: CannotRun = field(default_factory=CannotRun)
    layout: str | None = None
    named: tuple[Named, ...] = ()  # the columns that the user has named, in any table
    timing: Timing = Timing()
    orders: Orders | None = None  # from the `jobs` table
    is_live: bool = False  # whether the shop is planned from a given moment, and so may be running
    is_running: bool = False  # by a table of progress, or by a plan that is live
    other_jobs: Callable[[], Iterable[str]] = tuple  # beyond the table's own, for `needs` to name
    is_the_shop: bool = False  # and no order by an event, which has no place for progress or details

    @property
    def columns(self) -> tuple[tuple[str, str], ...]:
        """The shop's: a role, and the title or letter of its column."""
        return tuple((role, title) for role, title, table in self.named if table in (None, SHOP) and role in SHOP_ROLES)

    @classmethod
    def of(cls, cannot_run: CannotRunValues = None, layout: str | None = None, column: Columns = None) -> "ReadOptions":
        """`column` maps roles to titles, or lists them as on the command line: "job=Order no"."""
        if isinstance(column, Mapping):
            column = [f"{role}={title}" for role, given in column.items() for title in _listed(given)]
        return cls(CannotRun.of(cannot_run), layout, tuple(dict.fromkeys(map(_named, _listed(column)))))


def _named(text: str) -> Named:
    """From ROLE=TITLE or TABLE.ROLE=TITLE. A unit may stand for the role."""
    key, _, title = (part.strip() for part in text.partition("="))
    if not title:
        raise InputError(f'--column takes a role and a title, like job="Order no", not {text!r}')
    table, _, role = key.lower().rpartition(".")
    if table and table not in _ROLES:
        raise InputError(f"--column: unknown table {table!r}. {suggestion(table, _ROLES)}")
    roles = dict.fromkeys([*(each for name in ([table] if table else _ROLES) for each in _ROLES[name]), *SECONDS])
    if role not in roles:
        raise InputError(f"--column: unknown role {role!r}. {suggestion(role, roles)}")
    return Named(role, title[1:-1] if title[0] == title[-1] == '"' and title[1:-1] else title, table or None)


def _listed(given: Sequence[str] | str | None) -> list[str]:
    return [str(each) for each in ([given] if isinstance(given, str | int) else given or ())]
