"""The planner's page in a real browser. A script is added to a copy of the page, and reports what it sees."""

import html
import json
import os
import re
import shutil
import subprocess
import warnings
from dataclasses import replace

import numpy as np
import pytest

from fjsp import Breakdown, Replan, read_shop, reschedule, solve
from fjsp.handout.bundle import Handout
from fjsp.io.template import write_week
from fjsp.study.sources.plants import random_plant

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
pytestmark = pytest.mark.skipif(not BROWSER, reason="no Chromium is on the PATH")
QUIET = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
QUIET += "--disable-component-update --disable-sync --window-size=1280,900"
ODD = '</script><img src=x onerror="document.title=1">'
DRIVER = """<script>
const all = selector => [...document.querySelectorAll(selector)], seen = {};
const after = all(".chart")[1], bars = [...after.querySelectorAll("i:not(.setup, .down)")];
const labelled = () => bars.filter(bar => bar.offsetWidth > 30).length / bars.length;
const type = text => { search.value = text; search.dispatchEvent(new Event("input")); };
all("[data-zoom]")[2].click();
seen.whole = [labelled(), after.scrollWidth - after.clientWidth, after.querySelector(".axis span").textContent];
for (let n = 0; n < 5; n++) all("[data-zoom]")[0].click();
seen.zoomed = [labelled(), all(".axis span").some(tick => /^Mon \\d\\d:00$/.test(tick.textContent))];
type("j77");
const lit = bars.filter(bar => bar.matches(".lit"));
const box = lit.map(bar => bar.getBoundingClientRect()), view = after.getBoundingClientRect();
seen.lit = [lit.map(bar => bar.textContent).sort(), box.some(b => b.left >= view.left && b.left < view.right)];
seen.dimmed = +getComputedStyle(bars.find(bar => !bar.matches(".lit"))).opacity;
type("ONERROR");
seen.odd = [document.getElementById("found").textContent, all("img").length, document.title];
all("button.job")[0].click();
seen.clicked = search.value;
all("[data-zoom]")[2].click();
seen.back = after.scrollWidth - after.clientWidth;
document.body.textContent = "SEEN" + JSON.stringify(seen) + "SEEN";
</script>"""
# Each frame is a window of its own width. The one for print has the print rules, on the width of A4 less its margins.
MEASURE = """<script>addEventListener("load", () => {
const seen = {};
for (const frame of document.querySelectorAll("iframe")) {
  const page = frame.contentDocument, all = selector => [...page.querySelectorAll(selector)];
  if (frame.name === "print") frame.contentWindow.dispatchEvent(new Event("beforeprint"));
  const lines = cell => {
    const range = page.createRange();
    range.selectNodeContents(cell);
    return Math.round(range.getBoundingClientRect().height / parseFloat(getComputedStyle(cell).lineHeight));
  };
  const chart = all(".chart").at(-1).getBoundingClientRect(), name = all(".name").at(-1).getBoundingClientRect();
  const ends = all(".chart").at(-1).querySelectorAll("i"), width = page.documentElement.clientWidth;
  const isCut = cell => cell.getBoundingClientRect().right > width;
  seen[frame.name] = {
    orders: all("td.at-job").length,
    lines: Math.max(...all("td.at-job:not(:has(.long)), td.at-start, td.at-end, td.at-due").map(lines)),
    spills: page.documentElement.scrollWidth > width || all(".lists td, .why").some(isCut),
    scrolls: all(".lists details").some(list => list.scrollWidth > list.clientWidth),
    chart: chart.width / width,
    names: name.left - chart.left,
    now: (all(".now").at(-1).getBoundingClientRect().left - name.right) / (chart.right - name.right),
    last: Math.max(...[...ends].map(bar => bar.getBoundingClientRect().right)) / chart.right,
  };
}
document.body.textContent = "SEEN" + JSON.stringify(seen) + "SEEN";
})</script>"""
WIDTHS = {"phone": 360, "laptop": 1280, "desk": 1920, "print": 717}


def browse(folder, page, *options):
    as_root = ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [BROWSER, *QUIET.split(), *as_root, f"--user-data-dir={folder / 'profile'}", *options, page.as_uri()]
    return subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout


def driven(folder, page):
    (path := folder / "driven.html").write_text(page, "utf-8")
    return json.loads(html.unescape(browse(folder, path, "--dump-dom").split("SEEN")[1]))


def test_at_150_jobs_the_reader_can_zoom_search_and_print(tmp_path):
    shop = random_plant(760, 12, np.random.default_rng(0))
    shop = replace(shop, jobs={ODD if name == "J1" else name: job for name, job in shop.jobs.items()})
    repairs = reschedule(shop, solve(shop, "edd").schedule, [Breakdown(270, "M2", 480)], "right-shift")
    handout = Handout(shop, "right-shift", 0, repairs[0].result, repairs)
    handout.write(tmp_path)
    assert not re.search(r"<script src|https?:", (tmp_path / "report.html").read_text("utf-8"))
    seen = driven(tmp_path, (tmp_path / "report.html").read_text("utf-8").replace("</body>", f"{DRIVER}</body>"))
    assert (seen["whole"][0] < 0.2, *seen["whole"][1:], seen["back"]) == (True, 0, "Tue 12 Jan", 0)
    assert (seen["zoomed"][0] > 0.8, seen["zoomed"][1], seen["dimmed"] < 0.5) == (True, True, True)
    assert seen["lit"] == [[f"J77·{number + 1}" for number in range(len(shop.jobs["J77"]))], True]
    assert (seen["odd"], seen["clicked"]) == ([ODD, 0, "Repaired plan"], handout.orders[0].job)


def test_work_lists_print_one_machine_to_a_page(tmp_path):
    pages = []
    for machines in (4, 9):
        shop = random_plant(12, machines, np.random.default_rng(0))
        Handout(shop, "edd", 0, solve(shop, "edd")).write(tmp_path)
        browse(tmp_path, tmp_path / "report.html", f"--print-to-pdf={tmp_path / 'plan.pdf'}")
        pages.append(len(re.findall(rb"/Type /Page\b", (tmp_path / "plan.pdf").read_bytes())))
    assert pages == [1 + 4, 1 + 9]


@pytest.fixture(scope="module")
def layouts(tmp_path_factory):
    """Of the plant template on its third day, with parts, names for its operations, and one very long order number."""
    write_week(book := (folder := tmp_path_factory.mktemp("layout")) / "week.xlsx")
    with warnings.catch_warnings(action="ignore"):
        shop = read_shop(book)
    jobs = {name: job.with_operations(op.replace(name="Finish turn") for op in job) for name, job in shop.jobs.items()}
    jobs["X" * 70] = jobs[list(jobs)[-1]]
    shop = replace(shop, jobs=jobs, details=dict.fromkeys(jobs, {"part": "Valve body"}))
    events = [Replan(3000), Breakdown(3000, "Grinder", 6000)]
    repairs = reschedule(shop, solve(shop, "edd").schedule, events, "right-shift")
    Handout(shop, "right-shift", 0, repairs[0].result, repairs).write(folder)
    return measured(folder)


def measured(folder):
    page = (folder / "report.html").read_text("utf-8")
    pages = {"print": page.replace("@media screen", "@media speech").replace("@media print", "@media screen")}
    frame = '<iframe name="{}" width="{}" height="900" srcdoc="{}"></iframe>'.format
    frames = (frame(name, width, html.escape(pages.get(name, page))) for name, width in WIDTHS.items())
    return driven(folder, f"<!DOCTYPE html><meta charset=utf-8><body>{''.join(frames)}{MEASURE}")


@pytest.mark.parametrize("window", WIDTHS)
def test_work_lists_fit_the_window_and_keep_names_and_moments_whole(layouts, window):
    seen = layouts[window]
    assert (seen["orders"] > 30, seen["spills"], seen["scrolls"]) == (True, False, False)
    assert seen["lines"] == 1 or (window, seen["lines"]) == ("print", 2)


@pytest.mark.parametrize("window", WIDTHS)
def test_the_chart_opens_at_now_and_fills_the_window(layouts, window):
    seen = layouts[window]
    assert (seen["chart"] > 0.9, round(seen["names"]), 0 < seen["now"] < 0.2) == (True, 0, True)
    assert 0.9 < seen["last"] < 1 or window == "phone"  # there it scrolls on, at a size that can be read
