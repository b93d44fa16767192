"""Open time, on cases written out. Time 0 is Friday 8 January 2027 at 14:00, and the unit is a minute."""

import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fjsp import Clock, Closed, InputError, Job, Operation, Shift, Shop, make_problem, solve
from fjsp.model.arrays import Timetable, ints
from fjsp.model.check_hours import OpenTimes
from fjsp.model.hours import weekdays
from fjsp.model.time import from_ticks, ticks
from fjsp.solvers.core.price import ends_of
from tests.plants import plants

CLOCK = Clock("2027-01-08 14:00", "min")
DAYS = [Shift("Mon-Fri", "06:00", "14:00"), Shift("Mon-Fri", "14:00", "22:00")]
NIGHTS = [Shift("Fri, Sun", "22:00", "06:00")]
HOLIDAY = [Closed(CLOCK.time("2027-01-11"), CLOCK.time("2027-01-12"))]


@pytest.mark.parametrize("algorithm", ["memetic", "exact", "improved-ica", "edd"])
@pytest.mark.parametrize(
    ("shifts", "closed", "release", "minutes", "start", "end"),
    [
        (DAYS, [], "2027-01-08 14:00", 480, "2027-01-08 14:00", "2027-01-08 22:00"),  # ends as the shift does
        (DAYS, [], "2027-01-08 21:00", 240, "2027-01-08 21:00", "2027-01-11 09:00"),  # 1 h, the weekend, and 3 h
        (DAYS, [], "2027-01-08 22:00", 30, "2027-01-11 06:00", "2027-01-11 06:30"),
        (DAYS, [], "2027-01-08 22:00", 0, "2027-01-11 06:00", "2027-01-11 06:00"),
        (DAYS, HOLIDAY, "2027-01-08 21:00", 240, "2027-01-08 21:00", "2027-01-12 09:00"),
        (DAYS, HOLIDAY, "2027-03-05 21:00", 60 + 4800 + 1, "2027-03-05 21:00", "2027-03-15 06:01"),  # a week is 80 h
        (NIGHTS, [], "2027-01-08 14:00", 300, "2027-01-08 22:00", "2027-01-09 03:00"),  # across midnight
        (NIGHTS, [], "2027-01-09 05:00", 240, "2027-01-09 05:00", "2027-01-11 01:00"),  # and across the week's end
        ([], HOLIDAY, "2027-01-10 23:00", 90, "2027-01-10 23:00", "2027-01-12 00:30"),
    ],
)
def test_work_pauses_while_the_machine_is_closed(shifts, closed, release, minutes, start, end, algorithm):
    job = Job([{"M": minutes}], release=CLOCK.time(release))
    [row] = solve(Shop({"J": job}, shifts=shifts, closed=closed, clock=CLOCK), algorithm).schedule.entries
    assert (CLOCK.stamp(row.start), CLOCK.stamp(row.end)) == (start, end)


@given(plants(), st.integers(0, 2000), st.integers(1, 400))
def test_the_model_the_check_and_the_kernels_count_open_time_alike(shop, start, halves):
    jobs = {"J": [dict.fromkeys(shop.machines, halves / 2)], "Half": [{"M1": 0.5}]}
    problem = make_problem(Shop(jobs, shop.machines, **tables_of(shop)))
    for number, machine in enumerate(shop.machines):
        calendar, length = shop.calendars[machine], ticks(halves / 2)
        end = calendar.end(ticks(start), length)
        assert OpenTimes(shop)[machine].between(start, from_ticks(end)) == length
        assert OpenTimes(shop)[machine].is_open(from_ticks(end - 1))
        table = Timetable(ints([number, len(shop.machines)]), ints([ticks(start) // problem.tasks.step, 0]))
        assert ends_of(problem.plant, table)[0] * problem.tasks.step == end


def test_a_due_date_at_midnight_shows_as_the_end_of_its_day():
    shown = [CLOCK.deadline(CLOCK.time(moment)) for moment in ("2027-01-12", "2027-01-12 00:01")]
    assert (shown, Clock().deadline(0)) == (["Mon 11 Jan 24:00", "Tue 12 Jan 00:01"], "0")


def tables_of(shop):
    return {name: getattr(shop, name) for name in ("shifts", "closed", "groups", "clock", "suppliers")}


def test_own_shifts_go_before_a_groups_and_those_before_everyones():
    shifts = [*DAYS, Shift("Sat", "08:00", "12:00", "G"), Shift("Sun", "08:00", "12:00", "B")]
    shop = Shop({"J": [{"G": 1, "C": 1}]}, shifts=shifts, groups={"G": ["A", "B"]}, clock=CLOCK)
    opens = {machine: CLOCK.text(from_ticks(calendar.moment(0))) for machine, calendar in shop.calendars.items()}
    assert opens == {"A": "Sat 9 Jan 08:00", "B": "Sun 10 Jan 08:00", "C": "Fri 8 Jan 14:00"}


@pytest.mark.parametrize(
    ("days", "found"),
    [("Mon-Fri", [0, 1, 2, 3, 4]), ("sat, Sunday", [5, 6]), ("Fri – Mon", [0, 4, 5, 6]), ("周一至周三", [0, 1, 2])],
)
def test_days_of_the_week(days, found):
    assert weekdays(days) == found


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Shift("Mon", "06:00", "06:00"), "no open time"),
        (lambda: Shift("", "06:00", "14:00"), "no open time"),
        (lambda: Shift("Mon-Fry", "06:00", "14:00"), "no day of the week"),
        (lambda: Shift("Mon", "06:00", "25:00"), "no time of day"),
        (lambda: Closed(5, 5), "must end after"),
        (lambda: Shop({"J": [{"M": 1}]}, shifts=DAYS), "clock"),
        (
            lambda: Shop({"J": [{"M": 1}]}, shifts=[*DAYS, Shift("Sun", "22:00", "06:30")], clock=CLOCK),
            "overlap on Mon",
        ),
        (lambda: Shop({"J": [{"M": 1}]}, shifts=DAYS, closed=[Closed(0, 1e9)], clock=CLOCK), "within 1,000 weeks"),
        (lambda: Shop({"J": [{"M": 1}]}, closed=[Closed(0, 1, "N")]), "closed: unknown machine 'N'"),
        (lambda: Shop({"J": [{"M": 1}]}, groups={"M": ["M", "N"]}), "both a machine and a group"),
        (lambda: Shop({"J": [{"G": 1, "H": 2}]}, groups={"G": ["M"], "H": ["M"]}), "two groups"),
        (lambda: Job([{"M": 1}], weight=-1), "weight"),
        (lambda: Clock("2027-01-08T14:00+01:00"), "time zone"),
        (lambda: solve(Shop({"J": [{"M": 1e9}]}, shifts=[Shift("Mon", "06:00", "06:01")], clock=CLOCK)), "limit"),
    ],
)
def test_rules_that_cannot_hold_are_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_the_fields_survive_a_pickle_and_tell_shops_apart():
    def shop(**fields):
        return Shop({"J": Job([Operation({"M": 2}, **fields)], due=5, quantity=3, per_piece=True)})

    assert pickle.loads(pickle.dumps(shop(setup=1))) == shop(setup=1) != shop(setup=2)
    assert repr(shop(family="A")) != repr(shop())
    assert shop().jobs == {"J": ({"M": 6},)}
