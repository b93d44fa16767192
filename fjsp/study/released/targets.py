"""The benchmark's runs against the project's own targets, with which earlier copies of 06_benchmarks open."""

from collections.abc import Iterator

import pandas as pd

from fjsp.model.prose import Percent
from fjsp.study.benchmarks.large import LARGE, LARGE_LONG, NADERI, STOPS
from fjsp.study.benchmarks.large_scores import large_gaps, stop_table
from fjsp.study.benchmarks.plant import PLANTS, SETUPS, SMALL_PLANTS, TARDINESS
from fjsp.study.benchmarks.plant_scores import beside, means
from fjsp.study.benchmarks.scores import against_exact, gap_summary
from fjsp.study.benchmarks.suite import REPAIRS, STANDIN

GAP_TARGETS = {"Brandimarte": 0.001, "Dauzère and Hurink": 0.015, "Behnke": 0.05}
LARGE_TARGETS = {LARGE: 0.025, LARGE_LONG: 0.012, NADERI: 0.0}
SHARE_TARGET, TARDINESS_TARGET, OPTIMUM_TARGET = 0.9, 0.03, 0.95
WORST_NADERI, MOST_SHIFT, LEAST_GAIN = 0.007, 1.2, 0.9
Target = tuple[str, Percent, Percent, bool, str]  # the work, its target, the figure, whether it is met, and a rival's


def target_table(runs: pd.DataFrame) -> pd.DataFrame:
    """A gap must be at most its target, and a share of runs at least."""
    summary, rows = gap_summary(runs).set_index(["set", "algorithm"]), []
    for name, target in GAP_TARGETS.items():
        if (name, "memetic") in summary.index:
            ours, theirs = summary.loc[name, "memetic"], summary.loc[name, "pyjobshop"]
            rival = f"PyJobShop: {theirs.gap:.2%}".replace("nan%", "no gap")
            if theirs.no_schedule:
                rival += f", and no schedule in {theirs.no_schedule:.0f} of {theirs.runs:.0f} runs"
            work = f"{name} ({ours.instances:.0f} instances): mean gap"
            rows.append((work, Percent(target), Percent(ours.gap), bool(ours.gap <= target), rival))
    for part, work in (
        (STANDIN, "Stand-in at {:g} s: share of {} runs at the least cost"),
        (REPAIRS, "Breakdowns at {:g} s: share of {} runs no worse than exact"),
    ):
        for limit, group in against_exact(runs, part).groupby("limit"):
            share, proven = (group["no_worse"].mean(), group.drop_duplicates("case")["optimal_exact"].astype(bool))
            met, rival = bool(share >= SHARE_TARGET), f"CP-SAT proved {proven.sum()} of {len(proven)} optimal"
            rows.append((work.format(limit, len(group)), Percent(SHARE_TARGET), Percent(share), met, rival))
    rows += [*large_targets(runs), *plant_targets(runs)]
    return pd.DataFrame(rows, columns=["work", "target", "memetic", "met", "for_comparison"], dtype=object)


def large_targets(runs: pd.DataFrame) -> Iterator[Target]:
    parts = set(runs["part"])
    for part, target in (item for item in LARGE_TARGETS.items() if item[0] in parts):
        table = large_gaps(runs, part)
        name, gap = f"{'Naderi' if part == NADERI else 'Large shops'} at {table['limit'][0]:g} s", table["gap"].mean()
        words = "; ".join(
            f"{half}: {own:.2%}" for half, own in table.groupby("half")["gap"].mean().items()
        ).capitalize()
        if "optalcp" in table:
            words += f". OptalCP at 600 s: {(table['optalcp'] / table['best_known'] - 1).mean():.2%}"
        yield f"{name} ({len(table)} instances): mean gap", Percent(target), Percent(gap), bool(gap <= target), words
        if part == NADERI:
            worst = table.loc[table["gap"].idxmax()]
            yield (
                f"{name}: largest gap",
                Percent(WORST_NADERI),
                Percent(worst.gap),
                bool(worst.gap <= WORST_NADERI),
                f"On {worst.case}",
            )
    if STOPS in parts:
        table = stop_table(runs)
        total, ratios = table.sum(numeric_only=True), table["shift"] / table["shift_of_right_shift"]
        shift, gain = total["shift"] / total["shift_of_right_shift"], total["gain"] / total["gain_at_stability_0"]
        work, words = (
            f"Short stops ({len(table)} cases) at stability 0.1",
            f"Single cases: up to {ratios.max():.1f} times",
        )
        yield (
            f"{work}: total shift beside right-shift's",
            Percent(MOST_SHIFT),
            Percent(shift),
            bool(shift <= MOST_SHIFT),
            words,
        )
        words = (
            f"{total['reordered']:.0f} operations change their place, against {total['reordered_at_stability_0']:.0f}"
        )
        yield (
            f"{work}: share of stability 0's gain",
            Percent(LEAST_GAIN),
            Percent(gain),
            bool(gain >= LEAST_GAIN),
            words,
        )


def plant_targets(runs: pd.DataFrame) -> Iterator[Target]:
    if len(table := means(runs, TARDINESS, "tardiness")):
        ours, theirs = (
            table[name].sum(skipna=False) / table["published"].sum() - 1 for name in ("memetic", "pyjobshop")
        )
        work = f"Weighted tardiness ({len(table)} instances): total above the published total"
        yield work, Percent(TARDINESS_TARGET), Percent(ours), bool(ours <= TARDINESS_TARGET), f"PyJobShop: {theirs:.2%}"
    for part, name, target in ((SETUPS, "Set-ups", 1.0), (SMALL_PLANTS, "Small plants", OPTIMUM_TARGET)):
        if len(pairs := beside(runs, part, "exact")):
            share, proven = pairs["no_worse"].mean(), pairs.drop_duplicates("case")["optimal_rival"].astype(bool)
            work = f"{name}: share of {len(pairs)} runs no worse than exact"
            yield (
                work,
                Percent(target),
                Percent(share),
                bool(share >= target),
                f"CP-SAT proved {proven.sum()} of {len(proven)} optimal",
            )
    if len(table := means(runs, PLANTS, "tardiness")):
        wins = beside(runs, PLANTS, "edd")["less_late"] & beside(runs, PLANTS, "pyjobshop")["less_late"]
        ratio, failed = (table["edd"] / table["memetic"]).median(), table["pyjobshop"].isna().sum()
        rival = f"The due-date rule has {ratio:.1f} times the tardiness at the median. PyJobShop: no plan for {failed}"
        work = f"Generated plants: share of {len(wins)} runs less late than both rivals"
        yield work, Percent(1), Percent(wins.mean()), bool(wins.all()), rival
