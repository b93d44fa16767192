"""How today's staff differs from the one that the old plan was made for."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from fjsp.model.live.basis import Basis, duties_in
from fjsp.model.news import News
from fjsp.model.schedule import SETUP, WORK, Entry, Schedule
from fjsp.model.shop import Shop


def workers_in(plan: Schedule, basis: Basis | None) -> list[str]:
    """A plan that does not hold its tables knows only those who have a row."""
    return list(dict.fromkeys([*(basis.staff if basis else ()), *(row.worker for row in plan.entries if row.worker)]))


def able_to_do(shop: Shop, row: Entry) -> Sequence[str]:
    """Empty if the work or set-up needs nobody."""
    crew = shop.crew(row[:2], row.machine)
    return crew.setters if row.status == SETUP else crew.operators


def may_go_on(shop: Shop, machine: str, worker: str) -> bool:
    """Whether what has begun can keep its worker. As with a machine, it does so though the worker has other duties."""
    return worker in shop.workers and shop.calendar(machine, worker).weekly_work > 0


def misstaffed(shop: Shop, plan: Schedule, now: float) -> list[Entry]:
    """The rows that have not ended, and that lack a worker or have one who does not do that work today."""
    rows = (row for row in plan.having(*WORK, SETUP) if row.end > now and (row.worker or shop.workers))
    known = (row for row in rows if 0 < row.operation <= len(shop.jobs.get(row.job, ())) and row.machine in shop.hours)
    return [row for row in known if row.worker not in (able_to_do(shop, row) or [""])]


def with_staff_news(news: News, shop: Shop, plan: Schedule, basis: Basis | None) -> News:
    then = workers_in(plan, basis)
    gone = [worker for worker in then if worker not in shop.workers]
    if basis:
        new = [worker for worker in shop.workers if worker not in basis.staff]
        others = [worker for worker, duties in duties_in(shop).items() if basis.staff.get(worker, duties) != duties]
    else:
        rows = misstaffed(shop, plan, news.time)
        needed = {worker for row in rows if not row.worker for worker in able_to_do(shop, row)}
        new = [worker for worker in shop.workers if worker in needed and worker not in then]
        named = {row.worker for row in rows} | needed.difference(new)
        others = [worker for worker in shop.workers if worker in named]
    return replace(news, new_workers=tuple(new), gone_workers=tuple(gone), other_duties=tuple(others))


def without_gone_workers(shop: Shop, rows: Iterable[Entry]) -> Iterator[Entry]:
    """A schedule names only those whom its tables have. What the others did stands without a name."""
    workers = {"", *shop.workers}
    return (row if row.worker in workers else row.with_worker("") for row in rows)
