"""A straightforward gap-insertion decoder in plain Python: the yardstick for speed, and an oracle in the tests."""

from collections.abc import Sequence

Options = Sequence[tuple[str, float]]  # an operation's eligible machines, each with its time


def plain_decode(
    jobs: Sequence[Sequence[Options]], genes: Sequence[int], sequence: Sequence[int]
) -> dict[tuple[int, int], tuple[str, float, float]]:
    """The machine, start and end of each operation, by job and operation counted from 0."""
    first = [sum(len(job) for job in jobs[:number]) for number in range(len(jobs))]
    done, ready = [0] * len(jobs), [0.0] * len(jobs)
    busy: dict[str, list[tuple[float, float]]] = {}
    placed = {}
    for job in sequence:
        operation = done[job]
        machine, time = jobs[job][operation][genes[first[job] + operation]]
        intervals = busy.setdefault(machine, [])
        start, position = ready[job], len(intervals)
        for index, (begins, ends) in enumerate(intervals):
            if start + time <= begins:
                position = index
                break
            start = max(start, ends)
        intervals.insert(position, (start, start + time))
        placed[job, operation] = (machine, start, start + time)
        done[job], ready[job] = operation + 1, start + time
    return placed
