"""The parts of the study's front page, from whichever reports stand in the output folder."""

from html import escape
from pathlib import Path

import pandas as pd

from fjsp.reports import display
from fjsp.reports.findings import Findings, read_findings

TITLES = {
    "00_method": "How the method works",
    "01_taguchi": "Tuning with an L9 array",
    "02_baseline": "The first plan",
    "03_breakdowns": "Three breakdowns",
    "04_comparison": "Three algorithms compared",
    "05_claims": "The paper's claims on trial",
    "06_benchmarks": "memetic against CP-SAT",
    "07_your_shop": "A day of disruptions in your own shop",
    "08_policies": "Which way of rescheduling pays",
    "09_what_helps": "What makes a repair good",
    "10_trade_offs": "What the weights hide",
}
CLAIMS = "05_claims"
_FIGURES = (
    ("roulette", "What the roulette step gains or loses under each of the 16 readings, with its interval."),
    ("verdicts", "The effect behind each verdict in the table, with its interval."),
)


class Index:
    def __init__(self, out: str | Path) -> None:
        self.folder = Path(out)
        self.reports = {findings.name: findings for findings in read_findings(self.folder)}
        self.public = [findings for findings in read_findings(self.folder / "public") if findings.name == CLAIMS]

    def answer(self) -> None:
        for findings in self.reports.values():
            if findings.answer:
                display.say(findings.answer, "finding answer")

    def verdicts(self) -> None:
        self.answer()
        self.table()

    def table(self) -> None:
        if CLAIMS not in self.reports:
            display.say("There are no verdicts in this folder yet: they come from the notebook 05_claims.", "aside")
            return
        own = self.reports[CLAIMS]
        claims, caption = _claims(self.folder, own), f"On {own.subject}"
        for public in self.public:
            theirs = _claims(self.folder / "public", public).drop(columns=["claim", "evidence"], errors="ignore")
            claims = pd.concat([claims, theirs.add_prefix("public, ")], axis=1)
            caption += f". Beside them, on {public.subject.split(', and ')[0]}"
        display.table(claims, caption)

    def figure(self) -> None:
        """A copy of an earlier 05_claims draws only the verdicts."""
        is_current = CLAIMS in self.reports and self.reports[CLAIMS].verdicts
        name, alt = _FIGURES[0 if is_current else 1]
        if (path := self.folder / "figures" / f"{name}.png").exists():
            display.picture(path.read_bytes(), alt)

    def links(self) -> None:
        if not self.reports:
            display.say("No report stands in this folder yet. Run a notebook, or `fjsp reproduce`.")
        entries = [(f"{name}.html", TITLES.get(name, name), findings) for name, findings in self.reports.items()]
        for findings in self.public:
            entries.append((f"public/{findings.name}.html", "The claims on public instances", findings))
        for link, title, findings in entries:
            heading = (
                f'<a href="{escape(link)}">{escape(title)}</a>' if (self.folder / link).exists() else escape(title)
            )
            texts = [findings.answer] if link.startswith("public/") and findings.answer else findings.found
            found = "".join(f"<li>{escape(text)}</li>" for text in texts)
            display.html(f'<h3>{heading}</h3><p class="aside">On {escape(findings.subject)}.</p><ul>{found}</ul>')

    def provenance(self) -> None:
        rows = [(name, f.parameters.get("seed"), _runs(f)) for name, f in self.reports.items()]
        display.table(pd.DataFrame(rows, columns=["report", "first_seed", "runs"]), "Seeds count up from the first")
        for versions in dict.fromkeys(findings.versions for findings in self.reports.values()):
            display.say(f"Made with {versions}.", "aside")


def _runs(findings: Findings) -> object:
    """Saved runs were made with other parameters, and their report gives their seeds."""
    return "by set" if findings.parameters.get("saved_runs") else findings.parameters.get("runs")


def _claims(folder: Path, findings: Findings) -> pd.DataFrame:
    """A copy of an earlier 05_claims leaves its verdicts in claims.csv alone."""
    if findings.verdicts:
        return pd.DataFrame(findings.verdicts)
    return display.verdict_columns(pd.read_csv(folder / "tables" / "claims.csv"))
