"""What the user has said of the columns of all tables, and how they were then read."""

from dataclasses import dataclass, field
from typing import NamedTuple

SHOP, OTHERS = "shop", "all but the shop"
NOT_USED = "not used"


class Named(NamedTuple):
    """One --column. With no `table` it is the shop's, and names a column elsewhere only where no known title does."""

    role: str
    title: str
    table: str | None = None


@dataclass
class Column:
    title: str
    role: str
    units: list[str] = field(default_factory=list)


@dataclass
class Legend:
    """All the sheets of one reading share it."""

    named: tuple[Named, ...] = ()
    read: dict[str, dict[int, Column]] = field(default_factory=dict)  # by a table's place, and then by column
    assumed: tuple[str, str] | None = None  # where the shop has no unit: the one that a table states, and its place


def flag(role: str, title: str) -> str:
    """The option, as any shell takes it."""
    plain = not set(title) & set('"$`\\!')
    return f'--column {role}="{title}"' if plain else "--column {}='{}'".format(role, title.replace("'", "'\\''"))
