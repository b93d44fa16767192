"""Checks on the settings of an algorithm."""

from collections.abc import Sequence
from numbers import Real
from typing import Any

from fjsp.model.errors import InputError, suggestion


def check_chances(algorithm: Any, *names: str) -> None:
    for name in names:
        value = getattr(algorithm, name)
        if not isinstance(value, Real) or not 0 <= float(value) <= 1:
            raise InputError(f"{name} must be between 0 and 1, not {value!r}")


def check_choice(algorithm: Any, name: str, choices: Sequence[str]) -> None:
    if (value := getattr(algorithm, name)) not in choices:
        raise InputError(f"unknown {name} {value!r}. {suggestion(str(value), choices)}")
