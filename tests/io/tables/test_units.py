"""Wherever a unit stands, it is read or asked about."""

import pytest

from fjsp import InputError
from tests.io.reading import CLOCK, read, times
from tests.support import workbook

LONG = "job,operation,machine,"


@pytest.fixture
def shop(write):
    return lambda text, **options: read(write("shop.csv", text), **CLOCK | options)


@pytest.mark.parametrize(
    ("title", "cell", "minutes"),
    [
        *((title, "2", 120) for title in ("time [H]", "Time (Hrs.)", "TimeHours", "RUN_TIME_HRS", "runtimeinhours")),
        *((title, "2", 120) for title in ("time/h", "Hours", "time in h", "加工时间（小时）", "time (decimal hours)")),
        *((title, "2", 2) for title in ("time (planned)", "time (加工时间)", "time (min/lot)", "Time [MIN]")),
        *((title, "2", 20) for title in ("time per piece", "Min per Piece", "time (min/pc)", "单件工时")),
        ("time (h/100 pcs)", "2", 12),
        ("time (s/pc)", "30", 5),
        *((title, "20", 30) for title in ("run time (pcs/h)", "Pieces per hour", "Rate (PPH)", "pcs/hr")),
        ("time (mm:ss)", "01:30", 1.5),
        ("time (mm:ss/pc)", "01:30", 15),
        ("time [h:mm]", "01:30", 90),
        ("Duration (minutes)", "60:00", 60),
        ("time (h)", "1:30", 90),
        *(
            ("time", cell, 90)
            for cell in ("90 min", "1.5h", "1h30", "1 h 30 min", "1h 30m", "PT1H30M", "90分钟", "1:30")
        ),
        ("time", "0 days 01:30:00", 90),
        ("time (h)", "90 min", 90),
        ("time", "2 min/pc", 20),
        ("time", "20 pcs/h", 30),
    ],
)
def test_a_unit_in_the_title_or_the_cell(shop, title, cell, minutes):
    column = {"time": title} if title == "单件工时" else None
    assert times(shop(f"{LONG}{title},qty\nA,1,Saw,{cell},10\n", column=column)[0]) == [minutes]


@pytest.mark.parametrize(
    ("text", "time", "setup"),
    [
        (f"All times in hours\n{LONG}time,setup\nA,1,Saw,2,1", 120, 60),
        (f"Unit:,h\n{LONG}time,setup\nA,1,Saw,2,1", 120, 60),
        (f"Setup hours\n{LONG}time,setup\nA,1,Saw,2,1", 2, 60),
        (f"{LONG}time,Hours Setup\nA,1,Saw,2,1", 2, 60),
        (f"{LONG}time,Time UOM\nA,1,Saw,2,Hour(s)", 120, 0),
        (f"Set-up times (h)\n{LONG}time,setup\nA,1,Saw,2,1", 2, 60),
        (f"Orders of week 12 (day shift)\n{LONG}time,setup\nA,1,Saw,2,1", 2, 1),
        (f"All times in hours\n{LONG}time,setup (min)\nA,1,Saw,2,1", 120, 1),
        (f"{LONG}time,setup\n,,,h,s\nA,1,Saw,2,60", 120, 1),
        (f"{LONG}setup,time,UoM\nA,1,Saw,1,2,H", 120, 60),
        (f"{LONG}setup,unit,time,unit\nA,1,Saw,1,H,2,MIN", 2, 60),
        (f"{LONG}setup,time,Run Time Unit of Meas. Code,Setup Time Unit\nA,1,Saw,1,2,MINUTES,HOURS", 2, 60),
        (f"{LONG}setup,time,unit,qty\nA,1,Saw,1,2,h/pc,5", 600, 60),
        (f"{LONG}time,setup,qty,unit\nA,1,Saw,2,1,5,pcs", 2, 1),
        (f"{LONG}time,setup,Base Qty,qty\nA,1,Saw,2,1,100,500", 10, 1),
        ("job,operation,Saw (H),Mill (H),setup\nA,1,2,-,1", 120, 1),
        ("job,operation,Saw (H),Mill (L),setup\nA,1,2,-,1", 2, 1),
        ("job,operation,Time (h),\n,,Saw,Mill\nA,1,-,2", 120, 0),
        ("job,operation,Saw,Mill,unit\nA,1,-,2,h", 120, 0),
        ("job,operation,Saw,Mill\nA,1,-,2 h", 120, 0),
        (f'{LONG}time,unit\nA,1,"M1,M2","2,2",h', 120, 0),
    ],
)
def test_a_unit_in_a_caption_a_row_or_a_column(shop, text, time, setup):
    [operation] = shop(text)[0].routes["A"]
    assert (max(operation.values()), operation.setup) == (time, setup)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"{LONG}time (TMU)\nA,1,Saw,2", "the unit 'tmu' is not understood"),
        (f"{LONG}time (m)\nA,1,Saw,2", "the unit 'm' is not understood"),
        (f"{LONG}time (min/kg)\nA,1,Saw,2", "the unit 'min/kg' is not understood"),
        (f"{LONG}time,Setup (cmin)\nA,1,Saw,2,1", "the unit 'cmin' is not understood"),
        (f"{LONG}time,SetupWeeks\nA,1,Saw,2,1", "the unit 'weeks' is not understood"),
        (f"Times in weeks\n{LONG}time\nA,1,Saw,2", "the unit 'weeks' is not understood"),
        (f"Times in hours,(min)\n{LONG}time\nA,1,Saw,2", "the captions give both h and min"),
        (f"{LONG}time,unit\nA,1,Saw,2,HP", "the unit 'HP' is not understood"),
        (f"{LONG}time,unit\nA,1,Saw,2,h\nA,2,Saw,3,", "the unit of 3 is missing"),
        (f"{LONG}time (min),unit\nA,1,Saw,2,h", "it says h, but the title of the times says min"),
        (f"{LONG}time,unit,setup\nA,1,Saw,2,h,1", "may or may not be in the unit of column E"),
        (f"{LONG}setup,time,time unit\nA,1,Saw,1,2,h", "may or may not be in the unit of column F"),
        (f"{LONG}time (pcs/h)\nA,1,Saw,1:30", "is no number of pieces/h"),
        ("job,operation,Time (weeks),\n,,Saw,Mill\nA,1,-,2", "the unit 'weeks' is not understood"),
        (f"{LONG}time\nA,1,Saw,90 m", "nor a time with a unit"),
        (f"{LONG}time (mm:ss)\nA,1,Saw,1.30", "is a plain number, and not mm:ss"),
        (f"{LONG}time (mm:ss)\nA,1,Saw,01:30:00", "is hours under a title of mm:ss"),
        (f"{LONG}time (s)\nA,1,Saw,01:30", "is no number of s"),
        (f"{LONG}time (pcs/h)\nA,1,Saw,5 min", "is a time, among rates"),
        (f"{LONG}time,setup (min/pc)\nA,1,Saw,2,1", "only an operation's own time can be in min/piece"),
        (f"{LONG}time,Base Qty\nA,1,Saw,2,0", "it must be above 0"),
        (f"{LONG}time,Qty (1000)\nA,1,Saw,2,1", "its title scales the quantities"),
    ],
)
@pytest.mark.parametrize("start", [CLOCK["start"], None])
def test_a_unit_in_doubt_is_a_question_and_never_the_default(shop, text, words, start):
    with pytest.raises(InputError, match=words):
        shop(text, start=start)


def test_the_user_can_say_a_columns_unit(shop):
    assert times(shop(f"{LONG}time (Std)\nA,1,Saw,2", column="h=time (Std)")[0]) == [120]


def test_with_no_unit_given_the_tables_must_agree(shop, write):
    none = {"start": None, "unit": None}
    assert times(shop(f"{LONG}time (ticks)\nA,1,Saw,2", **none)[0]) == [2]
    assert times(shop(f"{LONG}time\nA,1,Saw,2h\nA,2,Saw,30 min", **none)[0]) == [120, 30]
    jobs = write("jobs.csv", "job,due (h)\nA,2")
    assert shop(f"{LONG}time (min)\nA,1,Saw,2", jobs=jobs, **none)[0].routes["A"].due == 120
    assert "all times with no unit are taken to be" in shop(f"{LONG}time\nA,1,Saw,2", jobs=jobs, **none)[1]
    for text in ("time\nA,1,Saw,2h\nA,2,Saw,30", "time\nA,1,Saw,30\nA,2,Saw,2h", "time (ticks),setup (h)\nA,1,Saw,2,1"):
        with pytest.raises(InputError, match="Give the unit of plain times with --unit"):
            shop(LONG + text, **none)


def test_with_no_unit_given_a_rate_and_another_tables_cell_are_still_questions(shop, write):
    none, changeovers = {"start": None, "unit": None}, write("c.csv", "from,to,time\n,A,2 h")
    with pytest.raises(InputError, match="the unit 'kg/h' is not understood"):
        shop(f"{LONG}time (kg/h)\nA,1,Saw,2", **none)
    with pytest.raises(InputError, match="Give the unit of plain times with --unit"):
        shop(f"{LONG}time\nA,1,Saw,2", changeovers=changeovers, **none)


def test_the_name_of_a_sheet_may_give_the_unit(tmp_path):
    rows = [["job", "operation", "machine", "time"], ["A", 1, "Saw", 1], ["B", 1, "Saw", 1]]
    sheets = {"shop": rows, "Changeovers (h)": [["from", "to", "time"], ["A", "B", 2], ["B", "A", "5 min"]]}
    assert [row.time for row in read(workbook(tmp_path / "w.xlsx", sheets), **CLOCK)[0].changeovers] == [120, 5]


@pytest.mark.parametrize(
    "columns", ["Weight [lbs]\nA,1,Saw,2,480", "weight\nA,1,Saw,2,480 kg", "weight,uom\nA,1,Saw,2,480,KG"]
)
def test_a_mass_is_no_weight_unless_the_user_says(shop, columns):
    found, warnings = shop(f"{LONG}time,{columns}")
    assert (found.routes["A"].weight, "a mass says nothing" in warnings) == (1, True)
    assert shop(f"{LONG}time,kg\nA,1,Saw,2,480", column="weight=kg")[0].routes["A"].weight == 480


def test_powers_in_two_units(shop, write):
    power = write("power.csv", "Work Center,processing power (kW),idle power (W)\nSaw,2,500")
    assert shop(f"{LONG}time\nA,1,Saw,2", power=power)[0].power["Saw"].idle == 0.5
