"""What a timed solution costs: its options, idling, shifted starts, makespan and tardiness."""

from typing import NamedTuple

from fjsp.model.arrays import FAR, NONE, Ints, Lateness, Prices, Record, Records, Timetable, empty_records, record_type
from fjsp.model.plant import Plant
from fjsp.solvers.compiled import index, inline, leaf
from fjsp.solvers.core.open_time import open_start_of, open_time, start_at
from fjsp.solvers.core.rules import assign, empty_nodes, is_setup

USE = record_type("on", "off", "busy", "first")  # of a machine, in open time. `first` is scratch


class Figures(NamedTuple):
    cost: float  # without the tardiness
    makespan: int
    late: float  # Σ weight × steps late

    def standing(self, lateness: Lateness) -> tuple[float, float]:
        """How far a tardiness that comes first is above its bound, and the cost. Lower is better."""
        late = self.late - lateness.least
        return (late, self.cost) if lateness.comes_first else (0.0, self.cost + lateness.price * late)


def empty_uses(plant: Plant) -> Records:
    return empty_records(len(plant.machines), USE)


def figures_of(plant: Plant, prices: Prices, nodes: Records) -> Figures:
    return price(plant, prices, nodes, empty_uses(plant))


def nodes_of(plant: Plant, table: Timetable) -> Records:
    """With the timetable's starts, and the ends that they lead to. No price needs a set-up's end, which is left out."""
    nodes = empty_nodes(plant)
    nodes["option"][:-1] = table.option
    nodes["start"][:-1] = table.start
    _add_ends(plant, nodes)
    return nodes


def ends_of(plant: Plant, table: Timetable) -> Ints:
    return nodes_of(plant, table)["end"][:-1]


@leaf
def _add_ends(plant: Plant, nodes: Records) -> None:
    for op in range(len(plant.operations)):
        node = nodes[op]
        assign(plant, nodes, op, node.option)
        start_at(plant, node, open_time(plant, node.calendar, node.start))


@inline
def lateness_at(operation: Record, end: int) -> float:
    return operation.weight * max(0, end - operation.due)


@inline
def shift_at(operation: Record, start: int) -> int:
    return abs(start - operation.old_start) if operation.old_machine != NONE else 0


@inline
def switched_on(plant: Plant, option: int, open_start: int) -> int:
    """In open time: when a machine is on from, given the option and start of its first operation."""
    choice = plant.options[index(option)]
    machine = plant.machines[index(choice.machine)]
    if machine.idled == NONE:
        return open_start - choice.first_setup
    return machine.open_ready - machine.idled


@leaf
def price(plant: Plant, prices: Prices, nodes: Records, uses: Records) -> Figures:
    """`uses` is scratch."""
    clear_uses(uses)
    for op in range(len(plant.operations)):
        node = nodes[op]
        use = uses[index(node.machine)]
        open_start = open_start_of(plant, node)
        place = 2 * open_start + (node.duration > 0)  # work of no time goes first
        if place < use.first:
            use.first = place
            use.on = switched_on(plant, node.option, open_start)
        use.off = max(use.off, node.open_end)
        use.busy += 0 if plant.workers and is_setup(plant, op) else node.duration
    return price_with(plant, prices, nodes, uses)


@inline
def clear_uses(uses: Records) -> None:
    for machine in range(len(uses)):
        use = uses[machine]
        use.on = FAR
        use.off = 0
        use.busy = 0
        use.first = FAR


@inline
def price_with(plant: Plant, prices: Prices, nodes: Records, uses: Records) -> Figures:
    """Given each machine's use."""
    cost = prices.constant
    makespan = plant.fixed_end
    late = 0.0
    for op in range(len(plant.operations)):
        node = nodes[op]
        operation = plant.operations[op]
        cost += prices.option[index(node.option)] + prices.shift * shift_at(operation, node.start)
        makespan = max(makespan, node.end + node.tail)
        late += lateness_at(operation, node.end)
    for machine in range(len(uses)):
        use = uses[machine]
        if use.on != FAR:
            cost += prices.idle[machine] * (use.off - use.on - use.busy)
    return Figures(cost + prices.makespan * makespan, makespan, late)
