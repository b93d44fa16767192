"""Reading what a workbook stores by a code, such as `_x000D_`, or `_x005F_` for the `_` of text that looks so."""

import io
import re
from typing import Any

from openpyxl.reader.strings import read_string_table
from openpyxl.xml.constants import SHARED_STRINGS

from fjsp.io.tables.sheet import cell_text
from fjsp.io.tables.words import single_spaced

_STORED = re.compile("_x(005F|000[9AD])_", re.IGNORECASE)  # other codes are text that some program did not escape


def shared_strings(reader: Any) -> list[str]:
    """As they are stored. openpyxl drops every `x005F_`, so each is given another to lose."""
    if (part := reader.package.find(SHARED_STRINGS)) is None:
        return []
    xml = reader.archive.read(part.PartName[1:])
    return read_string_table(io.BytesIO(xml.replace(b"x005F_", b"xx005F_005F_")))


def stored_text(value: object) -> str:
    """`cell_text`, for a workbook's cell."""
    if isinstance(value, str) and "_x" in value:
        return single_spaced(_STORED.sub(lambda found: chr(int(found[1], 16)), value))
    return cell_text(value)
