import pytest
from openpyxl import load_workbook

from fjsp import InputError, Operation, Schedule, Shop, Staff, read_schedule, write_schedule
from fjsp.io.schedule_files import parse_schedule, write_checked
from fjsp.model.jobs import Job, as_ordered
from fjsp.model.schedule import Entry, Tally
from tests.handout import staffed

JOBS = {"A": [Operation({"Saw": 3}, setup=1), {"Oven": 2}], "B": [{"Saw": 2}]}
SHOP = Shop(JOBS, staff=[Staff("Ann", "Saw"), Staff("=Bo", "Saw"), Staff("Cy", "Saw")])
PLAN = Schedule(
    [
        Entry("A", 1, "Saw", 0, 1, "setup").with_worker("=Bo"),
        Entry("A", 1, "Saw", 1, 4).with_worker("Ann"),
        Entry("A", 2, "Oven", 4, 6),
        Entry("B", 1, "Saw", 4, 6).with_worker("Ann"),
    ]
)
TEXT = """job,operation,machine,worker,start,end,status
A,1,Saw,'=Bo,0,1,setup
A,1,Saw,Ann,1,4,planned
A,2,Oven,,4,6,planned
B,1,Saw,Ann,4,6,planned
"""
[ORDER] = as_ordered(Job([{"Saw": {"Dee": 3, "Ann": 4}}]))
MARKS = [
    Entry("", 0, "Cy", 1, 9, "down"),
    Entry("", 0, "Oven", 1, 2, "down"),
    Entry("B", 1, "Saw", 0, 1, "setup").with_worker("Cy").with_terms(left=0.5),
    Tally("B", 1, 1, 2, "Saw", 1.5, worker="Cy", stays=True).row,
    Entry("R", 1, "", 1, 1, "ordered", ORDER),
    Entry("R", 1, "Saw", 6, 9).with_worker("Dee"),
    Entry("", 0, "Dee", 10, float("inf"), "down"),
]


def in_full(schedule):
    return [(*row[:6], dict(row.times or {}), dict(row.terms)) for row in schedule.entries]


def test_the_worker_stands_beside_the_machine(tmp_path):
    write_schedule(tmp_path / "a.csv", SHOP, PLAN)
    assert (tmp_path / "a.csv").read_text() == TEXT
    assert read_schedule(tmp_path / "a.csv", SHOP) == PLAN


@pytest.mark.parametrize("outdated", [False, True])
@pytest.mark.parametrize("name", ["a.csv", "a.xlsx"])
def test_absences_and_all_terms_are_read_back(tmp_path, name, outdated):
    plan = Schedule([*PLAN.entries, *MARKS])
    write_checked(tmp_path / name, SHOP, plan)
    assert in_full(parse_schedule(tmp_path / name, SHOP, outdated=outdated)) == in_full(plan)
    assert name == "a.xlsx" or "\n,,,Cy,1,9,down," in (tmp_path / name).read_text()


def test_an_order_may_bring_a_shop_its_first_workers(tmp_path):
    plan = Schedule([Entry("B", 1, "Saw", 0, 2), *MARKS[4:]])
    write_checked(tmp_path / "a.csv", Shop(JOBS), plan)
    assert in_full(parse_schedule(tmp_path / "a.csv", Shop(JOBS))) == in_full(plan)


def test_a_worker_may_be_changed_by_hand(write):
    plan = read_schedule(write("a.csv", TEXT.replace("Ann,4", "cy ,4") + ",,ann,,7,8,down\n"), SHOP)
    assert plan.operations["B", 1].worker == "Cy" and plan.entries[-1] == Entry("", 0, "Ann", 7, 8, "down")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TEXT.replace("Ann,4", "Anne,4"), r"row 5, column D \(worker\): unknown worker 'Anne'. Did you mean 'Ann'"),
        (TEXT + ",,Saw,Ann,7,8,down\n", "row 6: it names both Saw and Ann"),
    ],
)
def test_a_slip_is_named(write, text, words):
    with pytest.raises(InputError, match=words):
        read_schedule(write("a.csv", text), SHOP)


def test_an_outdated_plan_may_name_workers_who_have_left(write):
    with pytest.warns(UserWarning, match="row 5.*no worker Zed, so others must take that work"):
        plan = read_schedule(write("a.csv", TEXT.replace("Ann,4", "Zed,4")), SHOP, outdated=True)
    assert plan.operations["B", 1].worker == "Zed"


def test_a_plan_from_before_the_staff_opens_and_check_says_what_it_lacks(write, fjsp_cli):
    path = write("a.csv", "job,operation,machine,start,end\nB,1,Saw,0,2\n")
    with pytest.warns(UserWarning, match="needs a worker to run Saw"):
        assert read_schedule(path, Shop({"B": JOBS["B"]}, staff=SHOP.staff)).entries == (Entry("B", 1, "Saw", 0, 2),)
    write("shop.csv", "job,operation,machine,time\nB,1,Saw,2\n")
    write("staff.csv", "worker,machine\nAnn,Saw\n")
    result = fjsp_cli("check", "shop.csv", "a.csv", "--staff", "staff.csv")
    assert result.exit_code == 2 and "B operation 1 needs a worker to run Saw, such as Ann" in result.stderr


def test_without_workers_such_a_column_is_a_note(write):
    with pytest.warns(UserWarning, match=r"column D \(worker\) is not used"):
        plan = read_schedule(write("a.csv", TEXT), Shop(JOBS))
    assert plan.entries == tuple(row.with_worker("") for row in PLAN.entries)
    with pytest.warns(UserWarning), pytest.raises(InputError, match="Ann is absent, but the shop has no workers"):
        read_schedule(write("a.csv", TEXT + ",,,Ann,7,8,down\n"), Shop(JOBS))


def test_the_column_may_stand_last(write):
    terms = '"{""Saw"": 3}","{""operation_workers"": {""Saw"": {""Dee"": 3}}}"'
    rows = f"R,1,,0,0,ordered,{terms},\nB,1,Saw,0,2,planned,,,\nA,2,Oven,4,6,planned,,,Dee\n"
    plan = parse_schedule(
        write("a.csv", f"job,operation,machine,start,end,status,times,terms,worker\n{rows}"), Shop(JOBS)
    )
    assert [row.worker for row in plan.entries] == ["", "", "Dee"]


def test_the_workbook_lists_each_workers_tasks_and_who_takes_over(tmp_path):
    write_schedule(tmp_path / "a.xlsx", staffed.SHOP, staffed.REPAIRED, staffed.PLAN)
    book = load_workbook(tmp_path / "a.xlsx")
    assert [row[:3] for row in book["worker lists"].values][:2] == [
        ("worker", "task", "machine"),
        ("Operator 1", None, None),
    ]
    assert book["worker lists"].print_title_rows == book["work lists"].print_title_rows == "$1:$1"
    assert [row[:2] for row in book["work lists"].values][:2] == [("machine", "worker"), ("Mill", "Operator 2")]
    header, first, _ = (row[:6] for row in book["changes"].values)
    assert header[2:] == ("old machine", "new machine", "old worker", "new worker")
    assert first == ("Wheel", 20, "Mill", "Mill", "Operator 1", "Operator 2")
