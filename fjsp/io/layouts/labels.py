"""The order of a job's operations, from labels such as 1, Op 1, O11 and O1,1."""

import re
from collections.abc import Mapping

from fjsp.io.tables.words import fold
from fjsp.model.errors import InputError

_LABEL = re.compile(
    r"(?P<word>o|op|oper|operation|step|工序|第)?[\s._#{(-]*"
    r"((?P<job>[0-9]{1,9})[\s,._-]+(?=0*[1-9]))?(?P<digits>[0-9]{1,12})([.,]0+)?[})]?(道|道工序)?"
)


def parse_label(label: str) -> str:
    """The label's digits, behind an "o" if they may begin with the job's number."""
    if label.isascii() and label.isdigit() and len(label) <= 12:
        return str(int(label))
    if not (found := _LABEL.fullmatch(fold(label[:60]))):
        cause = f"{label[:60]!r} is not an operation number" if label else "the operation is missing"
        raise InputError(f"{cause}. Write it like 1, Op 1 or O11")
    joined = found["word"] == "o" and not found["job"]
    return f"o{found['digits']}" if joined else str(int(found["digits"]))


def in_order(job: str, places: Mapping[str, str]) -> list[str]:
    """A job's parsed labels, first to last. They must count 1, 2, 3 or 10, 20, 30, so a lost row is noticed."""
    labels = sorted(places, key=lambda label: int(label.lstrip("o")))
    digits, counts = [label.lstrip("o") for label in labels], range(1, len(labels) + 1)
    stem = digits[0][:-1]  # the job's number, if the first label is like O11 or 401
    own = "".join(re.findall("[0-9]+", job))
    readings = [[str(n) for n in counts], [str(10 * n) for n in counts], [f"{n:02}" for n in counts]]
    if labels[0].startswith("o") or (own and stem in (own, own + "0")):
        readings += [[f"{stem}{n}" for n in counts], [f"{stem[:-1]}{n:02}" for n in counts]]
    if digits in readings:
        return labels
    agreed = max(next(i for i, (a, b) in enumerate(zip(digits, r, strict=True)) if a != b) for r in readings)
    raise InputError(
        f"{places[labels[agreed]]}: job {job} has no operation {agreed + 1}, yet this one is numbered "
        f"{digits[agreed]}. Operations count 1, 2, 3… within a job. Is a row or a job's name missing?"
    )
