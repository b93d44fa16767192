"""From a row of titles to the roles of its columns. What names a job or a machine in the shop names it everywhere."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from fjsp.io.tables.legend import OTHERS, Named
from fjsp.io.tables.sheet import Row, Sheet, column_letter
from fjsp.io.tables.titles import IGNORE, MACHINE, UNIT, title_of
from fjsp.io.tables.units import split_title
from fjsp.io.tables.words import HEADERS, fold, is_number, meaning

Roles = list[str | None]


@dataclass(frozen=True, eq=False)
class Vocabulary:
    table: str | None  # as --column takes it. With None, only `words` count
    words: Mapping[str, str]  # the table's own titles
    shared: tuple[str, ...] = ()  # the roles that any of the shop's titles may name

    def roles(self, sheet: Sheet, row: Row) -> Roles:
        if self.table is None:
            return [meaning(cell, self.words) for cell in row.cells]
        roles = [self._own(cell) for cell in row.cells]
        named = [each for each in sheet.legend.named if self.takes(each)]
        overruled = self._overrule(row, roles, [each for each in named if each.table])
        for each in (each for each in named if not each.table and each.role not in (*roles, IGNORE)):
            for column in columns_named(row, each)[:1]:
                roles[column] = roles[column] or each.role
        for role in (role for role in self.shared if role not in overruled):
            self._add_shared(role, row, roles)
        return roles

    def _overrule(self, row: Row, roles: Roles, named: list[Named]) -> set[str]:
        """A column that is named for this table takes its role from any other. Returns those roles."""
        found = {columns[0]: each.role for each in named if (columns := columns_named(row, each))}
        taken = set(found.values()) - {IGNORE}
        roles[:] = [found.get(column) or (None if role in taken else role) for column, role in enumerate(roles)]
        return taken

    @cached_property
    def known(self) -> tuple[str, ...]:
        """The roles that --column can give in this table."""
        return tuple(dict.fromkeys((*self.shared, *self.words.values(), UNIT, IGNORE)))

    def takes(self, named: Named) -> bool:
        return named.table in (None, OTHERS, self.table) and named.role in self.known

    def _own(self, cell: str) -> str | None:
        if not cell or is_number(cell):
            return None
        stem, unit = split_title(cell)
        return meaning(cell, self.words) or (self.words.get(stem) if unit.has_scale and not unit.is_rate else None)

    def _add_shared(self, role: str, row: Row, roles: Roles) -> None:
        """The surest such title. Of machines all count, as a row may name a work centre in place of a machine."""
        titles = {column: title_of(cell) for column, cell in enumerate(row.cells) if roles[column] is None}
        fitting = sorted((title, column) for column, title in titles.items() if title and title.role == role)
        for _, column in fitting if role == MACHINE else fitting[: role not in roles]:
            roles[column] = role


def columns_named(row: Row, named: Named) -> list[int]:
    """By title or, where the option names its table, by letter."""
    found = [column for column, cell in enumerate(row.cells) if fold(cell) == fold(named.title)]
    by_letter = named.table not in (None, OTHERS)
    return found or [column for column in range(len(row.cells)) if by_letter and column_letter(column) == named.title]


def find_header(sheet: Sheet, needed: tuple[str, ...], vocabulary: Vocabulary | None = None) -> Row | None:
    words = vocabulary or SURE
    key = needed, words, sheet.legend.named
    if key not in sheet.headers:
        sheet.headers[key] = next((row for row in sheet.head if set(needed) <= set(words.roles(sheet, row))), None)
    return sheet.headers[key]


SURE = Vocabulary(None, HEADERS)
