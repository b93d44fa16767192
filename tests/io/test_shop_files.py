import io
import warnings
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from fjsp import InputError, InputWarning, read_shop
from fjsp.model import limits
from tests.io.samples import CLASSIC, POWER, SHOP, WIDE

CHINESE = WIDE.replace("job,operation", "工件,工序")
SAME = {
    "wide": WIDE,
    "long": "job,operation,machine,time\nJ1,1,M2,2.5\nJ1,2,M2,3\nJ2,1,M1,3\nJ1,1,M1,4\n",
    "long, names once": "Job;Op;Machine;Time (min)\nJ1;1;M1;4\n;;M2;2,5\n;2;m2;3\nJ2;1;M1;3\n",
    "classic": CLASSIC,
    "bom": WIDE.encode("utf-8-sig"),
    "utf-16": WIDE.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": WIDE.encode("utf-16-be"),
    "windows-1252 dash": WIDE.replace("-", "—").encode("cp1252"),
    "semicolons": WIDE.replace(",", ";").replace(".", ","),
    "sep line": "sep=;\n" + WIDE.replace(",", ";"),
    "quoted decimal comma": WIDE.replace("2.5", '"2,5"'),
    "title and empty rows": "Times, week 3\n\n,,,\n" + WIDE.replace("\n", "\r\n\r\n"),
    "old mac": WIDE.replace("\n", "\r"),
    "case and spaces": " JOB , Operation ,M1 , M2\nJ1,1, 4,2.5\u00a0\n j1 ,2,-,3\nJ2,1,3,\n",
    "name once": WIDE.replace("J1,2", ",2"),
    "O11": "job,operation,M1,M2\nJ1,O11,4,2.5\n,O12,/,3\nJ2,O21,3,X\n",
    "Op 1": 'job,operation,M1,M2\nJ1,Op 2,inf,3\nJ1,op. 1,4,2.5\nJ2,"O2,1",3,x\n',
    "machines first": "M1,M2,operation,job\n4,2.5,1,J1\n-,3,2,J1\n3,,1,J2\n",
    "tens": WIDE.replace(",1,", ",10,").replace(",2,", ",20,"),
    "chinese": CHINESE,
    "two header rows": "工件,工序,加工时间/min,\n,,M1,M2\n" + WIDE.split("\n", 1)[1],
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", SAME)
def test_an_ordinary_file_gives_the_same_shop_as_a_clean_one(write, form):
    assert read_shop(write("shop.txt", SAME[form])) == SHOP


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (b"\x89PNG\0\0\0\r" + bytes(range(1, 200)), "not"),
        (b"PK\x03\x04broken", "not a readable .xlsx"),
        (WIDE.replace("J1", "äöüß").encode() + b"J\xeb,1,1,1", "line 5: the text is not utf-8"),
        ("job,operation,M1\n", "no jobs"),
        (WIDE.replace("job", "Auftrag").replace("J2", "J1"), "row 1: the header has no column job"),
        (WIDE.replace("2.5", "fast"), r"row 2, column D \(M2\): 'fast' is not a number"),
        (WIDE.replace("2.5", "-2"), "row 2, column D.*between 0"),
        (WIDE.replace("2.5", "1e99"), "row 2, column D.*between 0"),
        (WIDE.replace("2.5", "1:75"), "plain number or as h:mm"),
        (WIDE.replace("2.5", "2,5"), "row 2, column E.*decimal comma"),
        ("job;operation;A\nJ;1;1.250\n", "could be a decimal or a thousand"),
        (WIDE.replace("-,3", "-,-"), "row 3: no machine can run"),
        (WIDE.replace("J1,2", "J1,1"), "row 3, column B.*already, in row 2"),
        (WIDE.replace("J2,1", ",1"), "row 4.*already"),
        ("job,operation,A\nJ1,O11,1\n,O21,1\n", "row 3.*a job's name missing"),
        (WIDE.replace("M2", "m1"), "second column for machine"),
        (WIDE + "J3,,7,5\n", "row 5.*operation is missing"),
        ("job,operation,machine,time\nJ,1,A,1\nJ,1,A,2\n", "row 3, column C.*already"),
        ("job,operation,machine\nJ,1,A\n", "no column time"),
        (CLASSIC.replace("1 1 1 3", "1 1 3 3"), "line 3: machine 3 is outside"),
        (CLASSIC.replace("1 1 1 3", "2 1 1 3"), "line 3, operation 2: the line ends"),
        (CLASSIC.replace("1 1 1 3\n", ""), "ends after 1 of its 2 jobs"),
        ("999999999 5\n", "too many jobs"),
        ("1 999999999\n", "too many machines"),
        ("1 5\n999999999 1 1 1\n", "line 2: too many operations"),
    ],
)
def test_an_unclear_file_gets_its_place_and_cause(write, content, message):
    with pytest.raises(InputError, match=f"shop.txt.*{message}"):
        read_shop(write("shop.txt", content))


@pytest.mark.parametrize(
    ("rows", "message"),
    [("m1,2,0.5\nM2,3,1", None), ("M1,2,0.5", "no power is given for M2"), ("M1,2,0.5\nM1,2,1", "row 3.*already"),
     ("M1,2,0.5\nM3,3,1", "row 3, column A.*unknown machine"), ("M1,2,\nM2,3,1", "row 2, column C.*missing"),
     ("M1,2,-1\nM2,3,1", "row 2, column C.*idle power")],
)  # fmt: skip
def test_power_must_fit_the_shop(write, rows, message):
    files = write("shop.csv", WIDE), write("power.csv", f"machine,Processing power (kW),idle_power\n{rows}\n")
    if message is None:
        assert read_shop(*files).power == POWER
    else:
        with pytest.raises(InputError, match=f"power.csv.*{message}"):
            read_shop(*files)


def test_oversized_input_is_refused_before_it_is_read(tmp_path, write):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with zipfile.ZipFile(tmp_path / "huge.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * (limits.UNPACKED_BYTES + 1))
    write("long.csv", "job,operation,A\n" + "bad,row,?\n" * (limits.OPERATIONS + 100))
    for name, cause in {"huge.csv": "too large", "huge.xlsx": "unpacks to", "long.csv": "too many operations"}.items():
        with pytest.raises(InputError, match=cause):
            read_shop(tmp_path / name)


def valid_or_clear(path):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        try:
            assert read_shop(path).operation_count > 0
        except InputError as error:
            assert path.name in str(error)


PIECES = [
    *',;\t\n\r" -/.0O\0',
    "1e400",
    "9" * 400,
    "-0",
    "٣",
    "²",
    "job",
    "time",
    "machine",
    "工",
    "\ud7ff",
    "1,000",
    "nan",
]


@settings(max_examples=600)
@given(st.sampled_from([text for text in SAME.values() if isinstance(text, str)]), st.data())
def test_any_damaged_text_gives_a_valid_shop_or_a_clear_error(tmp_path_factory, text, data):
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, len(text)))
        text = (
            text[:at]
            + data.draw(st.sampled_from(PIECES) | st.text(max_size=3))
            + text[at + data.draw(st.integers(0, 3)) :]
        )
    path = tmp_path_factory.getbasetemp() / data.draw(st.sampled_from(["fuzz.txt", "fuzz.fjs", "fuzz.csv"]))
    path.write_bytes(text.encode(data.draw(st.sampled_from(["utf-8", "utf-16", "gbk"])), "replace"))
    valid_or_clear(path)


@given(st.binary(max_size=200))
def test_any_bytes_give_a_valid_shop_or_a_clear_error(tmp_path_factory, content):
    (path := tmp_path_factory.getbasetemp() / "fuzz.csv").write_bytes(content)
    valid_or_clear(path)


@given(
    st.lists(
        st.lists(st.none() | st.integers(-1, 3) | st.floats() | st.booleans() | st.dates(), max_size=5), max_size=4
    ),
    st.data(),
)
def test_any_workbook_gives_a_valid_shop_or_a_clear_error(tmp_path_factory, rows, data):
    book, buffer = Workbook(), io.BytesIO()
    for row in [["job", "operation", "A", "B"], *rows]:
        book.active.append(row)
    book.save(buffer)
    content = bytearray(buffer.getvalue())
    for position in data.draw(st.lists(st.integers(0, 4000), max_size=1)):
        content[position] ^= 0x55
    (path := tmp_path_factory.getbasetemp() / "fuzz.xlsx").write_bytes(content)
    valid_or_clear(path)
