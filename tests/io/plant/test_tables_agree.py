"""One vocabulary for all tables, dates near the start, and orders that share a routing."""

import pytest

from fjsp import Budget, InputError, Order, read_events, read_failures, read_schedule, reschedule, solve
from tests.io.reading import CLOCK, read, times
from tests.support import workbook

SHOP = "job,operation,machine,time,family\nA,1,Saw,60,red\nB,1,Mill,30,blue\nC,1,Mill,30,green\n"
SPAN = "2027-01-11 08:00,2027-01-11 09:00"
ROUTINGS = "product,operation,machine,time per piece\nHub,1,Saw,2\nAxle,1,Saw,3\n"


@pytest.fixture
def plant(write):
    def plant(shop=SHOP, column=None, dates=None, **tables):
        files = {name: write(f"{name}.csv", text) for name, text in tables.items()}
        return read(write("shop.csv", shop), **CLOCK, **files, column=column, dates=dates)

    return plant


@pytest.mark.parametrize(
    "title", ["Work Center", "WorkCentre ID", "Resource No", "workstation", "Equipment", "工作中心", "group"]
)
def test_a_machines_title_names_it_in_every_table(plant, write, title):
    shop, warnings = plant(
        closed=f"{title},from,until\nMill,{SPAN}",
        shifts=f"{title},days,from,until\nMill,Mon,6:00,14:00",
        changeovers=f"{title},from,to,time\nMill,*,*,5",
    )
    assert ({row.machine for row in (*shop.closed, *shop.shifts, *shop.changeovers)}, warnings) == ({"Mill"}, "")
    assert list(read_failures(write("f.csv", f"{title},mtbf,mttr\nMill,500,5"), shop)) == ["Mill"]


def test_the_shops_titles_name_the_target_of_an_event_and_the_columns_of_a_plan(plant, write):
    shop, _ = plant()
    [down] = read_events(write("e.csv", "time,event,Work Center,until\n5,breakdown,Mill,9"), shop)
    [hold] = read_events(write("e.csv", "time,event,Work Order,until\n5,hold,B,9"), shop)
    rows = "Work Order,Seq,Resource,start,end\nA,1,Saw,0,60\nB,1,Mill,0,30\nC,1,Mill,30,60"
    assert (down.machine, hold.job, read_schedule(write("p.csv", rows), shop).makespan) == ("Mill", "B", 60)


def test_a_log_may_have_a_column_for_jobs_and_one_for_machines(plant, write):
    shop, _ = plant()
    rows = "1,breakdown,B,Mill,9\n2,cancel,A,,\n3,hold,C,Mill,9\n4,finish,B,Mill,9\n5,finish,,C,9"
    log = write("e.csv", f"time,event,Work Order,Work Center,until\n{rows}")
    down, cancel, hold, finish, in_one_column = read_events(log, shop)
    assert (down.machine, cancel.job, hold.job) == ("Mill", "A", "C")
    assert [(event.job, event.machine) for event in (finish, in_one_column)] == [("B", "Mill"), ("C", None)]


@pytest.mark.parametrize(
    ("table", "text"),
    [
        ("closed", f"Anlage,from,until\nMill,{SPAN}"),
        ("shifts", "days,from,until,Anlage\nMon,6:00,14:00,Mill"),
        ("changeovers", "Anlage,from,to,time\nMill,*,*,5"),
    ],
)
def test_machines_under_an_unknown_title_are_a_question(plant, table, text):
    with pytest.raises(InputError, match=f"this column holds 'Mill'.* --column {table}.machine=\"Anlage\""):
        plant(**{table: text})
    for column, machine in (
        (f"{table}.machine=Anlage", "Mill"),
        ("machine=Anlage", "Mill"),
        (f"{table}.ignore=Anlage", ""),
    ):
        shop, warnings = plant(**{table: text}, column=column)
        assert (getattr(shop, table)[0].machine, warnings) == (machine, "")


@pytest.mark.parametrize("cell", ['"Saw, Mill"', "Mil"])
def test_a_list_of_machines_or_a_slip_under_an_unknown_title_is_a_question_too(plant, cell):
    with pytest.raises(InputError, match="no title names the machine"):
        plant(closed=f"Line,from,until\n{cell},{SPAN}")
    assert plant(closed=f"Reason,from,until\nStocktaking,{SPAN}")[0].closed[0].machine == ""


def test_machines_that_are_numbers_are_a_question_only_if_they_fill_the_column(plant):
    shop = "job,operation,machine,time\nA,1,1,60\nA,2,2,30"
    with pytest.raises(InputError, match="this column holds '2'"):
        plant(shop, closed=f"Anlage,from,until\n2,{SPAN}")
    assert len(plant(shop, closed=f"Nr,from,until\n2,{SPAN}\n3,{SPAN}")[0].closed) == 2


def test_no_sheet_of_terms_is_passed_over_in_silence(tmp_path):
    rows, terms = [line.split(",") for line in SHOP.splitlines()], [["job", "due"], ["A", 90]]
    with pytest.raises(InputError, match="pass --column jobs.job=TITLE"):
        read(workbook(tmp_path / "a.xlsx", {"shop": rows, "jobs": [["Auftrag", "due"], ["A", 90]]}))
    warnings = read(workbook(tmp_path / "b.xlsx", {"shop": rows, "orders": terms, "jobs": terms}))[1]
    assert "sheet 'orders': not read, as the sheet 'jobs' is taken for the jobs" in warnings


def test_a_title_named_for_the_shop_names_it_everywhere_but_overrules_no_known_title(plant):
    shop = "Los,operation,Anlage,time,family\nA,1,Saw,60,x\n"
    column = ["job=Los", "machine=Anlage", "ignore=family", "due=Termin"]
    found, _ = plant(shop, column, jobs="Los,Termin,family\nA,90,red", closed=f"Anlage,from,until\nSaw,{SPAN}")
    assert (found.routes["A"].due, found.routes["A"].family, found.closed[0].machine) == (90, "red", "Saw")
    for typo in ("due=Termn", "closed.machine=Anlge"):
        with pytest.raises(InputError, match="no column is titled"):
            plant(shop, [*column, typo], jobs="Los,Termin\nA,90", closed=f"Anlage,from,until\nSaw,{SPAN}")


def test_column_reaches_the_events_and_the_failures(fjsp_cli, write):
    write("shop.csv", SHOP)
    write("plan.csv", "job,operation,machine,start,end\nA,1,Saw,0,60\nB,1,Mill,0,30\nC,1,Mill,30,60")
    write("e.csv", "Wann,event,target,Bis\n5,breakdown,Mill,9")
    write("f.csv", "Anlage,mtbf,mttr\nMill,500,5")
    given = ("shop.csv", "--plan", "plan.csv", "--algorithm", "right-shift")
    repair = fjsp_cli(
        "reschedule", *given, "--events", "e.csv", "--column", "time=Wann", "--column", "until=Bis", "--out", "a"
    )
    assert "Mill down 5–9" in repair.stdout
    odds = fjsp_cli("simulate", *given, "--failures", "f.csv", "--column", "machine=Anlage", "--runs", 3, "--out", "b")
    assert "The least available is Mill" in odds.stderr


def test_a_row_may_name_a_work_centre_beside_its_machine(plant):
    groups = "Resource,Work Center\nSaw,Hall\nMill,Hall"
    shop, _ = plant(machines=groups, closed=f"Work Center,machine,from,until\nHall,,{SPAN}\nHall,Mill,{SPAN}")
    assert (shop.groups, [row.machine for row in shop.closed]) == ({"Hall": ("Saw", "Mill")}, ["Hall", "Mill"])
    for row, words in (("Hall,Mil", "Did you mean 'Mill'"), ("Saw,Mill", "it names both")):
        with pytest.raises(InputError, match=words):
            plant(machines=groups, closed=f"Work Center,machine,from,until\n{row},{SPAN}")


@pytest.mark.parametrize(
    "matrix",
    ["Mill,,\nfrom,red,blue\nred,0,1\nblue,2,0", "Mill,red,blue\nred,0,1\nblue,2,0", "For Mill (h)\nfrom,red\nblue,2"],
)
def test_a_machines_name_above_a_matrix_is_a_question(plant, matrix):
    with pytest.raises(InputError, match="may be for Mill alone"):
        plant(changeovers=matrix)


def test_a_crossed_out_diagonal_is_no_forbidden_sequence(plant):
    assert len(plant(changeovers="from,red,blue\nred,X,1\nblue,2,x")[0].changeovers) == 2
    with pytest.raises(InputError, match="is not allowed after red"):
        plant(changeovers="from,to,time\nred,blue,inf")


def test_a_star_is_any_other_family_and_covers_later_orders(plant):
    shop, _ = plant(changeovers="from,to,time\n*,*,5\n*,blue,20\ngreen,blue,1")
    pairs = shop.changeover_times["Mill"]
    assert [pairs.get(pair) for pair in (("red", "blue"), ("green", "blue"), ("blue", "red"))] == [20, 1, 5]
    assert ("blue", "blue") not in pairs and ("", "blue") not in pairs
    plan = solve(shop, budget=Budget(500)).schedule
    [repair] = reschedule(shop, plan, [Order(1, {"R": [{"Saw": 10}]})], budget=Budget(500))
    assert repair.result.schedule.operations["R", 1].start == 60 + 5
    with pytest.raises(InputError, match="Add a row from red to blue"):
        plant(changeovers="from,to,time\nred,*,5\n*,blue,20")


def test_a_rush_order_of_a_family_that_no_changeover_names_gets_a_warning(plant, write):
    shop, _ = plant(changeovers="from,to,time\nred,blue,5\nblue,green,5")
    write("rush.csv", "job,operation,machine,time,family\nR,1,Mill,5,gren")
    with pytest.warns(match="no changeover names the family gren.*'green'"):
        read_events(write("e.csv", "time,event,target,until\n5,order,rush.csv,"), shop)


@pytest.mark.parametrize(
    ("hours", "words"),
    [
        ("9:00,5:00", "17:00"),
        ("02:00,22:00", "20 hours"),
        ("22:00,06:00", ""),
        ("06:00,22:00", ""),
        ("00:00,24:00", ""),
    ],
)
def test_a_very_long_shift_gets_a_warning(plant, hours, words):
    warnings = plant(shifts=f"days,from,until\nMon,{hours}")[1]
    assert words in warnings and bool(words) == bool(warnings)


@pytest.mark.parametrize(
    "cell",
    [
        *("12 Jan 2027 2:00 p.m.", "14:00 12 Jan 2027", "Tue Jan 12 14:00:00 2027", "Jan 12, 2027 at 2 PM"),
        *("2pm on 12 January 2027", "12-Jan-27 14:00", "2027-01-12T14:00", "14:00 2027-01-12", "12.1.2027, 14:00"),
    ],
)
def test_a_time_may_stand_anywhere_beside_its_day(plant, cell):
    assert plant(jobs=f'job,due\nA,"{cell}"')[0].routes["A"].due == 30 * 60


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("12 Jan 2027 14h00", "Write it like 14:00"),
        ("Tue Jan 12 14:00:00 CET 2027", "has a time zone"),
        ("2072-01-12", "years from the start"),
        ("12 Jan 2017", "years from the start"),
        *((number, "could be a date") for number in ("15012027", "1152027", "270115", "1799999999")),
    ],
)
def test_a_date_in_doubt_is_a_question(plant, cell, words):
    with pytest.raises(InputError, match=words):
        plant(jobs=f"job,due\nA,{cell}")


def test_far_dates_are_taken_on_the_users_word_or_where_others_lead_up_to_them(plant):
    assert plant(jobs="job,due\nA,12/01/2031", dates="dmy,far")[0].routes["A"].due > 4 * 365 * 1440
    assert plant(jobs="job,due\nA,9999999")[0].routes["A"].due == 9_999_999
    holidays = "".join(f"{year}-12-25,\n" for year in range(2022, 2032))
    assert len(plant(closed=f"from,until\n{holidays}")[0].closed) == 5


@pytest.mark.parametrize(
    ("routing", "header", "column"),
    [
        ("product", "order,product,quantity", None),
        ("Part No", "Work Order,Item,Qty", None),
        ("job", "job,material,quantity", None),
        ("Artikel", "Auftrag,Artikel,Menge", ["job=Artikel", "jobs.job=Auftrag", "product=Artikel", "quantity=Menge"]),
    ],
)
def test_orders_share_their_products_routing_and_family(plant, routing, header, column):
    shop, warnings = plant(ROUTINGS.replace("product", routing), column, jobs=f"{header}\n7,hub,10\n8,Hub,30")
    assert (list(shop.jobs), times(shop), shop.family("7", 1), shop.family("8", 1)) == (
        ["7", "8"],
        [20, 60],
        "Hub",
        "Hub",
    )
    assert warnings.endswith("no order names the product Axle, so its routing is not used")


def test_an_order_of_an_unknown_product_is_refused_also_in_a_sheet(tmp_path):
    rows = [line.split(",") for line in ROUTINGS.splitlines()]
    orders = [["Order", "Product", "Quantity"], [7, "Hub", 10], [8, "Axel", 5]]
    with pytest.raises(InputError, match="row 3.*unknown product 'Axel'. Did you mean 'Axle'"):
        read(workbook(tmp_path / "w.xlsx", {"Routings": rows, "Orders": orders}))


@pytest.mark.parametrize(
    ("routings", "orders", "words"),
    [
        (ROUTINGS + "Hub.,2,Saw,1", "7,Hub,10", "the shop also has 'Hub.'"),
        (ROUTINGS, "", "it has no orders"),
        (ROUTINGS, "#REF!,Hub,10", "it holds the error #REF!"),
    ],
)
def test_orders_that_would_be_planned_wrongly_are_refused(plant, routings, orders, words):
    with pytest.raises(InputError, match=words):
        plant(routings, jobs=f"order,product,quantity\n{orders}")


def test_a_product_beside_jobs_with_their_own_routings_changes_nothing(plant):
    shop, warnings = plant(jobs="job,product,due\nA,B,90\nB,B,50")
    assert (times(shop), shop.routes["B"].due, set(shop.details["B"])) == ([60, 30, 30], 50, {"part"})


def test_alternatives_may_name_their_machine(plant):
    shop, _ = plant("job,seq,operation,machine,time\nA,1,Turn on L1,L1,5\nA,1,Turn on L2,L2,6\nA,1,,L3,7\nA,2,Saw,S,1")
    assert len(shop.jobs["A"][0]) == 3


def test_convert_prints_what_was_understood(fjsp_cli, write):
    write("shop.csv", "Work Order,Op,Work Center,Run (pcs/h),Qty,Due Date,Customer\nA,1,Saw,10,5,2027-01-12,X")
    write("shifts.csv", "days,from,until\nMon-Fri,06:00,14:00")
    printed = fjsp_cli("convert", "shop.csv", "out.xlsx", "--shifts", "shifts.csv", "--start", CLOCK["start"]).stdout
    for line in (
        *("Work Order: job", "Run (pcs/h): time, in pieces/h", "Due Date: due, in dates", "Customer: carried along"),
        *("Saw: 40 h a week (Mon-Fri 06:00–14:00)", "Due dates, for 1 of 1 jobs: Tue 12 Jan 24:00."),
    ):
        assert line in printed


def test_a_converted_workbook_lists_every_machine_and_routings_are_said_to_be_by_product(fjsp_cli, write):
    write("shop.csv", ROUTINGS)
    write("jobs.csv", "order,product\n7,Hub\n8,Axle")
    write("machines.csv", "machine,group\nSaw,\nL1,Lathes")
    printed = fjsp_cli("convert", "shop.csv", "out.xlsx", "--jobs", "jobs.csv", "--machines", "machines.csv").stdout
    assert (printed.count("product: product"), read("out.xlsx")[1]) == (2, "")
