"""A notebook's link to the package: its parameters in, and its figures, tables and findings out."""

import os
import warnings
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from fjsp.campaign.records import DETAILS
from fjsp.io.schedule_tables import schedule_rows
from fjsp.io.staging import replacing
from fjsp.io.tables.writing import guard, write_csv
from fjsp.model.clock import Clock
from fjsp.model.errors import InputWarning
from fjsp.model.prose import counted, joined
from fjsp.model.schedule import Schedule
from fjsp.model.time import text
from fjsp.plots.style import label, png
from fjsp.reports import display
from fjsp.reports.findings import STAGE_VARIABLE, Findings
from fjsp.solvers.paper.ica import ICA
from fjsp.study.estimates import directed, estimate
from fjsp.study.paper.readings import described
from fjsp.study.paper.setting import IMPROVED_ICA, Study
from fjsp.study.paper.tables import excess
from fjsp.study.parameters import MECHANICS, PATHS, Parameters, parse_parameters
from fjsp.study.protocol.entrants import reading_of

PAPER_ITERATIONS = 50


class Report:
    """`namespace` is the notebook's `globals()`, from which the known parameters are taken and checked."""

    def __init__(self, name: str, namespace: Mapping[str, Any]) -> None:
        values = {key: namespace[key] for key in Parameters.model_fields if key in namespace}
        self.study = Study(parse_parameters(values))
        self.folder = Path(os.environ.get(STAGE_VARIABLE) or self.study.p.out)
        used = self.study.p.model_dump(mode="json", include=values.keys() - set(MECHANICS))
        used |= {key: Path(used[key]).name for key in PATHS if isinstance(used.get(key), str)}
        self.findings = Findings(name, self.study.label, used)
        self.units = self.study.units
        self._timed = "seconds" in values
        _show_input_warnings()

    say, heading = staticmethod(display.say), staticmethod(display.heading)

    def introduce_shop(self, part: str = "This report") -> None:
        study, shop = self.study, self.study.shop
        counts = {"job": len(shop.jobs), "operation": shop.operation_count, "machine": len(shop.machines)}
        counts |= {"worker": len(shop.workers)} if shop.workers else {}
        size = joined(f"{count} {name}{'s' * (count != 1)}" for name, count in counts.items())
        caution = " Our copy of the paper lacks its data, so no figure here is the paper's unless it says so."
        energy = "" if shop.power else " It has no power data, so the cost is the scaled makespan alone."
        self.say(f"{part} runs on {study.label}, with {size}.{caution if study.is_standin else energy}", "notice")

    def finding(self, sentence: str) -> None:
        """Say it here, and on the index."""
        self.findings.found.append(sentence)
        self.say(sentence, "finding")

    def answer(self, sentences: str) -> None:
        """Say it here, and at the top of the index."""
        self.findings.answer = sentences
        self.say(sentences, "finding answer")

    def verdicts(self, outcomes: pd.DataFrame) -> None:
        """Show them here, and on the index."""
        self.findings.verdicts = outcomes.to_dict("records")
        self.table(outcomes, f"The paper's four claims, and two checks of ours, on {self.findings.subject}")

    def introduce_reading(self) -> None:
        ica = self.study.p.ica
        if reading_of(ica) == reading_of(ICA()):
            opening = "The paper's text can be read in several ways. Unless it is marked conventional, ICA runs here"
            self.say(f"{opening} under our generous reading: {described(ica)}.", "aside")
        else:
            self.say(f"In this run, your reading of ICA takes the generous one's place: {described(ica)}.", "notice")

    def introduce_budget(self) -> None:
        """The same evaluations buy a larger population fewer iterations, so any but the paper's are pointed out."""
        p = self.study.p
        words = f"A run has {p.evaluations:,} evaluations, which pay for {p.iterations_paid:,} iterations"
        words += f" of {p.population:,} members"
        if p.iterations_paid == PAPER_ITERATIONS or p.iterations:
            self.say(f"{words}.", "aside")
        else:
            self.say(f"{words}. The paper has {PAPER_ITERATIONS}: set the parameter iterations to fix them.", "notice")

    def plan_to_repair(self, runs: int | None = None) -> Schedule:
        """The plan that the breakdowns meet, with a sentence on where it comes from."""
        plan = self.study.plan_to_repair(runs)
        if self.study.p.repaired_plan == IMPROVED_ICA:
            origin = "the improved ICA's best first plan"
        elif pd.notna(plan["optimal"]) and plan["optimal"]:
            origin = "the proven least-cost plan"
        else:
            origin = f"the best that was found, by {label(plan['algorithm'])}, as no proof came within proof_effort"
        self.say(f"The plan that is repaired is {origin}. It has {self.figures(plan)}.")
        return plan["schedule"]

    def show(self, figure: Figure, alt: str, save: str | None = None) -> None:
        image = png(figure)
        display.picture(image, alt)
        if save:
            with replacing(self.folder / "figures" / f"{save}.png") as path:
                path.write_bytes(image)

    def table(
        self,
        frame: pd.DataFrame,
        caption: str,
        save: str | None = None,
        percent: Collection[str] = (),
        folded: bool | None = None,
    ) -> None:
        """Show the table, without the columns that are empty, and with units where they are known."""
        units = {name: f"{name} ({unit})" for name, unit in self.units.items()}
        display.table(frame.dropna(axis=1, how="all").rename(columns=units), caption, percent, folded=folded)
        if save:
            self.save(save, frame)

    def figures(self, plan: Mapping[str, Any]) -> str:
        """A plan's tardiness, makespan and energy, in words."""
        known = (name for name in ("tardiness", "makespan", "energy") if pd.notna(plan.get(name)))
        return joined(f"{name} {text(plan[name])} {self.units.get(name, '')}".strip() for name in known)

    def distance(self, runs: pd.DataFrame, optima: pd.DataFrame) -> str:
        """How far the improved ICA's runs end from CP-SAT's plans, in words."""
        above = estimate(excess(runs, optima, self.study.p.weighting), runs["case"])
        proven = optima["optimal"].fillna(False).all()
        reference = "the proven optimum" if proven else "CP-SAT's best, which is not proven optimal"
        words = (
            f"In {self.study.measure}, the improved ICA's {counted(above.n, 'run ends', 'runs end')} on average "
            f"{directed(above)} {reference}."
        )
        return words + " The optimum is that of the cost, which scales them otherwise." * bool(
            proven and above.mean < 0
        )

    def exact(self, plan: Mapping[str, Any]) -> str:
        name = "The proven optimum" if plan["optimal"] else "CP-SAT's best, which it did not prove optimal,"
        return f"{name} has {self.figures(plan)}."

    def save_schedule(self, name: str, schedule: Schedule, clock: Clock | None = None, folder: str = "tables") -> None:
        with replacing(self.folder / folder / f"{name}.csv") as path:
            write_csv(path, schedule_rows(schedule, clock))

    def save(self, name: str, frame: pd.DataFrame) -> None:
        """Write tables/NAME.csv. Only a timed report keeps its timings, so that any other repeats byte for byte."""
        dropped = [*DETAILS] if self._timed else [*DETAILS, "search_seconds"]
        plain = frame.drop(columns=dropped, errors="ignore").rename(columns=guard)
        plain = plain.round({"search_seconds": 3}).map(guard)
        with replacing(self.folder / "tables" / f"{name}.csv") as path:
            plain.to_csv(path, index=False, float_format="%.12g", lineterminator="\n")

    def close(self) -> None:
        values = pd.DataFrame(
            [(k, str(v)) for k, v in self.findings.parameters.items()], columns=["parameter", "value"]
        )
        display.table(values, "The parameters of this run", folded=True)
        self.say(f"Made with {self.findings.versions}.", "aside")
        with replacing(self.folder / "findings" / f"{self.findings.name}.json") as path:
            self.findings.write(path)


def _show_input_warnings() -> None:
    """A rounded time or an adapted scenario belongs in the report. Other warnings go to the terminal."""
    usual = getattr(warnings.showwarning, "usual", warnings.showwarning)

    def show(message: Warning | str, category: type[Warning], *args: Any, **kwargs: Any) -> None:
        if issubclass(category, InputWarning):
            display.say(f"Note: {message}.", "notice")
        else:
            usual(message, category, *args, **kwargs)

    show.usual = usual  # type: ignore[attr-defined]
    warnings.showwarning = show
    warnings.simplefilter("default", InputWarning)  # also forgets those that an earlier report in this kernel showed
