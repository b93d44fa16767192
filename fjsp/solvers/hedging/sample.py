"""What a solution costs when it is carried out through one run of breakdowns, in a single pass.

The pass is exact but for set-ups, which it starts as late as the real start allows, and not the planned one.
"""

from typing import NamedTuple

from fjsp.model.plant import Plant
from fjsp.model.problem import Prices
from fjsp.model.tasks import Ints, Tasks
from fjsp.solvers.compiled import index, inline, leaf
from fjsp.solvers.memetic.graph import Graph
from fjsp.solvers.memetic.plant.times import Times
from fjsp.solvers.paper.gaps import FAR
from fjsp.solvers.plant.open_time import start_and_end, work_before

FAILS, WORKS, LOST = range(3)  # the last axis of `Sample.downs`. LOST is the downtime before that failure
FREE, NEXT, ON, BUSY = range(4)  # the columns of the scratch by machine. ON leaves downtime out


class Sample(NamedTuple):
    downs: Ints  # by run, machine and failure, in the machine's open time. The last of each never comes
    resumes: bool
    foresees: bool  # whether work that would be cut off and lost waits for the repair instead
    has_hours: bool
    per_late: float


@leaf
def to_open_time(plant: Plant, downs: Ints) -> None:
    for run in range(len(downs)):
        for machine in range(downs.shape[1]):
            rows, lost = downs[run, machine], 0
            for at in range(len(rows)):
                for column in (FAILS, WORKS):
                    never = rows[at, column] >= FAR or at == len(rows) - 1
                    rows[at, column] = FAR if never else work_before(plant, machine, rows[at, column])
                rows[at, LOST], lost = lost, lost + rows[at, WORKS] - rows[at, FAILS]


@inline
def _through(downs: Ints, state: Ints, work: int, length: int, resumes: bool, foresees: bool) -> tuple[int, int, int]:
    """When work that may start at `work` begins and ends, and how much of it is lost."""
    at, begins, wasted = index(state[NEXT]), FAR, 0
    while True:
        fails = downs[at, FAILS]
        if work + length <= fails or (work < fails and not foresees):
            begins, state[ON] = min(begins, work), min(state[ON], work - downs[at, LOST])
            if work + length <= fails:
                state[NEXT] = at
                return begins, work + length, wasted
            length, wasted = length - (fails - work) * resumes, wasted + (fails - work) * (not resumes)
        work, at = max(work, downs[at, WORKS]), at + index(1)


@inline
def carry_out(
    tasks: Tasks, plant: Plant, prices: Prices, sample: Sample, run: int, g: Graph, t: Times, states: Ints, times: Ints
) -> float:
    """The cost, less its constant. Leaves each operation's first start and its end in the two rows of `times`."""
    cost, makespan, downs = 0.0, 0, sample.downs[run]
    for machine in range(len(states)):
        states[machine, FREE], states[machine, NEXT], states[machine, ON], states[machine, BUSY] = 0, 0, FAR, 0
    for rank in range(len(g.order)):
        op = index(g.order[rank])
        machine, length = index(g.machine[op]), g.time[op]
        state, ready = states[machine], max(g.release[op], t.wait[op], times[1, index(g.job_before[op])])
        ready = work_before(plant, g.machine[op], ready) if sample.has_hours else ready
        if t.setup[op]:
            begins = max(state[FREE], ready - t.setup[op])
            state[FREE] = _through(downs[machine], state, begins, t.setup[op], False, sample.foresees)[1]
        start, end, wasted = _through(
            downs[machine], state, max(ready, state[FREE]), length, sample.resumes, sample.foresees
        )
        state[FREE], state[BUSY] = end, state[BUSY] + length + wasted
        if sample.has_hours:
            start = start_and_end(plant, g.machine[op], start, 0)[0]
            end = start_and_end(plant, g.machine[op], end - (length > 0), int(length > 0))[1]
        times[0, op], times[1, op], makespan = start, end, max(makespan, end)
        cost += prices.option[index(g.option[op])] * (1 + wasted / length if wasted else 1.0)
        cost += sample.per_late * plant.weight[op] * max(0, end - plant.due[op])
    for machine in range(len(states)):
        state = states[machine]
        if state[ON] != FAR:
            cost += prices.idle[machine] * (state[FREE] - downs[machine, state[NEXT], LOST] - state[ON] - state[BUSY])
    return cost + prices.makespan * makespan
