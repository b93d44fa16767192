"""The made-up inputs in tests/cases/reading, each against its expect.txt."""

import json
import shlex
from pathlib import Path

import pytest

from fjsp import InputError, read_schedule, read_shop
from tests.io.reading import CLOCK, read, times
from tests.support import ROOT

CASES = ROOT / "tests" / "cases" / "reading"
JANUARY_8 = {"start": "2027-01-08 06:00", "unit": "min"}


@pytest.fixture
def run(fjsp_cli, monkeypatch, tmp_path):
    """Runs a command of a case's expect.txt, and gives the result with the summary that it wrote."""

    def run(case, line=0):
        monkeypatch.chdir(CASES / case)
        words = shlex.split(Path("expect.txt").read_text("utf-8").splitlines()[line])
        result = fjsp_cli(*words[1:-1], tmp_path, "--evaluations", 2000, "--workers", 1)
        path = tmp_path / "summary.json"
        result.summary = json.loads(path.read_text("utf-8")) if path.exists() else None
        return result

    return run


def shop_of(case, name="shop.csv", **options):
    tables = {
        path.stem: path for path in (CASES / case).glob("*.csv") if path.stem in ("jobs", "changeovers", "closed")
    }
    return read(CASES / case / name, **CLOCK | tables | options)


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ("minutes-and-seconds", [1.5, 7.5]),
        ("rate-as-time", [120]),
        ("unit-column", [120, 45]),
        ("unit-in-cell", [90, 120]),
        ("orders-share-a-routing", [20, 50, 60, 150]),
    ],
)
def test_times(case, expected):
    shop, warnings = shop_of(case)
    assert (times(shop), warnings) == (expected, "")


@pytest.mark.parametrize(
    ("case", "figure", "value"),
    [
        ("changeover-wildcard", "makespan", 165),
        ("unit-above-matrix", "makespan", 210),
        ("mass-as-weight", "tardiness", 30),
        ("time-beside-month-name", "tardiness", 120),
    ],
)
def test_plans(run, case, figure, value):
    assert run(case).summary[figure] == value


@pytest.mark.parametrize(
    ("case", "line", "words"),
    [
        ("family-typo", 0, "no changeover names the family Aluminium, so it takes none. Did you mean 'Alu'?"),
        ("group-typo", 0, "it lacks Lathe, which the shop uses as a machine of its own. Did you mean 'Lathes'?"),
        ("mass-as-weight", 0, "a mass says nothing of an order"),
        ("order-missing-from-jobs", 0, "times are for one piece, but there is no quantity for C"),
        ("order-sheet-unused", 0, "sheet 'rush': its order R is not planned"),
        ("order-sheet-unused", 1, "sheet 'rush': its order R is not planned"),
        ("twelve-hour-shift", 0, "lasts 20.5 hours. If it ends at 16:30, write that"),
    ],
)
def test_warnings_reach_the_terminal_and_the_page(run, tmp_path, case, line, words):
    result = run(case, line)
    assert (result.exit_code, words in result.stderr, result.stderr.count("Warning")) == (0, True, 1), result.stderr
    assert words.replace("'", "&#39;") in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("due-date-far-from-start", "is read as 2015-01-27, which is years from the start"),
        ("forbidden-changeover", "column C (plain): 'X' says that plain is not allowed after nuts"),
    ],
)
def test_questions(run, case, words):
    result = run(case)
    assert (result.exit_code, words in result.stderr, result.summary) == (2, True, None), result.stderr


def test_the_questions_can_be_answered():
    shop, _ = shop_of("due-date-far-from-start", dates="ymd")
    assert [shop.clock.deadline(job.due) for job in shop.routes.values()] == ["Fri 15 Jan 24:00", "Mon 18 Jan 24:00"]
    assert shop_of("parallel-steps", column="ignore=Operation")[0].jobs["WO-1"][1] == {"Sewing": 45, "Welder": 120}


def test_an_order_that_an_event_plans_gets_no_warning(fjsp_cli):
    folder = CASES / "order-sheet-unused"
    result = fjsp_cli(
        "reschedule", folder / "with_event.xlsx", "--plan", folder / "plan.csv", "--out", "a", "--evaluations", 200
    )
    assert (result.exit_code, "Warning" in result.stderr) == (0, False)


def test_changeover_titles():
    shop, warnings = shop_of("changeover-titles")
    assert (list(shop.changeovers), warnings) == ([("red", "blue", 30, "Mill"), ("blue", "red", 45, "Mill")], "")


def test_a_data_row_is_no_second_header():
    shop, _ = read(CASES / "data-row-as-header" / "shop.csv", layout="flow", column="job=piece_ref")
    assert (len(shop.jobs), shop.operation_count, sum(times(shop))) == (3, 7, 53)


@pytest.mark.parametrize("name", ["due31.xlsx", "setup32.xlsx"])
def test_east_asian_date_cells(name):
    western = read_shop(CASES / "east-asian-date-cells" / "western.xlsx", **JANUARY_8)
    assert read_shop(CASES / "east-asian-date-cells" / name, **JANUARY_8) == western
    assert (western.routes["A"].due, western.routes["A"][0].setup) == (18 * 60, 30)


def test_the_jobs_title_in_the_shop_names_it_in_the_jobs_table():
    shop, warnings = shop_of("job-title-in-jobs")
    assert (shop.routes["1001"].due, warnings) == (40 * 60, "")


def test_set_ups_from_job_to_job():
    shop = read_shop(CASES / "setups-job-by-job" / "shop.fjs")
    assert shop.changeover_times == {"M1": {("J1", "J2"): 2, ("J2", "J1"): 3}, "M2": {("J1", "J2"): 1, ("J2", "J1"): 4}}


def test_a_time_zone_gets_a_clear_answer():
    with pytest.raises(InputError, match="has a time zone"):
        shop_of("time-beside-month-name", jobs=CASES / "time-beside-month-name" / "jobs-crash.csv")


def test_a_unit_in_a_title():
    assert [operation.setup for operation in shop_of("unit-in-title")[0].routes["A"]] == [90, 120]


def test_a_work_centre_closes_alone(run, tmp_path):
    assert run("work-center-in-closed").exit_code == 0
    plan = read_schedule(tmp_path / "schedule.csv", shop_of("work-center-in-closed")[0])
    assert (plan.operations["A", 1].start, plan.operations["B", 1].start) == (0, 24 * 60)


def test_workbooks_of_1904():
    assert read_shop(CASES / "workbook-of-1904" / "shift-1904.xlsx", **JANUARY_8).shifts[0].end == "24:00"
    assert times(read_shop(CASES / "workbook-of-1904" / "long-1904.xlsx", **JANUARY_8)) == [1560]
