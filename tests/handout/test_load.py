from fjsp import Clock, Entry, Schedule, Shift, Shop
from fjsp.handout.load import loads
from tests import flowing
from tests.handout import staffed
from tests.running import PLAN, SHOP


def test_load_counts_from_now_with_set_ups_and_without_downtime_and_closed_hours():
    periods, machines = loads(SHOP, PLAN)
    assert periods == ["Tue 12 Jan", "Wed 13 Jan"]
    # Work, set-ups, downtime and what is available: in all, from 09:00 on Tuesday, and on Wednesday.
    assert machines["Saw"] == [(2, 1, 6, 9), (0, 1, 6, 1), (2, 0, 0, 8)]
    assert machines["Mill"] == [(6, 1, 0, 14), (2 + 3, 1, 0, 6), (1, 0, 0, 8)]
    assert [each.share for each in machines["Mill"]] == [0.5, 1, 1 / 8]


def test_weekends_are_left_out_and_a_long_plan_goes_by_weeks():
    def periods(hours, end):
        shop = Shop({"A": [{"M": hours}]}, shifts=[Shift("Mon-Fri", "08:00", "16:00")], clock=friday)
        found = loads(shop, Schedule([Entry("A", 1, "M", 0, end)]))
        return found.periods, [each.work for each in found.rows["M"]]

    friday = Clock("2027-01-08 08:00", "h")
    assert periods(9, 73) == (["Fri 8 Jan", "Mon 11 Jan"], [9, 8, 1])
    titles, work = periods(8 + 5 * 40, 5 * 168 + 8)
    assert (titles[:2], work) == (["From Fri 8 Jan", "From Mon 11 Jan"], [208, 8, 40, 40, 40, 40, 40])


def test_without_a_clock_there_is_one_figure_and_a_supplier_has_none():
    assert loads(flowing.SHOP, flowing.PLAN) == ([], {"Saw": [(5, 0, 0, 24)], "Mill": [(4, 0, 0, 24)]})


def test_a_workers_load_has_set_ups_and_absences_and_a_pause_is_nobodys_work():
    assert loads(staffed.SHOP, staffed.PLAN).rows["Setter"][0] == (0, 2, 0, 8)
    rows = loads(staffed.SHOP, staffed.REPAIRED).rows
    # From 11:00 on Monday. The Mill holds its work from 13:00 to 16:00, when its operator has left.
    assert rows["Mill"] == [(4, 0, 0, 13), (2, 0, 0, 5), (2, 0, 0, 8)]
    assert rows["Operator 2"] == [(4, 0, 0, 7), (2, 0, 0, 2), (2, 0, 0, 5)]
    assert rows["Operator 1"] == [(1, 0, 9, 4), (0, 0, 5, 0), (1, 0, 4, 4)]
