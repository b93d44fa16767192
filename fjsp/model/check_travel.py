"""The part of the check for when a part reaches its machine. Waits and travel run on the clock."""

from collections.abc import Iterator, Sequence

from fjsp.model.check_order import Order
from fjsp.model.check_plant import Breach
from fjsp.model.schedule import DONE, INTERRUPTED, ORDERED, PROGRESS, Entry, Tally
from fjsp.model.shop import Shop
from fjsp.model.time import ticks


def travel_breaches(shop: Shop, order: Order, work: Sequence[Entry], marks: Sequence[Entry]) -> Iterator[Breach]:
    """Of one job's attempts, in order. A start before a part has even left is another rule's fault."""
    firsts = {row.operation: row for row in reversed(work)}
    paused = {number: origin for number, row in firsts.items() if (origin := _paused(order, row, marks))}
    origin = next((mark for mark in marks if mark.status == DONE and not mark.operation), None)
    for number, row in reversed(firsts.items()):
        if number in paused:
            yield from _after_interruption(shop, paused[number], row)
        elif shop.routes[row.job].before(number):
            continue
        elif origin and (origin.machine or origin.terms):
            yield from _after_operation(shop, origin, row)
        else:
            yield from _on_the_way_in(shop, row, marks)
    for before, row in order.pairs(work):
        if before[:2] == row[:2] and before.status == INTERRUPTED:
            yield from _after_interruption(shop, before, row)
        elif before[:2] != row[:2] and before.status != INTERRUPTED and row.operation not in paused:
            yield from _after_operation(shop, before, row)


def _paused(order: Order, first: Entry, marks: Sequence[Entry]) -> Entry | None:
    """What stands for the attempts before an operation's first row, if pieces were made on a known machine."""
    for tally in (Tally.of(mark) for mark in marks if mark.status == PROGRESS and mark.operation == first.operation):
        if tally.machine and tally.time <= first.start and not order.waits_for_a_row(first[:2]):
            return first._replace(machine=tally.machine, start=tally.time, end=tally.time, status=INTERRUPTED)
    return None


def _on_the_way_in(shop: Shop, row: Entry, marks: Sequence[Entry]) -> Iterator[Breach]:
    release = shop.routes[row.job].release
    arrivals = [mark.start for mark in marks if mark.status == ORDERED and mark.operation == 1]
    origins = [mark.end for mark in marks if mark.status == DONE and not mark.operation]  # it may be negative
    left = max(filter(None, [release, *arrivals, *origins]), default=0.0)
    travel = shop.travel_times.get(("", row.machine), 0)
    if _is_early(row, left, travel):
        cause = "its release" if left == release else "its order arrives"
        needs = f"{shop.clock.length(travel)} of travel to {row.machine}"
        yield _breach(shop, row, needs, cause, left)


def _after_interruption(shop: Shop, before: Entry, row: Entry) -> Iterator[Breach]:
    """There is no wait, and a part that stays on its machine does not travel."""
    travel = shop.travel_times.get((before.machine, row.machine), 0)
    if row.machine != before.machine and _is_early(row, before.end, travel):
        yield _breach(shop, row, _way(shop, before, row, travel), "it is interrupted", before.end)


def _after_operation(shop: Shop, before: Entry, row: Entry) -> Iterator[Breach]:
    wait = shop.routes[before.job][before.operation - 1].wait if before.operation else before.terms.get("wait", 0)
    travel = shop.travel_times.get((before.machine, row.machine), 0)
    if _is_early(row, before.end, wait, travel):
        needs = [f"a wait of {shop.clock.length(wait)}"] if wait else []
        needs += [_way(shop, before, row, travel)] if travel else []
        yield _breach(
            shop,
            row,
            " and ".join(needs),
            f"{before.name} ends" if before.operation else "the work before it ends",
            before.end,
        )


def _is_early(row: Entry, left: float, *delays: float) -> bool:
    return 0 <= ticks(row.start) - ticks(left) < sum(map(ticks, delays))


def _way(shop: Shop, before: Entry, row: Entry, travel: float) -> str:
    return f"{shop.clock.length(travel)} of travel from {before.machine} to {row.machine}"


def _breach(shop: Shop, row: Entry, needs: str, cause: str, left: float) -> Breach:
    when = shop.clock.text
    return row, f"{row.name} starts at {when(row.start)}, but needs {needs} after {cause} at {when(left)}"
