import csv
import io
import warnings
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from fjsp import InputError, InputWarning, Power, Shop, read_shop
from fjsp.io.tables.writing import write_csv, write_xlsx
from fjsp.model import limits
from tests.support import INSTANCES, SHARED, needs_shared, workbook

WIDE = "job,operation,M1,M2\nJ1,1,4,2.5\nJ1,2,-,3\nJ2,1,3,\n"
CLASSIC = "2 2 1.5\n2 2 1 4 2 2.5 1 2 3\n1 1 1 3\n"
SHOP = Shop({"J1": [{"M1": 4, "M2": 2.5}, {"M2": 3}], "J2": [{"M1": 3}]})
POWER = {"M1": Power(2, 0.5), "M2": Power(3, 1)}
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
    ("name", "encoding"),
    [("齿轮", "gbk"), ("A轴", "gbk"), ("Größe", "cp1252"), ("Fräse", "cp1252"), ("Pièce é", "cp1252")],
)
def test_a_legacy_code_page_is_recognised_and_reported(write, name, encoding):
    with pytest.warns(InputWarning, match="pass --encoding"):
        assert name in read_shop(write("shop.csv", WIDE.replace("J2", name).encode(encoding))).jobs


def test_another_code_page_can_be_named(write):
    assert "Вал" in read_shop(write("shop.csv", WIDE.replace("J2", "Вал").encode("cp1251")), encoding="cp1251").jobs


def test_a_workbook_in_the_printed_layout_with_merged_cells_and_power_across(tmp_path):
    rows = [["表2"], ["工件", "工序", "机器"], [None, None, "M1", "M2"], ["J1", "O11", 4, 2.5], [None, "O12", "—", 3]]
    power = [["机器", "M1", "M2"], ["加工功率/kW", 2, 3], ["空载功率/kW", 0.5, 1]]
    merges = {"Sheet1": ["A1:D1", "A2:A3", "B2:B3", "C2:D2", "A4:A5"]}
    path = workbook(tmp_path / "a.xlsx", {"Sheet1": [*rows, ["J2", "O21", 3]], "Sheet2": power}, merges)
    assert read_shop(path) == Shop(SHOP.jobs, power=POWER)


def test_a_merged_time_holds_for_each_machine_under_it(tmp_path):
    path = workbook(tmp_path / "a.xlsx", {"s": [["job", "operation", "A", "B"], [7, 1, 5]]}, {"s": ["C2:D2"]})
    assert read_shop(path).jobs == {"7": ({"A": 5, "B": 5},)}


def test_a_formula_without_a_result_is_not_taken_for_a_blank(tmp_path):
    path = workbook(tmp_path / "a.xlsx", {"s": [["job", "operation", "A", "B"], ["J", 1, 5, "=C2*2"]]})
    with pytest.raises(InputError, match=r"a.xlsx, sheet 's', row 2, column D \(B\).*no saved result"):
        read_shop(path)


def test_two_sheets_that_could_be_the_shop_must_be_told_apart(tmp_path):
    header = ["job", "operation", "A"]
    path = workbook(tmp_path / "a.xlsx", {"May": [header, ["J", 1, 5]], "June": [header, ["J", 1, 6]]})
    with pytest.raises(InputError, match="a.xlsx#May"):
        read_shop(path)
    assert read_shop(f"{path}#june").jobs["J"] == ({"A": 6},)


@pytest.mark.parametrize("mark", ["0", "1000", "9999"])
def test_a_number_that_looks_like_cannot_run_stops_until_the_user_says(write, mark):
    path = write("shop.csv", WIDE.replace("-", mark))
    with pytest.raises(InputError, match=f"row 3, column C.*--cannot-run {mark}.*--cannot-run none"):
        read_shop(path)
    assert read_shop(path, cannot_run=mark) == SHOP
    assert read_shop(path, cannot_run="none").jobs["J1"][1]["M1"] == float(mark)


def test_a_thousand_among_hundreds_is_a_time(write):
    assert read_shop(write("s.csv", "job,operation,A,B\nJ,1,900,1000\n")).jobs["J"][0]["B"] == 1000


def test_fine_times_are_rounded_with_one_warning(write):
    with pytest.warns(InputWarning, match=r"row 2, column C.*rounded to 0.3333, and 1 more") as caught:
        shop = read_shop(write("s.csv", "job,operation,A,B\nJ,1,0.333333,0.666667\n"))
    assert (len(caught), shop.jobs["J"][0]) == (1, {"A": 0.3333, "B": 0.6667})


@pytest.mark.parametrize(
    ("cells", "times"),
    [("1,250;2", [1.25, 2]), ("1.250;2,5", [1250, 2.5]), ("1.250;2.5", [1.25, 2.5]), ("1.250,5;900", [1250.5, 900])],
)
def test_the_rest_of_the_table_decides_between_a_decimal_and_a_thousand(write, cells, times):
    assert list(read_shop(write("s.csv", f"job;operation;A;B\nJ;1;{cells}\n")).jobs["J"][0].values()) == times


def test_a_column_that_is_no_machine_is_left_out_with_a_warning(write):
    with pytest.warns(InputWarning, match=r"column D \(Due date\) is not used"):
        assert read_shop(write("s.csv", "job,operation,A,Due date\nJ,1,2,30\n")).machines == ("A",)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (b"\x89PNG\0\0\0\r" + bytes(range(1, 200)), "not"),
        (b"PK\x03\x04broken", "not a readable .xlsx"),
        (WIDE.replace("J1", "äöüß").encode() + b"J\xeb,1,1,1", "line 5: the text is not utf-8"),
        ("job,operation,M1\n", "no jobs"),
        (WIDE.replace("operation", "stage"), "row 1: the header has no column operation"),
        (WIDE.replace("2.5", "fast"), r"row 2, column D \(M2\): 'fast' is not a number"),
        (WIDE.replace("2.5", "-2"), "row 2, column D.*between 0"),
        (WIDE.replace("2.5", "1e99"), "row 2, column D.*between 0"),
        (WIDE.replace("2.5", "nan"), "not a number"),
        (WIDE.replace("2.5", "1:30"), "plain numbers"),
        (WIDE.replace("2.5", "2,5"), "row 2, column E.*decimal comma"),
        ("job;operation;A\nJ;1;1.250\n", "could be a decimal or a thousand"),
        (WIDE.replace("-,3", "-,-"), "row 3: no machine can run"),
        (WIDE.replace("J1,2", "J1,1"), "row 3, column B.*already, in row 2"),
        (WIDE.replace("J1,2", "J1,3"), "row 3, column B.*no operation 2"),
        (WIDE.replace("J2,1", ",1"), "row 4.*already"),
        ("job,operation,A\nJ1,O11,1\n,O21,1\n", "row 3.*a job's name missing"),
        (WIDE.replace("M2", "m1"), "second column for machine"),
        (WIDE + "Total,,7,5\n", "row 5.*operation is missing"),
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


@pytest.mark.parametrize("name", ["long.csv", "long.xlsx"])
def test_a_long_table_is_counted_before_its_cells_are_read(tmp_path, monkeypatch, name):
    monkeypatch.setattr(limits, "OPERATIONS", 3)
    save, path = write_xlsx if name.endswith("xlsx") else write_csv, tmp_path / name

    def read(operations, time):
        options = [["" if n or m == "B" else "J", n + 1, m, time] for n in range(operations) for m in "AB"]
        rows = [["Plant", "North"], ["job", "operation", "machine", "time"], *options]
        save(path, {"shop": rows} if save is write_xlsx else rows)
        return read_shop(path)

    assert len(read(3, 5).jobs["J"]) == 3
    with pytest.raises(InputError, match="too many operations"):
        read(4, "no time")


def test_classic_options_are_counted_before_their_times_are_read(write, monkeypatch):
    monkeypatch.setattr(limits, "OPTIONS", 3)
    assert len(read_shop(write("shop.fjs", "1 2\n2 2 1 5 2 5 1 1 5\n")).jobs["J1"]) == 2
    with pytest.raises(InputError, match="line 2: too many machine options"):
        read_shop(write("shop.fjs", "1 2\n2 2 1 ? 2 5 2 1 5 2 5\n"))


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


@needs_shared
def test_all_public_instances_load_with_their_known_sizes():
    with (SHARED / "benchmarks" / "bounds.csv").open() as file:
        for row in csv.DictReader(file):
            shop = read_shop(INSTANCES / row["file"])
            sizes = [len(shop.jobs), len(shop.machines), shop.operation_count]
            assert sizes == [int(row[name]) for name in ("jobs", "machines", "operations")], row["file"]


@needs_shared
def test_all_public_dialects_load_and_machines_keep_their_numbers():
    shops = {path.stem: read_shop(path) for path in (SHARED / "formats" / "read").iterdir()}
    assert shops["header2_base0_k1"].machines == ("M0", "M1", "M2", "M3", "M4")
    assert shops["header3_int_kacem1"].machines == ("M1", "M2", "M3", "M4", "M5")
    assert len(shops["no_final_newline_unused_machine_mk08"].machines) == 10
    assert 0 in shops["zero_duration_edata_orb7"].jobs["J10"][-1].values()


@needs_shared
@pytest.mark.parametrize(
    ("name", "message"),
    [("dense_matrix_kacem8x8.txt", "line 1: .*dense matrix"), ("setup_matrix_fattahi01.fjs", "line 5: .*Set-up times"),
     ("trailing_token_edata_orb7.fjs", r"line \d+: .*left over")],
)  # fmt: skip
def test_other_public_formats_are_refused_by_line_and_cause(name, message):
    with pytest.raises(InputError, match=message):
        read_shop(SHARED / "formats" / "refuse" / name)
