"""The office beside the floor of `month_floor`: it takes and changes orders, and logs what happens."""

from dataclasses import dataclass
from datetime import datetime

from tests.cli.month_floor import DAY, GROUP_OF, HOUR, MINUTE, Order, Step

# A family, and each operation's group, set-up, time per piece and wait.
PRODUCTS = {
    "Bush": ("Brass", [("Saw", 5, 2, 0), ("Lathes", 15, 6, 0), ("Bench", 0, 2, 0)]),
    "Shaft": ("Steel", [("Saw", 10, 3, 0), ("Lathes", 20, 9, 90), ("Mills", 20, 8, 0), ("Bench", 0, 2, 0)]),
    "Bracket": ("Steel", [("Saw", 10, 2, 0), ("Mills", 25, 16, 0), ("Bench", 0, 3, 240)]),
    "Flange": ("Alloy", [("Lathes", 20, 8, 0), ("Mills", 30, 12, 600), ("Lathes", 10, 3, 0)]),
}


@dataclass
class Event:
    time: datetime
    kind: str
    target: str
    until: datetime | None
    entered: datetime


class Office:
    def __init__(self, floor, has_log, days_listed):
        """An order that is over stays in the export for `days_listed`."""
        self.floor, self.random, self.seen = floor, floor.random, floor.seen
        self.has_log, self.days_listed = has_log, days_listed
        self.orders, self.listed, self.events = [], [], []
        self.rush = {}  # the orders that came by an event, each with the morning on which it was entered
        self._over = {}
        for _ in range(8):
            self.listed.append(self._new_order(days=self.random.randint(2, 6)))

    def known(self, *kinds):
        return [event for event in self.events if event.kind in kinds and event.entered <= self.floor.now]

    def pass_the_day(self, morning):
        """The floor works until that `morning`, and the office then brings its books up to date."""
        mishaps = [(0.5, self._break_down), (0.25, self._hold), (0.15, self._cancel)]
        mishaps += [(0.2, self._rush)] * self.has_log
        chosen = [mishap for chance, mishap in mishaps if self.random.random() < chance]
        times = sorted(self.floor.now + self.random.randrange(1, 17 * 60) * MINUTE for _ in chosen)
        for time, mishap in zip(times, self.random.sample(chosen, len(chosen)), strict=True):
            self.floor.work_until(time)
            mishap(morning + DAY * (self.random.random() < 0.3))
        self.floor.work_until(morning)
        self._enter_events()
        self._close_orders()
        self.listed += [self._new_order(days=self.random.randint(3, 8)) for _ in range(self.random.randint(2, 4))]
        for chance, change in ((0.4, self._resize), (0.4, self._reroute)):
            if self.random.random() < chance and (order := self._any_open_order()):
                change(order)

    def _new_order(self, days):
        product = self.random.choice(list(PRODUCTS))
        family, routing = PRODUCTS[product]
        steps = [Step(10 * place, *terms) for place, terms in enumerate(routing, 1)]
        due = self.floor.now.replace(hour=14, minute=0) + days * DAY
        self.orders.append(
            Order(f"WO{1001 + len(self.orders)}", product, family, self.random.randint(20, 70), due, steps)
        )
        return self.orders[-1]

    def _any_open_order(self):
        cancelled = {event.target for event in self.events if event.kind == "cancel"}
        orders = [order for order in self.listed if order.open_steps and order.name not in cancelled]
        return self.random.choice(orders) if orders else None

    def _log(self, kind, target, entered, until=None):
        self.events.append(Event(self.floor.now, kind, target, until, entered))
        self.seen[kind] += 1
        self.seen["entered late"] += entered > self.floor.now + DAY

    def _break_down(self, entered):
        name, until = self.random.choice(list(GROUP_OF)), self.floor.now + self.random.choice([1, 3, 26, 50]) * HOUR
        if self.floor.machines[name].down_until < self.floor.now:
            self.floor.break_down(name, until)
            self._log("breakdown", name, entered, until)

    def _hold(self, entered):
        if (order := self._any_open_order()) and order.held_until < self.floor.now:
            order.held_until = self.floor.now + self.random.choice([4, 30, 54]) * HOUR
            self._log("hold", order.name, entered, order.held_until)

    def _cancel(self, entered):
        if order := self._any_open_order():
            self._log("cancel", order.name, entered)

    def _rush(self, entered):
        self._log("order", self._new_order(days=2).name, entered)

    def _enter_events(self):
        """The floor hears of a cancellation or a rush order only when the office has entered it."""
        for event in self.known("cancel", "order"):
            [order] = [order for order in self.orders if order.name == event.target]
            if event.kind == "cancel":
                order.is_cancelled = True
            elif order not in self.rush:
                self.rush[order] = self.floor.now
                self.listed.append(order)

    def _close_orders(self):
        """An order that came by an event stays in the plan until it is reported done, so it is listed once more."""
        for order in [order for order in self.listed if order.is_cancelled or not order.open_steps]:
            days = max(self.days_listed, order in self.rush)
            is_due_to_go = self.floor.now >= self._over.setdefault(order, self.floor.now) + days * DAY
            is_running = any(map(self.floor.is_running, order.steps))
            if (is_due_to_go and not is_running) or (order.is_cancelled and not self.has_log):
                self.listed.remove(order)
                self.seen["orders gone"] += 1

    def _resize(self, order):
        """An order grows only while no operation is finished, and keeps a piece to make where it is now."""
        most = order.quantity + 20 * (order.open_steps == order.steps)
        order.quantity = self.random.randint(order.open_steps[0].made + 1, most)
        for step in (step for step in order.steps if step.made > order.quantity):
            step.made, step.spare = order.quantity, step.spare + step.made - order.quantity
        self.seen["resized"] += 1

    def _reroute(self, order):
        """An operation is inserted or appended, behind the one that the order has reached."""
        before = self.random.choice(order.open_steps)
        if before.number % 10 == 0 and before.number + 5 not in [step.number for step in order.steps]:
            step = Step(before.number + 5, self.random.choice(["Bench", "Mills"]), 10, self.random.randint(2, 4))
            order.steps.insert(order.steps.index(before) + 1, step)
            order.product = f"{order.product.split()[0]} for {order.name}"
            self.seen["rerouted"] += 1
