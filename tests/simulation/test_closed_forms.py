"""One operation on one machine, where the mean is known."""

import math

import numpy as np
import pytest

from fjsp import Entry, Failures, InputError, Job, Power, Schedule, Shop, simulate

P, MTBF, MTTR = 10, 8, 3
SHOP = Shop({"J": Job([{"M": P}], due=P)}, power={"M": Power(2, 1)})
PLAN = Schedule([Entry("J", 1, "M", 0, P)])
MEANS = {"resume": P * (1 + MTTR / MTBF), "restart": (MTBF + MTTR) * (math.exp(P / MTBF) - 1)}


def assert_mean(values, expected):
    assert abs(values.mean() - expected) < 4 * values.sem() < 0.03 * expected


@pytest.mark.parametrize("policy", MEANS)
def test_the_mean_time_of_one_operation(policy):
    found = simulate(SHOP, PLAN, {"M": Failures(MTBF, MTTR)}, runs=20_000, policy=policy, workers=1)
    assert_mean(found.runs.makespan, MEANS[policy])
    assert Failures(MTBF, MTTR).mean_time(P, policy) == pytest.approx(MEANS[policy])
    # It works whenever it is up, at a power of 2, and it is on time only if nothing fails.
    assert found.runs.energy.mean() == pytest.approx(2 * MEANS[policy] * MTBF / (MTBF + MTTR), rel=0.02)
    [order], summary = found.orders.itertuples(), found.summary()
    assert order.on_time == pytest.approx(math.exp(-P / MTBF), abs=0.012)
    assert order.low < order.on_time < order.high < order.low + 0.013
    assert np.diff(summary["makespan_interval"]) == pytest.approx(2 * 1.96 * found.runs.makespan.sem(), rel=1e-3)
    assert summary["tardiness_mean"] == pytest.approx(summary["makespan_mean"] - P, abs=1e-5)


@pytest.mark.parametrize(("policy", "length", "end"), [("resume", 8, 28), ("restart", 5, 21)])
def test_a_machine_fails_while_it_waits_too(policy, length, end):
    # Up for 6 and down for 2, from 0 on: it is down in 6–8, 14–16 and 22–24. The job comes at 7, and waits until 8.
    shop = Shop({"J": Job([{"M": length}, {"M": length}], release=7)})
    plan = Schedule([Entry("J", 1, "M", 7, 7 + length), Entry("J", 2, "M", 7 + length, 7 + 2 * length)])
    found = simulate(shop, plan, {"M": Failures(6, 2, 0, 0)}, runs=1, policy=policy)
    assert found.runs.makespan[0] == end


def test_a_coefficient_of_variation_keeps_the_mean_and_sets_the_spread():
    shop, plan = Shop({"J": [{"M": 10}]}), PLAN
    repairs = simulate(
        shop, plan, {"M": Failures(6, 3, mtbf_cv=0, mttr_cv=0.5)}, runs=8_000, policy="resume"
    ).runs.delay
    assert (repairs.mean(), repairs.std()) == pytest.approx((3, 1.5), rel=0.04)


@pytest.mark.parametrize("algorithm", ["right-shift", "memetic"])
def test_work_that_cannot_end_is_refused_and_named(algorithm):
    with pytest.raises(InputError, match="too frequent.*J operation 1 needs 10 on M.*'resume'.*mtbf of 0.2"):
        simulate(SHOP, PLAN, {"M": Failures(0.2, 1)}, algorithm)
    with pytest.raises(InputError, match="too frequent.*about 50,000 would fall"):
        simulate(SHOP, PLAN, {"M": Failures(0.0001, 0.0001)}, algorithm, policy="resume")
