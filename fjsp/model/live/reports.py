"""The rows of `progress`, each found in its job's routing and held against the others."""

from collections.abc import Container, Iterator, Mapping
from dataclasses import replace

from fjsp.model.errors import InputError, located, suggestion, warn
from fjsp.model.jobs import Job
from fjsp.model.progress import IS_DONE, IS_OPEN, IS_RUNNING, Progress
from fjsp.model.prose import first_few
from fjsp.model.shop import Shop
from fjsp.model.time import text

Reports = dict[str, dict[int, Progress]]  # by job, and by the operation's place in it. Each has a status


def name_of(shop: Shop, job: str, number: int) -> str:
    return f"{job} operation {shop.routes[job].label(number)}"


def reports_in(shop: Shop, now: float, gone: Container[str]) -> tuple[Reports, list[Progress]]:
    """Also the rows of jobs and operations that have left the tables. `gone` names those jobs that the plan had."""
    found: Reports = {}
    strays, spelled = [], {job.casefold(): job for job in shop.jobs}
    for report in shop.progress:
        job = report.job if report.job in shop.jobs else spelled.get(report.job.casefold())
        with located(report.place):
            number = _place_in(shop.routes[job], report) if job else None
            if job is None or number is None:
                strays.append(_stray(shop, report, job, gone))
                found |= {job: {}} if job and job not in found else {}
                continue
            report = _with_status(shop, replace(report, job=job, operation=shop.routes[job].label(number)), number)
            _check_alone(shop, report, now)
            if (other := found.setdefault(job, {}).setdefault(number, report)) != report:
                raise InputError(f"{name_of(shop, job, number)} has another report{where(other)}")
    unfinished = (report for report in strays if report.status != IS_DONE)
    if lost := list(dict.fromkeys(report.job for report in unfinished if report.done or report.status == IS_RUNNING)):
        warn(f"work on {first_few(lost, 8)} is reported, but is not planned, as the tables no longer have that")
    for job, own in found.items():
        own |= _before_pieces(shop, job, own)
    passed = [name for job, own in found.items() for name in _passed(shop, job, own)]
    if passed:
        warn(f"reported open, but taken as done, since a later operation is done or running: {first_few(passed, 8)}")
    return found, strays


def _place_in(job: Job, report: Progress) -> int | None:
    wanted = str(report.operation).casefold()
    for names in ([job.label(n) for n in range(1, len(job) + 1)], [op.name or "" for op in job]):
        places = [place for place, name in enumerate(names, 1) if name.casefold() == wanted]
        if places[1:]:
            raise InputError(f"{report.job} has several operations {report.operation!r}. Give the routing's number")
        if places:
            return places[0]
    return None


def _stray(shop: Shop, report: Progress, job: str | None, gone: Container[str]) -> Progress:
    """Only finished work may be missing from the tables, or else a slip in a name would go unseen."""
    is_done = report.status == IS_DONE or (report.status is None and report.end is not None)
    if job is None and not (is_done or report.job in gone):
        raise InputError(f"unknown job {report.job!r}. {suggestion(report.job, shop.jobs)}")
    if job is not None and not is_done:
        labels = [shop.routes[job].label(number) for number in range(1, len(shop.jobs[job]) + 1)]
        raise InputError(f"{job} has no operation {report.operation!r}. Its routing has {first_few(labels, 12)}")
    return replace(report, job=job or report.job, status=IS_DONE if is_done else report.status)


def _with_status(shop: Shop, report: Progress, number: int) -> Progress:
    """A row with none keeps that, if it only says that nothing is done."""
    job, status, done = shop.routes[report.job], report.status, report.done or 0
    if status != IS_DONE and done > job.quantity:
        if job.quantity == 1:
            raise InputError(f"{text(done)} pieces are done, but {report.job} has no quantity. Give it one")
        name = name_of(shop, report.job, number)
        warn(f"{report.place}: {name} has {text(done)} pieces done, of {text(job.quantity)}".removeprefix(": "))
    if status == IS_OPEN and report.remaining == 0:  # as systems write it for work that they have not timed
        report = replace(report, remaining=None)
    if status in (None, IS_OPEN) and done >= job.quantity:
        status = IS_DONE
    elif status is None and (report.end is not None or report.remaining == 0):
        status = IS_OPEN if done or report.remaining else IS_DONE
    elif status is None and report.start is not None:
        status = IS_RUNNING
    return replace(report, status=status)


def _check_alone(shop: Shop, report: Progress, now: float) -> None:
    name, when = f"{report.job} operation {report.operation}", shop.clock.text
    if report.machine is not None and report.machine not in shop.machines:
        raise InputError(f"unknown machine {report.machine!r}. {suggestion(report.machine, shop.machines)}")
    is_running = report.status == IS_RUNNING
    if report.worker not in (None, *shop.workers) and report.status != IS_DONE:  # finished work needs no worker
        known = suggestion(str(report.worker), shop.workers) if shop.workers else "The shop has no workers"
        raise InputError(f"unknown worker {report.worker!r}. {known}")
    for verb, time in (("starts", report.start), ("ends", None if is_running else report.end)):
        if time is not None and time > now:
            raise InputError(
                f"{name} {verb} at {when(time)}, after the moment of this plan, {when(now)}. "
                "Report only what has happened, or give a later moment with --now"
            )
    if is_running and report.end is not None and report.end <= now:
        raise InputError(f"{name} is running, but has ended at {when(report.end)}")


def operations_over(route: Job, reports: Mapping[int, Progress]) -> set[int]:
    """Those that are done, and all before one that is done or running."""
    awaited = (place for number, each in reports.items() if each.status == IS_RUNNING for place in route.before(number))
    return route.with_all_before([*awaited, *(number for number, each in reports.items() if each.status == IS_DONE)])


def add_needed_parts(shop: Shop, reports: Reports) -> list[str]:
    """A job with no row is complete if work that needs it has begun. Returns those jobs."""
    added = []
    for job, route in reversed(list(shop.routes.items())) if shop.has_assemblies else ():
        own = reports.get(job, {})
        begun = operations_over(route, own) | {number for number in own if own[number].status == IS_RUNNING}
        for part in (part for number in begun for part in route[number - 1].needs):
            if part in shop.jobs and part not in reports:
                reports[part] = {
                    n: Progress(part, shop.routes[part].label(n), IS_DONE) for n in shop.routes[part].lasts
                }
                added.append(part)
    return added


def _before_pieces(shop: Shop, job: str, own: dict[int, Progress]) -> dict[int, Progress]:
    """A lot moves on as a whole. So the work before one with pieces done is done, unless a row says otherwise."""
    route, found = shop.routes[job], dict[int, Progress]()
    for number in (number for number, report in own.items() if report.done):
        before = route.before(number)
        if all(own[place].status == IS_DONE for place in route.with_all_before(before) if place in own):
            found |= {place: Progress(job, route.label(place), IS_DONE) for place in before if place not in own}
    return found


def _passed(shop: Shop, job: str, own: dict[int, Progress]) -> Iterator[str]:
    """The open operations that count as done. If pieces of one may be lost that way, it is a question."""
    route = shop.routes[job]
    over = operations_over(route, own)
    for number, report in own.items():
        if number not in over or report.status == IS_DONE:
            continue
        begun = (later for later, each in own.items() if each.status in (IS_DONE, IS_RUNNING))
        last = max(later for later in begun if number in route.with_all_before([later]))
        if report.status == IS_RUNNING or report.done:
            with located(report.place):
                raise InputError(
                    f"{name_of(shop, job, number)} is not finished, but {name_of(shop, job, last)} is "
                    f"{own[last].status}{where(own[last])}. A lot moves on as a whole. Report the first as done, "
                    "or the second as open, with its pieces"
                )
        if report.status == IS_OPEN:
            yield name_of(shop, job, number)


def where(report: Progress) -> str:
    return f" ({report.place})" if report.place else ""
