"""A plant's rules through events, and the check of each, on plans small enough to follow by hand."""

# ruff: noqa: E501 - a plan and its fault stand on one line
from dataclasses import replace

import pytest

from fjsp import (
    Breakdown,
    Budget,
    Cancel,
    Changeover,
    Closed,
    Entry,
    Finish,
    Hold,
    InputError,
    InputWarning,
    Job,
    Operation,
    Order,
    Power,
    Replan,
    Schedule,
    ScheduleError,
    Shop,
    Weights,
    check,
    make_problem,
    reschedule,
    solve,
)
from fjsp.model.check import faults
from fjsp.model.measures import energy

#    0 1 2 3 4 5 6 7 8 9 10 11 12 13
# M  [s][A      ][setup][B  ]..[B ]     closed from 10 to 12
SHOP = Shop(
    {
        "A": Job([Operation({"M": 4}, setup=1)], family="x"),
        "B": Job([{"M": 3}], release=6, due=12, weight=2, family="y"),
    },
    power={"M": Power(10, 1)},
    changeovers=[Changeover("x", "y", 3), Changeover("y", "x", 9)],
    closed=[Closed(10, 12)],
)
ROWS = (
    Entry("A", 1, "M", 0, 1, "setup"),
    Entry("A", 1, "M", 1, 5),
    Entry("B", 1, "M", 5, 8, "setup"),
    Entry("B", 1, "M", 8, 13),
)
PLAN = Schedule(ROWS)
ALGORITHMS = ["memetic", "exact", "improved-ica", "right-shift", "edd"]


def repaired(shop, plan, events, algorithm="exact", **options):
    return reschedule(shop, plan, events, algorithm, Budget(3000), **options)[-1].result


def rows_of(result, *statuses):
    return [(entry.job, *entry[3:6]) for entry in result.schedule.having(*statuses)]


def test_set_ups_draw_idle_power_and_closed_hours_none():
    result = solve(make_problem(SHOP, PLAN, [Replan(0)]), "right-shift")
    assert result.schedule.entries[:-1] == ROWS
    assert (result.energy, result.tardiness, result.late_jobs) == (7 * 10 + 4 * 1, 2 * (13 - 12), 1)
    assert energy(SHOP, PLAN) == result.energy


@pytest.mark.parametrize(
    ("shop", "rows", "fault"),
    [
        (SHOP, (*ROWS[:2], Entry("B", 1, "M", 7, 10)), "B operation 1 needs a set-up of 3 on M, but has 2"),
        (SHOP, (Entry("A", 1, "M", 0, 4), *ROWS[2:]), "A operation 1 needs a set-up of 1 on M, but has 0"),
        (SHOP, (*ROWS[:3], Entry("B", 1, "M", 8, 11)), "B operation 1 takes 3 of open time on M, not 2"),
        (SHOP, (*ROWS[:3], Entry("B", 1, "M", 11, 15)), "B operation 1 starts at 11, while M is closed"),
        (SHOP, (*ROWS[:2], Entry("B", 1, "M", 4, 7, "setup"), ROWS[3]), "on M, the set-up for B operation 1 (4–7) overlaps A operation 1 (1–5)"),
        (SHOP, (*ROWS, Entry("A", 0, "", 7, 7, "finished")), "A has an end reported at 7, when none of its operations is running"),
        (replace(SHOP, closed=[Closed(5, 6), Closed(10, 12)]), ROWS, "B operation 1 needs a set-up of 3 on M, but has 2"),
        (replace(SHOP, changeovers=[Changeover("", "x", 2)]), ROWS, "A operation 1 needs a set-up of 3 on M, but has 1"),
        (replace(SHOP, changeovers=[]), (*ROWS[:2], Entry("B", 1, "M", 5, 8)), "B operation 1 starts at 5, before its release at 6"),
    ],
)  # fmt: skip
def test_the_check_covers_each_rule(shop, rows, fault):
    with pytest.raises(ScheduleError) as caught:
        check(shop, Schedule(rows))
    assert caught.value.faults == [fault]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("policy", ["restart", "resume"])
def test_a_breakdown_wastes_a_set_up_under_way(algorithm, policy):
    result = repaired(SHOP, PLAN, [Breakdown(6, "M", 7)], algorithm, policy=policy)
    assert rows_of(result, "setup", "planned")[1:] == [
        ("B", 5, 6, "setup"),
        ("B", 7, 10, "setup"),
        ("B", 12, 15, "planned"),
    ]


@pytest.mark.parametrize(("policy", "end"), [("restart", 16), ("resume", 15)])
def test_a_finished_set_up_outlasts_a_breakdown(policy, end):
    result = repaired(SHOP, PLAN, [Breakdown(9, "M", 13)], policy=policy)
    assert rows_of(result, "setup", "planned")[1:] == [("B", 5, 8, "setup"), ("B", 13, end, "planned")]


def test_a_rush_order_brings_its_terms_and_undoes_a_set_up():
    rush = Order(6, {"R": Job([{"M": 1}], due=18, weight=100, family="x")})
    result = repaired(replace(SHOP, closed=[]), Schedule((*ROWS[:3], Entry("B", 1, "M", 8, 11))), [rush])
    # B's set-up runs on to 8. R is on time only if it goes first: 9 to change back, and 3 again for B.
    assert rows_of(result, "planned") == [("B", 21, 24, "planned"), ("R", 17, 18, "planned")]
    assert (result.tardiness, result.schedule.ordered_jobs["R"].weight) == (2 * 12, 100)


def test_no_order_is_made_late_to_save_energy_unless_tardiness_has_a_weight():
    shop = Shop({"J": Job([{"Fast": 2, "Slow": 3}], due=2)}, power={"Fast": Power(100, 0), "Slow": Power(1, 0)})
    for algorithm in ("memetic", "exact", "improved-ica"):
        first, weighted = (
            solve(make_problem(shop, weights=Weights(0, 1, 0, tardiness=w)), algorithm, Budget(500))
            for w in (None, 0.25)
        )
        assert (first.tardiness, first.cost, weighted.tardiness, weighted.cost) == (0, 1, 1, 0.25)


#     0 1 2 3 4 5 6 7 8 9
# M1  [A1     ][B1 ][C1]
# M2           [A2   ]
LINE = Shop({"A": [{"M1": 4}, {"M2": 3, "M1": 9}], "B": [{"M1": 2, "M2": 2}], "C": [{"M1": 1}]})
LINE_PLAN = Schedule(
    (Entry("A", 1, "M1", 0, 4), Entry("A", 2, "M2", 4, 7), Entry("B", 1, "M1", 4, 6), Entry("C", 1, "M1", 6, 7))
)


def pinned(*keys):
    return Schedule(entry._replace(status="pinned") if entry[:2] in keys else entry for entry in LINE_PLAN.entries)


@pytest.mark.parametrize(("time", "until", "makespan"), [(2, 2, 5), (2, 3, 6), (3, 6, 9), (4, 5, 8)])
def test_work_that_ends_early_or_late_moves_what_follows(time, until, makespan):
    result = repaired(LINE, LINE_PLAN, [Finish(time, "A", until)])
    assert (result.schedule.operations["A", 1][3:6], result.makespan) == ((0, until, "kept"), makespan)
    check(LINE, result.schedule)


def test_a_reported_end_counts_when_the_work_resumes():
    result = repaired(
        LINE, LINE_PLAN, [Finish(3, "A", 8), Breakdown(6, "M1", 7), Replan(7)], "right-shift", policy="resume"
    )
    assert [row for row in rows_of(result, "interrupted", "planned") if row[0] == "A"][:2] == [
        ("A", 0, 6, "interrupted"),
        ("A", 7, 9, "planned"),
    ]


@pytest.mark.parametrize(
    ("event", "message"),
    [(Finish(1, "B", 2), "no operation of B is running"), (Finish(6.5, "B", 8), "C operation 1 has begun")],
)
def test_a_finish_that_contradicts_the_past_is_refused(event, message):
    with pytest.raises(InputError, match=message):
        repaired(LINE, LINE_PLAN, [event])


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_pin_holds_and_other_work_goes_around_it(algorithm):
    result = repaired(LINE, pinned(("C", 1)), [Finish(3, "A", 5)], algorithm)
    assert result.schedule.operations["C", 1] == Entry("C", 1, "M1", 6, 7, "pinned")


@pytest.mark.parametrize(
    ("event", "key"),
    [(Breakdown(1, "M1", 8), ("C", 1)), (Breakdown(1, "M2"), ("A", 2)), (Finish(3, "A", 5), ("A", 2)), (Hold(1, "C", 7), ("C", 1)), (Cancel(1, "C"), ("C", 1))],
)  # fmt: skip
def test_an_impossible_pin_is_released_by_name(event, key):
    with pytest.warns(InputWarning, match=f"the pin of {key[0]} operation {key[1]} at . is released"):
        assert repaired(LINE, pinned(key), [event]).schedule.having("pinned") == []


def test_a_pin_is_kept_by_moving_what_it_waits_for():
    shop = Shop({"A": [{"M1": 2, "M2": 2}, {"M3": 1}]})
    plan = Schedule((Entry("A", 1, "M1", 1, 3), Entry("A", 2, "M3", 3, 4, "pinned")))
    assert rows_of(repaired(shop, plan, [Breakdown(0, "M1", 9)], "memetic"), "pinned") == [("A", 3, 4, "pinned")]


def test_a_row_moved_onto_others_and_pinned_gets_its_place():
    plan = Schedule((*LINE_PLAN.entries[:3], Entry("C", 1, "M1", 4, 5, "pinned")))
    result = repaired(LINE, plan, [Replan(1)], "right-shift")
    assert [result.schedule.operations[job, 1].start for job in "CB"] == [4, 5]


@pytest.mark.parametrize("algorithm", ["memetic", "exact", "improved-ica", "edd"])
def test_a_rush_order_waits_for_frozen_work(algorithm):
    rush = Order(3, {"R": Job([{"M1": 1}], due=0)})
    starts = [
        repaired(LINE, LINE_PLAN, [rush], algorithm, freeze=f).schedule.operations["R", 1].start for f in (0, 2, 4)
    ]
    assert starts == [4, 6, 7]  # at once; after B, which starts at 4; and after C, which starts at 6


def test_work_thaws_where_its_machine_is_not_back_in_time():
    frozen = [make_problem(LINE, LINE_PLAN, [Breakdown(4, "M1", until)], freeze=2).backlog.frozen for until in (5, 9)]
    assert frozen == [(("A", 2), ("B", 1)), (("A", 2),)]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_plan_that_ignored_the_rules_keeps_its_past_and_gets_a_feasible_rest(algorithm):
    old = Schedule((Entry("A", 1, "M", 0, 4), Entry("B", 1, "M", 4, 7)))
    result = repaired(SHOP, old, [Replan(2)], algorithm)
    assert result.schedule.operations["A", 1] == Entry("A", 1, "M", 0, 4, "kept")
    assert rows_of(result, "setup", "planned") == [("B", 4, 7, "setup"), ("B", 7, 10, "planned")]
    assert [fault[:2] for fault in faults(SHOP, result.schedule)] == [
        ("A operation 1 needs a set-up of 1 on M, but has 0", "past")
    ]
