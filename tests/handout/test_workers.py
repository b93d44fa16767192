import json
import re
from dataclasses import replace

import pytest

from fjsp import Clock, Closed, Entry, Failures, Job, Schedule, Shop, simulate, solve
from fjsp.handout.bundle import Handout
from fjsp.handout.chart import Drawing
from fjsp.handout.outlook import Outlook
from fjsp.model.events import absence
from fjsp.model.time import NEVER
from fjsp.plots.gantt import gantt_figure
from fjsp.plots.lanes import view
from tests.handout.staffed import PLAN, REPAIRED, SHOP, handout, schedule, staffed
from tests.handout.test_browser import BROWSER, ODD, browse, driven, measured
from tests.support import SMALL

needs_browser = pytest.mark.skipif(not BROWSER, reason="no Chromium is on the PATH")


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    said = handout(SHOP, PLAN, REPAIRED).write(folder := tmp_path_factory.mktemp("workers"))
    return folder, said, (folder / "report.html").read_text("utf-8")


def test_an_absence_is_never_called_a_breakdown(written):
    folder, said, page = written
    words = "Operator 1 absent Mon 11 Jan 11:00 – Tue 12 Jan 12:00"
    assert json.loads((folder / "summary.json").read_text("utf-8"))["replans"][0]["events"] == [words]
    assert f"{words}: all work ends Tue 12 Jan 13:00, and 1 operation changes machine or worker." in said
    assert f'title="{words}"' in page and "</span> worker absent" in page
    assert "Operator 1 down" not in page and "machine down" not in page
    assert absence(Clock(), "Setter", 3, NEVER) == "Setter absent from 3, with no return"


def test_each_lane_has_its_own_bars_and_a_pause_is_veiled(written):
    lanes = dict(re.findall(r'<div class="name" title="(.*?)">.*\n(.*)', written[2]))  # the later chart's
    bars = {name: re.findall(r'title="(.*?),', lane) for name, lane in lanes.items()}
    assert list(bars) == ["Saw", "Mill", "Bench", "Setter", "Operator 1", "Operator 2"]
    assert bars["Setter"] == [
        f"Set-up for {each} by Setter" for each in ("Wheel operation 10 on Saw", "Bell operation 10 on Mill")
    ]
    assert (
        bars["Operator 2"]
        == bars["Mill"][1:]
        == [f"{job} on Mill by Operator 2" for job in ("Bell operation 10", "Wheel operation 20")]
    )
    assert (lanes["Saw"].count("<b "), lanes["Mill"].count("<b ")) == (1, 2)


def test_lists_and_changes_show_who_takes_over(written):
    changes, machines, workers = re.split("<h2[^>]*>(?:What moved|Work lists.*?)</h2>", written[2])[1:]
    assert "<td>Mill<td>Mill<td>Operator 1<td><b>Operator 2</b>" in changes
    machines, workers = (" ".join(re.sub("<.*?>", " ", part).split()) for part in (machines, workers))
    assert "10:00 12:00 Operator 2 Bell 10 running" in machines
    assert "12:00 Tue 10:00 Operator 2 was Operator 1 Wheel 20" in machines
    assert "12:00 Tue 10:00 Run Mill taken over from Operator 1 Wheel 20" in workers
    assert "Absent Mon 11 Jan 11:00 – Tue 12 Jan 12:00" in workers and "On leave Mon 11 Jan 14:00" in workers


def test_a_shop_without_workers_hears_nothing_of_them(tmp_path):
    said = Handout(SMALL, "edd", 0, solve(SMALL, "edd")).write(tmp_path / "out")
    assert not re.search(
        "worker|staff", (tmp_path / "out" / "report.html").read_text("utf-8") + said.rpartition("Open")[0], re.I
    )


@needs_browser
def test_an_assembly_lights_up_in_the_workers_lanes_and_names_stay_text(tmp_path):
    handout(*staffed(f"{ODD} 1", f"{ODD} 2", '"><img src=x>')).write(tmp_path)
    script = """<script>const after = [...document.querySelectorAll(".chart")].at(-1);
    [...after.querySelectorAll(".staff i")].find(bar => bar.textContent.startsWith("Bike")).click();
    const lanes = [...after.querySelectorAll(".staff")], seen = {
      lit: lanes.map(lane => [...lane.querySelectorAll(".lit")].map(bar => bar.textContent)),
      route: [...document.querySelectorAll("#route li")].map(line => line.textContent.split(" on ")[0]).slice(0, 3),
      names: [...after.querySelectorAll(".staff .name")].map(name => name.textContent),
      safe: [document.images.length, document.title],
    };
    document.body.textContent = "SEEN" + JSON.stringify(seen) + "SEEN";</script></body>"""
    seen = driven(tmp_path, (tmp_path / "report.html").read_text("utf-8").replace("</body>", script))
    assert seen["lit"] == [[""], ["Wheel·10 on Saw", "Bike·1 on Bench"], ["Wheel·20 on Mill"]]
    assert seen["route"] == ["Wheel operation 10", "Wheel operation 20", "Bike operation 1"]  # each once
    assert (seen["names"], seen["safe"]) == ([f"{ODD} 1", f"{ODD} 2", '"><img src=x>'], [0, "Repaired plan"])


@needs_browser
def test_each_worker_has_a_page_of_their_own_in_print(written):
    folder = written[0]
    browse(folder, folder / "report.html", f"--print-to-pdf={folder / 'plan.pdf'}")
    assert len(re.findall(rb"/Type /Page\b", (folder / "plan.pdf").read_bytes())) == 2 + 3 + 3


@needs_browser
def test_lists_with_every_column_fit_each_window_and_the_paper(tmp_path):
    shop, plan, _ = staffed("Setter for milling", "Operator early A", "Operator late B")
    lots = {
        name: Job((op.replace(name="Finish turning") for op in job), due=job.due + 0.5, quantity=1200)
        for name, job in shop.jobs.items()
    }
    shop = replace(shop, jobs=lots, details=dict.fromkeys(lots, {"part": "Valve body 4711-0815"}))
    plan = Schedule((*plan.entries, Entry("", 0, "", 0, 0, "replanned")))
    handout(shop, plan, plan).write(tmp_path)
    assert {(seen["orders"], seen["spills"], seen["scrolls"]) for seen in measured(tmp_path).values()} == {
        (4 + 6, False, False)
    }


def test_a_pause_at_a_supplier_veils_none_of_the_work_beside_it():
    jobs = {name: [{"Oven": {worker: 2}}] for name, worker in (("A", "Operator 1"), ("B", "Operator 2"))}
    shop = Shop(jobs, suppliers=["Oven"], closed=[Closed(1, 2, "Operator 1")])
    plan = schedule(("Operator 1", "A", 1, "Oven", 0, 3), ("Operator 2", "B", 1, "Oven", 0, 2))
    assert "<b " not in Drawing(shop, view(shop, [plan])).chart(plan).lanes["Oven"].bars
    assert len(gantt_figure(shop, {"Plan": plan}).axes[0].collections[-1].get_paths()) == 1  # the operator's leave


def test_the_page_of_a_simulation_does_not_count_a_worker_among_the_machines(tmp_path):
    plain, failures = replace(SHOP, staff=(), shifts=SHOP.shifts[:1], closed=()), Failures(20, 2)
    runs = simulate(plain, solve(plain, "edd").schedule, {"Saw": failures}, runs=2)
    floor = replace(runs.floor, shop=SHOP, plan=PLAN, failures={"Saw": failures, "Setter": failures})
    Outlook(replace(runs, floor=floor), "right-shift").write(tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "1 of 3 machines fail, and 1 of 3 workers may be absent" in page and "An absence scraps nothing." in page
