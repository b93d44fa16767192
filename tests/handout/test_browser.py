"""The planner's page in a real browser. A script is added to a copy of the page, and reports what it sees."""

import html
import json
import os
import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest

from fjsp import Breakdown, reschedule, solve
from fjsp.handout.bundle import Handout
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


def browse(folder, page, *options):
    as_root = ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [BROWSER, *QUIET.split(), *as_root, f"--user-data-dir={folder / 'profile'}", *options, page.as_uri()]
    return subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout


def test_at_150_jobs_the_reader_can_zoom_search_and_print(tmp_path):
    shop = random_plant(760, 12, np.random.default_rng(0))
    shop = replace(shop, jobs={ODD if name == "J1" else name: job for name, job in shop.jobs.items()})
    repairs = reschedule(shop, solve(shop, "edd").schedule, [Breakdown(270, "M2", 480)], "right-shift")
    handout = Handout(shop, "right-shift", 0, repairs[0].result, repairs)
    handout.write(tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert not re.search(r"<script src|https?:", page)
    (driven := tmp_path / "driven.html").write_text(page.replace("</body>", f"{DRIVER}</body>"), "utf-8")
    seen = json.loads(html.unescape(browse(tmp_path, driven, "--dump-dom").split("SEEN")[1]))
    assert (seen["whole"][0] < 0.2, *seen["whole"][1:], seen["back"]) == (True, 0, "Mon 18 Jan", 0)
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
