"""Progress, in a table of its own and in the shop's columns."""

import pytest

from fjsp import InputError, InputWarning, read_events
from fjsp.io.convert import write_shop
from fjsp.io.tables.progress_words import progress_role, state_of
from fjsp.model.progress import Progress
from tests.io.reading import CLOCK, read
from tests.support import workbook

SHOP = "job,op,description,machine,time,qty\nA,10,Saw off,Saw,7,40\nA,20,Turn,Lathes,4,40\nB,10,Saw off,Saw,6,50\n"
MACHINES = "machine,group\nSaw,\nL1,Lathes\nL2,Lathes\n"


@pytest.fixture
def table(tables):
    def table(text, shop=SHOP, **options):
        return tables(shop, machines=MACHINES, progress=text, **CLOCK | options)

    return table


@pytest.fixture
def export(tables):
    """A's two operations and B's one, with these further cells."""

    def export(titles, *cells, wide=False, **options):
        rows = ["job,op,Saw,Mill", "A,10,7,", "A,20,,4", "B,10,6,5"]
        rows = rows if wide else ["job,op,machine,time", "A,10,Saw,7", "A,20,Mill,4", "B,10,Saw,6"]
        text = "".join(f"{row},{more}\n" for row, more in zip(rows, [titles, *cells], strict=True))
        shop, warned = tables(text, jobs="job,quantity\nA,40\nB,50\n", **CLOCK | options)
        assert set(shop.machines) == {"Saw", "Mill"}
        return list(shop.progress), warned

    return export


def rows_of(text):
    return [line.split(",") for line in text.splitlines()]


@pytest.mark.parametrize(
    ("state", "cells"),
    [
        ("done", ["Complete", "FINISHED", "Closed", "CNF PRT REL", "REL  TECO", "已完工", "40 - Completed"]),
        ("running", ["Started", "In progress", "in_process", "WIP", "加工中", "Running 进行中"]),
        ("open", ["Released", "REL PRT", "CRTD", "Waiting", "Not started", "Ready", "未开工"]),
        ("begun", ["PCNF REL", "Partly confirmed", "In set-up", "Paused", "On hold", "Interrupted"]),
        (None, ["Active", "Approved", "Confirmed", "Complete (partial)", "Not complete", "50% complete", "C"]),
    ],
)
def test_statuses(state, cells):
    assert {cell: state_of(cell) for cell in cells} == dict.fromkeys(cells, state)


@pytest.mark.parametrize(
    ("role", "titles"),
    [
        ("done", ["Qty done", "Completed Qty", "done (pcs)", "Confirmed yield", "完工数量"]),
        ("remaining", ["Remaining (h)", "Hours remaining", "Time left", "remaining_min"]),
        ("remaining_quantity", ["Remaining qty", "Remaining (pcs)", "Open quantity"]),
        ("actual_start", ["Actual start", "Start (actual)", "Act. start date", "Started at"]),
        (None, ["% complete", "Done (%)", "Done (h)", "Scrap qty", "Planned start", "Start (planned)", "Finish 2"]),
    ],
)
def test_titles(role, titles):
    assert {title: progress_role(title) for title in titles} == dict.fromkeys(titles, role)


def test_a_table_is_read_in_the_shops_names(table):
    shop, _ = table(
        "Order,Op,Status,Machine,Start,End,Done,Remaining (h)\n"
        "a,0010,Complete,saw,2027-01-11 06:00,2027-01-11 07:30,40 pcs,\n"
        ",turn,Started,l2,2027-01-11 08:20,,30,1.5\n"
        "B,Op 10,,Lathes,,,0,\nB,5,done,,,,,\nGone,0030,open,,,,,\nB,10,,,,,,\n"
    )
    assert shop.progress == (
        Progress("A", "10", "done", machine="Saw", start=-120, end=-30, done=40),
        Progress("A", "20", "running", machine="L2", start=20, done=30, remaining=90),
        Progress("B", "10", done=0),
        Progress("B", "5", "done"),
        Progress("Gone", "30", "open"),
    )
    assert shop.progress[1].place.endswith("progress.csv, row 3")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("status\nA,30,running", "row 2, column B .op.: A has no operation '30', but 10, 20"),
        ("status\nA,,done", "the operation is missing"),
        ("status\n,10,done", "the job is missing"),
        ("status\nA,10,Approved", "unknown status 'Approved'"),
        ("status\nA,10,Cancelled", "cannot be planned"),
        ("machine\nA,10,L3", "unknown machine 'L3'"),
        ("remaining qty\nA,10,41", "41 pieces remain, but the quantity of A is 40"),
        ("remaining qty\nGone,10,4", "quantity of Gone is not known"),
        ("remaining\nA,10,inf", "column C .remaining.: .*inf"),
        ("done\nA,10,-1", "row 2: the pieces done must be"),
        ("start\nA,10,46398.25", "spreadsheet's number for the date"),
        ("start\nA,10,2017-01-11 06:00", "years from the start"),
        ("start,begin\nA,10,2027-01-11 06:00,2027-01-11 07:00", "a second column for the start"),
        ("status,state\nA,10,done,done", "a second column for the status"),
        ("% complete\nA,10,50", "the header has none of status"),
    ],
)
def test_faults_in_a_table(table, rows, message):
    with pytest.raises(InputError, match=message):
        table(f"job,op,{rows}\n")


def test_operations_with_names_go_by_name_or_by_place(table):
    shop = "job,op,Saw,L1\nA,Cut,1,\nA,Turn,,2\nA,Cut,3,\n"
    assert [each.operation for each in table("job,op,done\nA,TURN,0\nA,3,0\n", shop)[0].progress] == ["Turn", "Cut (2)"]
    with pytest.raises(InputError, match="more than once"):
        table("job,op,status\nA,Cut,done\n", shop)


def test_a_place_among_numbers_is_not_taken_silently(table):
    assert "not for a place in the job" in table("job,op,status\nA,1,done\n")[1]


def test_a_day_and_its_time_in_two_columns_or_a_day_alone(table):
    shop, warned = table(
        "job,op,Actual start time,Actual start date,Actual finish date\n"
        "A,10,,10.01.2027,11.01.2027\nA,20,07:15:00,11.01.2027,00.00.0000\nB,10,,11.01.2027,\n"
    )
    assert shop.progress == (
        Progress("A", "10", "done"),
        Progress("A", "20", start=-45),
        Progress("B", "10", "running"),
    )
    assert "but not when" in warned


def test_work_that_has_begun_and_does_not_run_is_open(table):
    shop, warned = table("job,op,status,start,done\nA,10,PCNF REL,5,30\nB,10,In setup,5,\n")
    assert shop.progress == (Progress("A", "10", "open", start=5, done=30), Progress("B", "10", "open", start=5))
    assert "row 3: work that is paused" in warned


@pytest.mark.parametrize("wide", [False, True])
def test_an_export_reports_in_its_own_columns_and_open_rows_have_planned_dates(export, wide):
    moments = "2027-01-11 07:00,2027-01-11 07:30"
    cells = [f"Complete,40,{moments}", f"Started,30,{moments}", f"Open,0,{moments}"]
    progress, warned = export("Status,Qty done,Start,End", *cells, wide=wide)
    assert progress == [
        Progress("A", "10", "done", start=-60, end=-30, done=40),
        Progress("A", "20", "running", start=-60, done=30),
        Progress("B", "10", "open", done=0),
    ]
    assert "not used" not in warned


@pytest.mark.parametrize(
    ("titles", "cell", "fields"),
    [
        ("Remaining qty", "10", {"done": 30}),
        ("Remaining", "2 h", {"remaining": 120}),
        ("Remaining (h)", "2", {"remaining": 120}),
        ("Done", "x", {"status": "done"}),
        ("Actual machine", "mill", {"machine": "Mill"}),
        ("Actual start", "2027-01-11 08:05", {"start": 5}),
    ],
)
@pytest.mark.parametrize("wide", [False, True])
def test_other_columns_of_an_export(export, titles, cell, fields, wide):
    assert export(titles, "", cell, "", wide=wide)[0] == [Progress("A", "20", **fields)]


@pytest.mark.parametrize(
    ("cells", "warning"),
    [
        (["Status", "Active", "Approved", "Released"], "it holds Active, Approved, and not statuses"),
        (["Remaining", "0", "10", "50"], "may count time or pieces"),
        (["Complete", "1", "0.5", "0"], "or be a share"),
        (["Qty done", "all", "some", "none"], "not numbers of pieces"),
        (["Start", "1", "2", "3"], "(Start) is not used"),
        (["% complete", "100", "50", "0"], "(% complete) is not used"),
    ],
)
def test_a_column_that_may_mean_something_else_is_left_out(export, cells, warning):
    progress, warned = export(*cells)
    assert (progress, warning in warned) == ([], True)


def test_an_option_settles_a_column(export):
    assert export("Remaining", "", "10", "", column="remaining_quantity=Remaining")[0] == [Progress("A", "20", done=30)]


@pytest.mark.parametrize("cells", [["Done", "Limbo", "Open"], ["", "Runing", ""]])
def test_one_unknown_status_among_fitting_ones_is_refused(export, cells):
    with pytest.raises(InputError, match="row 3, column E .Status.: unknown status"):
        export("Status", *cells)


def test_an_unknown_actual_machine_is_refused(export):
    with pytest.raises(InputError, match="row 3: unknown machine 'Drill'"):
        export("Actual machine", "", "Drill", "")


def test_the_status_of_an_order_is_not_taken_for_its_operations(export):
    progress, warned = export("Status", "Started", "Started", "Closed")
    assert (progress, "taken for the order's" in warned) == ([Progress("B", "10", "done")], True)
    progress, warned = export("Status", "Released", "Released", "Released")
    assert (len(progress), "If it is the order's" in warned) == (3, True)


@pytest.mark.parametrize(
    ("first", "second", "found"),
    [
        ("Open,0", "Started,3", [("running", "L2", 3)]),
        ("Started,", "Started,3", [("running", "L2", 3)]),
        ("Started,3", "Started,3", [("running", None, 3)]),
        (",", "Open,0", [("open", None, 0)]),
        ("Complete,9", "Started,3", [("done", "L1", 9), ("running", "L2", 3)]),
    ],
)
def test_the_one_alternative_that_carries_the_progress_is_the_machine(tables, first, second, found):
    shop, _ = tables(f"job,op,machine,time,status,qty done\nA,1,L1,4,{first}\nA,1,L2,5,{second}\n")
    assert [(each.status, each.machine, each.done) for each in shop.progress] == found


def test_a_machine_named_finish_stays_one(tables):
    shop, _ = tables("job,op,status,Saw,Finish,Done\nA,1,done,3,2,\nA,2,open,,,4\n")
    assert shop.machines == ("Saw", "Finish", "Done")


def test_a_machine_named_left_stays_one(tables):
    shop, warned = tables("job,op,Left,Right\nA,1,3,2\nA,2,,4\n")
    assert (shop.machines, "'Left' is read as a machine" in warned) == (("Left", "Right"), True)


def test_a_row_of_totals_is_no_job(table):
    shop, warned = table("job,op,done\nA,10,40\nA,20,30\nTotal,30,70\n")
    assert (len(shop.progress), "taken for totals" in warned) == (2, True)


def test_dates_beside_a_status_that_is_left_out_are_left_out_too(export):
    progress, warned = export("Status,Start", "Active,5", "Active,6", "Draft,7")
    assert (progress, "may be planned ones" in warned) == ([], True)


def test_an_export_may_list_open_work_alone(tables):
    shop = "job,op,machine,time,status\nA,30,Saw,1,started\nA,{},Saw,1,open\n"
    assert ["have gaps" in tables(shop.format(number))[1] for number in (40, 50)] == [False, True]


def test_rows_that_report_alike_show_no_machine(tables):
    rows = "A,1,L1,4,started\nA,1,L2,4,started\nA,1,L3,4,\n"
    assert tables(f"job,op,machine,time,status\n{rows}")[0].progress == (Progress("A", "1", "running"),)


def test_one_unknown_status_is_refused_also_in_most_rows(tables):
    rows = (f"A,{n},Saw,1,{word}\n" for n, word in enumerate(["done", "started", "limbo", "limbo", "limbo"], 1))
    with pytest.raises(InputError, match="unknown status 'limbo'"):
        tables("job,op,machine,time,status\n" + "".join(rows))


def test_a_group_in_the_shop_is_no_actual_machine(tables):
    shop, _ = tables("job,op,machine,time,status,actual machine\nA,1,Lathes,4,started,lathes\n", machines=MACHINES)
    assert shop.progress == (Progress("A", "1", "running"),)


def test_what_remains_is_in_the_unit_beside_it(tables):
    shop, _ = tables("job,op,machine,time,time left,unit\nA,1,Saw,4,2,h\n", **CLOCK)
    assert shop.progress[0].remaining == 120


def test_a_flows_row_and_an_order_by_event_hold_no_progress(tables, write):
    shop, warned = tables("job,Saw,Mill,Status\nA,1,2,done\nB,3,4,open\n", layout="flow")
    assert (shop.progress, "(Status) is not used" in warned) == ((), True)
    write("rush.csv", "job,op,machine,time,Status\nR,1,Saw,2,done\n")
    with pytest.warns(InputWarning, match=".Status. is not used"):
        read_events(write("e.csv", "time,event,target\n1,order,rush.csv\n"), shop)


def test_routings_of_products_hold_no_progress(tables):
    shop, warned = tables("product,op,machine,time,status\nHub,1,Saw,4,done\n", jobs="order,product\n7,Hub\n8,Hub\n")
    assert (shop.progress, "orders share these routings" in warned) == ((), True)


@pytest.mark.parametrize(("row", "differs"), [("20,running", False), ("20,done", True), ("10,done", True)])
def test_the_table_goes_before_the_shops_columns(export, row, differs):
    progress, warned = export("Status", "Done", "Started", "Open", progress=f"job,op,status\nA,{row}\n")
    assert progress == [Progress("B", "10", "open"), Progress("A", *row.split(","))]
    assert ("overrules the progress that stands beside A" in warned) == differs


@pytest.mark.parametrize(
    ("sheet", "count", "warning"),
    [
        ("job,operation,status,machine,start,end\nA,10,done,Saw,0,7", 1, ""),
        ("week,output\n1,40", 0, "not read, as its header lacks"),
        ("job,operation,checked by\nA,99,Kim", 0, "The sheet is not used"),
        ("job,operation,status,machine\nA,99,Approved,Desk", 0, "no row reports any progress"),
    ],
)
def test_a_sheet_named_progress_is_not_the_shop_and_may_be_unrelated(tmp_path, sheet, count, warning):
    workbook(tmp_path / "w.xlsx", {"Progress": rows_of(sheet), "Sheet1": rows_of(SHOP)})
    shop, warned = read(tmp_path / "w.xlsx")
    assert (shop.operation_count, len(shop.progress), warning in warned) == (3, count, True)


def test_a_shop_on_a_sheet_named_progress_is_still_the_shop(tmp_path):
    workbook(tmp_path / "w.xlsx", {"progress": rows_of(SHOP)})
    shop, warned = read(tmp_path / "w.xlsx")
    assert (shop.operation_count, shop.progress, "not used" in warned) == (3, (), False)


def test_convert_keeps_progress_or_says_that_it_cannot(table, tmp_path, fjsp_cli):
    shop, _ = table("job,op,status,machine,start,done,remaining\nA,20,running,L1,2027-01-11 00:00,3,5\nB,10,open,,,,\n")
    write_shop(tmp_path / "a.xlsx", shop)
    assert read(tmp_path / "a.xlsx")[0].progress == shop.progress
    with pytest.warns(InputWarning, match="cannot hold the plant's .*progress"):
        write_shop(tmp_path / "a.csv", shop)
    result, words = fjsp_cli("convert", "a.xlsx", "b.xlsx"), "for 2 jobs, with operations: 1 running and 1 open."
    assert (words in result.stderr, words in result.stdout) == (True, True)


@pytest.mark.parametrize(("numbers", "warns"), [((10, 15, 20), False), ((10, 15, 30), True), ((1, 2, 4), True)])
def test_a_number_between_the_tens_is_no_gap(tables, numbers, warns):
    shop = "job,op,machine,time\n" + "".join(f"A,{number},Saw,1\n" for number in numbers)
    assert ("have gaps" in tables(shop)[1]) == warns


@pytest.mark.parametrize(("family", "warns"), [("steel", False), ("stel", True)])
def test_a_family_with_no_order_today_is_no_slip(tables, family, warns):
    shop, changeovers = f"job,op,machine,time,family\nA,1,Saw,1,{family}\n", "from,to,time\nsteel,brass,5\n"
    assert ("no job of the shop has" in tables(shop, changeovers=changeovers)[1]) == warns
