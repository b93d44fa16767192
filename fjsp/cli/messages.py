"""Errors and warnings as plain messages, with no traceback."""

import sys
import warnings
from collections.abc import Callable
from functools import wraps
from typing import Any, NoReturn

import typer

from fjsp.model.errors import InputError, InputWarning, RunError

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


def reported(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def run(*args: Any, **kwargs: Any) -> None:
        if hasattr(sys.stdout, "reconfigure"):  # a console that lacks a name's script must not fail the command
            sys.stdout.reconfigure(errors="backslashreplace")
        with warnings.catch_warnings():
            warnings.simplefilter("default", InputWarning)
            warnings.showwarning = lambda message, *_, **__: typer.echo(f"Warning: {message}", err=True)
            try:
                command(*args, **kwargs)
            except InputError as error:
                fail(str(error), BAD_INPUT)
            except RunError as error:
                fail(str(error), FAILED)
            except OSError as error:
                place = f"{error.filename}: " if error.filename else ""
                fail(f"{place}{error.strerror or error}. Earlier output is whole.", FAILED)
            except KeyboardInterrupt:
                fail("interrupted. Earlier output is whole.", INTERRUPTED)

    return run


def fail(message: str, status: int) -> NoReturn:
    typer.echo(f"Error: {message}", err=True)
    raise typer.Exit(status)
