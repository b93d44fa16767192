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


def read_present(
    given: ShopOptions, now: str | None, shop: str, plan: str | None, *later: str | None, keeps_clock: bool = False
) -> Present:
    """Where the tables give no start, the clock starts at --now, or else where that of a live plan does.

    With `keeps_clock`, the plan's goes first.
    """
    from fjsp.io.plant.settings import moment_now
    from fjsp.io.schedule_files import has_dates, start_of

    start = None
    with suppress(InputError):  # the workbook's settings may still say how to read it
        start = None if now is None else moment_now(now, given.dates)
    own = start_of(plan, given.encoding) if plan and (keeps_clock or not start) else None
    reading = given.read(shop, plan, *later, now=own or start)
    if (
        plan
        and start
        and not (own or reading.settings.get("start", given.start, str) or has_dates(plan, given.encoding))
    ):
        raise InputError(f"{plan}: the plan has plain times and no dates. Give --now as a number, or give its --start")
    if now is None:
        return Present(reading, None)
    with located("--now"):
        return Present(reading, reading.settings.now(str(start or now), reading.options.timing))
