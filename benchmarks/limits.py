"""How long it takes to refuse input that is just past each limit.

python -m benchmarks.limits
"""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from time import perf_counter

import fjsp
from fjsp.io.tables.xlsx import write_xlsx
from fjsp.model import limits


def oversized() -> Iterator[tuple[str, str | list[list[object]]]]:
    operations, long = limits.OPERATIONS + 1, "job,operation,machine,time\n"
    machines = ",".join(f"M{m}" for m in range(100))
    yield "file.csv", "x" * (limits.FILE_BYTES + 1)
    yield "machines.csv", "job,operation," + ",".join(f"M{m}" for m in range(limits.MACHINES + 1)) + "\nJ,1,1\n"
    yield "operations.csv", "job,operation,A\n" + "".join(f"J,{n + 1},5\n" for n in range(operations))
    yield "operations_long.csv", long + "".join(f"J,{n + 1},M{m},5\n" for n in range(operations) for m in range(19))
    yield "options.csv", f"job,operation,{machines}\n" + "".join(f"J,{n + 1}{',5' * 100}\n" for n in range(20_001))
    yield "options_long.csv", long + "".join(f"J,{n + 1},M{m},5\n" for n in range(20_001) for m in range(100))
    job = "1 100 " + " ".join(f"{m} 5" for m in range(100)) + "\n"
    yield "options.fjs", "20001 100\n" + job * 20_001
    yield "operations.xlsx", [["job", "operation", "A", "B"], *(["J", n + 1, 5, 6] for n in range(operations))]
    options = (["J", n + 1, f"M{m}", 5] for n in range(operations) for m in range(5))
    yield "operations_long.xlsx", [["job", "operation", "machine", "time"], *options]


def main(folder: Path) -> None:
    for name, content in oversized():
        path = folder / name
        if isinstance(content, str):
            path.write_text(content)
        else:
            write_xlsx(path, {"shop": content})
        started = perf_counter()
        try:
            fjsp.read_shop(path)
            outcome = "accepted"
        except fjsp.InputError as error:
            outcome = str(error).split(": ", 1)[1]
        print(f"{name:22}{perf_counter() - started:6.2f} s  {outcome}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
