import re
from dataclasses import replace
from pathlib import Path

import pytest

from fjsp import InputWarning, Operation, Power, Shop, Travel, read_shop
from fjsp.io.convert import write_shop
from tests.support import standin

pytestmark = pytest.mark.filterwarnings("ignore::fjsp.InputWarning")


@pytest.mark.parametrize("name", ["a.xlsx", "a.csv", "a.fjs"])
def test_a_converted_shop_reads_back_and_what_is_lost_is_named(fjsp_cli, name):
    fjsp_cli("template")
    result = fjsp_cli("convert", "shop.xlsx", name)
    assert "Read shop.xlsx as a wide table: 8 jobs, 29 operations, 8 machines (M1, M2, M3," in result.stderr
    assert (read_shop(name).jobs, bool(read_shop(name).power)) == (standin().jobs, name == "a.xlsx")
    assert ("cannot hold the machines' powers" in result.stderr) == (name != "a.xlsx")
    assert "sheet 'events': not written" in result.stderr


def test_names_and_decimals_in_a_classic_file_get_a_warning(fjsp_cli, write):
    result = fjsp_cli("convert", write("shop.csv", "job,operation,Saw,Mill\nA,1,7.5,\nA,2,1,4\n"), "a.fjs")
    assert Path("a.fjs").read_text() == "1 2 1.5\n2 1 1 7.5 2 1 1 2 4\n"
    assert all(words in result.stderr for words in ("A is J1", "Saw is M1, Mill is M2", "decimal times"))


@pytest.mark.parametrize("jobs", [{"A": [{"Notes": 1, "Time": 2}]}, {"A": [{"Saw": 0}, {"Saw": 3, "Mill": 2}]}])
def test_a_shop_that_a_wide_table_would_garble_is_written_long(tmp_path, jobs):
    write_shop(tmp_path / "a.csv", Shop(jobs))
    assert read_shop(tmp_path / "a.csv") == Shop(jobs)


@pytest.mark.parametrize(("out", "message"), [("shop.csv", "exists already"), ("a.pdf", "must end in")])
def test_nothing_is_overwritten(fjsp_cli, write, out, message):
    result = fjsp_cli("convert", write("shop.csv", "job,operation,A\nJ,1,1\n"), out)
    assert (result.exit_code, message in result.stderr) == (2, True)


FLOWING = Shop(
    {"A": [Operation({"Saw": 3, "Mills": 4}, wait=30), Operation({"Plater": 60}, wait=0.5)], "B": [{"Saw": 2}]},
    groups={"Mills": ["M1", "M2"]},
    power={"Saw": Power(2, 1), "Mills": Power(3, 1)},
    travel=[Travel("", "Saw", 5), Travel("Mills", "Plater", 20), Travel("M2", "Plater", 0)],
    suppliers=["Plater"],
    speeds={"Saw": 0.8, "M1": 12.5},
)


def test_a_workbook_keeps_waits_travel_suppliers_and_speeds(tmp_path):
    write_shop(tmp_path / "a.xlsx", FLOWING)
    read = read_shop(tmp_path / "a.xlsx")
    assert replace(read, machines=FLOWING.machines) == FLOWING


@pytest.mark.parametrize(("name", "waits"), [("a.csv", ""), ("a.fjs", " and waits")])
def test_other_formats_name_what_they_lose_and_hold_the_times_as_given(tmp_path, name, waits):
    with pytest.warns(InputWarning) as caught:
        write_shop(tmp_path / name, FLOWING)
    lost = rf"machines \(groups, suppliers and speeds\)(,| and) travel{waits}\."
    assert any(re.search(lost, str(each.message)) for each in caught)
    first = next(iter(read_shop(tmp_path / name).jobs.values()))[0]
    assert (sorted(first.values()), first.wait) == ([3, 4, 4], 0 if waits else 30)
