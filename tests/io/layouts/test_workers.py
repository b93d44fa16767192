import pytest

from fjsp import Breakdown, InputError, Shop, Staff, read_events, read_shop
from fjsp.model.progress import Progress
from tests.io.reading import read

PAIRS = "A,1,Saw,Ann,7\nA,1,Saw,Bo,9\nA,1,Mill,ann,8\nA,2,Oven,,2\n"
SHOP = Shop({"A": [{"Saw": 3}, {"Mill": 2}]}, staff=[Staff("Ann", "Saw")])


@pytest.fixture
def long(write):
    def long(rows, title="worker", more="", time="time", **options):
        return read(write("shop.csv", f"job,operation,machine,{title},{time}{more}\n{rows}"), **options)

    return long


def crews(shop):
    return [op.workers for job in shop.routes.values() for op in job]


@pytest.mark.parametrize("title", ["worker", "Worker name", "Operator", "Employee ID", "工人"])
def test_each_row_is_a_pair_with_its_own_time(long, title):
    shop, warned = long(PAIRS, title)
    assert (crews(shop), warned) == ([{"Mill": {"Ann": 8}, "Saw": {"Ann": 7, "Bo": 9}}, {}], "")
    assert shop.jobs["A"][1] == {"Oven": 2}


def test_lists_quantities_and_set_ups_hold_for_each_pair(long):
    rows = "A,1,M1;M2,Ann;Bo,2,10,5\nA,1,M1,Cy,3,10,\nA,1,M3,Cy,4,10,6\n"
    [op] = long(rows, more=",quantity,setup", time="time per piece")[0].routes["A"]
    assert op.workers == {"M1": {"Ann": 20, "Bo": 20, "Cy": 30}, "M2": {"Ann": 20, "Bo": 20}, "M3": {"Cy": 40}}
    assert op.setup == {"M1": 5, "M2": 5, "M3": 6} and op.per_piece


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("A,1,Saw,ANN,5,", "row 3, column D .*a time for Ann on Saw already"),
        ("A,1,Saw,,5,", "row 3, column D .*the worker is missing"),
        ("A,2,Saw,,5,\nA,2,Saw,Bo,5,", "row 4.*a time on Saw already, in a row with no worker"),
        ("A,1,Saw,Bo,5,3", r"row 3, column F \(setup\): an earlier row has another set-up"),
        ("A,1,Saw,Saw,5,", "'Saw' is a machine, and no worker"),
    ],
)
def test_rows_that_contradict_each_other_are_refused(long, row, words):
    with pytest.raises(InputError, match=words):
        long(f"A,1,Saw,Ann,7,2\n{row}\n", more=",setup")


@pytest.mark.parametrize(
    ("title", "cells", "words"),
    [
        ("workers", ("1", "2"), "may be no names"),
        ("worker", ("1", ""), "may be no names"),
        ("worker", ("0.5", "50%"), "may be no names"),
        ("worker", ("yes", "no"), "may be no names"),
        ("worker", ("5 min", "1:30"), "may be no names"),
        ("worker", ("Ann", "Saw"), "'Saw' is a machine"),
        ("Operator", ("Ann", "Bo"), 'may only note who does the work.*--column worker="Operator"'),
        ("Operator", ("Ann", ""), "may only note who does the work"),
    ],
)
def test_a_column_in_doubt_is_still_left_out_with_a_warning(write, title, cells, words):
    path = write("shop.csv", "job,operation,machine,time,{}\nA,1,Saw,7,{}\nA,2,Mill,4,{}\n".format(title, *cells))
    with pytest.warns(UserWarning, match=rf"column E \({title}\) is not used, as .*{words}"):
        assert read_shop(path) == Shop({"A": [{"Saw": 7}, {"Mill": 4}]})


def test_an_option_or_the_title_settles_the_doubt(long):
    expected = [{"Saw": {"1": 7}}, {"Mill": {"2": 4}}]
    assert crews(long("A,1,Saw,1,7\nA,2,Mill,2,4\n", "Who", column="worker=Who")[0]) == expected
    assert crews(long("A,1,Saw,1,7\nA,2,Mill,2,4\n", "Worker no")[0]) == expected


def test_a_blank_beside_a_machines_workers_is_questioned_and_a_dash_is_not(long):
    shop, warned = long("A,1,Saw,Ann,7\nA,2,Saw,,4\n")
    assert crews(shop) == [{"Saw": {"Ann": 7}}, {}] and "row 3, column D (worker): it is blank in 1 row" in warned
    assert long("A,1,Saw,Ann,7\nA,2,Saw,-,4\n") == (shop, "")


def test_names_beside_begun_work_alone_are_no_rule(long, write):
    rows = "A,1,Saw,Ann,7,running\nA,2,Mill,,4,open\n"
    shop, warned = long(rows, more=",status")
    assert shop.workers == () and '--column actual_worker="worker"' in warned
    staff = write("staff.csv", "worker,machine\nAnn,Saw\n")
    shop, _ = long(rows, more=",status", column="actual_worker=worker", staff=staff)
    assert crews(shop) == [{}, {}] and shop.progress[0] == Progress("A", "1", "running", worker="Ann")


def test_the_one_row_with_progress_shows_its_pair(long):
    shop, _ = long("A,1,Saw,Ann,7,\nA,1,Saw,Bo,9,running\nA,2,Mill,Bo,4,open\n", more=",status")
    assert shop.progress[0] == Progress("A", "1", "running", machine="Saw", worker="Bo")


def test_a_wide_table_takes_no_column_of_workers(write):
    with pytest.raises(InputError, match="only a table with a column of machines"):
        read(write("shop.csv", "job,operation,Who,M1,M2\nA,1,Ann,3,\nA,2,Bo,,4\n"), column="worker=Who")


def test_an_order_has_times_by_worker_in_the_shops_spelling(write):
    write("rush.csv", "job,operation,machine,worker,time\nR,1,saw,ANN,3\nR,1,saw,Anne,4\n")
    events = write("events.csv", "time,event,target,until\n1,order,rush.csv,\n2,absent,anne,5\n")
    with pytest.warns(UserWarning, match="no worker Anne, so the order brings a new one. Did you mean 'Ann'"):
        order, absence = read_events(events, SHOP)
    assert order.jobs["R"][0].workers == {"Saw": {"Ann": 3, "Anne": 4}} and absence == Breakdown(2, "Anne", 5)


@pytest.mark.parametrize(
    "text",
    [
        "time,event,target,until\n1,absent,ann,5\n2,breakdown,Saw,3\n",
        "time,event,target,until\n1,breakdown,Ann,5\n2,breakdown,Saw,3\n",
        "time,event,machine,worker,until\n1,down,,Ann,5\n2,breakdown,Saw,Ann,3\n",
        "time,event,machine,operator,until\n1,Sick,Saw,Ann,5\n2,breakdown,Saw,,3\n",
    ],
)
def test_an_absence_is_a_workers_breakdown(write, text):
    assert read_events(write("events.csv", text), SHOP) == [Breakdown(1, "Ann", 5), Breakdown(2, "Saw", 3)]


def test_a_log_may_say_absent_and_back(write):
    events = write("events.csv", "time,event,worker\n1,absent,Ann\n4,back,Ann\n")
    assert read_events(events, SHOP) == [Breakdown(1, "Ann"), Breakdown(4, "Ann", 4)]


@pytest.mark.parametrize(
    ("shop", "words"),
    [(SHOP, "unknown machine or worker 'Anne'. Did you mean 'Ann'"), (Shop(SHOP.jobs), "the shop has no workers")],
)
def test_an_unknown_workers_absence_is_refused(write, shop, words):
    with pytest.raises(InputError, match=rf"row 2, column C \(target\): {words}"):
        read_events(write("events.csv", "time,event,target,until\n1,absent,Anne,5\n"), shop)


def test_two_named_columns_of_workers_are_refused(long):
    with pytest.raises(InputError, match="two columns for the worker"):
        long("A,1,Saw,Ann,7,Bo\n", "Who", ",Else", column=["worker=Who", "worker=Else"])


def test_who_did_the_work_is_no_progress_by_itself(long):
    shop, warned = long("A,1,Saw,Ann,7\nA,2,Mill,Bo,4\n", "Actual operator")
    assert (shop.workers, shop.progress) == ((), ()) and "column D (Actual operator) is not used" in warned
