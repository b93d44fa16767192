"""Write any shop as a clean workbook, CSV or classic file, and warn of what that cannot hold."""

import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from fjsp.io.layouts.after import NONE
from fjsp.io.layouts.classic import classic_text
from fjsp.io.layouts.crews import can_hold, crews_text
from fjsp.io.layouts.labels import shared_number
from fjsp.io.plant.writing import detail_titles, plant_sheets, stated_terms
from fjsp.io.shop_files import read_shop
from fjsp.io.staging import replacing
from fjsp.io.tables.titles import AFTER, NEEDS
from fjsp.io.tables.writing import guard, write_csv
from fjsp.io.tables.xlsx import write_xlsx
from fjsp.io.template import power_rows, shop_rows
from fjsp.model import limits
from fjsp.model.errors import InputError, warn
from fjsp.model.jobs import Job, Operation, Terms
from fjsp.model.prose import first_few, joined
from fjsp.model.shop import Shop

SUFFIXES = (".xlsx", ".csv", ".fjs", ".txt")
_WIDE_CELLS = limits.CELLS // 10  # with more, most of a wide table is empty, and it is slow to open
_TITLES = {"name": "operation name", "per_piece": "run time unit"}


def write_shop(path: Path, shop: Shop) -> None:
    suffix = path.suffix.lower()
    if suffix != ".xlsx":
        shop = _without_tables(path, shop, keep_fields=suffix == ".csv")
    with replacing(path) as scratch:
        if suffix in (".fjs", ".txt"):
            layout, text = ("workers", crews_text) if can_hold(shop) else ("classic", classic_text)
            scratch.write_text(text(shop), encoding="utf-8", newline="\n")
            _report_classic(path, shop, read_shop(scratch, layout=layout))
        else:
            _write_table(path, scratch, shop)


def _without_tables(path: Path, shop: Shop, keep_fields: bool) -> Shop:
    """What a file of one table can hold."""
    if shop.power:
        warn(f"{path}: cannot hold the machines' powers. A workbook can")
    lost = [name for name in plant_sheets(shop) if not (keep_fields and name == "jobs")]
    if "machines" in lost:
        held = {"groups": shop.groups, "suppliers": shop.suppliers, "speeds": shop.speeds}
        lost[lost.index("machines")] = f"machines ({joined(name for name, some in held.items() if some)})"
    fields = [] if keep_fields else _operation_fields(shop)
    lost += ["set-ups and families"] * bool({"setup", "family"} & set(fields)) + ["waits"] * ("wait" in fields)
    lost += ["assemblies (`after` and `needs`)"] * (shop.has_assemblies and not keep_fields)
    lost += ["times by worker"] * ("workers" in fields and not can_hold(shop))
    if lost:
        warn(f"{path}: cannot hold the plant's {joined(lost)}. A workbook can")
    return Shop(shop.jobs, shop.machines, details=shop.details)


def _operation_fields(shop: Shop) -> list[str]:
    operations = [op for job in shop.nominal_routes.values() for op in job]
    names = ("setup", "family", "wait", "name", "per_piece", NEEDS, "workers")
    fields = [name for name in names if any(getattr(op, name) for op in operations)]
    fields += ["name"] * (
        "name" not in fields and any(op.label != shared_number(op.label) for op in operations if op.label)
    )
    return fields + [AFTER] * any(map(_needs_after, shop.nominal_routes.values()))


def _needs_after(job: Job) -> bool:
    """The reader sorts operations by their numbers, so a chain in another order has to be spelled out too."""
    numbers = [int(op.label) for op in job if op.label and op.label.isdecimal()]
    return not job.is_chain or (len(numbers) == len(job) and numbers != sorted(numbers))


def _report_classic(path: Path, shop: Shop, written: Shop) -> None:
    for kind in ("jobs", "machines", *["workers"] * bool(written.workers)):
        names, numbers = getattr(shop, kind), getattr(written, kind)
        if renamed := [f"{name} is {number}" for name, number in zip(names, numbers, strict=True) if name != number]:
            shown = first_few(renamed, 5)
            warn(f"{path}: cannot hold names, so the {kind} are numbered in order: {shown}")
    if any(op.label or op.name for job in shop.nominal_routes.values() for op in job):
        warn(f"{path}: cannot hold the operations' own numbers and names")
    if any(time % 1 for job in shop.jobs.values() for times in job for time in times.values()):
        warn(f"{path}: has decimal times, which most other programs for this format do not read")


def _write_table(path: Path, scratch: Path, shop: Shop) -> None:
    """Wide, as the template is. Long where only that reads back the same with no option."""
    wide = shop.operation_count * len(shop.machines) <= _WIDE_CELLS and not _operation_fields(shop)
    terms = scratch.suffix.lower() == ".csv" and "jobs" in plant_sheets(shop)
    long = partial(_long_rows, terms=terms)
    layouts: dict[str, Callable] = {"wide": _wide_rows, "long": long} if wide and not terms else {"long": long}
    for rows in layouts.values():
        _save(scratch, rows(shop), shop)
        if _reads_back(scratch, shop):
            return
    layout = next(iter(layouts))
    _save(scratch, layouts[layout](shop), shop)
    if scratch.suffix.lower() == ".csv" and (
        marked := [n for n in (*shop.jobs, *shop.machines, *shop.workers) if guard(n) != n]
    ):
        warn(f"{path}: names such as {marked[0]!r} get a leading apostrophe, so that no spreadsheet runs them")
    elif _reads_back(scratch, shop, layout):
        warn(f"{path}: to read it, pass --layout {layout} --cannot-run none")
    else:
        warn(f"{path}: does not read back the same, as it cannot hold unused machines or some of the names")


def _wide_rows(shop: Shop) -> list[Sequence[object]]:
    header, *rows = shop_rows(shop)
    labels = (_label(job, number) for job in shop.nominal_routes.values() for number in range(1, len(job) + 1))
    return [header, *((row[0], label, *row[2:]) for row, label in zip(rows, labels, strict=True))]


def _label(job: Job, number: int) -> int | str:
    label = shared_number(job.label(number))
    return int(label) if label.isdecimal() and str(int(label)) == label else label


def _name(operation: Operation) -> str | None:
    """Operations that share a number are told apart by the words in their labels."""
    label = operation.label or ""
    return label.partition(" ")[2][1:-1] if shared_number(label) != label else operation.name


def _long_rows(shop: Shop, terms: bool = False) -> list[Sequence[object]]:
    """With a column for each field that is used. The jobs' `terms` may stand here, or in a table of their own."""
    stated = {name: stated_terms(job) if terms else {} for name, job in shop.nominal_routes.items()}
    of_jobs = [field for field in Terms._fields if any(field in given for given in stated.values())]
    used, by_the_piece = _operation_fields(shop), {op.per_piece for job in shop.nominal_routes.values() for op in job}
    is_numbered = any(map(str.isdecimal, shop.workers))
    crew = ["worker id" if is_numbered else "worker"] * ("workers" in used)  # a bare number might count heads
    used = [field for field in used if field != "workers"]
    fields = [_TITLES.get(field, field) for field in used if field != "per_piece" or len(by_the_piece) > 1]
    fields = list(dict.fromkeys([*fields, *of_jobs]))
    titles = detail_titles(shop) if terms else []
    time_title = "time per piece" if all(by_the_piece) else "time"
    rows: list[Sequence[object]] = [("job", "operation", "machine", *crew, time_title, *fields, *titles)]
    for name, job in shop.nominal_routes.items():
        details = [shop.details.get(name, {}).get(title) for title in titles]
        is_linked = _needs_after(job)
        for number, op in enumerate(job, 1):
            family = shop.family(name, number) if any(step.family for step in job) else job.family if terms else None
            values = stated[name] | {"family": family, "wait": op.wait or None, _TITLES["name"]: _name(op)}
            values[AFTER] = (";".join(map(job.label, job.before(number))) or NONE) if is_linked else None
            values[NEEDS] = ";".join(op.needs) or None
            values[_TITLES["per_piece"]] = "per piece" if op.per_piece else "per lot"
            for machine, worker in ((m, worker) for m in op for worker in op.workers.get(m, ["none"])):
                values["setup"], time = op.setup_on(machine), op.time_on(machine, worker)
                option = (machine, *[worker] * len(crew), time / job.quantity if op.per_piece else time)
                rows.append((name, _label(job, number), *option, *map(values.get, fields), *details))
    return rows


def _save(path: Path, rows: list[Sequence[object]], shop: Shop) -> None:
    if path.suffix.lower() == ".csv":
        write_csv(path, rows)
    else:
        write_xlsx(path, {"shop": rows} | plant_sheets(shop) | ({"power": _power_rows(shop)} if shop.power else {}))


def _power_rows(shop: Shop) -> list[Sequence[object]]:
    (machine, *powers), *rows = power_rows(shop)
    return [(machine, *(f"{title} ({shop.power_unit})" if shop.power_unit else title for title in powers)), *rows]


def _reads_back(path: Path, shop: Shop, layout: str | None = None) -> bool:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            read = read_shop(path, layout=layout, cannot_run="none" if layout else None)
        except InputError:
            return False
    return _meaning(read) == _meaning(shop)


def _meaning(shop: Shop) -> tuple[object, ...]:
    """A family means the same whether it stands on the job or on each operation."""
    linked = {name: job for name, job in shop.nominal_routes.items() if _needs_after(job)}
    links = {
        (j, job.label(n), job.label(m))
        for j, job in linked.items()
        for n in range(1, len(job) + 1)
        for m in job.before(n)
    }
    steps = {
        (j, job.label(n) if j in linked else n): (
            dict(op),
            op.setup,
            op.wait,
            op.per_piece,
            shop.family(j, n),
            op.needs,
            op.workers,
        )
        for j, job in shop.nominal_routes.items()
        for n, op in enumerate(job, 1)
    }
    terms = {name: job.terms[:4] for name, job in shop.nominal_routes.items()}
    plant = shop.power, shop.travel_times, set(shop.suppliers), shop.progress, set(shop.staff)
    return steps, links, terms, set(shop.machines), *plant
