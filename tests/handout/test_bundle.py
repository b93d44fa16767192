import io
import re
from base64 import b64decode
from pathlib import Path

import pytest
from fontTools.ttLib import TTFont

from fjsp.handout.bundle import FILES

SHOP = "job,operation,M1,M2\nJ1,1,4,5\nJ1,2,-,3\nJ2,1,3,2\nJ2,2,3,6\n"
QUICK = ("--evaluations", 2000)


@pytest.mark.draws
def test_names_stay_text_in_the_report(fjsp_cli, write):
    shop = write("shop.csv", SHOP.replace("J1", "<script>x</script>").replace("M1", "' onload='x"))
    write("events.csv", "time,event,target,until\n1,hold,<script>x</script>,9\n")
    fjsp_cli("solve", shop, "--out", "a")
    fjsp_cli("reschedule", shop, "--plan", "a/schedule.csv", "--events", "events.csv", "--out", "a", *QUICK)
    page = Path("a/report.html").read_text("utf-8")
    assert "&lt;script&gt;x&lt;/script&gt; on hold" in page
    assert (page.count("<script"), re.search("<script>x|' onload|https?:", page)) == (1, None)


@pytest.mark.parametrize(("job", "carried"), [("齿轮 기어", "齿轮기어"), ("Вал é", "")])
@pytest.mark.draws
def test_the_report_carries_the_glyphs_that_a_browser_may_lack(fjsp_cli, write, job, carried, fonts_extra):
    fjsp_cli("solve", write("shop.csv", SHOP.replace("J1", job).encode()), "--out", "a", *QUICK)
    fonts = re.findall(r"font/woff;base64,([^)]+)", Path("a/report.html").read_text("utf-8"))
    held = {chr(code) for font in fonts for code in TTFont(io.BytesIO(b64decode(font))).getBestCmap()}
    assert held == set(carried)


@pytest.mark.parametrize("locked", FILES)
def test_an_open_file_loses_no_plan_and_the_retry_works(fjsp_cli, write, lock, locked):
    write("events.csv", "time,event,target,until\n1,breakdown,M1,9\n")
    fjsp_cli("solve", write("shop.csv", SHOP), "--out", "out", *QUICK)
    before = {path: path.read_bytes() for path in Path("out").iterdir()}
    command = ("reschedule", "shop.csv", "--plan", "out/schedule.csv", "--events", "events.csv", "--out", "out", *QUICK)
    release = lock(Path("out", locked))
    failed = fjsp_cli(*command)
    assert (failed.exit_code, ".staging" in failed.stderr) == (1, False)
    assert f"{Path('out', locked)}: Permission denied. Earlier output is whole. If it is open" in failed.stderr
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == before
    release()
    assert fjsp_cli(*command).exit_code == 0
    assert ",,M1,1,9,down" in Path("out/schedule.csv").read_text()
