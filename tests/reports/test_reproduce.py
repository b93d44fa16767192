"""The notebooks, run for real at small budgets."""

import json
import os
import re
import subprocess
import sys
import threading
import zipfile

import nbformat
import pandas as pd
import pytest

from fjsp import InputError, read_schedule
from fjsp.io.bundled import NOTEBOOKS
from fjsp.io.template import write_week
from fjsp.model.errors import RunError
from fjsp.reports.recheck import difference
from fjsp.reports.reproduce import reproduce
from tests.notebooks import ADDITIONS, POLICIES, QUICK, SAMPLE, SIDES, TRIAL, assert_self_contained, notebook_of
from tests.support import ROOT, standin, workbook

PAPER = ["01", "02", "03", "04"]


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    out = tmp_path_factory.mktemp("reports")
    reproduce([], QUICK | SAMPLE | TRIAL | SIDES | POLICIES | ADDITIONS, out)
    return out


def test_the_whole_study_runs_into_self_contained_reports(reports):
    pages = sorted(reports.glob("*.html"))
    assert [page.stem for page in pages] == sorted(p.stem for p in NOTEBOOKS.glob("*.ipynb") if p.stem[:2] != "06")
    for page in pages:
        assert_self_contained(page)
        assert str(reports) not in page.read_text("utf-8")
        assert page.stem == "index" or f'href="{page.name}"' in (reports / "index.html").read_text("utf-8")
    assert "kW·min" in (reports / "07_your_shop.html").read_text("utf-8")
    assert "<math" in (reports / "02_baseline.html").read_text("utf-8")
    claims = pd.read_csv(reports / "tables" / "claims.csv")
    assert (list(claims), len(claims)) == (["claim", "verdict", "evidence", "as_written"], 6)
    assert {*claims.verdict, *claims.as_written} == {"unclear"}  # on three shops
    assert len(pd.read_csv(reports / "tables" / "rivals.csv")) == 16 * 8
    assert pd.read_csv(reports / "tables" / "what_helps.csv")[["effect", "low", "high"]].iloc[0].notna().all()
    assert len(pd.read_csv(reports / "tables" / "taguchi_runs.csv")) == 9 * 3
    assert not [table for table in reports.glob("tables/*.csv") if "seconds" in table.read_text("utf-8")]
    assert re.search(r"</h1>.*?finding answer.*?<img.*?<table", (reports / "index.html").read_text("utf-8"), re.S)


def test_breakdowns_start_from_the_best_plan_found_and_say_that_it_is_unproven(reports):
    first, repairs = (pd.read_csv(reports / "tables" / f"{name}.csv") for name in ("baseline", "breakdowns"))
    plan = read_schedule(reports / "tables" / "breakdown_plan.csv", standin())
    assert set(repairs.makespan - repairs.delay) == {plan.makespan}
    assert plan.makespan <= first.makespan.min()
    assert "as no proof came" in (reports / "03_breakdowns.html").read_text("utf-8")


def test_tables_6_and_7_show_both_readings(reports):
    for name in ("table6", "table7", "table7_sample"):
        algorithms = set(pd.read_csv(reports / "tables" / f"{name}.csv").algorithm)
        assert {"improved-ica", "improved-ica-as-written", "gasa", "improved-ga"} <= algorithms


@pytest.mark.draws
def test_a_student_can_change_the_methods_example(tmp_path, no_kernel):
    jobs = {"<i>A": [{"Saw": 2, "$x$": 3}, {"Saw": 1}], "B": [{"$x$": 1.5}]}
    reproduce(["00"], {"example_jobs": jobs, "example_breakdown": ["saw", 1, 4]}, tmp_path, index=False)
    page = (tmp_path / "00_method.html").read_text("utf-8")
    assert ("drawn at random" in page, "Saw down 1–4" in page, "<i>A" in page) == (True, True, False)


def test_no_link_leads_to_a_report_that_was_not_made(tmp_path, no_kernel):
    notebook = nbformat.read(notebook_of(tmp_path / "mine.ipynb", ""), 4)
    links = "[here](01_taguchi.html), [above](02_baseline.html), [absent](03_breakdowns.html), [own](notes.html)"
    notebook.cells.append(nbformat.v4.new_markdown_cell(links))
    nbformat.write(notebook, tmp_path / "mine.ipynb")
    (out := tmp_path / "public").mkdir()
    (out / "01_taguchi.html").touch()
    (tmp_path / "02_baseline.html").touch()
    reproduce([str(tmp_path / "mine.ipynb")], {}, out, index=False)
    assert (
        '<a href="01_taguchi.html">here</a>, <a href="../02_baseline.html">above</a>, absent, <a href="notes.html">own'
    ) in (out / "mine.html").read_text("utf-8")


def test_the_stand_in_typed_in_the_printed_layout_gives_the_same_tables(reports, tmp_path, no_kernel):
    shop = standin()
    rows, merges = (
        [["表2 加工时间"], ["工件", "工序", "加工时间/min"], [None, None, *shop.machines]],
        ["A2:A3", "B2:B3", "C2:J2"],
    )
    for job, operations in shop.jobs.items():
        merges.append(f"A{len(rows) + 1}:A{len(rows) + len(operations)}")
        rows += [[job, f"O{job[1]}{n}", *(op.get(m, "—") for m in shop.machines)] for n, op in enumerate(operations, 1)]
    power = [["机器", *shop.machines], ["加工功率", *(p.processing for p in shop.power.values())]]
    power.append(["空载功率", *(p.idle for p in shop.power.values())])
    book = workbook(tmp_path / "paper.xlsx", {"表2": rows, "表3": power}, {"表2": merges})
    reproduce(PAPER, QUICK | SAMPLE | {"shop": str(book)}, tmp_path, index=False)
    tables = sorted((tmp_path / "tables").iterdir())
    assert len(tables) > 10
    assert [difference(reports / "tables" / table.name, table) for table in tables] == [None] * len(tables)


@pytest.mark.draws
def test_a_tiny_shop_of_your_own_without_power_runs_and_its_names_stay_text(write, tmp_path, no_kernel):
    shop = write("mine.csv", "Auftrag,operation,<b>Saw,=Mill\n$a$,1,2,3\n$a$,2,-,1.5\n齿轮,1,4,-\n")
    reproduce(
        [*PAPER, "05"],
        QUICK
        | SAMPLE
        | TRIAL
        | SIDES
        | {"shop": str(shop), "column": "job=Auftrag", "layout": "wide", "tuned": True, "tuning_runs": 1, "runs": 1},
        tmp_path,
    )
    pages = "".join(page.read_text("utf-8") for page in tmp_path.glob("*.html"))
    assert "&lt;b&gt;Saw" in pages
    assert "<b>Saw" not in pages
    assert "runs on the synthetic stand-in" not in pages
    assert "'=Mill down" in (tmp_path / "tables" / "breakdowns.csv").read_text("utf-8")


def test_the_template_as_a_workbook_gives_the_default_day(reports, tmp_path, no_kernel):
    write_week(book := tmp_path / "shop.xlsx")
    reproduce(["07"], {"workbook": str(book), "memetic_evaluations": 2000, "workers": 1}, tmp_path, index=False)
    assert difference(reports / "tables" / "day.csv", tmp_path / "tables" / "day.csv") is None


def test_the_manuals_solver_joins_the_trial_from_a_cell_with_parallel_workers(write, tmp_path, no_kernel):
    [example] = re.findall(
        r"```python\n(import fjsp\n+def hill.*?)```", (ROOT / "docs" / "python.md").read_text("utf-8"), re.S
    )
    assert len(example.splitlines()) < 20
    notebook = nbformat.read(NOTEBOOKS / "05_claims.ipynb", 4)
    next(cell for cell in notebook.cells if "own = {}" in cell.source).source = example
    nbformat.write(notebook, tmp_path / "05_claims.ipynb")
    write("kacem_tiny.fjs", "2 2\n2 2 1 4 2 3 1 2 3\n1 2 1 3 2 5\n")
    parameters = QUICK | TRIAL | SIDES | {"workers": 2, "benchmarks": str(tmp_path)}
    del parameters["memetic_evaluations"]
    reproduce([str(tmp_path / "05_claims.ipynb")], parameters, tmp_path, index=False)
    runs = pd.read_csv(tmp_path / "tables" / "claims_runs.csv").query("algorithm == 'hill climber'")
    assert (set(runs.shop), set(runs.evaluations)) == ({"home shop", "kacem_tiny"}, {300})
    assert "hill climber" in (tmp_path / "05_claims.html").read_text("utf-8")


@pytest.mark.draws
def test_the_benchmark_runs_on_a_folder_of_the_repositorys_layout(write, tmp_path, no_kernel):
    (tmp_path / "brandimarte").mkdir()
    write("brandimarte/mk01.txt", "2 2\n2 2 0 20 1 30 1 1 24\n1 2 0 3 1 5\n")
    given = {"benchmarks": str(tmp_path), "seconds": 0.2, "short_seconds": 0.05, "runs": 1, "rival_runs": 1}
    reproduce(["06"], given, tmp_path, index=False)
    gaps = pd.read_csv(tmp_path / "tables" / "benchmark_gaps.csv").set_index("algorithm")["gap"]
    assert gaps["memetic"] == pytest.approx(44 / 40 - 1)
    assert len(pd.read_csv(tmp_path / "tables" / "benchmark_advice.csv")) == 3  # a proof, makespan, and repairs
    assert "the mean gap to the best known is 10.00% for memetic" in (
        tmp_path / "findings" / "06_benchmarks.json"
    ).read_text("utf-8")
    assert_self_contained(tmp_path / "06_benchmarks.html")


def test_a_failed_notebook_gives_its_cause_and_leaves_the_earlier_report(fjsp_cli, tmp_path):
    saving = "from fjsp.reports.notebook import Report, pd\nReport('a', globals()).save('a', pd.DataFrame({'a': [1]}))"
    notebook_of(tmp_path / "01_taguchi.ipynb", "out = ''", saving, "1 / 0")
    (out := tmp_path / "out").mkdir()
    (out / "01_taguchi.html").write_text("earlier")
    failed = fjsp_cli("reproduce", "01_taguchi.ipynb", "--out", out)
    assert (failed.exit_code, "01_taguchi failed with ZeroDivisionError" in failed.stderr) == (1, True)
    refused = fjsp_cli("reproduce", "01", "-p", "shop", "missing.csv", "--out", out)
    assert (refused.exit_code, "missing.csv: cannot be read" in refused.stderr) == (2, True)
    assert sorted(path.name for path in out.iterdir()) == ["01_taguchi.html"]
    assert (out / "01_taguchi.html").read_text() == "earlier"


def test_the_check_recomputes_and_fails_on_a_changed_table(fjsp_cli, reports, write, no_kernel):
    arguments = ["reproduce", "02", "--check", "--params", write("my.yaml", json.dumps(QUICK)), "--out", reports]
    passed = fjsp_cli(*arguments)
    assert (passed.exit_code, "3 runs, 0 reused" in passed.stderr) == (0, True)
    failed = fjsp_cli(*arguments, "-p", "seed", 50)
    assert (failed.exit_code, "baseline_runs.csv: row 2, seed" in failed.stderr) == (1, True)


def test_a_built_wheel_reproduces_from_any_folder_whatever_kernel_is_registered(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(site := tmp_path / "site")
    (kernel := tmp_path / "jupyter" / "kernels" / "python3").mkdir(parents=True)
    (kernel / "kernel.json").write_text('{"argv": ["false"], "display_name": "Another Python", "language": "python"}')
    (site / "fjsp" / "bundled" / "data" / "standin_power.csv").write_text(
        "machine,processing_power,idle_power\n" + "".join(f"M{n},0,0\n" for n in range(1, 9))
    )
    environment = os.environ | {"PYTHONPATH": str(site), "JUPYTER_PATH": str(tmp_path / "jupyter")}
    command = ["reproduce", "02", "-p", "runs", "1", "-p", "proof_effort", "5", "--workers", "1", "--out", "out"]
    subprocess.run([sys.executable, "-m", "fjsp", *command], cwd=tmp_path, env=environment, check=True)
    assert set(pd.read_csv(tmp_path / "out" / "tables" / "baseline.csv").energy) == {0}  # so the wheel's data was read


def test_notebooks_go_two_at_a_time_and_the_first_failure_ends_the_others(monkeypatch, tmp_path):
    def execute(kernels, notebook, parameters, stage):
        started.append(notebook.stem)
        both.wait(60)
        if notebook.stem == "08_policies":
            raise InputError("a fault")
        assert ended.wait(60)
        raise RunError("its kernel was killed")

    started, both, ended = [], threading.Barrier(2), threading.Event()
    monkeypatch.setattr("fjsp.reports.kernel.Kernels.execute", execute)
    monkeypatch.setattr("fjsp.reports.kernel.Kernels.end", lambda _: ended.set())
    with pytest.raises(InputError, match="a fault"):
        reproduce([], {}, tmp_path)
    assert (sorted(started), list(tmp_path.iterdir())) == (["05_claims", "08_policies"], [])


@pytest.mark.parametrize(("names", "lanes"), [(["01", "04"], 2), (["01", "06"], 1), (["01", "mine.ipynb"], 1)])
def test_timed_notebooks_and_a_readers_own_go_in_turn(monkeypatch, tmp_path, names, lanes):
    monkeypatch.chdir(tmp_path)
    notebook_of(tmp_path / "mine.ipynb", "")
    used = []
    monkeypatch.setattr("fjsp.reports.reproduce._in_lanes", lambda run, notebooks, lanes, _: used.append(lanes))
    reproduce(names, {}, tmp_path)
    assert used == [lanes, 1]


def test_the_benchmarks_and_the_papers_notebooks_agree_on_the_stand_ins_optima():
    def optima(name):
        runs = pd.read_csv(ROOT / "reports" / "tables" / f"{name}_runs.csv").query("algorithm == 'exact'")
        return dict(zip(runs.case, zip(runs.makespan, runs.energy, strict=True), strict=True))

    assert (optima("breakdown") | optima("comparison")).items() <= optima("benchmark").items()


def test_the_committed_reports_are_small_and_self_contained():
    pages = list((ROOT / "reports").rglob("*.html"))
    assert len(pages) == 14
    for page in pages:
        assert_self_contained(page)
