"""The names of jobs, machines, groups and families."""

import re

from fjsp.model import limits
from fjsp.model.errors import InputError

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def natural_order(name: str) -> list[tuple[int, str]]:
    """A sort key that puts M2 before M10."""
    parts = re.split(r"([0-9]+)", name)
    return [(int(part), part) if index % 2 else (0, part) for index, part in enumerate(parts)]


def check_name(name: str, kind: str) -> None:
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"a {kind} needs a name in text, not {name!r}")
    if len(name) > limits.NAME_LENGTH:
        raise InputError(f"the {kind} name {name[:20]!r}… is longer than {limits.NAME_LENGTH} characters")
    if _UNPRINTABLE.search(name):
        raise InputError(f"the {kind} name {name!r} holds a control character")
