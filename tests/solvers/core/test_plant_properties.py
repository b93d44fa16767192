"""What must hold in any plant and after any events, with `exact` as the oracle."""

import warnings

import numpy as np
import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

from fjsp import GA, GASA, ICA, Budget, InputError, Result, Weights, make_problem, solve
from fjsp.model.check import faults
from fjsp.model.schedule import by_machine, by_worker
from fjsp.model.time import ticks
from fjsp.solvers.memetic import solver as memetic
from fjsp.solvers.memetic.breeder import Breeder
from fjsp.solvers.optimality import standing
from fjsp.solvers.paper.hybrids import HybridGA, HybridICA
from fjsp.solvers.rules.right_shift import obstacle
from tests.plants import any_plants, draw_event, draw_other_tables, draw_pins

SOLVERS = {ICA(8, 2): 40, GA(8): 40, GASA(8): 40, "memetic": 300, "edd": 1, "spt": 1, "mwkr": 1, "fifo": 1}
SOLVERS |= {HybridICA(8, 2): 40, HybridGA(10): 40}
weights = st.sampled_from([Weights(), Weights(stability=0.5), Weights(tardiness=0.5), Weights(1, 0, 0, 0, 0)])


def repair_problem(data, shop, plan):
    """Also the plan with its pins, and the warnings."""
    plan = draw_pins(data.draw, plan)
    event, policy = draw_event(data.draw, shop, plan), data.draw(st.sampled_from(["restart", "resume"]))
    options = {"weights": data.draw(weights), "policy": policy, "freeze": data.draw(st.sampled_from([0, 0, 3, 100]))}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            problem = make_problem(shop, plan, [event], **options)
        except InputError as error:
            assert any(cause in str(error) for cause in ("never repaired", "has begun", "nobody takes over"))
            reject()
    return problem, " ".join(str(warning.message) for warning in caught)


def assert_obeys(problem, result, warned=""):
    shop, before, after, now = problem.backlog.shop, problem.backlog.old_plan, result.schedule, problem.backlog.now
    assert faults(shop, after) == []
    cancelled = {entry.job for entry in after.having("cancelled")}
    for key in ((job, n + 1) for job, ops in shop.jobs.items() if job not in cancelled for n in range(len(ops))):
        assert key in after.operations or any(each not in after.operations for each in shop.predecessors(key))
    assert all(entry.start >= now for entry in after.having("planned", "pinned"))
    if before is None:
        return
    reported = {entry.job for entry in after.having("finished") if entry.start == now}
    rows = {(*entry[:4], entry.status == "setup"): entry for entry in after.entries}
    for old in before.having("planned", "pinned", "kept", "interrupted", "setup"):
        if old.start < now and not any(old in report.undone for report in problem.backlog.reports):
            assert rows[*old[:4], old.status == "setup"].end in (old.end, now) or old.job in reported
    for pin in before.having("pinned"):
        new = after.operations.get(pin[:2])
        assert (new and new[2:4] == pin[2:4]) or f"the pin of {pin.name} " in warned
    frozen = set(problem.backlog.frozen)
    assert all(after.operations[key].machine == before.operations[key].machine for key in frozen)
    assert all(after.operations[key].worker == before.operations[key].worker for key in frozen)
    queues = [*by_machine(after.having("planned")).values(), *by_worker(after.having("planned")).values()]
    for queue in queues if not before.having("pinned") else ():
        places = [before.operations[e[:2]].start if e[:2] in frozen else np.inf for e in queue if e.end > e.start]
        assert places == sorted(places) or queue[0].machine in shop.suppliers


@settings(max_examples=settings().max_examples // 2)
@given(st.data(), any_plants(), st.integers(0, 99))
def test_every_solver_obeys_every_rule_and_never_beats_the_optimum(data, shop, seed):
    problem, warned = make_problem(shop, weights=data.draw(weights)), ""
    if data.draw(st.integers(0, 3)):
        problem, warned = repair_problem(data, shop, solve(problem, ICA(4, 1), Budget(4)).schedule)
    optimum = solve(problem, "exact", Budget(10**6))
    assert optimum.optimal
    assert optimum.makespan >= problem.objective.makespan.low
    assert (optimum.tardiness or 0) >= (problem.objective.tardiness or (0,))[0]
    solvers = SOLVERS | ({} if obstacle(problem) else {"right-shift": 1})
    for result in [optimum, *(solve(problem, solver, Budget(n), seed) for solver, n in solvers.items())]:
        assert_obeys(problem, result, warned)
        assert (*result.rank[:-3], result.cost + 1e-9) >= (*optimum.rank[:-3], optimum.cost)


@given(st.data(), any_plants(), st.integers(0, 99))
def test_the_compiled_cost_is_the_cost_measured_on_the_schedule(data, shop, seed):
    problem, _ = repair_problem(data, shop, solve(shop, "edd").schedule)
    if not problem.backlog.pending:
        reject()
    timetable = Breeder(problem).fresh(30, np.random.default_rng(seed)).member.timetable
    measured, (late, cost) = Result.of(problem, problem.schedule(timetable)), standing(problem, timetable)
    assert cost == pytest.approx(measured.cost, abs=1e-9)
    assert not measured.tardiness_first or (late > 0) == (measured.tardiness > problem.objective.tardiness.low)


@given(st.data(), any_plants(4), st.sampled_from(["memetic", "memetic", GA(6), "right-shift", "edd"]))
def test_a_chain_of_events_stays_feasible_keeps_the_past_and_loses_no_job(data, shop, algorithm):
    plan = solve(shop, ICA(4, 1), Budget(4)).schedule
    for _ in range(data.draw(st.integers(2, 5))):
        problem, warned = repair_problem(data, shop, plan)
        shifts = not obstacle(problem)
        result = solve(problem, algorithm if shifts or algorithm != "right-shift" else "edd", Budget(100))
        assert_obeys(problem, result, warned)
        if algorithm == "memetic" and shifts:
            assert result.rank <= solve(problem, "right-shift").rank
        plan = result.schedule


@given(st.data(), any_plants(), st.sampled_from(["memetic", GA(6), "edd"]))
def test_under_changing_tables_only_what_lies_before_the_event_breaks_them(data, shop, algorithm):
    plan = solve(shop, "edd").schedule
    for _ in range(3):
        shop = draw_other_tables(data.draw, shop)
        problem, _ = repair_problem(data, shop, plan)
        plan, now = solve(problem, algorithm, Budget(50)).schedule, problem.backlog.now
        assert {fault.kind for fault in faults(shop, plan)} <= {"past"}
        special = {row.job for row in plan.having("finished", "interrupted", "progress")}
        for row in plan.operations.values():
            if row.end > now and row.job not in special:
                time = ticks(problem.backlog.shop.routes[row.job][row.operation - 1].time_on(row.machine, row.worker))
                assert shop.calendar(row.machine, row.worker).between(ticks(row.start), ticks(row.end)) == time


@given(st.data(), any_plants(5), st.integers(0, 99))
def test_slabs_obey_every_rule_and_are_no_worse_than_right_shift(data, shop, seed):
    problem, warned = repair_problem(data, shop, solve(shop, ICA(4, 1), Budget(4)).schedule)
    with pytest.MonkeyPatch.context() as patch:
        for name in ("LARGE", "LARGE_IF_CAREFUL", "LARGE_PLANT"):
            patch.setattr(memetic, name, 0)
        result = solve(problem, budget=Budget(100), seed=seed)
    assert_obeys(problem, result, warned)
    assert result.evaluations <= 100
    assert obstacle(problem) or result.rank <= solve(problem, "right-shift").rank
