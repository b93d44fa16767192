"""The options of a live plan: the moment that it is for, and what may have changed."""

from contextlib import suppress
from datetime import datetime
from typing import TYPE_CHECKING, Annotated, NamedTuple

from typer import Option

from fjsp.cli.shop_options import ShopOptions
from fjsp.model.errors import InputError, located, warn

if TYPE_CHECKING:
    from fjsp.io.shop_files import Reading

_NOW = 'Plan from this moment on, such as "2027-01-12 06:00", or now. Default: the last event, or the start.'
Now = Annotated[str | None, Option(metavar="MOMENT", help=_NOW)]
DropMissing = Annotated[
    bool, Option("--drop-missing", help="Confirm that most of the plan's open orders have left the tables.")
]


class Present(NamedTuple):
    """The tables, and the time of --now on their clock."""

    reading: "Reading"
    now: float | None


def read_present(given: ShopOptions, now: str | None, shop: str, plan: str | None, *later: str | None) -> Present:
    """Where the tables give no start, the clock starts at --now, or else where that of a live plan does."""
    from fjsp.io.schedule_files import start_of

    if now is not None and now.strip().lower() == "now":
        now = datetime.now().isoformat(" ", "minutes")
    start = None
    with suppress(InputError):  # the workbook's settings may still say how to read it
        start = _moment(now, given.dates) if now is not None else None
    reading = given.read(shop, plan, *later, now=start or (start_of(plan, given.encoding) if plan else None))
    with located("--now"):
        return Present(reading, None if now is None else _time(now, reading))


def _moment(now: str, dates: str | None) -> datetime | None:
    """None for a plain number."""
    from fjsp.io.plant.settings import moment_of
    from fjsp.io.tables.words import is_number

    return None if is_number(now) and not (len(now) == 8 and now.startswith("20")) else moment_of(now, dates)


def _time(now: str, reading: "Reading") -> float:
    from fjsp.io.plant.settings import number
    from fjsp.model.time import on_grid

    clock, moment = reading.shop.clock, _moment(now, reading.options.timing.dates)
    time = clock.time(moment) if moment else on_grid(number(now))
    if time < 0:
        warn(f"--now is {clock.text(time)}, before the start. The plan is made for the start, {clock.text(0)}")
    return on_grid(max(0.0, time))
