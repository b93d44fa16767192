"""An order of the jobs for a shop in which work flows one way. The tabu search hardly changes that order afterwards.

Each job offers long paths: along one of its machines up to the job, through the job, and along a later machine to the
end. An order is good if the longest of them are short. So the first jobs reach the busy late machines soon, and the
last ones leave them soon, as by Johnson's rule for two machines.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fjsp.model.arrays import Floats, Ints, Tasks
from fjsp.model.tasks import owners
from fjsp.solvers.compiled import index, inline, leaf
from fjsp.solvers.core.chance import below
from fjsp.solvers.core.graph import copy

# Work flows one way if the machines' mean places in the routings spread by this much. In a flow shop it is 0.29.
FLOWS = 0.18
MOST_OPTIONS = 1.5  # for each operation. With more, the choice of machines evens out the loads whatever the order
BLUR = 2.0  # paths that differ by this many typical times count about alike
THROUGH = 0.5  # the share of a path's way through the job that counts, since a real schedule can shorten some of it
HEAT = (0.1, 0.002)  # in the blur
_MOST_EXPONENT = 200  # so that a path's weight fits a float


class Routes(NamedTuple):
    """A path of length L has the weight exp(L / blur), so that adding times multiplies weights."""

    first_op: Ints
    machine: Ints  # by operation
    weight: Floats  # by operation: of its time
    through: Floats  # of the share of that which counts on the way through its job
    load: Floats  # by machine: of all its work
    done: Floats  # scratch: of its work up to a job


def flows_one_way(tasks: Tasks) -> bool:
    if len(tasks.machine) > MOST_OPTIONS * len(tasks.job):
        return False
    place = (np.arange(len(tasks.job)) - tasks.first_op[tasks.job] + 0.5) / np.diff(tasks.first_op)[tasks.job]
    mean_place = np.bincount(tasks.machine, place[owners(tasks)]) / np.maximum(1, np.bincount(tasks.machine))
    return bool(mean_place[tasks.machine].std() >= FLOWS)


def job_order(tasks: Tasks, option: Ints, steps: int, rng: Generator) -> Ints:
    """Annealed from a random order, with the operations on these options."""
    machine, time = tasks.machine[option], tasks.duration[option]
    load = np.bincount(machine, time, len(tasks.machine_ready))
    longest = max(load.max(), np.add.reduceat(time, tasks.first_op[:-1]).max())
    blur = max(BLUR * time.mean(), longest / _MOST_EXPONENT, 1.0)
    weight = np.exp(time / blur)
    routes = Routes(tasks.first_op, machine, weight, weight**THROUGH, np.exp(load / blur), np.empty(len(load)))
    order = rng.permutation(len(tasks.job_ready))
    _anneal(routes, order, order.copy(), np.geomspace(*HEAT, max(1, steps)), rng)
    return order


@leaf
def _anneal(routes: Routes, order: Ints, other: Ints, temperatures: Floats, rng: Generator) -> None:
    length = np.inf
    for temperature in temperatures:
        copy(order, other)
        _change(other, rng)
        new_length = _blurred_length(routes, other)
        if new_length < length + temperature * rng.standard_exponential():
            length = new_length
            copy(other, order)


@inline
def _change(order: Ints, rng: Generator) -> None:
    """A job goes to another place, or trades places with the job there."""
    source = below(rng, len(order))
    target = below(rng, len(order))
    job = order[source]
    if rng.random() < 0.5:
        order[source] = order[target]
    else:
        way = 1 if target > source else -1
        for place in range(source, target, way):
            order[place] = order[place + way]
    order[target] = job


@inline
def _blurred_length(routes: Routes, order: Ints) -> float:
    """The logarithm of the weights of all paths, which is a little above the longest, in blurs."""
    for machine in range(len(routes.done)):
        routes.done[machine] = 1.0
    total = 1.0
    for job in order:
        leading_here = 0.0  # the paths that come from the job's earlier machines
        for op in range(index(routes.first_op[job]), index(routes.first_op[job + 1])):
            at = index(routes.machine[op])
            total += leading_here * (routes.load[at] / routes.done[at])
            routes.done[at] *= routes.weight[op]
            leading_here = leading_here * routes.through[op] + routes.done[at]
    return np.log(total)
