"""What `simulate` writes: a row for each run, a summary, and a page."""

from base64 import b64encode
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from fjsp.handout import SIMULATION_FILES
from fjsp.handout.output import first_orders, write_summary
from fjsp.handout.words import energy_words, lateness, moved_to
from fjsp.io.staging import staged
from fjsp.io.tables.writing import write_csv
from fjsp.model.measures import deliveries, energy, makespan, tardiness
from fjsp.model.prose import rounded
from fjsp.model.time import NEVER
from fjsp.plots.frame import render
from fjsp.plots.outlook import end_figure
from fjsp.plots.style import label, png
from fjsp.simulation.floor import EVENT, PERIODIC
from fjsp.simulation.outcome import FIGURES
from fjsp.simulation.results import Simulation

SAFE = 0.9  # an order with a lower chance of being on time is at risk


@dataclass(frozen=True)
class Outlook:
    simulation: Simulation
    algorithm: str

    @cached_property
    def summary(self) -> dict[str, Any]:
        floor, strategy = self.simulation.floor, self.simulation.strategy
        shop, plan = floor.shop, floor.plan
        planned = {"makespan": makespan(shop, plan), "energy": energy(shop, plan)}
        planned["tardiness"] = tardiness(deliveries(shop, plan)) if shop.has_due_dates else None
        return {
            "algorithm": self.algorithm,
            "trigger": strategy.trigger,
            "period": None if strategy.period == NEVER else strategy.period,
            "policy": floor.policy,
            "seed": floor.seed,
            "planned": planned,
            **self.simulation.summary(),
            "machines": {machine: asdict(each) for machine, each in floor.failures.items()},
        }

    def write(self, folder: Path) -> str:
        """Write all the files, or none. Returns a few lines for the terminal."""
        rows = [(run, *outcome[:-1]) for run, outcome in enumerate(self.simulation.outcomes, 1)]
        with staged(folder) as stage:
            table, figures, page = (stage / name for name in SIMULATION_FILES)
            write_csv(table, [("run", *FIGURES), *rows])
            write_summary(figures, self.summary)
            page.write_text(self._page(), encoding="utf-8")
        risks = [f"  {order['job']}: on time in {chance(order['on_time'])} of the runs" for order in self.at_risk]
        lines = [self.order_words, *first_orders(risks), self.end_words, self.gain_words]
        return "\n".join([*filter(None, lines), f"Open {folder / SIMULATION_FILES[-1]}"])

    def _page(self) -> str:
        simulation, clock = self.simulation, self.simulation.floor.shop.clock
        ends = {"right-shift": simulation.right_shift["makespan"], self.algorithm: simulation.runs["makespan"]}
        chart = b64encode(png(end_figure(ends, self.summary["planned"]["makespan"], clock))).decode()
        shown = {"when": lambda time: clock.text(rounded(time)), "length": lambda time: clock.length(rounded(time))}
        shown |= {"number": lambda value: f"{rounded(value):,.10g}", "chance": chance, "energy": self._energy}
        values = {"outlook": self, "summary": self.summary, "floor": simulation.floor, "chart": chart}
        values["moved_to"] = moved_to(simulation.floor.shop)
        return render("fjsp.handout", "outlook.html", **values, **shown, safe=SAFE)

    def _energy(self, used: float) -> str:
        shop = self.simulation.floor.shop
        return energy_words(shop, used) if shop.clock.start else f"{rounded(used):,.10g}"

    @property
    def at_risk(self) -> list[dict[str, Any]]:
        return [order for order in self.summary["orders"] or () if order["on_time"] < SAFE]

    @property
    def order_words(self) -> str:
        orders, risky = len(self.summary["orders"] or ()), len(self.at_risk)
        if not risky:
            return f"Every order with a due date is on time in at least {SAFE:.0%} of the runs." * bool(orders)
        verb = "is" if risky == 1 else "are"
        return f"{risky} of {orders} orders with a due date {verb} on time in under {SAFE:.0%} of the runs."

    @property
    def end_words(self) -> str:
        summary, clock = self.summary, self.simulation.floor.shop.clock
        times = summary["planned"]["makespan"], summary["makespan_mean"], summary["makespan_percentiles"]["90"]
        planned, mean, late = (clock.text(rounded(time)) for time in times)
        at, runs = "" if clock.start else "at ", f"{summary['runs']:,} run{'s' * (summary['runs'] > 1)}"
        return (
            f"The plan ends {at}{planned}. In {runs}, with {summary['failures_mean']:.1f} failures "
            f"each, work ends {at}{mean} on average, and by {late} in nine of ten."
        )

    @property
    def gain_words(self) -> str:
        summary, clock = self.summary, self.simulation.floor.shop.clock
        if not (gain := summary["gain"]):
            return ""
        parts = []
        words = {"tardiness": lateness(self.simulation.floor.shop), "makespan": "end of work"} if clock.start else {}
        for name in (name for name in ("tardiness", "makespan", "energy") if gain[f"{name}_mean"] is not None):
            values = map(rounded, [gain[f"{name}_mean"], *(gain[f"{name}_interval"] or ())])
            mean, *bounds = (self._energy(value) if name == "energy" else clock.length(value) for value in values)
            parts.append(f"{words.get(name, name)} {mean}" + f" (95% CI {' to '.join(bounds)})" * bool(bounds))
        changes = f"{summary['reordered_mean']:.1f} changes of place in a work list"
        return f"Mean gain over right-shift on the same failures: {', '.join(parts)}, for {changes}."

    @property
    def policy_words(self) -> str:
        strategy, floor = self.simulation.strategy, self.simulation.floor
        has_lots = any(op.per_piece and job.quantity > 1 for job in floor.shop.routes.values() for op in job)
        cut = "goes on after the repair" if floor.policy == "resume" else "starts again"
        cut += ", but a lot with a time per piece keeps its finished pieces" * (floor.policy == "pieces" and has_lots)
        cut += ". An absence scraps nothing" * any(name in floor.shop.workers for name in floor.failures)
        if strategy.only_shifts:
            kept = "machines, workers" if floor.shop.workers else "machines"
            return f"Operations keep their {kept} and order, and only wait (right-shift). Work that is cut off {cut}."
        if strategy.trigger == EVENT:
            when = "at each failure"
        else:
            when = f"every {floor.shop.clock.length(strategy.period)}"
            when += (
                ", and right-shift answers the failures between"
                if strategy.trigger == PERIODIC
                else " and at each failure"
            )
        return f"{label(self.algorithm)} replans {when}. Work that is cut off {cut}."


def chance(share: float) -> str:
    """Rounded down, so that no order looks safer than it is."""
    return "under 1%" if 0 < share < 0.01 else f"{int(round(100 * share, 6))}%"
