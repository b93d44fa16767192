import pytest

from fjsp import InputError, Shop, Staff, read_failures
from fjsp.io.convert import write_shop
from fjsp.model import limits
from fjsp.model.failures import Failures
from fjsp.model.hours import Closed, Shift
from fjsp.model.progress import Progress
from tests.io.reading import CLOCK, read
from tests.support import workbook

STAFF = "worker,machine,for\nAnn,Saw,\nBo,Mill,setup\n"
ROWS = [("job", "operation", "machine", "time"), ("A", 1, "Saw", 7), ("A", 2, "Mill", 4), ("A", 3, "Oven", 2)]
TIMED = "job,operation,machine,worker,time\nA,1,Saw,Ann,7\nA,1,Saw,Bo,9\nA,2,Mill,Bo,4\n"
WEEK = "days,from,until"


def book(tmp_path, rows, name="staff"):
    workbook(tmp_path / "a.xlsx", {"shop": ROWS, name: rows})
    return read(tmp_path / "a.xlsx")


@pytest.mark.parametrize(
    "text",
    [
        STAFF,
        "Operator;Work centre;Role\nAnn;saw;both\nBo;MILL;Setter\n",
        "Name,Resource,Duty\nAnn,Saw,Set-up and run\nBo,Mill,set up only\nann,Saw,\n",
        "设备,工人,职责\nSaw,Ann,\nMill,Bo,调机\n",
    ],
)
def test_a_row_says_who_does_what_on_which_machine(tables, text):
    shop, warned = tables(staff=text)
    assert (shop.staff, warned) == ((Staff("Ann", "Saw"), Staff("Bo", "Mill", "setup")), "")


@pytest.mark.parametrize("cell", ["Saw;Mill", '"Saw, Mill"', "Saw/Mill", "Saw Mill", "Cutters"])
def test_a_cell_may_name_several_machines_or_a_group(tables, cell):
    groups = "machine,group\nSaw,Cutters\nMill,Cutters\nOven,\n"
    shop, _ = tables(staff=f"worker,machine,for\nAnn;Bo,{cell},run\n", machines=groups)
    assert shop.crews == dict.fromkeys(["Saw", "Mill"], ((), ("Ann", "Bo")))


def test_a_blank_machine_is_all_and_is_questioned_beside_named_ones(tables):
    assert tables(staff="worker,machine\nAnn,\n")[1] == tables(staff=STAFF + "Cy,all,\n")[1] == ""
    shop, warned = tables(staff=STAFF + "Cy,,\n")
    assert shop.crews["Oven"] == (("Cy",), ("Cy",)) and "row 4, column B (machine): with no machine" in warned


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("Cy,Mil,", r"staff.csv, row 4, column B \(machine\): unknown machine 'Mil'. Did you mean 'Mill'"),
        ("Cy,Saw;Mil,", "unknown machine 'Mil'"),
        ("Cy,Mill,setpu", r"row 4, column C \(for\): a worker cannot be for 'setpu'. Did you mean 'setup'"),
        (",Mill,", "row 4, column A .*the worker is missing"),
        ("Oven,Mill,", "'Oven' is a machine, and no worker"),
        ("Ann + Cy,Mill,", "several workers at once"),
        ("```,,", "'```' is no name of a worker"),
        ("#N/A,Mill,", "it holds #N/A"),
        (";".join(f"W{n}" for n in range(limits.CREW)) + ",Mill,", "row 4.*too many workers"),
    ],
    ids=range(9),
)
def test_a_fault_is_named_with_its_cell(tables, row, words):
    with pytest.raises(InputError, match=words):
        tables(staff=f"{STAFF}{row}\n")


def test_numbers_are_workers_unless_they_may_count_heads(tables):
    assert tables(staff="worker,machine\n1,Saw\n2,Mill\n")[0].workers == ("1", "2")
    with pytest.raises(InputError, match="may be no names of workers"):
        tables(staff="machine,workers\nSaw,1\nMill,2\n")


def test_a_name_with_a_comma_is_one_worker_unless_its_parts_are_known(tables):
    shop, warned = tables(staff='worker,machine\n"Smith, Jo",Saw\n"Ann, Bo",Mill\nAnn,Oven\n')
    assert shop.workers == ("Smith, Jo", "Ann", "Bo") and "'Smith, Jo' is taken for one worker" in warned


@pytest.mark.parametrize("name", ["staff", "Workers"])
def test_a_sheet_of_that_name_is_read(tmp_path, name):
    assert book(tmp_path, [("Name", "Machine"), ("Ann", "Saw")], name)[0].staff == (Staff("Ann", "Saw"),)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([("Name", "Phone"), ("Ann", 123)], "not read, as its header lacks one of worker, machine"),
        ([("Worker", "Workstation"), ("Ann", "PC-1"), ("Bo", "PC-2")], "name no machine of the shop"),
        ([("Worker", "Machine"), ("Ann", None)], "name no machine of the shop"),
        ([("Machine", "Workers"), ("Saw", 2), ("Mill", 1)], "may be no names of workers"),
        ([("Machine", "Operator"), ("Saw", "yes"), ("Mill", "no")], "may be no names of workers"),
        ([("Name", "Machine"), ("Ann", "Saw"), ("Bo", "Mill"), ("Cy", "Office")], "unknown machine 'Office'"),
    ],
)
def test_a_sheet_with_other_content_is_left_out_with_a_warning(tmp_path, rows, words):
    shop, warned = book(tmp_path, rows)
    assert shop.workers == () and words in warned


@pytest.mark.parametrize(
    "rows",
    [
        [("worker", "machine"), ("Ann", "Saw"), ("Bo", "Oven"), ("Cy", "Mil")],
        [("Name", "machine", "for"), ("Cy", "Mil", None)],
    ],
)
def test_a_slip_in_a_sheet_that_is_meant_is_refused(tmp_path, rows):
    with pytest.raises(InputError, match="sheet 'staff', row .*unknown machine 'Mil'"):
        book(tmp_path, rows)


def test_a_sheet_of_another_name_is_pointed_out_and_a_shop_of_that_name_stays_the_shop(tmp_path):
    assert "name it 'staff'" in book(tmp_path, [("Operator", "Machine"), ("Ann", "Saw")], "People")[1]
    workbook(tmp_path / "b.xlsx", {"workers": [line.split(",") for line in TIMED.split()]})
    shop, warned = read(tmp_path / "b.xlsx")
    assert (shop.workers, shop.staff, warned) == (("Ann", "Bo"), (), "")


def test_a_column_of_other_roles_is_left_out(tables):
    shop, warned = tables(staff="worker,machine,role\nAnn,Saw,Foreman\nBo,Mill,Apprentice\n")
    assert shop.staff == (Staff("Ann", "Saw"), Staff("Bo", "Mill")) and "The column is not used" in warned


def test_the_shops_spelling_counts_and_a_near_one_is_questioned(tables):
    shop, warned = tables(TIMED, staff="worker,machine,for\nBO,Saw,setup\nAnne,Mill,setup\n")
    assert shop.workers == ("Bo", "Anne", "Ann") and "'Anne' and the shop's 'Ann' are taken for two" in warned


def test_spellings_that_differ_in_signs_alone_are_questioned(tables):
    assert (
        "'Setter 1' and 'Setter1' are taken for two" in tables(staff="worker,machine\nSetter1,Saw\nSetter 1,Mill\n")[1]
    )


def test_a_fault_that_only_the_jobs_show_names_the_staff(tables):
    shop = "job,operation,machine,time,setup\nA,1,Saw,7,2\n"
    with pytest.raises(InputError, match="staff.csv: A operation 1: Saw runs any number"):
        tables(shop, staff="worker,machine\nAnn,Saw\n", machines="machine,capacity\nSaw,unlimited\n")


@pytest.mark.parametrize("given", [{"staff": STAFF}, {"shop": TIMED}])
@pytest.mark.parametrize(("title", "cell"), [("machine", "ann"), ("worker", "Ann"), ("machine,operator", ",Ann")])
def test_a_worker_has_shifts_closed_times_and_failures(tables, write, given, title, cell):
    shifts, closed = f"{title},{WEEK}\n{cell},Mon-Fri,06:00,14:00\n", f"{title},from,until\n{cell},10,20\n"
    shop, warned = tables(**given, shifts=shifts, closed=closed, **CLOCK)
    assert (shop.shifts, shop.closed) == ((Shift("Mon-Fri", "06:00", "14:00", "Ann"),), (Closed(10, 20, "Ann"),))
    assert read_failures(write("f.csv", f"{title},mtbf,mttr\n{cell},900,60\n"), shop) == {"Ann": Failures(900, 60)}
    assert warned == ""


@pytest.mark.parametrize(
    ("title", "cells", "words"),
    [
        ("machine", ["Anne"], "unknown machine or worker 'Anne'. Did you mean 'Ann'"),
        ("worker", ["Anne"], "unknown machine or worker 'Anne'"),
        ("machine,worker", ["Saw,Ann"], "it names both Saw and Ann"),
        ("machine,worker", [",Ann", "Saw,Anne"], "row 3.*unknown machine or worker 'Anne'"),
        ("who", ["Ann"], "no title names the machine, but this column holds 'Ann'"),
    ],
)
def test_a_workers_hours_never_become_those_of_others(tables, title, cells, words):
    rows = "".join(f"{cell},10,20\n" for cell in cells)
    with pytest.raises(InputError, match=words):
        tables(staff=STAFF, closed=f"{title},from,until\n{rows}")


@pytest.mark.parametrize("given", [{}, {"staff": STAFF}])
def test_a_note_of_who_mends_a_machine_is_still_left_out(tables, given):
    shop, warned = tables(closed="machine,from,until,person\nSaw,10,20,Zed\n", **given)
    assert shop.closed == (Closed(10, 20, "Saw"),) and "column D (person) is not used" in warned


def test_overtime_that_nobody_works_is_pointed_out(tables):
    shifts = f"machine,{WEEK}\n,Mon-Fri,06:00,14:00\nBo,Mon-Tue,06:00,14:00\nSaw,2027-01-16,06:00,12:00\n"
    assert "has nobody to run Saw" in tables(staff=STAFF, shifts=shifts, **CLOCK)[1]
    assert tables(staff=STAFF, shifts=shifts + "Ann,2027-01-16,06:00,10:00\n", **CLOCK)[1] == ""


def test_progress_says_who_runs_the_work(tables):
    progress = "job,operation,status,Operator\nA,1,running,ann\nB,1,done,Zed\nB,2,,Ann\n"
    shop, warned = tables(staff=STAFF, progress=progress)
    assert shop.progress == (Progress("A", "1", "running", worker="Ann"), Progress("B", "1", "done"))
    assert "row 3: the shop has no worker Zed" in warned
    shop, warned = tables(progress=progress)
    assert shop.progress[0] == Progress("A", "1", "running") and "column D (Operator) is not used" in warned


STAFFED = Shop(
    {"A": [{"Saw": {"Ann": 3, "7": 4.5}, "Mill": 2}, {"Saw": 1}]},
    staff=[Staff("Bo", "Mill", "setup"), Staff("Cy", only="run")],
    closed=[Closed(1, 2, "Ann")],
    progress=[Progress("A", "1", "running", machine="Saw", worker="Ann")],
)


def test_a_workbook_holds_the_staff_and_the_times_by_worker(tmp_path):
    write_shop(tmp_path / "a.xlsx", STAFFED)
    assert read(tmp_path / "a.xlsx") == (STAFFED, "")


@pytest.mark.parametrize(("name", "lost"), [("a.csv", "staff, closed and progress"), ("a.fjs", "times by worker")])
def test_other_files_say_what_they_lose(tmp_path, name, lost):
    with pytest.warns(UserWarning) as caught:
        write_shop(tmp_path / name, STAFFED)
    assert lost in str(caught[0].message)
    assert (read(tmp_path / name)[0].jobs == STAFFED.jobs) == (name == "a.csv")


def test_the_research_format_is_written_where_all_times_are_by_worker(tmp_path):
    write_shop(tmp_path / "a.fjs", Shop({"J1": [{"M1": {"W1": 3, "W2": 4}}, {"M2": {"W2": 5}}]}))
    assert (tmp_path / "a.fjs").read_text() == "1 2 2\n2 1 1 2 1 3 2 4 1 2 1 2 5\n"


def test_the_command_says_what_it_understood(fjsp_cli, write):
    write("shop.csv", TIMED + "A,3,Oven,,1\n")
    write("staff.csv", "worker,machine,for\nCy,Saw;Mill,setup\n")
    result = fjsp_cli("convert", "shop.csv", "a.xlsx", "--staff", "staff.csv")
    assert "It has 3 workers (Cy, Ann, Bo), 1 for set-ups only and 2 with times of their own." in result.stderr
    assert "Staff of Mill, Saw: set up by Cy" in result.stdout
    assert "Machines that need no worker: Oven." in result.stdout
