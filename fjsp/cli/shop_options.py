"""The options that say how to read a shop. Every command that reads one takes them all."""

from dataclasses import dataclass, fields
from datetime import datetime
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Option

if TYPE_CHECKING:
    from fjsp.io.shop_files import Reading
    from fjsp.model.failures import Failures

_LAYOUTS = "wide, long, lists, flow, parallel, classic, pairs, matrices, dense, arcs or workers. Default: recognise it."
_ROLES = "The column of job, machine, time, due and so on, or one to ignore. In one table: closed.machine=Line."
_DATES = "The order in a date such as 03/04/27. 'far' accepts dates that are years from the start."
_CANNOT_RUN = "A value that means 'cannot run here', such as 9999. 'none': all numbers are real."


def _table(contents: str) -> Any:
    return Option(metavar="FILE", help=f"{contents} Default: the workbook's, if any.")


@dataclass(frozen=True)
class ShopOptions:
    power: Annotated[str | None, _table("Machine powers.")] = None
    jobs: Annotated[str | None, _table("Releases, due dates, weights, quantities and families.")] = None
    changeovers: Annotated[str | None, _table("Times between families.")] = None
    shifts: Annotated[str | None, _table("Weekly opening hours, and overtime by date.")] = None
    closed: Annotated[str | None, _table("Holidays and planned maintenance.")] = None
    machines: Annotated[str | None, _table("Groups of machines, outside suppliers and speeds.")] = None
    travel: Annotated[str | None, _table("Times from one machine to the next.")] = None
    staff: Annotated[str | None, _table("Workers who set up or run the machines.")] = None
    progress: Annotated[str | None, _table("Operations that are done, running or open.")] = None
    start: Annotated[str | None, Option(metavar="MOMENT", help='Time 0, such as "2027-01-08 14:00".')] = None
    unit: Annotated[str | None, Option(metavar="s|min|h", help="The unit of plain times.")] = None
    dates: Annotated[str | None, Option(metavar="dmy|mdy|ymd", help=_DATES)] = None
    cannot_run: Annotated[list[str] | None, Option(metavar="VALUE", help=_CANNOT_RUN)] = None
    encoding: Annotated[str | None, Option(metavar="NAME", help="The code page of text that is not Unicode.")] = None
    layout: Annotated[str | None, Option("--layout", metavar="NAME", help=_LAYOUTS)] = None
    column: Annotated[list[str] | None, Option("--column", metavar="ROLE=TITLE", help=_ROLES)] = None

    @property
    def files(self) -> list[str | None]:
        of_the_plant = [self.changeovers, self.shifts, self.closed, self.machines, self.travel, self.staff]
        return [self.power, self.jobs, *of_the_plant, self.progress]

    def read(self, path: str, *later: str | None, now: datetime | None = None) -> "Reading":
        """`later` are the command's other files, which --column reaches too. With no start, the clock starts `now`."""
        from fjsp.io.layouts.options import ReadOptions
        from fjsp.io.shop_files import PlantOptions, read_in_full

        given = {field.name: getattr(self, field.name) for field in fields(PlantOptions) if field.name != "now"}
        plant = PlantOptions(**given, now=now)
        options = ReadOptions.of(self.cannot_run, self.layout, self.column)
        reading = read_in_full(path, self.power, options, self.encoding, plant, later)
        typer.echo(reading.line, err=True)  # beside the warnings, so that standard output holds only the result
        return reading

    def read_failures(self, path: str, reading: "Reading") -> dict[str, "Failures"]:
        from fjsp.io.plant.failure_files import describe_failures, failures_in
        from fjsp.io.tables.source import open_source

        failures = failures_in(open_source(path, self.encoding, reading.legend), reading.shop)
        typer.echo(describe_failures(failures, reading.shop), err=True)
        return failures
