"""Errors and warnings as plain messages, with no traceback."""

import sys
import warnings
from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Any, NoReturn

import typer

from fjsp.model.errors import InputError, InputWarning, RunError

if TYPE_CHECKING:
    from fjsp.io.shop_files import Reading
    from fjsp.io.understood import Understood

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130
_warned: list[str] = []  # of the input, in the command that is running


def reported(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def run(*args: Any, **kwargs: Any) -> None:
        if hasattr(sys.stdout, "reconfigure"):  # a console that lacks a name's script must not fail the command
            sys.stdout.reconfigure(errors="backslashreplace")
        with warnings.catch_warnings():
            warnings.simplefilter("default", InputWarning)
            warnings.showwarning = _show
            _warned.clear()
            try:
                command(*args, **kwargs)
            except InputError as error:
                fail(str(error), BAD_INPUT)
            except RunError as error:
                fail(str(error), FAILED)
            except OSError as error:
                place = f"{error.filename}: " if error.filename else ""
                hint = " If it is open in another program, close it and run the command again."
                hint *= isinstance(error, PermissionError)
                fail(f"{place}{error.strerror or error}. Earlier output is whole.{hint}", FAILED)
            except KeyboardInterrupt:
                fail("interrupted. Earlier output is whole.", INTERRUPTED)

    return run


def _show(message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
    typer.echo(f"Warning: {message}", err=True)
    if issubclass(category, InputWarning):
        _warned.append(str(message))


def account(reading: "Reading") -> "Understood":
    """What was understood of the tables, with the command's warnings so far."""
    from fjsp.io.understood import understood

    return understood(reading.shop, reading.line, reading.legend, list(_warned))


def announce_compiling() -> None:
    """From now on, say why the wait is longer if code has to be compiled first."""
    from numba.core import event

    class Compiling(event.Listener):
        said = False

        def on_start(self, event: event.Event) -> None:
            if not self.said:
                self.said = True
                typer.echo("Compiling the solver. This can take a few minutes, and is kept for later runs.", err=True)

        def on_end(self, event: event.Event) -> None:
            pass

    if sys.stderr.isatty():
        event.register("numba:compile", Compiling())


def announce_search(algorithm: str, events: int = 0) -> None:
    announce_compiling()
    if sys.stderr.isatty():
        keeps = " Ctrl-C keeps the best plan so far." if algorithm in ("memetic", "exact") else ""
        typer.echo(f"Searching with {algorithm}{f', through {events} event(s)' if events else ''}.{keeps}", err=True)


def fail(message: str, status: int) -> NoReturn:
    typer.echo(f"Error: {message}", err=True)
    raise typer.Exit(status)
