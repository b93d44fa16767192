"""The pilot, and the power that it promises. `python -m fjsp.study.protocol.power FOLDER` writes pilot.csv."""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import scipy

from fjsp.io.bundled import DATA
from fjsp.io.staging import replacing
from fjsp.solvers.paper import ica
from fjsp.study.paper.setting import Study
from fjsp.study.parameters import Parameters
from fjsp.study.protocol import rules
from fjsp.study.protocol.decisions import decide
from fjsp.study.protocol.entrants import AS_WRITTEN, BEST_CASE
from fjsp.study.protocol.evidence import Evidence
from fjsp.study.protocol.rules import BEATS, WITHIN

PILOT = DATA / "pilot.csv"
PILOT_SEED, PILOT_SHOPS = 0, 180  # the trial's seed is 1, so they share no shop


def pilot(folder: str) -> pd.DataFrame:
    """The deciding tests on the pilot's shops, with the conventional reading under both scalings."""
    study = Study(p := Parameters(seed=PILOT_SEED, shops=PILOT_SHOPS, side_shops=1, proof_shops=1, out=folder))
    readings = {
        f"{AS_WRITTEN} {s}": replace(study.ica_as_written, scaling_reading=s) for s in ica.READINGS["scaling_reading"]
    }
    evidence = Evidence(study, readings=readings | {BEST_CASE: study.ica})
    tests = decide(evidence.deciding_runs, evidence.cases, evidence.readings, p.smallest_effect, p.good_within)
    return tests[["reading", "claim", "against", "test", "shops", "effect", "sd"]]


def chance_to_exclude(distance: float, sd: float, shops: int, alpha: float) -> float:
    """That the interval excludes a value which lies `distance` from the true mean."""
    if shops < rules.FEWEST_SHOPS:
        return 0.0
    critical = scipy.special.stdtrit(shops - 1, 1 - alpha / 2)
    return float(scipy.special.ndtr(distance * shops**0.5 / max(sd, 1e-12) - critical))


def power(test: pd.Series, shops: int, margin: float, good: float, alpha: float) -> float:
    """The chance of the right verdict, at the hardest truth that the test must meet.

    It must detect the smallest effect of interest, or the least that the pilot's 95% interval allows if that is
    larger. Where that interval reaches into the margin, it must also show an effect of 0 to be negligible.
    """
    least = abs(test["effect"] - good * (test["test"] == WITHIN)) - 1.96 * test["sd"] / test["shops"] ** 0.5
    chance = chance_to_exclude(max(margin, least), test["sd"], shops, alpha)
    both_sides = test["test"] == BEATS and least < margin
    return max(0.0, 2 * chance - 1) if both_sides else chance


def power_table(tests: pd.DataFrame, p: Parameters) -> pd.DataFrame:
    """For each deciding test, what the pilot saw and the power that it promises at the test's number of shops."""
    seen = pd.read_csv(PILOT).replace({f"{AS_WRITTEN} {ica.AS_WRITTEN['scaling_reading']}": AS_WRITTEN})
    keys, alpha = ["reading", "claim", "against"], rules.ALPHA / tests.groupby("reading").size().max()
    both = tests[[*keys, "shops"]].rename(columns={"shops": "now"}).merge(seen, on=keys)
    chances = [power(test, test["now"], p.smallest_effect, p.good_within, alpha) for _, test in both.iterrows()]
    columns = {
        "pilot_effect": both["effect"],
        "pilot_sd": both["sd"],
        "shops": both["now"],
        "power": np.round(chances, 6),
    }
    return both[keys].assign(**columns)


def main(folder: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch, replacing(folder / PILOT.name) as path:
        pilot(scratch).to_csv(path, index=False, float_format="%.5f", lineterminator="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "."))
