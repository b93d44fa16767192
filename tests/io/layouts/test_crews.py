import pytest

from fjsp import InputError, read_shop
from fjsp.model import limits

TEXT = "2 2 3\n2 2 1 2 1 5 3 6 2 1 2 4 1 2 1 3 7\n1 1 1 2 1 8 2 9.5\n"
EITHER = "1 3 3\n2 1 1 1 3 1 1 2 1 3 5\n"


def read(tmp_path, text, name="shop.fjs", **options):
    (tmp_path / name).write_text(text)
    return read_shop(tmp_path / name, **options)


@pytest.mark.parametrize("name", ["shop.txt", "shop.fjs", "shop"])
def test_each_machine_has_a_time_for_each_of_its_workers(tmp_path, name):
    shop = read(tmp_path, TEXT, name)
    assert shop.machines == ("M1", "M2") and shop.workers == ("W1", "W2", "W3")
    assert [op.workers for job in shop.routes.values() for op in job] == [
        {"M1": {"W1": 5, "W3": 6}, "M2": {"W2": 4}},
        {"M2": {"W3": 7}},
        {"M1": {"W1": 8, "W2": 9.5}},
    ]


def test_workers_count_from_0_where_one_is_0(tmp_path):
    assert read(tmp_path, "1 1 2\n1 1 1 2 0 5 1 6\n").workers == ("W0", "W1")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("2 2 3\n", "2 2 2\n", "line 2: worker 3 is outside the 2 workers, which count from 1"),
        ("2 2 3\n", "2 1 3\n", "line 2: machine 2 is outside the 1 machines"),
        ("2 2 3\n", "3 2 3\n", "ends after 2 of its 3 jobs"),
        ("2 2 3\n", f"2 2 {limits.CREW + 1}\n", "line 1: too many workers"),
        ("2 9.5", "1 9", "line 3, operation 1, machine 1: worker 1 is listed twice"),
        ("2 9.5", "2 x", "line 3, operation 1, machine 1: 'x' is not a time"),
        ("2 9.5", "2", "line 3, operation 1: the line ends here"),
        ("2 9.5", "2 9 9", "line 3: 1 value"),
        ("2 1 8 2 9.5", "0", "line 3, operation 1: it needs at least one worker"),
        ("6 2 1 2 4", "6 1 1 2 4", "line 2, operation 1: machine 1 is listed twice"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, old, new, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, TEXT.replace(old, new, 1))


@pytest.mark.parametrize("name", ["shop.txt", "shop.fjs"])
def test_a_file_that_makes_sense_both_ways_is_asked_about(tmp_path, name):
    with pytest.raises(InputError, match="--layout classic.*--layout workers"):
        read(tmp_path, EITHER, name)
    assert read(tmp_path, EITHER, name, layout="classic").jobs == {"J1": ({"M1": 1}, {"M1": 1, "M2": 1, "M3": 5})}
    assert read(tmp_path, EITHER, name, layout="workers").routes["J1"][1].workers == {"M2": {"W3": 5}}


def test_counts_that_add_up_both_ways_are_settled_by_the_numbers(tmp_path):
    assert read(tmp_path, EITHER.replace("1 3 3", "1 3 2")).workers == ()
    assert read(tmp_path, EITHER.replace("1 3 3", "1 2 3")).workers == ("W3",)
