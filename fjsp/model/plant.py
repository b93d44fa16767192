"""A problem with all its rules, as the solvers' core sees it. The paper's shop is a plant with no rules.

Operations, options and machines are numbered as in `Tasks`, and times count the same steps.

With workers, an option is a pair of machine and operator. A set-up that needs a setter is an operation of its own,
numbered just before the work that it prepares. It stands just before that work on its machine, and takes as long as
the order there demands. Where that is no time, it takes its first option, which is on no real machine.
"""

from typing import NamedTuple

import numpy as np

from fjsp.model.arrays import NONE, Ints, Records, copy_of, record_type

OPERATION = record_type(
    "first_option",  # it has the options first_option:stop_option
    "stop_option",
    "first_predecessor",  # it waits for predecessors[first_predecessor:stop_predecessor], which have lower numbers
    "stop_predecessor",
    "first_successor",
    "stop_successor",
    "wait",  # on the clock, after its end
    "due",  # the last end at which its job is on time
    "pin",  # its start, or NONE
    "frozen",  # the ends of its machine's queue at which it stays: 0, FRONT or BACK
    "old_machine",  # NONE if it is new
    "old_start",  # negative if it was interrupted
    "old_end",
    "old_worker",  # NONE if it had none, or if that worker has left
    "role",
    weight=np.float64,  # a whole number of `weight_unit`. Only a job's last operation has one
)
FRONT, BACK = 1, 2  # bits
ALONE, PREPARED, SETTING_UP = range(3)  # roles: work with no set-up of its own in the plant, work with one, and that
OPTION = record_type(
    "machine",
    "site",  # its machine's row and column in `travel`
    "duration",
    "ready",  # when the part can be at the machine, by the fixed work, the release and any hold
    "tail",  # the makespan is at least this long after its end
    "setup",  # its own, whatever ran before
    "first_setup",  # all that it needs as the machine's next work
    "row",  # from option a to b, the changeover is changeover[a.row + b.column]
    "column",
)
STAFFING = record_type(  # more of an option, in a shop with workers
    "calendar",  # the hours in which both its machine and its worker are open
    "first_peer",  # the options on its machine, from the shortest on. They count from the operation's first option
    "stop_peer",
    "first_setter",  # the same, of the set-up that prepares it. There are none if that needs nobody
    "stop_setter",
)
MACHINE = record_type(
    "ready",
    "open_ready",  # the same, in its open time
    "idled",  # between its fixed work and `ready`. NONE if it has not worked
    "tail",  # the least of its options' tails
)
HOURS = record_type(
    "first_span",  # it is open in spans[first_span:stop_span]. With none, it never closes
    "stop_span",
    "settled",  # from then on, the spans repeat each week
    "week",
    "settled_work",  # the open time before `settled`
    "weekly_work",
)
SPAN = record_type("opens", "closes", "worked")  # `worked` is the open time before it
COMMITMENT = record_type("op", "option", "start", "setter", "setup_start")  # `setter` is its set-up's option
QUEUED, STAFFED = 0, 1  # the rows of `Plant.resources` that hold the machines, and any workers


class Plant(NamedTuple):
    operations: Records
    options: Records
    staffing: Records  # empty without workers
    machines: Records
    hours: Records  # by calendar: each machine's own, and then those that machines share with workers
    spans: Records
    predecessors: Ints
    successors: Ints
    # A row for each kind of resource, and a column for each option: the one that it holds, or NONE.
    # Resources are numbered from the machines on. An option at a supplier holds no machine.
    resources: Ints
    changeover: Ints  # a single 0 in a shop with no set-ups
    travel: Ints  # from site to site
    # Pinned and frozen operations and all that they wait for, by time. A schedule built around them keeps every pin.
    commitments: Records
    fixed_end: int
    weight_unit: int  # in ticks
    workers: int = 0

    @property
    def has_lags(self) -> bool:
        return bool(self.operations["wait"].any() or self.travel.any())

    @property
    def owners(self) -> Ints:
        """The operation of each option."""
        counts = self.operations["stop_option"] - self.operations["first_option"]
        return np.repeat(np.arange(len(counts)), counts)

    @property
    def old_options(self) -> Ints:
        """Each operation's option in the old plan. NONE if it is new, or if that machine or worker is lost."""
        owner, machine = self.owners, self.old_machines
        stays = self.options["machine"] == machine[owner]
        if self.workers:
            worker = self.resources[STAFFED]
            stays &= (worker == self.operations["old_worker"][owner]) | (worker == NONE)
        option = np.full(len(self.operations), NONE)
        option[owner[stays]] = np.flatnonzero(stays)
        return option

    @property
    def old_machines(self) -> Ints:
        """A set-up has no price for moving, and so no old machine of its own. Here it has that of its work."""
        machine = self.operations["old_machine"]
        return np.where(self.is_work, machine, np.roll(machine, -1))

    @property
    def is_work(self) -> np.ndarray:
        """By operation: false for a set-up."""
        return self.operations["role"] != SETTING_UP

    @property
    def has_setters(self) -> bool:
        return bool(self.workers and self.operations["role"].any())

    def takes_time(self, option: Ints) -> np.ndarray:
        """By operation, on these options."""
        takes_time = self.options["duration"][option] > 0
        return takes_time | (~self.is_work & (self.resources[-1, option] != NONE)) if self.workers else takes_time

    def for_each_operation(self, values: np.ndarray) -> np.ndarray:
        """From a value for each pending operation of the backlog. A set-up has that of its work."""
        return values[np.cumsum(self.is_work) - self.is_work]

    def with_operations(self, **fields: object) -> "Plant":
        """A copy in which these fields of the operations have other values."""
        operations = copy_of(self.operations)
        for name, values in fields.items():
            operations[name] = values
        return self._replace(operations=operations)

    def with_arcs(self, sources: Ints, targets: Ints) -> "Plant":
        """A copy in which each target waits for its source, and no operation for any other."""
        count = len(self.operations)
        inward = np.append(0, np.cumsum(np.bincount(targets, minlength=count)))
        outward = np.append(0, np.cumsum(np.bincount(sources, minlength=count)))
        plant = self.with_operations(
            first_predecessor=inward[:-1],
            stop_predecessor=inward[1:],
            first_successor=outward[:-1],
            stop_successor=outward[1:],
        )
        predecessors = sources[np.argsort(targets, kind="stable")]
        return plant._replace(predecessors=predecessors, successors=targets[np.argsort(sources, kind="stable")])

    @property
    def arcs(self) -> tuple[Ints, Ints]:
        """The sources and the targets."""
        counts = self.operations["stop_predecessor"] - self.operations["first_predecessor"]
        return self.predecessors, np.repeat(np.arange(len(counts)), counts)
