"""What the notebooks say must stay true when their parameters change."""

import html
import json
import re

import pandas as pd
import pytest

from fjsp.io.template import write_week
from fjsp.reports.reproduce import reproduce
from fjsp.study.estimates import Estimate, directed, in_points
from fjsp.study.protocol.wording import standing
from tests.notebooks import ADDITIONS, POLICIES, QUICK, SAMPLE, SIDES, TRIAL
from tests.support import ROOT

PAPER = ["01", "02", "03", "04"]
NEGATIVE_SIZE = r"-\d[\d.]*%( \([^)]*\))? (above|below|lower|higher)|[-−]\d[\d.]* points"
NONSENSE = NEGATIVE_SIZE + r"|\bnan\b|\bNone\b(?! of)|\b1 (jobs|runs|shops)"


def unfolded(page):
    """The text that shows before a reader opens anything."""
    text = re.sub(r"<style.*?</style>", "", page.read_text("utf-8"), flags=re.S)
    innermost = r"<details[^>]*>\s*<summary>((?:(?!</summary>).)*)</summary>(?:(?!<details).)*?</details>"
    while "<details" in text:
        text = re.sub(innermost, r"\1", text, flags=re.S)
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", text)).split())


@pytest.fixture
def run(tmp_path, no_kernel):
    """Returns each report's text, and all their findings."""

    def run(names, **given):
        reproduce(names, given, tmp_path, index=False)
        pages = {page.stem[:2]: unfolded(page) for page in tmp_path.glob("*.html")}
        assert [found[0] for text in pages.values() if (found := re.search(NONSENSE, text))] == []
        findings = [json.loads(path.read_text("utf-8")) for path in tmp_path.glob("findings/*.json")]
        return pages, " ".join(line for each in findings for line in (each["answer"], *each["found"]))

    return run


def test_in_a_plant_runs_can_end_below_cp_sats_unproven_best(run, tmp_path):
    write_week(book := tmp_path / "week.xlsx")
    pages, _ = run(PAPER, **QUICK | SAMPLE | {"shop": str(book), "proof_effort": 1, "evaluations": 1000, "runs": 2})
    assert "below CP-SAT's best, which is not proven optimal" in pages["02"]
    assert not any("proven optimum" in text for text in pages.values())
    assert all("due dates are not used" in text for text in pages.values())


def test_without_powers_no_finding_speaks_of_energy(run, write):
    shop = write("mine.csv", "job,operation,A,B\nJ,1,2,3\nJ,2,4,1\n")
    pages, findings = run(PAPER, **QUICK | SAMPLE | {"shop": str(shop), "runs": 1})
    assert "In makespan, the improved ICA's one run ends" in findings
    assert "energy" not in findings
    assert "with 1 job, 2 operations" in pages["02"]


def test_with_no_weight_on_energy_no_distance_is_said_to_be_in_energy(run):
    _, findings = run(["01", "02", "03"], **QUICK | SAMPLE | {"weights": [1, 0, 0]})
    assert "in makespan" in findings.lower() and "weighted" not in findings


def test_the_method_counts_the_jobs_that_it_is_given(run):
    jobs = {name: [{"M1": 2, "M2": 3}] for name in "ABCD"}
    assert "three jobs" not in run(["00"], example_jobs=jobs)[0]["00"]


def test_a_doubled_population_says_that_it_halves_the_iterations_unless_they_are_set(run, tmp_path):
    given = {"runs": 1, "proof_effort": 1, "workers": 1, "population": 200}
    assert "24 iterations of 200 members. The paper has 50" in run(["02"], **given)[0]["02"]
    assert "10,200 evaluations, which pay for 50 iterations" in run(["02"], **given, iterations=50)[0]["02"]
    assert list(pd.read_csv(tmp_path / "tables" / "baseline_runs.csv").evaluations) == [10_200]


def test_too_few_shops_decide_nothing_and_another_reading_is_called_yours(run):
    given = QUICK | TRIAL | SIDES | ADDITIONS | POLICIES | {"scaling_reading": "running", "policy": "resume"}
    del given["memetic_evaluations"]
    pages, findings = run(["05", "08", "09"], **given | {"runs": 1, "factorial_shops": 2, "selection": "roulette"})
    assert "the runs cannot decide any of the paper's four claims" in findings
    assert "your reading" in findings and "generous" not in findings
    assert "Nothing is shown to help ICA" in findings
    assert "Work that a failure cuts off goes on after the repair" in pages["08"]


def test_a_difference_is_stated_with_its_direction():
    assert directed(Estimate(-0.182, 0.01, 1e6, 10)) == "18.2% (95% CI 16.2% to 20.2%) below"
    assert in_points(-0.172, -0.179, -0.165) == "17.2 points (16.5 to 17.9)"


def test_a_claim_that_fails_by_less_than_the_margin_is_a_near_tie():
    assert standing("fails", -0.009, 0.01) == standing("negligible", 0.001, 0.01) == "not reproduced: a near tie"
    assert standing("fails", -0.048, 0.01) == "not reproduced"


def test_the_committed_reports_are_fair_to_the_paper_and_the_trial_is_short():
    pages = {page: unfolded(page) for page in (ROOT / "reports").rglob("*.html")}
    unfair = r"(?i)as written|best case|hand-picked|claims? fail|six claims|\(share, gene|(data|tables) (is|are) lost"
    assert [(page.name, found[0]) for page, text in pages.items() if (found := re.search(unfair, text))] == []
    assert len(pages[ROOT / "reports" / "05_claims.html"].split()) < 1_500


def test_the_trade_offs_are_told_with_and_without_powers(run, write):
    shop = str(write("mine.csv", "job,operation,A,B\nJ,1,2,3\nJ,2,4,1\nK,1,1,4\n"))
    assert "no energy to trade" in run(["10"], **QUICK | {"shop": shop})[1]
    power = str(write("power.csv", "machine,processing,idle\nA,9,1\nB,1,1\n"))
    assert "first proven front" in run(["10"], **QUICK | {"shop": shop, "power": power, "proof_effort": 500})[1]
