"""Groups of machines, such as work centres. Wherever a machine may be named, a group stands for all in it."""

from collections.abc import Mapping, Sequence
from typing import TypeVar

from fjsp.model.errors import InputError
from fjsp.model.names import check_name

Groups = Mapping[str, Sequence[str]]
Value = TypeVar("Value")


def checked_groups(groups: Groups) -> dict[str, tuple[str, ...]]:
    """Without those that hold only the machine of their own name."""
    checked = {}
    for group, members in groups.items():
        check_name(group, "group")
        if isinstance(members, str) or not members:
            raise InputError(f"the group {group} needs a list of machines")
        if set(members) != {group}:
            checked[group] = tuple(dict.fromkeys(members))
    for name in sorted(checked.keys() & {machine for members in groups.values() for machine in members}):
        raise InputError(f"{name} is both a machine and a group. Rename one of them")
    return checked


def spread(values: Mapping[str, Value], groups: Groups) -> Mapping[str, Value]:
    """By machine. A machine's own value goes before its group's."""
    if not groups or groups.keys().isdisjoint(values):
        return values
    found = {name: value for name, value in values.items() if name not in groups}
    for group in (name for name in values if name in groups):
        for machine in (machine for machine in groups[group] if machine not in values):
            if found.setdefault(machine, values[group]) != values[group]:
                raise InputError(f"{machine} is in two groups that give it different values. Give it one of its own")
    return found


def groups_by_machine(groups: Groups) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for group, members in groups.items():
        for machine in members:
            found.setdefault(machine, []).append(group)
    return found
