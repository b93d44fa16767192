"""A shop floor that makes pieces one by one, from the lists of a plan. It shares no code with fjsp."""

import csv
from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime, timedelta

MINUTE, HOUR, DAY = timedelta(minutes=1), timedelta(hours=1), timedelta(days=1)
GROUPS = {"Saw": ["Saw"], "Lathes": ["Lathe1", "Lathe2"], "Mills": ["Mill1", "Mill2"], "Bench": ["Bench"]}
GROUP_OF = {machine: group for group, machines in GROUPS.items() for machine in machines}
HOURS = {"Saw": (6, 14), "Lathes": (6, 14), "Mills": (6, 22), "Bench": (7, 15)}  # from Monday to Friday
OVERTIME = (6, 12)  # of the lathes, on one Saturday
CHANGEOVER, TRAVEL = 20, 15  # between families on a lathe, and between the mills and any other group


@dataclass(eq=False)
class Step:
    number: int
    group: str
    setup: int
    per_piece: int
    wait: int = 0
    made: int = 0
    spare: int = 0  # went to stock when the order was cut
    machine: str | None = None
    start: datetime | None = None
    end: datetime | None = None


@dataclass(eq=False)
class Order:
    name: str
    product: str
    family: str
    quantity: int
    due: datetime
    steps: list[Step]
    held_until: datetime = datetime.min
    is_cancelled: bool = False

    @property
    def open_steps(self):
        return [step for step in self.steps if not step.end]


@dataclass(eq=False)
class Task:
    """A line of a work list. The floor makes as many pieces as the line has time for, and asks no further."""

    order: Order
    step: Step
    machine: str
    start: datetime
    minutes: int

    @property
    def pieces(self):
        return self.minutes // self.step.per_piece


@dataclass
class Machine:
    tasks: list[Task] = field(default_factory=list)
    task: Task | None = None
    setting_up: int = 0  # the minutes that are left of that
    piece: float = 0  # the minutes spent on the piece under way
    pace: float = 1
    family: str | None = None
    down_until: datetime = datetime.min


class Floor:
    def __init__(self, random, now, has_transfers):
        self.random, self.now, self.has_transfers = random, now, has_transfers
        self.machines = {name: Machine() for name in GROUP_OF}
        self.saturday = None
        self.seen = Counter()

    def is_open(self, machine, moment):
        if moment.date() == self.saturday and GROUP_OF[machine] == "Lathes":
            return OVERTIME[0] <= moment.hour < OVERTIME[1]
        opens, closes = HOURS[GROUP_OF[machine]]
        return moment.weekday() < 5 and opens <= moment.hour < closes

    def open_minutes(self, machine, start, end):
        return sum(self.is_open(machine, start + n * MINUTE) for n in range((end - start) // MINUTE))

    def is_running(self, step):
        return any(each.task and each.task.step is step and not each.setting_up for each in self.machines.values())

    def read_lists(self, path, routings, closed_until):
        """The work to come. `routings` has each order, with the steps that this morning's export shows."""
        with path.open(encoding="utf-8", newline="") as file:
            rows = [row for row in csv.DictReader(file) if row["status"] in ("planned", "pinned", "kept")]
        tasks = []
        for row in rows:
            start, end = datetime.fromisoformat(row["start_at"]), datetime.fromisoformat(row["end_at"])
            if end > self.now or row["status"] != "kept":
                order, steps = routings[row["job"]]
                opens = max(start, self.now, closed_until.get(row["machine"], start))
                minutes = self.open_minutes(row["machine"], opens, end)
                tasks.append(Task(order, steps[int(row["operation"]) - 1], row["machine"], start, minutes))
        return sorted(tasks, key=lambda task: task.start)

    def take(self, tasks):
        """Running work stays where it is, wherever the plan supposes it."""
        waiting = {task.step: task for task in tasks}
        for machine in self.machines.values():
            machine.task = waiting.pop(machine.task.step, None) if machine.task and not machine.setting_up else None
        for name, machine in self.machines.items():
            machine.tasks = [task for task in waiting.values() if task.machine == name]

    def break_down(self, name, until):
        """The piece under way is scrap, and the rest of the lot goes back on the list."""
        machine = self.machines[name]
        if machine.task:
            self.seen["lots cut off"] += machine.task.step.made > 0
            machine.tasks.insert(0, machine.task)
        machine.task, machine.down_until = None, until

    def work_until(self, moment):
        while self.now < moment:
            for name, machine in self.machines.items():
                if self.is_open(name, self.now) and self.now >= machine.down_until:
                    self._work_a_minute(name, machine)
            self.now += MINUTE

    def _work_a_minute(self, name, machine):
        if not (machine.task or self._begin(name, machine)):
            return
        task, step = machine.task, machine.task.step
        if machine.setting_up:
            machine.setting_up -= 1
            return
        step.start = step.start or self.now
        machine.piece += machine.pace
        if machine.piece >= step.per_piece:
            machine.piece -= step.per_piece
            step.made += 1
            task.minutes -= step.per_piece
        if task.pieces <= 0:
            step.end, machine.task = self.now + MINUTE, None

    def _begin(self, name, machine):
        """The first on its list that is there. A machine with nothing to do soon helps out the other of its group."""
        others = GROUPS[GROUP_OF[name]] if self.random.random() < 0.05 else []
        lists = [machine.tasks, *(self.machines[other].tasks for other in others)]
        for tasks in lists:
            if task := next(filter(self._is_there, tasks), None):
                tasks.remove(task)
                self._set_up(name, machine, task)
                return True
        return False

    def _set_up(self, name, machine, task):
        is_changeover = GROUP_OF[name] == "Lathes" and machine.family not in (None, task.order.family)
        machine.setting_up = task.step.setup + CHANGEOVER * (self.has_transfers and is_changeover)
        machine.task, machine.family, machine.piece = task, task.order.family, 0
        task.step.machine, machine.pace = name, self.random.uniform(0.6, 1.3)
        self.seen["swaps"] += name != task.machine
        self.seen["late starts" if self.now > task.start else "early starts"] += 1

    def _is_there(self, task):
        order, step = task.order, task.step
        if order.is_cancelled or self.now < order.held_until:
            return False
        if step is order.steps[0]:
            return True
        before = order.steps[order.steps.index(step) - 1]
        travel = TRAVEL * ((before.group == "Mills") != (step.group == "Mills"))
        return before.end and self.now >= before.end + self.has_transfers * (before.wait + travel) * MINUTE
