"""A job as it is given, checked against its shop: by machines in place of groups, and with times on the grid."""

from collections.abc import Mapping, Sequence

from fjsp.model import limits
from fjsp.model.assemblies import checked_links
from fjsp.model.errors import InputError, located, suggestion
from fjsp.model.groups import Groups, spread
from fjsp.model.jobs import Job, Operation, Times
from fjsp.model.names import check_name
from fjsp.model.time import checked_time


def checked_job(name: str, operations: Sequence[Times], order: Mapping[str, int], groups: Groups) -> Job:
    """`order` numbers the shop's machines."""
    check_name(name, "job")
    if not operations:
        raise InputError(f"job {name} has no operations")
    terms = operations.terms if isinstance(operations, Job) else Job.terms
    if terms.family is not None:
        check_name(terms.family, "family")
    steps = [_checked_operation(f"{name} operation {n}", op, order, groups) for n, op in enumerate(operations, 1)]
    return Job(checked_links(name, steps), *terms)


def _checked_operation(place: str, given: Times, order: Mapping[str, int], groups: Groups) -> Operation:
    if not given:
        raise InputError(f"{place}: no machine can run it")
    fields = Operation.of(given)
    times: Times = fields
    setup: float | Times = fields.setup
    if groups:
        with located(place):
            times, setup = on_machines(fields, groups), spread(setup, groups) if isinstance(setup, Mapping) else setup
    for machine in times.keys() - order.keys():
        raise InputError(f"{place}: unknown machine {machine!r}. {suggestion(machine, order)}")
    checked = {m: checked_time(times[m], place) for m in sorted(times, key=order.__getitem__)}
    if isinstance(setup, Mapping):
        for machine in sorted(setup.keys() - times.keys()):
            raise InputError(f"{place}: it has a set-up on {machine!r}, which cannot run it")
        setup = {machine: checked_time(setup.get(machine, 0), place) for machine in checked}
        setup = setup if len(set(setup.values())) > 1 else max(setup.values())
    elif setup:
        setup = checked_time(setup, place)
    if fields.family is not None:
        check_name(fields.family, "family")
    wait = fields.wait and checked_time(fields.wait, f"the wait after {place}")
    workers = _checked_workers(place, Operation.of(times).workers) if fields.workers else {}
    return fields.replace(checked, setup=setup, wait=wait, workers=workers)


def _checked_workers(place: str, workers: Mapping[str, Times]) -> dict[str, Times]:
    with located(place):
        limits.within(sum(map(len, workers.values())), limits.PAIRS, "pairs of machine and worker")
    return {m: {worker: checked_time(time, place) for worker, time in times.items()} for m, times in workers.items()}


def on_machines(operation: Operation, groups: Groups) -> Times:
    """Its times by machine. Each worker's are spread on their own, so a machine keeps the workers of its group."""
    if not operation.workers:
        return spread(operation, groups)
    by_worker: dict[str, dict[str, float]] = {}
    for name, times in operation.workers.items():
        for worker, time in times.items():
            by_worker.setdefault(worker, {})[name] = time
    workers: dict[str, dict[str, float]] = {}
    for worker, times in by_worker.items():
        for machine, time in spread(times, groups).items():
            workers.setdefault(machine, {})[worker] = time
    plain = spread({name: time for name, time in operation.items() if name not in operation.workers}, groups)
    for machine in sorted((plain.keys() & workers.keys()) - operation.keys()):
        raise InputError(f"{machine} is in two groups, and only one has times by worker. Give it times of its own")
    is_plain = operation.keys() - operation.workers.keys()
    return Operation(plain, workers={machine: own for machine, own in workers.items() if machine not in is_plain})
