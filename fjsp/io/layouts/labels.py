"""Operations' labels, such as 1, Op 1, O11 and O1,1: their order within a job, and the job that they may hold."""

import re
from collections import Counter
from collections.abc import Sequence

from fjsp.io.tables.words import fold
from fjsp.model.errors import InputError

_LABEL = re.compile(
    r"(?P<word>o|op|oper|operation|step|工序|第)?[\s._#{(-]*"
    r"((?P<job>[0-9]{1,9})[\s,._-]+(?=0*[1-9]))?(?P<digits>[0-9]{1,12})([.,]0+)?[})]?(道|道工序)?"
)
_PARTED = re.compile(r"(?:o|op|j|job)[\s._{(]*([0-9]{1,9})(?:[\s,._-]*(?:op|o)|[\s,._-])[\s._]*([0-9]{1,9})[})]?")
_JOINED = re.compile(r"(?:o[\s_{]*(?=[0-9]{2})|j(?=[0-9]{4}))([0-9]{2,12})\}?")  # J12 is a job, and j0102 an operation


def is_label(label: str) -> bool:
    return _LABEL.fullmatch(fold(label[:60])) is not None


def parse_label(label: str) -> str:
    """The label's digits, behind an "o" if they may begin with the job's number."""
    if label.isascii() and label.isdigit() and len(label) <= 12:
        return str(int(label))
    if not (found := _LABEL.fullmatch(fold(label[:60]))):
        cause = f"{label[:60]!r} is not an operation number" if label else "the operation is missing"
        raise InputError(f"{cause}. Write it like 1, Op 1 or O11")
    joined = found["word"] == "o" and not found["job"]
    return f"o{found['digits']}" if joined else str(int(found["digits"]))


def job_part(label: str) -> str | None:
    """The 3 of O3,1 or of 3.1."""
    return None if label.isdigit() or not (found := _LABEL.fullmatch(fold(label[:60]))) else found["job"]


def is_regular(job: str, labels: Sequence[str]) -> bool:
    """Whether sorted, parsed labels count 1, 2, 3 or 10, 20, 30, from 0 or not, perhaps behind the job's number."""
    digits, own = [label.lstrip("o") for label in labels], "".join(re.findall("[0-9]+", job))
    stem, readings = digits[0][:-1], []  # the job's number, if the first label is like O11 or 401
    for counts in (range(1, len(labels) + 1), range(len(labels))):
        readings += [[str(n) for n in counts], [str(10 * n) for n in counts], [f"{n:02}" for n in counts]]
        if labels[0].startswith("o") or (own and stem in (own, own + "0")):
            readings += [[f"{stem}{n}" for n in counts], [f"{stem[:-1]}{n:02}" for n in counts]]
    return digits in readings


def own_numbers(job: str, labels: Sequence[str]) -> list[str]:
    """Sorted, parsed labels as plain numbers, without the job's number that O11 begins with."""
    digits, own = [label.lstrip("o") for label in labels], "".join(re.findall("[0-9]+", job))
    if all(label.startswith("o") for label in labels):
        if own and all(re.fullmatch(f"{own}0?[1-9][0-9]*", each) for each in digits):
            digits = [each.removeprefix(own) for each in digits]
        elif is_regular(job, labels) and not is_regular("", digits):
            return [str(place) for place in range(1, len(labels) + 1)]
    return [str(int(each)) for each in digits]


def shared_number(label: str) -> str:
    """The 20 of "20 (Weld)", which runs beside other work of that number. Any other label is itself."""
    return found[1] if (found := re.fullmatch(r"([0-9]{1,12}) \(.*\)", label)) else label


def told_apart(names: Sequence[str]) -> list[str]:
    """A name that a job has twice becomes "Mill (1)" and "Mill (2)"."""
    counts, seen = Counter(map(fold, names)), Counter[str]()
    labels = []
    for name in names:
        seen[fold(name)] += 1
        labels.append(f"{name} ({seen[fold(name)]})" if counts[fold(name)] > 1 else str(name))
    return labels


def split_labels(cells: Sequence[str]) -> list[tuple[str, str]] | None:
    """Each row's job and operation, if every cell holds both. O111 may split two ways, and the counting decides."""
    labels = list(dict.fromkeys(cell[:60] for cell in cells))
    if all(parted := [_PARTED.fullmatch(label) for label in labels]):
        splits = [[(int(found[1]), int(found[2])) for found in parted if found]]
    elif all(joined := [_JOINED.fullmatch(label) for label in labels]):
        digits = [found[1] for found in joined if found]
        ways = [
            [(int(d[:-size]), int(d[-size:])) for d in digits] for size in (1, 2, 3) if min(map(len, digits)) > size
        ]
        splits = [way for way in (*ways, _in_turn(digits)) if way and _counts(way)]
        splits = [way for way in splits if _counts([(0, job) for job in {job for job, _ in way}])] or splits
    else:
        return None
    if not splits or any(way != splits[0] for way in splits):
        raise InputError(
            f"labels such as {cells[-1].upper()!r} do not split into job and operation in one way. Write them like O1,1"
        )
    by_label = dict(zip(labels, splits[0], strict=True))
    return [(f"J{job}", str(operation)) for job, operation in (by_label[cell[:60]] for cell in cells)]


def _in_turn(digits: list[str]) -> list[tuple[int, int]]:
    """O19, O110, O21: each label is the next operation, or the next job's first."""
    split = [(1, 0)]
    for label in digits:
        job, operation = split[-1]
        split += [
            next((pair for pair in ((job, operation + 1), (job + 1, 1)) if f"{pair[0]}{pair[1]}" == label), (0, -1))
        ]
    return [] if (0, -1) in split else split[1:]


def _counts(pairs: list[tuple[int, int]]) -> bool:
    """Whether each job's operations count up from 1, or all from 0, with no gap."""
    first, known = min(operation for _, operation in pairs), set(pairs)
    return first <= 1 and len(known) == len(pairs) and all(n == first or (job, n - 1) in known for job, n in pairs)
