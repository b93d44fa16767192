"""The made-up inputs in tests/cases, each against its expect.txt."""

# ruff: noqa: E501 - a file and its reading stand on one line
import ast
import re
import shlex
import warnings

import pytest

from fjsp import Budget, InputError, InputWarning, read_events, read_schedule, read_shop, reschedule, solve
from tests.support import ROOT

CASES = ROOT / "tests" / "cases"
STATED = sorted(path.parent.name for path in CASES.glob("*/expect.txt") if "Read as {" in path.read_text("utf-8"))
SAW_MILL = {"A": [{"Saw": 7}, {"Mill": 4}], "B": [{"Mill": 6}, {"Lathe": 3}]}


def shop_of(case):
    return next((CASES / case).glob("shop.*"))


def read(case, **options):
    """The jobs, and all warnings in one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        shop = read_shop(shop_of(case), **options)
    return {job: list(operations) for job, operations in shop.jobs.items()}, " ".join(str(w.message) for w in caught)


@pytest.mark.parametrize("case", STATED)
def test_a_case_is_read_as_stated(case):
    stated = re.search(r"Read as (\{.*\})\. ", (CASES / case / "expect.txt").read_text("utf-8"))[1]
    assert read(case, cannot_run=0 if "placeholder" in case else None)[0] == ast.literal_eval(stated)


@pytest.mark.parametrize(
    ("case", "jobs", "warning"),
    [
        ("operation-gaps", SAW_MILL, "have gaps"),
        ("no-operation-column", SAW_MILL, "order of their rows"),
        ("json-shop", {"0": [{"0": 7}, {"1": 4}]}, "^$"),
        ("line-break-in-a-name", {"J1": [{"M1": 5}], "J2": [{"M1": 5}]}, "^$"),
        ("hidden-rows", {"J1": [{"M1": 30, "M2": 4}], "OLD": [{"M1": 30, "M2": 20}]}, r"hidden rows \(3\) and columns \(D\) are read too"),
        ("hidden-sheet", {"LAST YEAR": [{"M1": 30, "M2": 4}]}, "hidden sheet 'shop'.*visible 'Week 51'.*shop.xlsx#Week 51"),
    ],
)  # fmt: skip
def test_a_case_is_read_with_its_warning(case, jobs, warning):
    found, warned = read(case)
    assert found == jobs
    assert re.search(warning, warned), warned


@pytest.mark.parametrize(
    ("case", "message"),
    [
        ("error-cells", "row 3, column C.*: it holds the error #N/A"),
        ("formula-saved-as-zero", "row 2, column D.*formula with no saved result"),
        ("formula-without-result", "row 2, column A.*formula with no saved result"),
        ("placeholder-in-long-table", "row 3, column D.*--cannot-run 0"),
    ],
)
def test_a_case_is_refused_by_its_cell(case, message):
    with pytest.raises(InputError, match=message):
        read(case)


def test_a_job_by_machine_matrix_is_a_question_whose_answers_both_work(fjsp_cli):
    refused = fjsp_cli("solve", shop := shop_of("job-by-machine-matrix"), "--out", "a")
    options = re.findall(r"--layout \w+", refused.stderr)
    assert (refused.exit_code, options) == (2, ["--layout flow", "--layout parallel"])
    assert [solve(read_shop(shop, layout=shlex.split(option)[1]), "exact").makespan for option in options] == [13, 4]


def test_a_log_of_down_and_up_is_a_breakdown_and_its_repair():
    case = CASES / "down-up-event-log"
    shop = read_shop(case / "shop.csv")
    down, up = read_events(case / "events.csv", shop)
    assert (down.time, down.until, up.time, up.until, up.machine) == (3, float("inf"), 6, 6, "Mill")
    last = reschedule(shop, read_schedule(case / "plan.csv", shop), [down, up], "exact")[-1].result
    assert (last.makespan, last.schedule.operations["B", 1][2:4]) == (19, ("Mill", 6))


@pytest.mark.parametrize(
    ("case", "jobs", "makespan"),
    [
        ("erp-columns-as-machines", {"A": [{"310": 35}, {"420": 18}], "B": [{"420": 26}, {"530": 12}]}, 55),
        ("release-column-as-machine", {"A": [{"Saw": 14, "Mill": 17}, {"Mill": 12}], "B": [{"Saw": 11}, {"Saw": 16, "Mill": 13}]}, 32),
        ("release-and-due-dates", {"A": [{"Saw": 7}], "B": [{"Saw": 3}]}, 19),
        ("time-per-piece", {"A": [{"Saw": 60}, {"Mill": 30}], "B": [{"Saw": 30}]}, 120),
        ("classic-with-setups", {"J1": [{"M1": 7}], "J2": [{"M1": 4}]}, 13),
        ("excel-durations", {"A": [{"Saw": 90}, {"Mill": 1560}]}, 1650),
    ],
)  # fmt: skip
def test_a_plants_case_is_read_and_planned_with_no_job_late(case, jobs, makespan):
    found, warned = read(case)
    assert (found, "read in minutes" in warned, bool(warned)) == (jobs, *[case == "excel-durations"] * 2)
    with warnings.catch_warnings(action="ignore"):
        shop = read_shop(shop_of(case))
    for result in (solve(shop, "exact"), solve(shop, budget=Budget(2000))):
        assert (result.makespan, result.tardiness or 0) == (makespan, 0)
