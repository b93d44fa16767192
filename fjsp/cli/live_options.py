"""The options of a live plan: the moment that it is for, and what may have changed."""

from contextlib import suppress
from typing import TYPE_CHECKING, Annotated, NamedTuple

from typer import Option

from fjsp.cli.shop_options import ShopOptions
from fjsp.model.errors import InputError, located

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
    from fjsp.io.plant.settings import moment_now
    from fjsp.io.schedule_files import start_of

    start = None
    with suppress(InputError):  # the workbook's settings may still say how to read it
        start = None if now is None else moment_now(now, given.dates)
    reading = given.read(shop, plan, *later, now=start or (start_of(plan, given.encoding) if plan else None))
    if now is None:
        return Present(reading, None)
    with located("--now"):
        return Present(reading, reading.settings.now(str(start or now), reading.options.timing))
