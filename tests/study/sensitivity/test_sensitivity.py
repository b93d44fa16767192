"""The readings and the rivals, on made-up runs whose truth is known."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from fjsp import ICA, Weights
from fjsp.study.parameters import Parameters
from fjsp.study.protocol.entrants import reading_of, variants
from fjsp.study.sensitivity import wording
from fjsp.study.sensitivity.rivals import VERSIONS, Rivals, papers_distances
from fjsp.study.sensitivity.roulette import Roulette

SHOPS = [f"S{number}" for number in range(30)]
READINGS = [reading_of(ica) for ica in variants(ICA())]
EVIDENCE = SimpleNamespace(
    cases=pd.DataFrame({"shop": SHOPS, "case": SHOPS, "stratum": "one", "papers_protocol": True, "kind": ""}),
    readings={"best case": ICA()},
    study=SimpleNamespace(ica=ICA()),
    p=Parameters(),
)


def made_up(means, names):
    noise = np.random.default_rng(0)
    rows = [(*key, shop, shop, mean + noise.normal(0, 0.002)) for key, mean in means.items() for shop in SHOPS * 2]
    runs = pd.DataFrame(rows, columns=[*names, "shop", "case", "excess"])
    return runs.assign(makespan=20 * (1 + runs.excess), energy=500 * (1 + runs.excess))


def test_the_choice_that_decides_the_roulettes_sign_is_named():
    roulette = Roulette(EVIDENCE)
    gains = {reading: 0.03 if "gene" in reading else -0.05 for reading in READINGS}
    means = {(r, name): 0.2 - gains[r] * (name != "ica") for r in READINGS for name in ("improved-ica", "ica")}
    roulette.runs = made_up(means, ["reading", "algorithm"])
    table, by_choice = roulette.table(), roulette.by_choice()
    assert list(table.effect) == pytest.approx([0.03] * 8 + [-0.05] * 8, abs=0.002)
    assert list(table.dropna().reading) == ["share, gene, elitist, fixed"]
    assert (by_choice.choice[0], by_choice.effect[0]) == ("gene", pytest.approx(0.08, abs=0.001))
    assert "helps under 8, by up to 3." in wording.roulette_words(table)
    words = wording.choice_words(table, by_choice)
    assert (
        "It helps only where revolution acts on each gene. It harms only where revolution acts on each colony." in words
    )


def test_table_6_has_gasa_6_percent_and_the_ga_12_percent_above_the_improved_ica():
    makespans, energies = 28 / 27 + 30 / 27 + 29 / 29, 786.1 / 712.2 + 807.9 / 740.6 + 780.4 / 723.6
    distances = papers_distances(Weights())
    assert distances["gasa"] == pytest.approx((0.7 * makespans + 0.3 * energies) / 3 - 1)
    assert list(distances.round(2)) == [0.06, 0.12, 0]


def rivals_with(excess_of):
    rivals = Rivals(EVIDENCE)
    means = {(reading,): 0.1 for reading in READINGS} | {(str(each),): excess_of(each) for each in VERSIONS}
    rivals.runs = made_up(means, ["variant"])
    return rivals


def test_the_papers_order_is_found_where_it_holds():
    rivals = rivals_with(lambda v: 0.155 if v.rival == "gasa" else 0.21 if v.start == "random" else 0.045)
    assert (len(rivals.table), len(rivals.orders), rivals.orders.papers_order.sum()) == (16 * 8, 256, 128)
    gasa = rivals.table.query("rival == 'gasa'")
    assert (gasa.effect.mean(), gasa.distance.mean()) == pytest.approx((0.055, 0.05), abs=0.001)
    assert "is shown in 128, where the GA has a random start." in wording.order_words(rivals)
    assert "depends on how we rebuilt" in wording.ranking_words(rivals)
    assert list(rivals.beside_table_6().query("in_the_trial").start) == ["random", "heuristic"]


def test_a_lead_on_both_rivals_is_not_the_papers_order_if_gasa_is_last():
    rivals = rivals_with(lambda version: 0.3 if version.rival == "gasa" else 0.2)
    assert "beats both rivals in 256. The paper's whole order, with the GA last, is shown in none." in (
        wording.order_words(rivals)
    )
    assert "depends" not in wording.ranking_words(rivals)


@pytest.mark.parametrize(
    ("costs", "words"), [((1, 2, 3), "the same order"), ((3, 2, 1), "ours are Improved GA, GASA"), ((1, 1, 2), "tie")]
)
def test_our_order_is_set_beside_that_of_table_6(costs, words):
    runs = pd.DataFrame({"algorithm": ["improved-ica", "gasa", "improved-ga"], "cost": costs})
    assert words in wording.table_6_words(runs)
