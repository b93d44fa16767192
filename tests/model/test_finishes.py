"""Which operation a `finish` changes, and what that does to the work behind it."""

import pytest

import fjsp
from fjsp import Breakdown, Budget, Clock, Entry, Finish, InputError, InputWarning, Replan, Schedule, Shop, reschedule

#        0   2   4   6   8      24
# Saw    [A1 ][B1][C1    ]
# Lathe      [A2                 ]
# Drill  [D1     ][B2    ]
SHOP = Shop({"A": [{"Saw": 2}, {"Lathe": 22}], "B": [{"Saw": 2}, {"Drill": 4}], "C": [{"Saw": 4}], "D": [{"Drill": 4}]})
PLAN = Schedule(
    (
        Entry("A", 1, "Saw", 0, 2),
        Entry("A", 2, "Lathe", 2, 24),
        Entry("B", 1, "Saw", 2, 4),
        Entry("B", 2, "Drill", 4, 8),
        Entry("C", 1, "Saw", 4, 8),
        Entry("D", 1, "Drill", 0, 4),
    )
)


def repair(*events, plan=PLAN, algorithm="right-shift", **options):
    return reschedule(SHOP, plan, events, algorithm, Budget(100), **options)[-1]


def spans(found):
    return {f"{job}{number}": row[3:5] for (job, number), row in found.result.schedule.operations.items()}


@pytest.mark.parametrize("naming", [{"operation": 1}, {"machine": "Saw"}, {"operation": 1, "machine": "Saw"}])
@pytest.mark.parametrize("earlier", [[], [Replan(4.5)], [Breakdown(3, "Lathe", 4)]])
def test_what_waits_for_late_work_has_not_begun(naming, earlier):
    found = repair(*earlier, Finish(5, "A", 6, **naming))
    assert spans(found) == {"A1": (0, 6), "A2": (6, 28), "B1": (6, 8), "B2": (8, 12), "C1": (8, 12), "D1": (0, 4)}
    assert found.result.schedule.having("interrupted") == []
    [words] = found.describe(Clock())
    assert words.startswith("A operation 1 on Saw runs on 5–6 (planned end: 2), so A operation 2, B operation 1")


@pytest.mark.parametrize("algorithm", ["memetic", "improved-ga", "edd"])
def test_every_solver_starts_that_work_after_the_real_end(algorithm):
    found = spans(repair(Finish(5, "A", 6, 1), algorithm=algorithm, freeze=3))
    assert min(found[name][0] for name in ("A2", "B1", "C1")) == 6


def test_work_that_must_resume_still_does():
    found = repair(Breakdown(1, "Drill", 5), Finish(5.5, "A", 6, 1), policy="resume")
    assert spans(found)["D1"] == (5, 8)


@pytest.mark.parametrize(
    ("events", "end"),
    [
        ([Finish(3, "A", 6, operation=2)], 6),
        ([Finish(3, "A", 6, machine="Lathe")], 6),
        ([Finish(3, "A", 20)], 20),  # a small cut
        ([Finish(14, "A", 14)], 14),  # over half of it is done
        ([Finish(3, "A", 30), Finish(4, "A", 6)], 6),  # it is known to be running
    ],
)
def test_a_cut_is_made_where_it_is_not_in_doubt(events, end):
    found = repair(*events)
    assert (spans(found)["A2"], found.events) == ((2, end), (events[-1],))
    assert found.describe(Clock())[0].startswith("A operation 2 on Lathe ")


@pytest.mark.parametrize(
    ("events", "words"),
    [
        ([Finish(3, "A", 6)], "would cut it from 22 to 4. Is A operation 1 on Saw meant"),
        ([Finish(5, "D", 6)], "B operation 2 has begun on Drill since. If that is still waiting, give the event a col"),
        ([Finish(3, "B", 6, 2)], "B operation 2 is not running at 3. Its operations count from 1 to 2"),
        ([Finish(3, "A", 6, 1, "Lathe")], "A operation 1 on Lathe is not running"),
        ([Finish(3, "A", 6, machine="Mill")], "unknown machine 'Mill'"),
        ([Breakdown(3, "Saw", 4), Finish(5, "A", 6, 1)], "a breakdown has begun on Saw since. .* the time 3"),
        ([Finish(3, "B", 5), Finish(4, "A", 6, 1)], "B operation 1 waits for A operation 1, but has begun by the rep"),
        ([Finish(3, "B", 5), Finish(3, "A", 6, 1)], "B operation 1 waits for A operation 1"),
        ([Finish(3, "A", 6, 1), Finish(3, "B", 5)], "no operation of B is running"),
    ],
)
def test_a_report_that_is_in_doubt_or_contradicts_another_is_refused(events, words):
    with pytest.raises(InputError, match=words):
        repair(*events)


def test_the_remedies_work():
    assert spans(repair(Finish(5, "D", 6, operation=1)))["B2"] == (6, 10)
    assert spans(repair(Breakdown(3, "Saw", 4), Finish(3, "A", 6, 1), policy="resume"))["A1"] == (4, 7)


@pytest.mark.parametrize("operation", [0, 1.5, "1"])
def test_an_operation_is_a_count(operation):
    with pytest.raises(InputError, match="counts its operation from 1"):
        Finish(1, "A", 2, operation)


def test_a_pin_that_waited_is_released_for_that_reason():
    plan = Schedule(row._replace(status="pinned") if row.job == "C" else row for row in PLAN.entries)
    with pytest.warns(InputWarning, match="C operation 1 at 4 is released: it waits for work that runs late"):
        repair(Finish(5, "A", 6, 1), plan=plan)


def test_a_handled_report_is_known_by_its_operation():
    plan = repair(Finish(3, "A", 6, operation=2)).result.schedule
    with pytest.warns(InputWarning, match="2 event"):
        assert reschedule(SHOP, plan, [Finish(3, "A", 6), Finish(3, "A", 6, machine="Lathe")]) == []
    with pytest.raises(InputError, match="Correct one of the two reports"):
        repair(Finish(3, "A", 6, operation=1), plan=plan)


@pytest.mark.parametrize("stop", [fjsp.Cancel(0, "J"), fjsp.Hold(0, "J", 9)])
def test_work_of_no_time_that_was_done_as_its_job_was_stopped_may_be_reported_to_run_on(stop):
    shop = fjsp.Shop({"J": [{"M": 0}]})
    plan = fjsp.solve(shop, "edd").schedule
    *_, last = fjsp.reschedule(shop, plan, [stop, fjsp.Finish(1, "J", 2, 1)], "right-shift")
    assert last.result.schedule.operations["J", 1][3:5] == (0, 2)
