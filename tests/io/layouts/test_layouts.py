import csv

import pytest

from fjsp import InputError, InputWarning, Shop, read_shop
from fjsp.io.tables.writing import write_csv
from fjsp.io.tables.xlsx import write_xlsx
from fjsp.model import limits
from tests.io.samples import POWER, SHOP, WIDE
from tests.support import INSTANCES, SHARED, needs_shared, workbook


def test_a_workbook_in_the_printed_layout_with_merged_cells_and_power_across(tmp_path):
    rows = [["表2"], ["工件", "工序", "机器"], [None, None, "M1", "M2"], ["J1", "O11", 4, 2.5], [None, "O12", "—", 3]]
    power = [["机器", "M1", "M2"], ["加工功率/kW", 2, 3], ["空载功率/kW", 0.5, 1]]
    merges = {"Sheet1": ["A1:D1", "A2:A3", "B2:B3", "C2:D2", "A4:A5"]}
    path = workbook(tmp_path / "a.xlsx", {"Sheet1": [*rows, ["J2", "O21", 3]], "Sheet2": power}, merges)
    assert read_shop(path) == Shop(SHOP.jobs, power=POWER)


@pytest.mark.parametrize("mark", ["0", "1000", "9999"])
def test_a_number_that_looks_like_cannot_run_stops_until_the_user_says(write, mark):
    path = write("shop.csv", WIDE.replace("-", mark))
    with pytest.raises(InputError, match=f"row 3, column C.*--cannot-run {mark}.*--cannot-run none"):
        read_shop(path)
    assert read_shop(path, cannot_run=mark) == SHOP
    assert read_shop(path, cannot_run="none").jobs["J1"][1]["M1"] == float(mark)


def test_a_thousand_among_hundreds_is_a_time(write):
    assert read_shop(write("s.csv", "job,operation,A,B\nJ,1,900,1000\n")).jobs["J"][0]["B"] == 1000


def test_a_column_that_is_no_machine_is_left_out_with_a_warning(write):
    with pytest.warns(InputWarning, match=r"column D \(Priority\) is not used"):
        assert read_shop(write("s.csv", "job,operation,A,Priority\nJ,1,2,30\n")).machines == ("A",)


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
    kacem = (SHARED / "formats" / "refuse" / "dense_matrix_kacem8x8.txt", SHARED / "benchmarks" / "kacem_8x8.fjs")
    assert read_shop(kacem[0]) == read_shop(kacem[1])
    assert len(shops["no_final_newline_unused_machine_mk08"].machines) == 10
    assert 0 in shops["zero_duration_edata_orb7"].jobs["J10"][-1].values()


@needs_shared
def test_other_public_formats_are_read_in_full_or_refused_by_line_and_cause():
    with pytest.raises(InputError, match=r"line \d+: .*left over"):
        read_shop(SHARED / "formats" / "refuse" / "trailing_token_edata_orb7.fjs")
    fattahi = read_shop(SHARED / "formats" / "refuse" / "setup_matrix_fattahi01.fjs")
    assert (len(fattahi.changeovers), fattahi.changeovers[0]) == (2 * 4 * 3, ("J1.1", "J1.2", 3, "M1"))
