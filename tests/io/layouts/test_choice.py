"""Forms that people's files take, and the questions that the reader asks where it cannot tell."""

# ruff: noqa: E501 - a file and its reading stand on one line
import re
import shlex

import pytest

from fjsp import InputError, read_shop
from fjsp.model import limits
from tests.support import SHARED, needs_shared, workbook

pytestmark = pytest.mark.filterwarnings("ignore::fjsp.InputWarning")
ROUTED = {"A": [{"Saw": 7}, {"Mill": 4}], "B": [{"Mill": 6}, {"Saw": 3}]}
CHOICE = {"A": [{"Saw": 7, "Mill": 9}, {"Mill": 4}], "B": [{"Saw": 5, "Mill": 6}, {"Saw": 3}]}
ROUTES = {"J1": [{"M1": 8}, {"M0": 5}], "J2": [{"M0": 6}, {"M1": 2}]}
LONG = "A,1,Saw,7\nA,2,Mill,4\nB,1,Mill,6\nB,2,Saw,3\n"
WIDE = "A,1,7,9\nA,2,,4\nB,1,5,6\nB,2,3,\n"
ERP = "Auftrag,Vorgang,Arbeitsplatz,Dauer\n"


def jobs_in(path, **options):
    return {job: list(operations) for job, operations in read_shop(path, **options).jobs.items()}


def widened(title, *cells):
    rows = (f"{row},{cell}" for row, cell in zip(WIDE.splitlines(), cells, strict=True))
    return f"job,operation,Saw,Mill,{title}\n" + "\n".join(rows)


@pytest.mark.parametrize(
    ("content", "jobs"),
    [
        ("Work Order,Task,Resource,Run time (min)\n" + LONG, ROUTED),
        ("Routing,Sequence,Work Centre,Hours\n" + LONG, ROUTED),
        ("Job,Order,Machine,Time\nA,2,Mill,4\nA,1,Saw,7\nB,1,Mill,6\nB,2,Saw,3", ROUTED),
        ("Job name,Job ID,Op,Op name,Machine name,Machine ID,Time\nx,A,1,cut,s,Saw,7\nx,A,2,m,m,Mill,4\nx,B,1,m,m,Mill,6\nx,B,2,cut,s,Saw,3", ROUTED),
        ("Part,Order No,Op,Work Center,Time\n" + "".join(f"Shaft,{row}\n" for row in LONG.splitlines()), ROUTED),
        ("job,operation,seq,machine,time\nA,Finish,20,Mill,4\nA,Rough,10,Saw,7\nB,Rough,10,Mill,6\nB,Finish,20,Saw,3", ROUTED),
        ("job,operation,machine,time\nA,Cut,Saw,7\nA,Cut,Mill,9\nA,Bore,Mill,4\nB,Cut,Saw,5\n,,Mill,6\nB,Trim,Saw,3", CHOICE),
        ("job,operation,machine,time\n-,-,-,min\n" + LONG + "Total,,,20\n", ROUTED),
        ("job,operation,Saw,Mill\n,,[min],[min]\n" + WIDE + ",,15,19\n", CHOICE),
        ("job,operation,Saw,Mill\nA,1,7,9\nA,2,n/a,4\nA total,,7,13\nB,1,5,6\nB,2,3,NaN\n", CHOICE),
        ("job,Saw,Mill\nA,7,9\n,,4\nB,5,6\nB,3,\nSum,15,19\n", CHOICE),
        ("# exported, by hand\njob,operation,machine,time\n# first, the saw\n" + LONG, ROUTED),
        (",job,operation,machine,time\n" + "".join(f"{n},{row}\n" for n, row in enumerate(LONG.splitlines())), ROUTED),
        ("job;operation;machines;times\nA;1;Saw|Mill;7|9\nA;2;Mill;4\nB;1;['Saw', 'Mill'];[5, 6]\nB;2;Saw;3", CHOICE),
        ('job,operation,machine,time\nA,1,"Saw,Mill","7,9"\nA,2,Mill,4\nB,1,"Saw, Mill",5 6\nB,2,Saw,3', CHOICE),
        ('[{"job": "A", "op": 1, "machines": ["Saw", "Mill"], "times": [7, 9]}]', {"A": CHOICE["A"][:1]}),
        ("job,op,machine,time\nA,1,Saw;Mill,7\nA,2,Mill/Turn,n/a\nA,2,Mill/Turn2,4\n", {"A": [{"Saw": 7, "Mill": 7}, {"Mill/Turn2": 4}]}),
        ("Details,,Values\nSaw,Mill,\n-,-,\n7,9,O11\n-,4,O12\n", {"J1": CHOICE["A"]}),
        ('"8","5"\n"6","2E+00"\n"1","0"\n"0","1"\n', ROUTES),
        ("job,operation,machine,time\nA,1,Mill/Turn,0\nA,2,Saw 1,9999\n", {"A": [{"Mill/Turn": 0}, {"Saw 1": 9999}]}),
        ("job,operation,Weight,Station\n" + WIDE.replace("B,2,3,", "B,2,3,-"), {"A": [{"Weight": 7, "Station": 9}, {"Station": 4}], "B": [{"Weight": 5, "Station": 6}, {"Weight": 3}]}),
        ("#+++++\n# instance x\n#+++++\n# 2x2 instance\n2 2\n1 8 0 5  # the first\n0 6 1 2\n", ROUTES),
        (" +++++\n instance x\n +++++\n A 2x2 instance (Table 3)\n 2 2\n 1 8 0 5\n 0 6 1 2\n +++++\n", ROUTES),
        ("Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound\n 2 2 840612802 398197754 13 13\nTimes\n 8 5\n 6 2\nMachines\n 1 0\n 0 1\n", ROUTES),
        ("op,A\n" + "".join(f"O1{n},{n}\n" for n in range(1, 12)) + "O21,5", {"J1": [{"A": n} for n in range(1, 12)], "J2": [{"A": 5}]}),
    ],
)  # fmt: skip
def test_a_file_is_read_as_it_is(write, content, jobs):
    assert jobs_in(write("shop.txt", content)) == jobs


@pytest.mark.parametrize(
    ("content", "cause", "jobs"),
    [
        (ERP + LONG, "no column job", ROUTED),
        ("Auftrag,Vorgang,Saw,Mill\n" + WIDE, "no column job", CHOICE),
        ("job,operation,Anlage,Dauer\n" + LONG, "'Anlage' may be no machine, as it holds text", ROUTED),
        ("job,operation,Anlage,Dauer\nA,1,310,7\nA,2,420,4\nB,1,420,6\n", "repeated codes", {"A": [{"310": 7}, {"420": 4}], "B": [{"420": 6}]}),
        ("job,operation,Anlage,Dauer\nA,1,1,7\nA,2,2,4\nB,1,2,6\nB,2,1,3\n", "repeated codes", {"A": [{"1": 7}, {"2": 4}], "B": [{"2": 6}, {"1": 3}]}),
        ("job,operation,machine,Dauer\n" + LONG, "may be no machine", ROUTED),
        (widened("Termin", 30, 30, 45, 45), "the same throughout each job", CHOICE),
        (widened("Queue time", 1, 2, 3, 1), "not used|title suggests", None),
        (widened("Tool no", 1, 7, 3, 1), "title suggests", CHOICE),
        ("job,Nr,Saw,Mill\n" + WIDE, "may be no machine", CHOICE),
        ("job,Vorgang,machine,time\nA,1,Saw,7\nA,1,Mill,9\nA,2,Mill,4\n", "differs within a job", {"A": CHOICE["A"]}),
        ("job,op,machine,Run time,Cycle time\nA,1,Saw,7,1\n", "could be the time", {"A": [{"Saw": 7}]}),
        ('job,op,machine,time\nA,1,"Lathe, large",7\n', "more than one way", {"A": [{"Lathe, large": 7}]}),
        ("job,op,machine,time\nA,1,Saw,7\nA,2,Mill,4\nA,3,Saw Mill,1\n", "more than one way", {"A": [*ROUTED["A"], {"Saw Mill": 1}]}),
        ("job;op;machine;time\nA;1;Saw,Mill;7,9\n", "two times or a decimal", {"A": CHOICE["A"][:1]}),
        ("job,op,machine,time\nA,Cut,Saw,7\nA,Bore,Mill,4\nA,Cut,Lathe,2\n", "has this operation already", {"A": [*ROUTED["A"], {"Lathe": 2}]}),
        ("job,op,machine,time\nA,1,Saw,7\nA,1,Mill,9999\n", "looks like a placeholder", {"A": [{"Saw": 7}]}),
        ("2 2\n1 1 0 5\n1 1 0 6\n", "more than one way", {"J1": [{"M0": 5}], "J2": [{"M0": 6}]}),
        ("2 3\n1 8 0 5\n0 6 1 2\n", "pairs of a machine and a time", ROUTES),
        ("2,1\n1,2\n1,2\n2,1\n", "either matrix", {"J1": [{"M1": 2}, {"M2": 1}], "J2": [{"M2": 1}, {"M1": 2}]}),
    ],
)  # fmt: skip
def test_the_first_options_that_a_refusal_proposes_settle_it(fjsp_cli, write, content, cause, jobs):
    refused = fjsp_cli("convert", write("shop.txt", content), "clean.xlsx")
    assert re.search(cause, refused.stderr), refused.stderr
    assert refused.exit_code == (2 if jobs else 0)
    if jobs:
        options = re.search(r'(--(column \w+="[^"]*"|layout \w+|cannot-run \w+) ?)+', refused.stderr)[0]
        assert fjsp_cli("convert", "shop.txt", "clean.xlsx", *shlex.split(options)).exit_code == 0
    assert jobs_in("clean.xlsx") == (jobs or CHOICE)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (ERP + LONG, {"column": {"job": "auftrag", "operation": "B", "machine": "Arbeitsplatz", "time": "Dauer"}}),
        (LONG, {"column": ["job=A", "operation=B", "machine=C", "time=D"]}),
        ("job,machine,Saw,Mill\nA,x,7,\nA,x,,4\nB,x,,6\nB,x,3,\n", {"layout": "wide", "column": "ignore=machine"}),
        ("job,operation,Saw,Mill,Sum\nA,1,7,,7\nA,2,,4,4\nB,1,,6,6\nB,2,3,,3\n", {"layout": "wide"}),
    ],
)
def test_options_settle_any_table(write, content, options):
    assert jobs_in(write("shop.csv", content), **options) == ROUTED


def test_a_machine_may_have_any_name_once_it_is_named(write):
    path = write("shop.csv", "job,operation,Notes,Time\nA,1,7,9\n")
    assert jobs_in(path, layout="wide", column={"machine": "Notes"}) == {"A": [{"Notes": 7, "Time": 9}]}


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (ERP + LONG, {"column": "job=Auftrg"}, "no column is titled 'Auftrg'. Did you mean 'Auftrag'"),
        (ERP + LONG, {"column": "jbo=Auftrag"}, "unknown role 'jbo'"),
        (ERP + LONG, {"column": ["job=Auftrag", "machine=Arbeitsplatz"]}, 'no column time.*--column time="Dauer"'),
        (ERP + LONG, {"layout": "lnog"}, "unknown layout 'lnog'"),
        ("job,operation,Saw (min),Mill (h)\n" + WIDE, {}, "times in h, but column C has them in min"),
        ("job,op,machine,time\nA,1,#N/A,7\n", {}, "row 2, column C.*the error #N/A"),
        ("job,op,machine,time\nA,1,n/a,7\n", {}, "row 2, column C.*machine is missing"),
        ("job,op,machine,time\nA,1,M1;M2,7;8;9\n", {}, "row 2, column D.*3 times for 2 machine"),
        ("job,op,machine,time\nA,10,Saw,1\nA,10.5,Saw,1\nA,20,Saw,1\n", {}, "row 3.*'10.5' is no whole number"),
        ("job,op,machine,time\nA,10,Saw,1\n,30,Saw,1\n,20,Mill,1\n,5,Mill,1\n", {}, "row 4.*name missing"),
        ("job,op,machine,time\nA,T2,Saw,1\nA,T1,Saw,1\n", {}, "another order than their rows"),
        ("3 2\n1 8 0 5\n0 6 1 2\n", {}, "line 3: the file ends after 2 of its 3 jobs"),
        ("2\n2\n1 1\n3 4\n5\n", {}, "line 5: 1 times for 2 machines"),
        ('{"jobs": [{"name": "A", "operations": [{"machine": 1}]}]}', {}, "record 1: 'operations' is nested"),
        ('[{"job": "A", "time": 1, "time": 2}]', {}, "a key twice"),
        ('[{"job": "A"', {}, "line 1: not valid JSON"),
    ],
)
def test_a_refusal_names_the_true_cause(write, content, options, message):
    with pytest.raises(InputError, match=message):
        read_shop(write("shop.txt", content), **options)


def test_matrices_on_two_sheets_may_name_their_machines(tmp_path):
    sheets = {
        "Times": [["", 1, 2], ["A", 7, 4], ["B", 6, 3]],
        "Routing": [["", 1, 2], ["A", "Saw", "Mill"], ["B", "Mill", "Saw"]],
    }
    assert jobs_in(workbook(tmp_path / "shop.xlsx", sheets)) == ROUTED


@pytest.mark.parametrize(
    ("content", "layout"),
    [
        ("2 2\n1 8 0 5\n0 6 1 2\n", None),
        ("8,5\n6,2\n1,0\n0,1\n", None),
        ("2\n1\n2 2\n1\n1\n1\n1\n", None),
        ("job,machine,time\nA,S,1\nA,S,1\nB,S,1\nB,S,1\n", None),
        ("op,S\nO11,1\nO12,1\nO21,1\nO22,1\n", None),
        ("job,S,M\nA,1,1\nB,1,1\n", "flow"),
        ("job,op,machine,time\nA,1,S|M|L,1\nA,2,S|M|L,1\n", None),
        ("[" + ",".join(f'{{"job": 1, "op": {n}, "machine": 1, "time": 1}}' for n in range(4)) + "]", None),
    ],
)
def test_the_limits_hold_for_every_layout(write, monkeypatch, content, layout):
    assert read_shop(path := write("shop.txt", content), layout=layout).jobs
    monkeypatch.setattr(limits, "OPERATIONS", 3)
    monkeypatch.setattr(limits, "OPTIONS", 5)
    with pytest.raises(InputError, match="too many"):
        read_shop(path, layout=layout)


@needs_shared
def test_the_public_job_shops_and_dense_instances_load():
    la01, first = (read_shop(SHARED / "benchmarks" / name) for name in ("tardiness/la01.txt", "naderi/194.txt"))
    assert la01.jobs["J1"][:2] == ({"M1": 21}, {"M0": 53})
    assert (len(first.jobs), first.jobs["J1"][0]) == (30, {"M1": 76, "M2": 69, "M7": 94, "M8": 82, "M9": 84})
    files = [*SHARED.glob("benchmarks/tardiness/*.txt"), *SHARED.glob("benchmarks/naderi/*.txt")]
    assert all(read_shop(path).jobs for path in [*files, SHARED / "benchmarks" / "large" / "sfjs_50_50_1_rdata.fjs"])
