import pytest

from fjsp import InputError, read_shop
from fjsp.model import limits

TEXT = "# Number of jobs: 2\n5 3 3\n3 0\n2 0\n1 4\n1 1 5\n2 1 2 2 3\n1 2 4\n1 1 6\n1 2 7\n"


def read(tmp_path, text, name="shop.txt", **options):
    (tmp_path / name).write_text(text)
    return read_shop(tmp_path / name, **options)


@pytest.mark.parametrize("name", ["shop.txt", "shop.fjs", "shop"])
def test_a_connected_part_is_a_job_in_the_order_of_its_arcs(tmp_path, name):
    shop = read(tmp_path, TEXT, name)
    first, second = shop.routes.values()
    assert shop.machines == ("M0", "M1", "M2")
    assert [(op.label, dict(op)) for op in first] == [("2", {"M2": 4}), ("3", {"M1": 6}), ("0", {"M1": 5})]
    assert [first.before(number) for number in (1, 2, 3)] == [(), (), (1, 2)]
    assert second.is_chain and [op.label for op in second] == ["1", "4"]


def test_with_no_arcs_each_operation_is_a_job(tmp_path):
    assert read(tmp_path, "2 0 2\n1 0 5\n1 1 4\n").jobs == {"J1": ({"M0": 5},), "J2": ({"M1": 4},)}


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("5 3 3", "5 4 3", "line 2: the header gives 4 arcs, but 3 lines"),
        ("5 3 3", "6 3 3", "ends after 5 of its 6 operations"),
        ("5 3 3", "4 3 3", "line 10: data after the last"),
        ("5 3 3", "5 3 2", "line 7: machine 2 is outside the 2 machines"),
        ("5 3 3", "5 3 0", "at least one operation"),
        ("5 3 3", f"5 {limits.LINKS + 1} 3", "too many links"),
        ("1 4\n", "1 5\n", "line 5: operation 5 is outside"),
        ("1 4\n", "0 3\n", "shop.txt: the operations wait for each other in a circle: 0 → 3 → 0"),
        ("1 1 5", "2 1 5", "line 6: 2 values do not make 2 pairs"),
        ("2 1 2 2 3", "2 1 2 1 3", "line 7: machine 1 is listed twice"),
        ("1 2 7", "0", "line 10: no machine can run it"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, old, new, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, TEXT.replace(old, new, 1))


def test_other_layouts_with_three_numbers_on_top_stay_what_they_are(tmp_path):
    assert read(tmp_path, "2 2 1\n1 1 1 5\n1 1 2 4\n").jobs == {"J1": ({"M1": 5},), "J2": ({"M2": 4},)}
    assert read(tmp_path, "1 2 77\nTimes\n5 4\nMachines\n2 1\n").jobs == {"J1": ({"M2": 5}, {"M1": 4})}
