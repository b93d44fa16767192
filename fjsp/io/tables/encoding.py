"""From a file's bytes to text."""

import codecs
import re
from pathlib import Path

from fjsp.io.tables import code_pages
from fjsp.model import limits
from fjsp.model.errors import InputError, warn

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1) if path.stat().st_size <= limits.FILE_BYTES else None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', error)}") from None
    if data is None or len(data) > limits.FILE_BYTES:
        raise InputError(f"{path}: the file is too large: the limit is {limits.FILE_BYTES // 10**6} MB")
    return data


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """A BOM decides, then `encoding`, then the bytes. A legacy code page is reported, never silent."""
    encoding = next((found for bom, found in _BOMS if data.startswith(bom)), encoding or _without_bom(data))
    try:
        text = data.decode(encoding) if encoding else _legacy(data, name)
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{name}, line {line}: the text is not {encoding}. Save it as UTF-8, or pass --encoding"
        ) from None
    if "\0" in text:
        raise InputError(f"{name}: this is not a text file or an .xlsx workbook")
    return text.lstrip("\ufeff").rstrip("\x1a")


def _without_bom(data: bytes) -> str | None:
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if even + odd > len(data[:4096]) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    # UTF-8 with a stray byte is still UTF-8, and gets an error at that byte. As a code page it would be garbled.
    text = data.decode("utf-8", "surrogateescape")
    faults = len(data) - len(text.encode("utf-8", "ignore"))
    return "utf-8" if len(text) - len(text.encode("ascii", "ignore")) >= 4 * faults else None


def _legacy(data: bytes, name: str) -> str:
    if b"\0" in data:
        return "\0"
    found = code_pages.readings(data)
    pages = code_pages.likely(found)
    if len(pages) != 1:
        ways = "; ".join(f"--encoding {page} gives {found[page][:24]!r}" for page in pages or found)
        remedy = (
            f"Save it as UTF-8, or pass the one that is right: {ways}"
            if ways
            else "Save it as UTF-8, or pass --encoding"
        )
        raise InputError(f"{name}: the text is not Unicode, and its code page is unclear. {remedy}")
    if word := next((word for word in found[pages[0]].split() if re.search(r"[^\W\x00-\x7f]", word)), None):
        warn(f"{name}: read as {code_pages.NAMES[pages[0]]}, which gives {word[:24]!r}. If wrong, pass --encoding")
    return data.decode(pages[0])
