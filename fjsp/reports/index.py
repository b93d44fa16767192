"""The parts of the study's front page, from whichever reports stand in the output folder."""

from html import escape
from pathlib import Path

import pandas as pd

from fjsp.reports import display
from fjsp.reports.findings import read_findings

TITLES = {
    "01_taguchi": "Tuning with an L9 array",
    "02_baseline": "The first plan",
    "03_breakdowns": "Three breakdowns",
    "04_comparison": "Three algorithms compared",
    "05_claims": "The paper's claims on trial",
    "06_benchmarks": "memetic against CP-SAT",
    "07_your_shop": "A day of disruptions in your own shop",
}
CLAIMS = "05_claims"


class Index:
    def __init__(self, out: str | Path) -> None:
        self.folder = Path(out)
        self.reports = {findings.name: findings for findings in read_findings(self.folder)}
        self.public = [findings for findings in read_findings(self.folder / "public") if findings.name == CLAIMS]

    def verdicts(self) -> None:
        if CLAIMS not in self.reports:
            display.say("There are no verdicts in this folder yet: they come from the notebook 05_claims.", "aside")
            return
        claims, home = _claims(self.folder), self.reports[CLAIMS]
        caption = f"The verdicts on {home.subject}"
        for public in self.public:
            claims.insert(2, "on_public_instances", _claims(self.folder / "public")["verdict"])
            caption += f". Beside them, those on {public.subject.split(', and ')[0]}"
        claims["claim"] = [f"{number}. {claim}" for number, claim in enumerate(claims["claim"], 1)]
        display.say(home.found[0], "finding")
        display.table(claims, caption)

    def figure(self) -> None:
        if (path := self.folder / "figures" / "verdicts.png").exists():
            display.picture(path.read_bytes(), "The effect behind each verdict in the table above, with its interval.")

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
            texts = findings.found[1:] if link == f"{CLAIMS}.html" else findings.found  # its first leads the page
            found = "".join(f"<li>{escape(text)}</li>" for text in texts)
            display.html(f'<h3>{heading}</h3><p class="aside">On {escape(findings.subject)}.</p><ul>{found}</ul>')

    def provenance(self) -> None:
        rows = [(name, f.parameters.get("seed"), f.parameters.get("runs")) for name, f in self.reports.items()]
        display.table(pd.DataFrame(rows, columns=["report", "first_seed", "runs"]), "Seeds count up from the first")
        for versions in dict.fromkeys(findings.versions for findings in self.reports.values()):
            display.say(f"Made with {versions}.", "aside")


def _claims(folder: Path) -> pd.DataFrame:
    return pd.read_csv(folder / "tables" / "claims.csv")
