"""The dual of a transport problem, by the primal-dual method.

It chooses starts and ends with the least Σ demand[j] × ends[j] − Σ supply[i] × starts[i], such that
ends[j] − starts[i] ≥ lengths[i, j]. A path is tight where the two are equal, and only tight paths carry a flow.
"""

from typing import NamedTuple

import numpy as np

from fjsp.model.arrays import FAR, NONE, Floats, Ints
from fjsp.solvers.compiled import inline, kernel, routine


class Network(NamedTuple):
    lengths: Ints  # by source and sink. Negative where no path leads
    starts: Ints
    ends: Ints
    supply: Floats  # what is left of it
    demand: Floats
    flow: Floats
    # A search from one source: the sink that each other source was reached from, the reverse, and the sources reached.
    via_sink: Ints
    via_source: Ints
    reached: Ints


@kernel
def best_starts(lengths: Ints, supply: Floats, demand: Floats, ends: Ints) -> Ints:
    """No end comes sooner than given."""
    sources, sinks = lengths.shape
    starts, total = np.full(sources, FAR, np.int64), 0.0
    for source in range(sources):
        total += supply[source]
        for sink in range(sinks):
            if lengths[source, sink] >= 0:
                starts[source] = min(starts[source], ends[sink] - lengths[source, sink])
    scratch = np.zeros(sources, np.int64), np.zeros(sinks, np.int64), np.zeros(sources, np.int64)
    network = Network(lengths, starts, ends.copy(), supply.copy(), demand.copy(), np.zeros(lengths.shape), *scratch)
    _ship_all(network, 1e-12 * total)
    return starts


@routine
def _ship_all(network: Network, tiny: float) -> None:
    for root in range(len(network.supply)):
        while network.supply[root] > tiny:
            sink, count = _find_sink(network, root, tiny)
            if sink != NONE:
                _ship(network, root, sink)
            elif not _delay(network, count):
                break


@inline
def _room(network: Network, source: int, sink: int) -> int:
    return network.ends[sink] - network.starts[source] - network.lengths[source, sink]


@inline
def _find_sink(network: Network, root: int, tiny: float) -> tuple[int, int]:
    """One with demand left, forwards over tight paths and backwards over flows. Also counts the sources reached."""
    for source in range(len(network.via_sink)):
        network.via_sink[source] = NONE
    for sink in range(len(network.via_source)):
        network.via_source[sink] = NONE
    network.reached[0] = root
    done = 0
    count = 1
    while done < count:
        source = network.reached[done]
        done += 1
        for sink in range(len(network.ends)):
            if network.via_source[sink] != NONE or _room(network, source, sink) != 0:
                continue
            network.via_source[sink] = source
            if network.demand[sink] > tiny:
                return sink, count
            for other in range(len(network.starts)):
                if other != root and network.via_sink[other] == NONE and network.flow[other, sink] > tiny:
                    network.via_sink[other] = sink
                    network.reached[count] = other
                    count += 1
    return NONE, count


@inline
def _ship(network: Network, root: int, sink: int) -> None:
    """As much as the path that was found can take."""
    amount = min(network.supply[root], network.demand[sink])
    source = network.via_source[sink]
    while source != root:
        amount = min(amount, network.flow[source, network.via_sink[source]])
        source = network.via_source[network.via_sink[source]]
    network.supply[root] -= amount
    network.demand[sink] -= amount
    while True:
        source = network.via_source[sink]
        network.flow[source, sink] += amount
        if source == root:
            return
        sink = network.via_sink[source]
        network.flow[source, sink] -= amount


@inline
def _delay(network: Network, count: int) -> bool:
    """Delay all that the search reached until another path is tight. False if none ever would be."""
    delay = FAR
    for at in range(count):
        source = network.reached[at]
        for sink in range(len(network.ends)):
            if network.via_source[sink] == NONE and network.lengths[source, sink] >= 0:
                delay = min(delay, _room(network, source, sink))
    if delay == FAR:
        return False
    for at in range(count):
        network.starts[network.reached[at]] += delay
    for sink in range(len(network.ends)):
        if network.via_source[sink] != NONE:
            network.ends[sink] += delay
    return True
