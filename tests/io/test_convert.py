from pathlib import Path

import pytest

from fjsp import Shop, read_shop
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
