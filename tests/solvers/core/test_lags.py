"""Waits, travel, suppliers and speeds, each on a shop small enough to work out by hand."""

import pytest

import fjsp
from fjsp import Breakdown, Entry, Failures, Finish, Hold, Job, Operation, Order, Power, Schedule, Shop, Travel

BUDGET = fjsp.Budget(evaluations=200)
SEARCHES = ["exact", "memetic"]
RULES = ["spt", "mwkr", "fifo", "edd"]
PLANNERS = [*SEARCHES, "spt", "improved-ica"]
REPAIRERS = [*PLANNERS, "right-shift"]
FASTEST = fjsp.Weights(1, 0, 0)


def solved(shop, algorithm):
    return fjsp.solve(fjsp.make_problem(shop, weights=FASTEST), algorithm, BUDGET)


def repaired(shop, plan, events, algorithm, **options):
    return fjsp.reschedule(shop, plan, events, algorithm, BUDGET, weights=FASTEST, **options)[-1].result


def plan_of(*rows):
    return Schedule([Entry(*row) for row in rows])


def rows(result, job, statuses=("planned", "kept")):
    """A job's machines, starts and ends, in the order of time."""
    entries = [entry for entry in result.schedule.entries if entry.job == job and entry.status in statuses]
    return [(entry.machine, entry.start, entry.end) for entry in sorted(entries, key=lambda entry: entry.start)]


@pytest.mark.parametrize("algorithm", PLANNERS)
def test_a_wait_and_travel_add_up_on_the_clock_across_a_closed_night(algorithm):
    shop = Shop(
        {"A": [Operation({"Oven": 7}, wait=12), {"Mill": 2}]},
        travel=[Travel("Oven", "Mill", 6)],
        shifts=[fjsp.Shift("Mon-Fri", "08:00", "16:00")],
        clock=fjsp.Clock("2027-03-01 08:00", "h"),
    )
    # Monday 15:00 + 12 + 6 is Tuesday 09:00. Either one alone would be over when the mill opens at 24.
    assert rows(solved(shop, algorithm), "A") == [("Oven", 0, 7), ("Mill", 25, 27)]


@pytest.mark.parametrize("algorithm", PLANNERS)
def test_the_first_travel_counts_from_the_release(algorithm):
    shop = Shop({"A": Job([{"Saw": 2}], release=5)}, travel=[Travel("", "Saw", 3)])
    assert rows(solved(shop, algorithm), "A") == [("Saw", 5 + 3, 10)]


@pytest.mark.parametrize("algorithm", REPAIRERS)
@pytest.mark.parametrize(("release", "start"), [(0, 4 + 3), (6, 6 + 3)])
def test_an_order_travels_from_the_later_of_its_arrival_and_its_release(algorithm, release, start):
    shop = Shop({"A": [{"Saw": 2}]}, travel=[Travel("", "Saw", 3)])
    order = Order(4, {"B": Job([{"Saw": 1}], release=release)})
    result = repaired(shop, plan_of(("A", 1, "Saw", 3, 5)), [order], algorithm)
    assert rows(result, "B") == [("Saw", start, start + 1)]


@pytest.mark.parametrize("algorithm", SEARCHES)
def test_a_last_wait_counts_in_the_makespan_and_its_bound(algorithm):
    shop = Shop({"A": [{"Booth": 3}], "B": [Operation({"Booth": 4}, wait=10)]})
    result = solved(shop, algorithm)
    # B first is dry at 4 + 10, and A is painted meanwhile. A first would give 3 + 4 + 10.
    assert (result.makespan, result.makespan_bound, result.optimal) == (14, 14, True)
    assert result.schedule.makespan == 4 + 3


@pytest.mark.parametrize("algorithm", PLANNERS)
def test_a_last_wait_can_make_a_job_late(algorithm):
    shop = Shop({"A": Job([Operation({"Booth": 4}, wait=10)], due=9, weight=2)})
    result = solved(shop, algorithm)
    assert (result.makespan, result.tardiness, result.late_jobs) == (14, 2 * (4 + 10 - 9), 1)


def near_or_far():
    """After the saw, Near ends at 2 + 1 + 5 = 8, and the quicker Far at 2 + 6 + 3 = 11."""
    travel = [Travel("Saw", "Near", 1), Travel("Saw", "Far", 6)]
    return Shop({"A": [{"Saw": 2}, {"Far": 3, "Near": 5}]}, travel=travel)


@pytest.mark.parametrize("algorithm", [*SEARCHES, *RULES, "improved-ica"])
def test_travel_decides_the_choice_of_machine(algorithm):
    assert rows(solved(near_or_far(), algorithm), "A") == [("Saw", 0, 2), ("Near", 3, 8)]


def test_right_shift_keeps_the_far_machine_and_its_travel():
    plan = plan_of(("A", 1, "Saw", 0, 2), ("A", 2, "Far", 8, 11))
    result = repaired(near_or_far(), plan, [Breakdown(1, "Saw", until=4)], "right-shift")
    assert rows(result, "A") == [("Saw", 4, 6), ("Far", 6 + 6, 15)]


def two_mills():
    """A is sawn until 2, cools for 1 and travels for 2 to M1. M2 is 7 from the saw, and 4 from M1."""
    travel = [Travel("Saw", "M1", 2), Travel("Saw", "M2", 7), Travel("M1", "M2", 4), Travel("M2", "M1", 4)]
    shop = Shop({"A": [Operation({"Saw": 2}, wait=1), {"M1": 5, "M2": 5}]}, travel=travel)
    return shop, plan_of(("A", 1, "Saw", 0, 2), ("A", 2, "M1", 5, 10))


@pytest.mark.parametrize("algorithm", PLANNERS)
def test_a_part_travels_from_the_machine_that_finished_it(algorithm):
    result = repaired(*two_mills(), [Breakdown(2.5, "M1")], algorithm)
    assert rows(result, "A")[-1] == ("M2", 2 + 1 + 7, 15)


@pytest.mark.parametrize("algorithm", PLANNERS)
def test_a_part_travels_from_the_machine_that_cut_it_off_with_no_wait(algorithm):
    result = repaired(*two_mills(), [Breakdown(8, "M1", until=30)], algorithm)
    assert rows(result, "A")[-1] == ("M2", 8 + 4, 17)


@pytest.mark.parametrize("algorithm", REPAIRERS)
def test_a_part_that_restarts_where_it_was_cut_off_does_not_travel(algorithm):
    result = repaired(*two_mills(), [Breakdown(8, "M1", until=9)], algorithm)
    assert rows(result, "A")[-1] == ("M1", 9, 14)  # It would reach M2 only at 8 + 4.


@pytest.mark.parametrize("algorithm", REPAIRERS)
@pytest.mark.parametrize(("until", "start"), [(4, 2 + 1 + 2), (6, 6)])
def test_a_part_travels_during_a_hold(algorithm, until, start):
    result = repaired(*two_mills(), [Hold(1, "A", until)], algorithm)
    assert rows(result, "A")[-1] == ("M1", start, start + 5)


@pytest.mark.parametrize("algorithm", SEARCHES)
@pytest.mark.parametrize(("freeze", "makespan"), [(7, 9 + 2), (9, 9 + 2 + 3)])
def test_frozen_work_thaws_if_its_part_cannot_arrive_in_time(algorithm, freeze, makespan):
    shop = Shop({"A": [{"Saw": 2}, {"Mill": 2}], "B": [{"Mill": 3}]}, travel=[Travel("Saw", "Mill", 5)])
    plan = plan_of(("A", 1, "Saw", 0, 2), ("A", 2, "Mill", 7, 9), ("B", 1, "Mill", 9, 12))
    # A now arrives at 4 + 5. That is past a freeze until 1 + 7, so B goes first. One until 1 + 9 keeps B behind A.
    result = repaired(shop, plan, [Finish(1, "A", until=4)], algorithm, freeze=freeze)
    assert rows(result, "A")[-1] == ("Mill", 9, 11)
    assert result.makespan == makespan


def hardener(**fields):
    """Both jobs are at the supplier at once: A is set up until 1 and ends at 7, and B until 2 and ends at 6."""
    jobs = {"A": [Operation({"Out": 6}, setup=1)], "B": [Operation({"Out": 4}, setup=2)]}
    plan = plan_of(
        ("A", 1, "Out", 0, 1, "setup"), ("A", 1, "Out", 1, 7), ("B", 1, "Out", 0, 2, "setup"), ("B", 1, "Out", 2, 6)
    )
    return Shop(jobs, suppliers=["Out"], **fields), plan


@pytest.mark.parametrize("algorithm", PLANNERS)
def test_a_supplier_runs_operations_at_once_each_with_its_own_setup(algorithm):
    result = solved(hardener()[0], algorithm)
    assert rows(result, "A", ("setup", "planned")) == [("Out", 0, 1), ("Out", 1, 1 + 6)]
    assert rows(result, "B", ("setup", "planned")) == [("Out", 0, 2), ("Out", 2, 2 + 4)]


@pytest.mark.parametrize("algorithm", REPAIRERS)
@pytest.mark.parametrize(("policy", "a", "b"), [("restart", 6, 4), ("resume", 6 - 2, 4 - 1)])
def test_a_suppliers_breakdown_cuts_off_all_its_work_and_keeps_the_setups(algorithm, policy, a, b):
    result = repaired(*hardener(), [Breakdown(3, "Out", until=10)], algorithm, policy=policy)
    assert rows(result, "A", ("interrupted", "planned")) == [("Out", 1, 3), ("Out", 10, 10 + a)]
    assert rows(result, "B", ("interrupted", "planned")) == [("Out", 2, 3), ("Out", 10, 10 + b)]


@pytest.mark.parametrize("algorithm", REPAIRERS)
def test_late_work_at_a_supplier_holds_up_no_other_job(algorithm):
    shop = Shop({"A": [{"Out": 4}], "B": [{"Saw": 5}, {"Out": 20}]}, suppliers=["Out"])
    plan = plan_of(("A", 1, "Out", 0, 4), ("B", 1, "Saw", 0, 5), ("B", 2, "Out", 5, 25))
    result = repaired(shop, plan, [Finish(3, "A", until=12)], algorithm)
    assert rows(result, "A") == [("Out", 0, 12)]
    assert rows(result, "B")[-1] == ("Out", 5, 25)


@pytest.mark.parametrize(("power", "drawn"), [({}, 0), ({"Out": Power(3, 100)}, 3 * (4 + 4 + 2))])
def test_a_supplier_needs_no_power_and_never_idles(power, drawn):
    jobs = {"A": [{"Out": 4}], "B": [{"Out": 4}], "C": [{"Saw": 9}, {"Out": 2}]}
    shop = Shop(jobs, power={"Saw": Power(2, 1), **power}, suppliers=["Out"])
    plan = plan_of(("A", 1, "Out", 0, 4), ("B", 1, "Out", 1, 5), ("C", 1, "Saw", 0, 9), ("C", 2, "Out", 9, 11))
    assert fjsp.Result.of(fjsp.make_problem(shop), plan).energy == 2 * 9 + drawn


def slow_lathe():
    return Shop({"A": [Operation({"Old": 8}, setup=1, wait=3)]}, speeds={"Old": 0.8})


@pytest.mark.parametrize("algorithm", PLANNERS)
def test_a_speed_divides_the_time_but_not_the_setup_or_the_wait(algorithm):
    result = solved(slow_lathe(), algorithm)
    assert rows(result, "A") == [("Old", 1, 1 + 8 / 0.8)]
    assert result.makespan == 11 + 3


def test_a_speed_applies_once_to_an_ordered_job_through_a_file_and_a_later_repair(tmp_path):
    shop, path = slow_lathe(), tmp_path / "schedule.csv"
    ordered = repaired(shop, solved(shop, "spt").schedule, [Order(2, {"B": [{"Old": 4}]})], "spt")
    assert rows(ordered, "B") == [("Old", 11, 11 + 4 / 0.8)]
    fjsp.write_schedule(path, shop, ordered.schedule)
    later = repaired(shop, fjsp.read_schedule(path, shop), [Breakdown(12, "Old", until=20)], "spt")
    assert rows(later, "B") == [("Old", 20, 20 + 4 / 0.8)]


def fixed(mtbf, mttr):
    return Failures(mtbf, mttr, mtbf_cv=0, mttr_cv=0)


def test_a_speed_applies_once_in_a_hedged_plan():
    # New takes 13, and 30 more when it fails at 12. Old takes 12 / 0.8 = 15, and never fails.
    jobs = {"A": [{"Old": 12, "New": 13}]}
    hedged = fjsp.hedge(Shop(jobs, speeds={"Old": 0.8}), {"New": fixed(12, 30)}, budget=BUDGET, policy="resume")
    assert rows(hedged.ordinary, "A") == [("New", 0, 13)]
    assert rows(hedged.result, "A") == [("Old", 0, 15)]
    assert set(hedged.runs["makespan"]) == {15}
    assert set(hedged.ordinary_runs["makespan"]) == {13 + 30}


@pytest.mark.parametrize(("policy", "a", "b"), [("restart", 8, 6), ("resume", 8 - 5, 6 - 3)])
def test_the_simulation_follows_waits_and_travel_through_a_failing_supplier(policy, a, b, capsys):
    def job(hardening, drying, due):
        return Job([Operation({"Saw": 2}, wait=1), {"Out": hardening}, Operation({"Booth": 1}, wait=drying)], due=due)

    shop = Shop(
        {"A": job(8, 4, due=21), "B": job(6, 5, due=22)},
        power={"Saw": Power(2, 1), "Out": Power(1, 100), "Booth": Power(3, 0.5)},
        travel=[Travel("Saw", "Out", 2), Travel("Out", "Booth", 3)],
        suppliers=["Out"],
    )
    plan = plan_of(
        *[("A", 1, "Saw", 0, 2), ("A", 2, "Out", 5, 13), ("A", 3, "Booth", 16, 17)],
        *[("B", 1, "Saw", 2, 4), ("B", 2, "Out", 7, 13), ("B", 3, "Booth", 17, 18)],
    )
    simulation = fjsp.simulate(shop, plan, {"Out": fixed(10, 2)}, runs=2, policy=policy, workers=1)
    assert "repair by repair" not in capsys.readouterr().err  # So it is the compiled simulation.
    # The supplier is down from 10 to 12, when A has had 5 and B has had 3. Then they need a and b.
    # A is painted first, and B straight after it, so neither the saw nor the booth idles.
    painted = 12 + a + 3 + 1
    end_a, end_b = painted + 4, painted + 1 + 5
    energy = 2 * (2 + 2) + 1 * (5 + a + 3 + b) + 3 * (1 + 1)
    expected = [end_b, (end_a - 21) + (end_b - 22), energy]
    assert simulation.runs[["makespan", "tardiness", "energy"]].to_numpy().tolist() == [expected] * 2
    assert simulation.history(1).makespan == painted + 1
