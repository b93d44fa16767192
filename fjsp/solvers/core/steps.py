"""A move is a list of steps, each of which puts one operation in another place. Making them, and taking them back."""

from fjsp.model.arrays import Records, empty_records, record_type
from fjsp.model.plant import BACK, FRONT, QUEUED, Plant
from fjsp.solvers.compiled import index, inline
from fjsp.solvers.core.graph import Graph, next_after, relocate
from fjsp.solvers.core.rules import assign, has_setups
from fjsp.solvers.core.timing import renew_setup

STEP = record_type(
    "op",
    "option",
    "behind",
    "ahead",  # this and the rest are filled in when the step is made
    "old_option",
    "old_behind",
    "old_ahead",
    "old_not_before",
    "kind",  # with workers: of the queue that the step changes
    "old_resource",
)
MOST_STEPS = 10  # two that trade, and what each drags along
_STAFFED_STEPS = 17  # for each of those, with workers: it and three set-ups leave their queues and join others


def empty_steps(plant: Plant) -> Records:
    return empty_records(MOST_STEPS * (_STAFFED_STEPS + 1 if plant.workers else 1), STEP)


@inline
def prepend(steps: Records, count: int, op: int, option: int, behind: int) -> int:
    """Add a step that is made before the others. Returns the new count."""
    for row in range(count, 0, -1):
        steps[row] = steps[row - 1]
    steps[0].op = op
    steps[0].option = option
    steps[0].behind = behind
    return count + 1


@inline
def make(plant: Plant, graph: Graph, nodes: Records, steps: Records, count: int) -> int:
    """Make the steps, but none that changes nothing, passes frozen work or makes a cycle. Returns how many are left."""
    made = 0
    for row in range(count):
        steps[made] = steps[row]
        step = steps[made]
        op = step.op
        machine = plant.resources[QUEUED, index(step.option)]
        step.ahead = next_after(graph, QUEUED, machine, step.behind)
        step.old_option = nodes[index(op)].option
        step.old_behind = graph.before[QUEUED, index(op)]
        step.old_ahead = graph.after[QUEUED, index(op)]
        step.old_not_before = nodes[index(op)].not_before
        is_there = op == step.behind or op == step.ahead
        place_is_gone = step.behind != len(graph.order) and graph.resource[QUEUED, index(step.behind)] != machine
        if is_there or place_is_gone or _passes_frozen_work(plant, op, step.behind, step.ahead):
            continue
        if relocate(plant, graph, QUEUED, op, machine, step.behind):
            assign(plant, nodes, op, step.option)
            made += 1
    return made


@inline
def _passes_frozen_work(plant: Plant, op: int, behind: int, ahead: int) -> bool:
    none = len(plant.operations)
    if plant.operations[index(op)].frozen:
        return True
    if ahead != none and plant.operations[index(ahead)].frozen & FRONT:
        return True
    return behind != none and plant.operations[index(behind)].frozen & BACK != 0


@inline
def touched(steps: Records, at: int) -> int:
    """A step changes what three operations follow: the one that moved, and those that followed it then and now."""
    step = steps[at // 3]
    return (step.op, step.old_ahead, step.ahead)[at % 3]


@inline
def renew_setups(plant: Plant, graph: Graph, nodes: Records, steps: Records, count: int) -> int:
    """Returns how much longer the set-ups are."""
    longer = 0
    for at in range(3 * count if has_setups(plant) else 0):
        op = touched(steps, at)
        if op != len(graph.order):
            longer += renew_setup(plant, graph, nodes, op)
    return longer


@inline
def undo(plant: Plant, graph: Graph, nodes: Records, steps: Records, count: int) -> None:
    for row in range(count - 1, -1, -1):
        step = steps[row]
        relocate(plant, graph, QUEUED, step.op, plant.resources[QUEUED, index(step.old_option)], step.old_behind)
        assign(plant, nodes, step.op, step.old_option)
        nodes[index(step.op)].not_before = step.old_not_before
