"""A shop on its second morning, and a plan that was carried over to then by hand. The unit is an hour."""

from datetime import date

from fjsp import Clock, Closed, Entry, Job, Operation, Power, Schedule, Shift, Shop
from fjsp.model.schedule import Tally

NOW = 25  # Tue 09:00
SHOP = Shop(
    {
        "A": Job(
            [
                Operation({"Saw": 0.1}, label=10, name="Cut"),
                Operation({"Mill": 0.5}, label=20, name="Mill <b>", wait=2),
                Operation({"Saw": 0.2}, setup=1, label="0030"),
            ],
            due=40,  # the end of Tuesday
            quantity=10,
            per_piece=True,
        ),
        "B": Job([Operation({"Mill": 4}, setup=1, label=10)], due=60),
        "Gone": Job([{"Saw": 1}], due=1),
    },
    machines=["Saw", "Mill"],
    power={"Saw": Power(2000, 0), "Mill": Power(3000, 0)},
    power_unit="W",
    shifts=[Shift("Mon-Fri", "08:00", "16:00")],
    closed=[Closed(28, 29, "Mill"), Closed(500, 501, "Mill")],
    clock=Clock("2027-01-11 08:00", "h"),
    details={"A": {"part": "=Shaft", "Customer": "Acme", "Status": "rush"}, "B": {"Promised": date(2027, 1, 14)}},
)
PLAN = Schedule(
    (
        Entry("A", 2, "Mill", 24, 27, "kept"),
        Entry("A", 3, "Saw", 31, 32, "setup"),
        Entry("A", 3, "Saw", 48, 50),
        Entry("B", 1, "Mill", 27, 28, "setup"),
        Entry("B", 1, "Mill", 29, 49),
        Entry("A", 1, "Saw", -3, -2, "done"),
        Entry("Gone", 1, "Saw", 2, 3, "done"),
        Tally("A", 2, NOW, 6, "Mill", is_running=True).row,
        Entry("", 0, "Saw", 5, 6, "down"),
        Entry("", 0, "Saw", 24, 31, "down"),
        Entry("", 0, "", NOW, NOW, "tables"),
    )
)
