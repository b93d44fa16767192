import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.plain_decoder import plain_decode
from fjsp import Shop, make_problem
from fjsp.solvers.paper import operators
from fjsp.solvers.paper.decoder import decode, encodes
from fjsp.solvers.paper.kit import pack
from fjsp.solvers.paper.population import GENE, Population, chosen_from, diversity, draw
from tests.support import generated, shops, standin


def decoded(shop, genes, sequence):
    problem = make_problem(shop)
    return problem.schedule(decode(problem.tasks, np.array(genes, GENE), np.array(sequence, GENE))).operations


def test_the_papers_example():
    # Index 3 of {M2, M3, M4} is M4, and 2 1 3 1 3 2 is O21, O11, O31, O12, O32, O22. Both count from 0 here.
    shop = Shop({job: [{"M2": 1, "M3": 1, "M4": 1}] * 2 for job in ("J1", "J2", "J3")})
    rows = sorted(decoded(shop, [2] * 6, [1, 0, 2, 0, 2, 1]).values(), key=lambda entry: entry.start)
    assert [f"O{entry.job[1]}{entry.operation}" for entry in rows] == ["O21", "O11", "O31", "O12", "O32", "O22"]
    assert {entry.machine for entry in rows} == {"M4"}


def test_a_tenth_and_two_tenths_fill_a_gap_of_three_tenths():
    shop = Shop({"A": [{"X": 0.3}, {"Y": 1}], "B": [{"Y": 0.1}, {"Y": 0.2}]})
    assert decoded(shop, [0] * 4, [0, 0, 1, 1])["B", 2][3:5] == (0.1, 0.3)


def assert_as_plain_decoder(shop, seed):
    member = draw(make_problem(shop).tasks, 1, np.random.default_rng(seed))
    genes, sequence = member.genes[0].tolist(), member.sequences[0].tolist()
    jobs = [[[(m, round(10 * time)) for m, time in op.items()] for op in job] for job in shop.jobs.values()]
    expected = {
        (f"J{j + 1}", n + 1): (m, a / 10, b / 10) for (j, n), (m, a, b) in plain_decode(jobs, genes, sequence).items()
    }
    assert {key: entry[2:5] for key, entry in decoded(shop, genes, sequence).items()} == expected


@given(shops(), st.integers(0, 999))
def test_the_decoder_agrees_with_a_plain_one(shop, seed):
    assert_as_plain_decoder(shop, seed)


@pytest.mark.parametrize("size", [(6, 4, 200), (60, 5, 15), (20, 15, 12)])
def test_it_agrees_too_where_machines_have_many_gaps(size):
    assert_as_plain_decoder(generated(*size), seed=1)


def test_pox_keeps_the_donors_positions_for_the_chosen_jobs():
    sequence, donor = np.array([2, 2, 1, 0, 1, 0], GENE), np.array([0, 1, 2, 0, 1, 2], GENE)
    operators.pox(sequence, donor, np.array([1, 0, 0], GENE), np.zeros(7, GENE))
    assert sequence.tolist() == [0, 2, 2, 0, 1, 1]


@pytest.mark.parametrize("rate", [0.0, 0.05, 0.7, 1.0])
def test_operators_change_genes_at_their_rate_and_keep_the_encoding_valid(rate):
    problem, rng = make_problem(standin()), np.random.default_rng(0)
    tasks = problem.tasks
    members, donors = draw(tasks, 2000, rng), draw(tasks, 2000, rng)
    mutated, crossed = members[:], members[:]
    operators.mutate_genes(kit := pack(tasks, problem.prices, rng), mutated, rate)
    operators.cross(kit, crossed, donors, np.arange(2000), rate)
    assert (mutated.genes != members.genes).mean() == pytest.approx(rate, abs=0.01)
    assert (crossed.genes == donors.genes)[members.genes != donors.genes].mean() == pytest.approx(rate, abs=0.01)
    assert all(encodes(tasks, each.genes, each.sequences) for each in (mutated, crossed))


def test_members_are_chosen_from_two_populations_as_from_their_sum():
    tasks, rng, rows = make_problem(standin()).tasks, np.random.default_rng(0), np.array([4, 0, 3, 2, 2])
    first, second = draw(tasks, 3, rng), draw(tasks, 2, rng)
    chosen, expected = chosen_from(first, second, rows), (first + second).take(rows)
    assert (chosen.genes.tolist(), chosen.sequences.tolist()) == (expected.genes.tolist(), expected.sequences.tolist())


def test_the_heuristic_start_balances_nine_tenths_of_the_members():
    shop = Shop({f"J{n}": [{"A": 1, "B": 1}] * 2 for n in range(20)})
    loads = draw(make_problem(shop).tasks, 100, np.random.default_rng(0), "heuristic").genes.sum(axis=1)
    assert (loads[:90] == 20).all()
    assert (loads[90:] != 20).any()


def test_diversity_is_the_share_of_positions_that_differ():
    tasks = make_problem(Shop({"A": [{"X": 1, "Y": 1}], "B": [{"X": 1}]})).tasks
    pair = Population(np.array([[0, 0], [1, 0]], GENE), np.array([[0, 1], [0, 1]], GENE))
    assert diversity(tasks, pair.genes, pair.sequences) == 1 / 4
