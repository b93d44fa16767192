"""A problem with all its rules, as the solvers' core sees it. The paper's shop is a plant with no rules.

Operations, options and machines are numbered as in `Tasks`, and times count the same steps.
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
    weight=np.float64,  # a whole number of `weight_unit`. Only a job's last operation has one
)
FRONT, BACK = 1, 2  # bits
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
MACHINE = record_type(
    "ready",
    "open_ready",  # the same, in its open time
    "idled",  # between its fixed work and `ready`. NONE if it has not worked
    "tail",  # the least of its options' tails
    "first_span",  # it is open in spans[first_span:stop_span]. With none, it never closes
    "stop_span",
    "settled",  # from then on, the spans repeat each week
    "week",
    "settled_work",  # the open time before `settled`
    "weekly_work",
)
SPAN = record_type("opens", "closes", "worked")  # `worked` is the open time before it
COMMITMENT = record_type("op", "option", "start")
QUEUED = 0  # the row of `Plant.resources` that holds the machines


class Plant(NamedTuple):
    operations: Records
    options: Records
    machines: Records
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
        """Each operation's option in the old plan. NONE if it is new, or if that machine is lost."""
        owner = self.owners
        stays = np.flatnonzero(self.options["machine"] == self.operations["old_machine"][owner])
        option = np.full(len(self.operations), NONE)
        option[owner[stays]] = stays
        return option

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
