"""What must hold on any shop and after any events, with `exact` as the oracle."""

import numpy as np
import pytest
from hypothesis import given, reject
from hypothesis import strategies as st

from fjsp import (
    GA,
    GASA,
    ICA,
    Budget,
    Cancel,
    InputError,
    Order,
    Result,
    Weights,
    check,
    make_problem,
    reschedule,
    solve,
)
from fjsp.solvers.memetic.breeder import Breeder
from fjsp.solvers.optimality import standing
from fjsp.solvers.paper.decoder import decode, evaluate
from fjsp.solvers.paper.hybrids import HybridGA, HybridICA
from fjsp.solvers.paper.kit import pack
from fjsp.solvers.paper.population import draw
from fjsp.solvers.rules.right_shift import obstacle
from tests.support import breakdowns, days, shops, times

SOLVERS = {
    ICA(12, 3): 100,
    ICA(12, 3, roulette=False): 100,
    ICA(12, 3, assimilation_reading="chance", revolution_reading="colony", roulette_reading="pure"): 100,
    GA(12): 100,
    GASA(12): 100,
    HybridICA(12, 3): 100,
    HybridGA(12, selection="roulette", revolution=0.1): 100,
    "memetic": 2000,
}
policies = st.sampled_from(["restart", "resume"])
weights = st.sampled_from([Weights(), Weights(stability=0.5), Weights(0, 1, 0), Weights(1, 0, 0)])


def first_plan(shop):
    return solve(shop, ICA(4, 1), Budget(4)).schedule


@st.composite
def problems(draw):
    shop = draw(shops())
    if draw(st.integers(0, 3)) == 0:
        return make_problem(shop, weights=draw(weights))
    event = draw(breakdowns(shop, draw(times)))
    try:
        return make_problem(shop, first_plan(shop), [event], weights=draw(weights), policy=draw(policies))
    except InputError as error:
        assert "never repaired" in str(error)
        reject()


def assert_past_unchanged(before, after, now):
    rows = {entry[:4]: entry for entry in after.entries}
    for old in before.having("planned", "kept", "interrupted"):
        if old.start < now:
            new = rows[old[:4]] if old.end > old.start else old
            assert new.end == old.end or (new.status, new.end) == ("interrupted", now)
            assert old.end == old.start or new.status != "planned"
    assert all(entry.start >= now for entry in after.having("planned"))


@given(problems(), st.integers(0, 99))
def test_every_solver_is_feasible_keeps_the_past_and_never_beats_the_optimum(problem, seed):
    optimum = solve(problem, "exact", Budget(10**6))
    assert optimum.optimal
    assert optimum.makespan >= problem.objective.makespan.low
    solvers = SOLVERS | ({} if obstacle(problem) else {"right-shift": 1})
    for result in [optimum, *(solve(problem, solver, Budget(n), seed) for solver, n in solvers.items())]:
        check(problem.backlog.shop, result.schedule)
        assert result.cost >= optimum.cost - 1e-9
        if problem.backlog.old_plan:
            assert_past_unchanged(problem.backlog.old_plan, result.schedule, problem.backlog.now)


@given(problems(), st.integers(0, 99))
def test_the_compiled_cost_is_the_cost_measured_on_the_schedule(problem, seed):
    if not problem.backlog.pending:
        reject()
    rng = np.random.default_rng(seed)
    member = draw(problem.tasks, 1, rng)
    decoded = decode(problem.tasks, member.genes[0], member.sequences[0])
    for timetable in (decoded, Breeder(problem).improve(decoded, 50, rng).member.timetable):
        measured = Result.of(problem, problem.schedule(timetable))
        assert standing(problem, timetable)[1] == pytest.approx(measured.cost, abs=1e-9)
    [cost], _ = evaluate(pack(problem.tasks, problem.prices, rng), member)  # the paper's decoder has a price of its own
    assert cost == pytest.approx(standing(problem, decoded)[1], abs=1e-9)


@given(st.data(), shops(), policies, st.sampled_from(["memetic", "exact", GA(6), "right-shift"]))
def test_a_day_of_events_stays_feasible_keeps_the_past_and_loses_no_job(data, shop, policy, algorithm):
    events, plan = data.draw(days(shop)), first_plan(shop)
    try:
        repairs = reschedule(shop, plan, events, algorithm, Budget(500), policy=policy)
    except InputError as error:
        assert "never repaired" in str(error)
        reject()
    jobs = dict(shop.jobs)
    for repair in repairs:
        after = repair.result.schedule
        check(shop, after)
        assert_past_unchanged(repair.before, after, repair.events[0].time)
        for event in repair.events:
            jobs |= event.jobs if isinstance(event, Order) else {}
        for event in repair.events:
            if isinstance(event, Cancel):
                del jobs[event.job]
        assert {(job, n + 1) for job, ops in jobs.items() for n in range(len(ops))} <= after.operations.keys()
        if algorithm == "memetic" and repair.right_shift:
            assert repair.result.rank <= repair.right_shift.rank
