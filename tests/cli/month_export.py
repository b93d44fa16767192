"""The morning's export of `month_office`, in the ways in which ERP systems write one."""

from dataclasses import dataclass
from itertools import filterfalse

from tests.cli.month_floor import CHANGEOVER, GROUP_OF, GROUPS, HOURS, OVERTIME, TRAVEL
from tests.cli.month_office import PRODUCTS
from tests.support import workbook

ERP_WORDS = {"done": "Complete", "running": "Started", "paused": "Partially confirmed", "open": "Released"}


@dataclass(frozen=True)
class Habits:
    progress: str  # "columns" of the routing in an ERP system's words, or a "sheet" with machines and times
    start: str  # "stays", "rolls" or "absent"
    routings: str  # "whole", only the "open" operations, or by "product", which needs a sheet of progress
    has_log: bool  # without one, a repair is a closed time, a hold is a release, and a cancelled order just goes
    has_transfers: bool  # changeovers between families, waits and travel
    days_listed: int = 0  # for which a finished order is still exported
    morning: str = "06:00"


class Export:
    def __init__(self, office, habits):
        self.office, self.floor, self.habits = office, office.floor, habits
        self.first_morning = office.floor.now

    def routings(self):
        """Each order that a plan may have, with the steps that its operations count."""
        return {order.name: (order, self._steps(order)) for order in self.office.listed}

    def closed_until(self):
        """Without a log, a repair is a closed time, in which running work pauses."""
        return {} if self.habits.has_log else {event.target: event.until for event in self.office.known("breakdown")}

    def write(self, path):
        orders = [order for order in self.office.listed if not self._is_only_in_the_log(order) and self._steps(order)]
        sheets = {"shop": self._shop(orders), "jobs": self._jobs(orders), **self._plant()}
        if self.habits.progress == "sheet":
            sheets["progress"] = self._progress()
        sheets |= self._log() if self.habits.has_log else {"closed": self._repairs()}
        if self.habits.start != "absent":
            start = self.first_morning if self.habits.start == "stays" else self.floor.now
            sheets["settings"] = [["setting", "value"], ["start", start], ["unit", "min"]]
        workbook(path, sheets)

    def _is_only_in_the_log(self, order):
        """A rush order is in the ERP system from its second morning."""
        return self.office.rush.get(order) == self.floor.now

    def _steps(self, order):
        """A finished rush order shows all, as with no row it would be taken to follow the plan."""
        if self.habits.routings != "open" or (order in self.office.rush and not order.open_steps):
            return order.steps
        return order.open_steps

    def _status(self, step):
        if step.end:
            return "done"
        return "running" if self.floor.is_running(step) else "paused" if step.made else "open"

    def _routing(self, name, step):
        return [name, step.number, step.group, step.setup, step.per_piece] + [step.wait] * self.habits.has_transfers

    def _titles(self, first):
        titles = [first, "Operation", "Work center", "Setup (min)", "Time per piece (min)"]
        return titles + ["Wait (min)"] * self.habits.has_transfers

    def _shop(self, orders):
        if self.habits.routings == "product":
            routings = {order.product: order.steps for order in orders}
            return [self._titles("Product"), *(self._routing(name, s) for name in routings for s in routings[name])]
        is_reported = self.habits.progress == "columns"
        rows = [self._titles("Work order") + ["Status", "Qty done"] * is_reported]
        for order in orders:
            for step in self._steps(order):
                report = [ERP_WORDS[self._status(step)], step.made + step.spare]
                rows.append(self._routing(order.name, step) + report * is_reported)
        return rows

    def _jobs(self, orders):
        holds = {} if self.habits.has_log else {event.target: event.until for event in self.office.known("hold")}
        rows = [["Work order", "Product", "Quantity", "Due", "Release"] + ["Family"] * self.habits.has_transfers]
        for order in orders:
            terms = [order.name, order.product, order.quantity, order.due, holds.get(order.name)]
            rows.append(terms + [order.family] * self.habits.has_transfers)
        return rows

    def _progress(self):
        rows = [["job", "operation", "status", "machine", "start", "end", "done"]]
        for order in filterfalse(self._is_only_in_the_log, self.office.listed):
            for step in order.steps:
                where = [step.machine, step.start, step.end]
                rows.append([order.name, step.number, self._status(step), *where, step.made + step.spare])
        return rows

    def _plant(self):
        shifts = [[group, "Mon-Fri", f"{opens:02}:00", f"{closes}:00"] for group, (opens, closes) in HOURS.items()]
        if self.floor.saturday:
            shifts.append(["Lathes", self.floor.saturday, *(f"{hour:02}:00" for hour in OVERTIME)])
        sheets = {"machines": [["machine", "group"], *([m, g if g != m else None] for m, g in GROUP_OF.items())]}
        sheets["shifts"] = [["machine", "days", "from", "until"], *shifts]
        if self.habits.has_transfers:
            families = sorted({family for family, _ in PRODUCTS.values()})
            changes = [["Lathes", a, b, CHANGEOVER] for a in families for b in families if a != b]
            ways = [[a, b, TRAVEL] for a in GROUPS for b in GROUPS if (a == "Mills") != (b == "Mills")]
            sheets["changeovers"] = [["machine", "from", "to", "time (min)"], *changes]
            sheets["travel"] = [["from", "to", "time (min)"], *ways]
        return sheets

    def _repairs(self):
        repairs = ([event.target, event.time, event.until] for event in self.office.known("breakdown"))
        return [["machine", "from", "until"], *repairs]

    def _log(self):
        """All since the first day, in the order in which it was entered. Each rush order has a sheet."""
        events = sorted(self.office.known("breakdown", "hold", "cancel", "order"), key=lambda event: event.entered)
        rows = ([e.time, e.kind, f"rush {e.target}" if e.kind == "order" else e.target, e.until] for e in events)
        sheets = {"events": [["time", "event", "target", "until"], *rows]}
        for order in self.office.rush:
            terms = [order.quantity, order.due] + [order.family] * self.habits.has_transfers
            titles = self._titles("Work order") + ["Quantity", "Due"] + ["Family"] * self.habits.has_transfers
            sheets[f"rush {order.name}"] = [titles, *(self._routing(order.name, step) + terms for step in order.steps)]
        return sheets
