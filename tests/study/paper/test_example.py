import pytest

from fjsp import InputError
from fjsp.study.paper.example import Example
from fjsp.study.paper.setting import Study
from fjsp.study.parameters import Parameters


def example(**given):
    return Example(Study(Parameters(**given)))


def test_the_default_strings_are_the_papers_and_the_last_operation_takes_a_gap():
    steps = ["1. O21 on M1", "2. O11 on M4", "3. O31 on M1", "4. O12 on M2", "5. O32 on M3", "6. O22 on M2, into a gap"]
    assert list(example().placements()) == steps


def test_a_revolution_changes_one_machine_and_swaps_two_positions():
    before, after = (part.reset_index() for _, part in example().revolution().groupby("member", sort=False))
    assert list(after[before.number != after.number].string) == ["machines", "sequence", "sequence"]


def test_the_roulette_draws_half_of_the_pool_by_one_over_cost():
    pool = example().roulette()
    assert pool.drawn.sum() == len(pool) / 2
    assert list(pool.chance) == pytest.approx(list(1 / pool.cost / (1 / pool.cost).sum()))


def test_empires_fall_and_no_country_is_lost():
    sizes = example().empire_sizes()
    assert set(sizes.sum(axis=1)) == {16}
    assert list((sizes > 0).sum(axis=1).drop_duplicates()) == [4, 3, 2, 1]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"example_machines": [4, 1, 1, 1, 1, 1]}, "at most 3 2 2 2 3 2"),
        ({"example_machines": [1]}, "need 6 numbers"),
        ({"example_sequence": [1, 1, 1, 2, 3, 3]}, "some order of 1 1 2 2 3 3"),
        ({"example_jobs": {"J": [{}]}}, "example_jobs.*no machine can run it"),
        ({"example_empires": 9}, "example_empires.*from 1 to 8"),
        ({"example_breakdown": ["M9", 1, 2]}, "example_breakdown.*unknown machine"),
    ],
)
def test_an_example_that_does_not_fit_gets_its_cause(given, message):
    with pytest.raises(InputError, match=message):
        example(**given).placements()
        example(**given).repair()
