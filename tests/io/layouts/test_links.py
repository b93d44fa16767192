from datetime import date

import pytest

from fjsp import InputError, Schedule, read_events, read_shop
from fjsp.io.convert import write_shop
from fjsp.io.layouts.options import ReadOptions
from fjsp.io.shop_files import read_in_full
from fjsp.io.tables.xlsx import write_xlsx
from fjsp.io.understood import understood
from fjsp.model import limits
from tests.io.reading import read
from tests.support import ROOT

JOIN = {"10": [], "20": [], "30": ["10", "20"]}
CHAIN = {"10": [], "20": ["10"], "30": ["20"]}
SIDE_BY_SIDE = ROOT / "tests" / "cases" / "reading" / "parallel-steps" / "shop.csv"


@pytest.fixture
def file(tmp_path):
    def write(text, name="shop.csv"):
        (tmp_path / name).write_text(text.replace("|", "\n") + "\n", encoding="utf-8")
        return tmp_path / name

    return write


def links(shop, name="A"):
    job = shop.routes[name]
    return {job.label(n): sorted(map(job.label, job.before(n))) for n in range(1, len(job) + 1)}


def long(*cells, title="after"):
    rows = (f'A,{10 * n},M{n},{n},"{cell}"' for n, cell in enumerate(cells, 1))
    return "|".join([f"job,operation,machine,time,{title}", *rows])


def parts(cell, title="needs"):
    return f'job,operation,machine,time,{title}|Bike,1,M,1,|Bike,2,M,1,"{cell}"|Front wheel,1,M,2,|"Frame, red",1,M,3,'


@pytest.mark.parametrize("cell", ["10;20", "20; 10;", "10,20", "10 20", "0010;Op 20", "10+20", "[10, 20]", "10；20"])
def test_after_names_the_routings_own_numbers(file, cell):
    shop, warned = read(file(long("", "-", cell)))
    assert (links(shop), warned) == (JOIN, "")


def test_after_names_operations_by_their_words(file):
    text = "job,operation,machine,time,Predecessors|A,Cut tube,M,1,|A,Sew,N,1,none|A,Sew,M,2,|A,Fit,M,1,cut tube;SEW"
    assert links(read(file(text))[0]) == {"Cut tube": [], "Sew": [], "Fit": ["Cut tube", "Sew"]}
    with pytest.raises(InputError, match=r"has 'Sew' more than once. Write one of Sew \(1\)"):
        read(file("job,operation,M,after|A,Sew,1,|A,Sew,1,-|A,Fit,1,Sew"))


def test_a_later_operation_is_moved_ahead_with_its_number_and_its_progress(file):
    shop, _ = read(file("job,operation,machine,time,after,status|A,1,M,5,3,open|A,2,M,6,,open|A,3,N,7,-,done"))
    assert [(op.label, dict(op)) for op in shop.routes["A"]] == [("3", {"N": 7}), ("1", {"M": 5}), ("2", {"M": 6})]
    assert shop.routes["A"].is_chain and [each.operation for each in shop.progress if each.status == "done"] == ["3"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (long("30", "", ""), r"row 2, column E \(after\): the operations of A .* circle: 10 → 20 → 30 → 10"),
        (long("", "10", "30"), "row 4.* circle: 30 → 30"),
        (long("", "-", "10;25"), "row 4.*'25' is no other operation of A, which has 10, 20"),
        (long("", "-", "10.2"), "row 4.*a spreadsheet may have made '10.2'"),
        (long("", "-", "10,2"), "row 4.*a spreadsheet may have made '10,2'"),
        (long("", "-", "10;20") + "|A,30,M9,4,10", "row 5.*comes after others in row 4"),
        ("job,operation,machine,time,after,predecessor|A,1,M,1,,", "more than one column could be `after`"),
        (parts("Front whel"), "row 3.*unknown job 'Front whel'. Did you mean 'Front wheel'"),
        (parts("Front wheel;Bike"), "row 3.*Bike cannot need itself"),
        ("job,operation,machine,time,needs|A,1,M,1,B|B,1,M,1,A", "shop.csv: the jobs wait for each other in a circle"),
        ("job,operation,M,after|A,10,1,|A,20,2,10|A,30,3,10", "two ways.*--column after="),
        ("job,operation,M,needs|41,1,1,|41,2,4,|42,1,2,41", "two ways.*--column needs="),
        ("job,operation,description,machine,time|A,1,71,M,1|A,1,72,N,1", "is other work. Give each a number"),
        ("job,operation,description,machine,time|A,Mill,rough,M,1|A,Mill,fine,N,1", "is other work. Give each"),
    ],
)
def test_faults_and_questions(file, text, words):
    with pytest.raises(InputError, match=words):
        read(file(text))


@pytest.mark.parametrize(("numbers", "cell"), [((1, 2), date(2027, 1, 2)), ((10, 20), 10.2), ((100, 200), 100200)])
def test_a_list_that_a_spreadsheet_took_for_one_value_is_refused_also_in_a_running_shop(tmp_path, numbers, cell):
    rows = [("A", number, "M", 1, "-", "done") for number in numbers] + [("A", 300, "M", 1, cell, "open")]
    write_xlsx(tmp_path / "a.xlsx", {"shop": [("job", "operation", "machine", "time", "after", "status"), *rows]})
    with pytest.raises(InputError, match="a spreadsheet may have made"):
        read(tmp_path / "a.xlsx")


def test_a_running_shop_may_have_dropped_what_an_operation_came_after(file):
    shop = file("job,operation,machine,time,after|A,20,M,1,10|A,30,M,1,10|A,50,M,1,20;30;40")
    read_, warned = read(shop, progress=file("job,operation,status|A,10,done", "progress.csv"))
    assert links(read_) == {"20": [], "30": [], "50": ["20", "30"]}
    assert "'40' is no other operation of A, which has 20, 30, 50. It is taken for finished" in warned
    assert "'10'" not in warned and "more" not in warned


@pytest.mark.parametrize("title", ["after", "needs"])
@pytest.mark.parametrize("cells", [("wash", "-", "crane"), ("5", "5", "7.5"), ("10", "20", "30")])
@pytest.mark.parametrize("is_running", [False, True])
def test_a_column_that_holds_other_things_is_left_out(file, title, cells, is_running):
    progress = file("job,operation,status|A,10,done", "progress.csv") if is_running else None
    shop, warned = read(file(long(*cells, title=title)), progress=progress)
    assert (links(shop), shop.has_assemblies, "The column is not used" in warned) == (CHAIN, False, True)


def test_a_wide_table_has_links_or_a_machine_of_that_name(file):
    shop, warned = read(file("job,operation,M,N,after,needs|A,10,1,,,B|A,20,,2,-,|A,30,3,4,10;20,|B,10,1,,,"))
    assert (links(shop), shop.routes["A"].needs, shop.machines, warned) == (JOIN, ["B"], ("M", "N"), "")
    shop, warned = read(file("job,operation,M,After,Needs|A,1,1,7,|A,2,,,1"))
    assert shop.jobs["A"] == ({"M": 1, "After": 7}, {"Needs": 1}) and "'After' is read as a machine" in warned
    doubtful = file("job,operation,M,after|A,10,1,|A,20,2,10|A,30,3,10")
    assert links(read(doubtful, column="after=after")[0])["30"] == ["10"]
    assert read(doubtful, layout="wide")[0].machines == ("M", "after")


def test_needs_names_jobs_however_they_are_typed(file):
    shop, warned = read(file(parts("front  WHEEL; Frame, red")))
    assert ([op.needs for op in shop.routes["Bike"]], warned) == ([(), ("Front wheel", "Frame, red")], "")
    flow = read(file("job,M,N,needs|A,1,2,B|B,3,4,"), layout="flow")[0]
    assert [op.needs for op in flow.routes["A"]] == [("B",), ()]


def test_with_routings_by_product_the_orders_say_what_they_need(file):
    routings = long("", "-", "10;20").replace("job", "product") + "|B,10,M1,1,"
    shop, _ = read(file(routings), jobs=file("order,product,needs|O 1,A,o 2;O 3|O 2,B,|O 3,B,", "jobs.csv"))
    assert (links(shop, "O 1"), [op.needs for op in shop.routes["O 1"]]) == (JOIN, [("O 2", "O 3")] * 2 + [()])
    for rows, words in (
        ("O1,A,B|O2,B,", "names products"),
        ("O1,A,O9|O2,B,", "row 2.*unknown job 'O9'"),
        ("O1,A,O2|O2,B,O1", "jobs.csv, row 1, column C: the jobs wait for each other"),
    ):
        with pytest.raises(InputError, match=words):
            read(file(routings), jobs=file(f"order,product,needs|{rows}", "jobs.csv"))
    orders = file("order,product,needs|O1,A,crane|O2,B,", "jobs.csv")
    shop, warned = read(file(routings), jobs=orders)
    assert shop.details["O1"]["needs"] == "crane" and "(needs) is not used for the plan" in warned
    with pytest.raises(InputError, match="say in the table 'jobs'"):
        read(file("product,operation,machine,time,needs|A,1,M,1,B|B,1,M,1,"), jobs=orders)


def test_a_job_that_has_left_or_that_an_event_orders_is_passed_through(file):
    progress = file("job,operation,status|Bike,1,done", "progress.csv")
    assert read(file(parts("Front wheel;Bell")), progress=progress)[0].routes["Bike"].needs == ["Front wheel", "Bell"]
    file("job,operation,machine,time,after,needs|Bell,1,M,1,,front wheel|Bell,2,M,1,-,", "rush.csv")
    events = file("time,event,target,until|0,order,rush.csv,", "events.csv")
    shop = read_in_full(file(parts("BELL")), None, ReadOptions(), None, later=[events]).shop
    [order] = read_events(events, shop, Schedule(()))
    assert shop.routes["Bike"].needs == ["Bell"]
    assert [(op.after, op.needs) for op in order.jobs["Bell"]] == [(None, ("Front wheel",)), ((), ())]


def test_different_work_under_one_number_runs_side_by_side(file):
    shop, warned = read(SIDE_BY_SIDE)
    both = ["2 (Sew cover)", "2 (Weld frame)"]
    assert links(shop, "WO-1") == {"1": [], both[1]: ["1"], both[0]: ["1"], "3": both}
    assert "'Sew cover' has the number of 'Weld frame' in row 3, but is other work. Such rows run side by" in warned
    rows = "A,1,Weld on W1,W1,1|A,1,Sew,S1,2|A,1,,S2,3|A,1,Weld on W2,W2,4"
    job = read(file(f"job,operation,description,machine,time|{rows}"))[0].routes["A"]
    assert (list(map(dict, job)), job.lasts) == ([{"W1": 1, "W2": 4}, {"S1": 2, "S2": 3}], (1, 2))
    with pytest.raises(InputError, match="has '2' more than once"):
        read(SIDE_BY_SIDE, progress=file("job,operation,status|WO-1,2,done", "progress.csv"))
    [report] = read(SIDE_BY_SIDE, progress=file("job,operation,status|WO-1,sew cover,done", "p.csv"))[0].progress
    assert report.operation == both[0]


def test_a_progress_table_passes_only_what_its_work_waits_for(file):
    shop = file("job,operation,machine,time,after,status|A,1,M,1,,done|A,2,M,1,-,open|A,3,M,1,1;2,open")
    for row, differs in (("A,2,,M", True), ("A,3,,M", False)):
        progress = file(f"job,operation,status,machine|{row}", "progress.csv")
        assert ("overrules" in read(shop, progress=progress)[1]) == differs


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_converted_shop_keeps_its_links(file, tmp_path, suffix):
    arcs = file("4 3 1|3 0|2 0|1 3|1 0 5|1 0 6|1 0 7|1 0 8", "arcs.txt")
    for path in (SIDE_BY_SIDE, arcs, file(parts("Front wheel;Frame, red"), "a.csv"), file(long("20", "-"))):
        shop = read(path)[0]
        write_shop(tmp_path / f"clean{suffix}", shop)
        again = read(tmp_path / f"clean{suffix}")[0]
        assert again.jobs == shop.jobs and all(links(again, job) == links(shop, job) for job in shop.jobs)


def test_assemblies_are_mentioned_and_so_is_their_loss(file, tmp_path):
    text = "job,operation,machine,time,after,needs|A,1,M,1,,B|A,2,M,1,-,|B,1,M,1,,"
    reading = read_in_full(file(text), None, ReadOptions(), None)
    said = understood(reading.shop, reading.line, reading.legend, []).text()
    assert "with assemblies" in reading.line and "side by side: A." in said and "need others: A (B)." in said
    with pytest.warns(UserWarning) as caught:
        write_shop(tmp_path / "a.fjs", reading.shop)
    assert any("cannot hold the plant's assemblies" in str(each.message) for each in caught)


def test_links_have_limits(file, monkeypatch):
    monkeypatch.setattr(limits, "LINKS", 1)
    forked = long("", "-") + "|B,10,M1,1,"
    for text, jobs in ((long("", "-", "10;20"), None), (forked, "job,needs|B,A"), (forked, "job,needs|A,B")):
        with pytest.raises(InputError, match="too many links: the limit is 1"):
            read_shop(file(text), jobs=jobs and file(jobs, "jobs.csv"))
    with pytest.raises(InputError, match="too many links"):
        read(SIDE_BY_SIDE)
    monkeypatch.setattr(limits, "SIDE_BY_SIDE", 1)
    with pytest.raises(InputError, match="row 4: too many operations of one number"):
        read(SIDE_BY_SIDE)
