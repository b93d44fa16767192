"""A plan is kept alive for 20 working days, with one command each morning, on a floor that does not keep to it."""

from collections import Counter
from datetime import datetime
from pathlib import Path
from random import Random

import pytest

from tests.cli.month_export import Export, Habits
from tests.cli.month_floor import DAY, GROUP_OF, Floor
from tests.cli.month_office import Office

EXPORT, PLAN = Path("export.xlsx"), Path("live/schedule.csv")
QUICK = ("--evaluations", 100, "--workers", 1)
# The most that a file may be after a month, in sizes of a first plan's for the same export. A repair adds the log, and
# its page a second chart.
GROWTH = {"schedule.csv": 1.5, "schedule.xlsx": 1.5, "report.html": 1.75}
EVERY_MONTH = {"late starts", "early starts", "swaps", "breakdown", "lots cut off", "hold", "cancel", "entered late"}
EVERY_MONTH |= {"orders gone", "resized", "rerouted"}


class Month:
    def __init__(self, fjsp_cli, habits, seed):
        first = datetime.fromisoformat(f"2027-03-01 {habits.morning}")
        self.mornings = [first + days * DAY for days in range(28) if days % 7 < 5]
        self.fjsp_cli, self.floor = fjsp_cli, Floor(Random(seed), first, habits.has_transfers)
        self.office = Office(self.floor, habits.has_log, habits.days_listed)
        self.export = Export(self.office, habits)

    def run(self, *arguments):
        result = self.fjsp_cli(*arguments, "--now", self.floor.now)
        assert result.exit_code == 0, f"{arguments[0]} refuses on {self.floor.now}: {result.output}"

    def live(self):
        self.plan("solve", EXPORT)
        for day, morning in enumerate(self.mornings[1:], 2):
            self.office.pass_the_day(morning)
            if day == 8:  # a Wednesday
                self.floor.saturday = (morning + 3 * DAY).date()
            self.plan("reschedule", EXPORT, "--plan", PLAN)

    def plan(self, *command):
        self.export.write(EXPORT)
        self.run(*command, "--out", "live", *QUICK)
        self.run("check", EXPORT, PLAN)
        tasks = self.floor.read_lists(PLAN, self.export.routings(), self.export.closed_until())
        self.assert_each_piece_is_planned_once(tasks)
        self.assert_the_floor_can_start(tasks)
        self.floor.take(tasks)

    def assert_each_piece_is_planned_once(self, tasks):
        planned = Counter((task.order.name, task.step.number, task.minutes) for task in tasks)
        to_make = Counter(
            (order.name, step.number, (order.quantity - step.made) * step.per_piece)
            for order in self.office.listed
            for step in order.open_steps
            if not order.is_cancelled or self.floor.is_running(step)
        )
        assert planned == to_make, f"on {self.floor.now}: {planned - to_make} in place of {to_make - planned}"

    def assert_the_floor_can_start(self, tasks):
        now = self.floor.now
        stopped = {event.target: event.until for event in self.office.known("breakdown", "hold")}
        for task in tasks:
            where = f"on {now}: {task.order.name} operation {task.step.number} on {task.machine} at {task.start}"
            assert GROUP_OF[task.machine] == task.step.group, f"wrong machine {where}"
            if not self.floor.is_running(task.step):
                free = max(now, stopped.get(task.machine, now), stopped.get(task.order.name, now))
                assert task.start >= free, f"too early {where}"
            elif self.office.has_log:
                assert max(now, task.start) >= stopped.get(task.machine, now), f"machine down {where}"

    def assert_every_order_gets_its_quantity(self):
        """The floor works off the last plan. That lacks only a rush order that the office has yet to enter."""
        unknown = {event.target for event in self.office.events if event.kind == "order"}
        unknown -= {order.name for order in self.office.rush}
        self.floor.work_until(self.floor.now + 28 * DAY)
        for order in self.office.orders:
            if not (order.is_cancelled or order.name in unknown):
                assert [step.made for step in order.steps] == [order.quantity] * len(order.steps), order.name

    def assert_the_files_hold_no_history(self):
        self.run("solve", EXPORT, "--out", "first", *QUICK)
        live, first = sizes("live"), sizes("first")
        assert all(live[name] <= most * first[name] for name, most in GROWTH.items()), (live, first)


@pytest.fixture
def no_picture(monkeypatch):
    """Making the chart's figure would take much of each morning."""
    monkeypatch.setattr("fjsp.handout.bundle.checked_figure", lambda *_, **__: None)


def sizes(folder):
    return {name: Path(folder, name).stat().st_size for name in GROWTH}


@pytest.mark.usefixtures("no_picture")
@pytest.mark.parametrize(
    ("habits", "seed"),
    [
        (Habits("columns", "absent", "open", has_log=False, has_transfers=False, morning="09:17"), 1),
        (Habits("sheet", "rolls", "product", has_log=True, has_transfers=True), 4),
        (Habits("columns", "stays", "whole", has_log=True, has_transfers=False, days_listed=1, morning="05:30"), 3),
    ],
    ids=["open work alone", "products, a progress sheet and a log", "whole routings and a log"],
)
def test_a_plan_lives_for_a_month_on_each_mornings_export(fjsp_cli, habits, seed):
    month = Month(fjsp_cli, habits, seed)
    month.live()
    month.assert_the_files_hold_no_history()
    month.assert_every_order_gets_its_quantity()
    assert set(+month.floor.seen) >= EVERY_MONTH | ({"order"} if habits.has_log else set())
