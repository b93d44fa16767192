"""Strategies for shops whose work comes in lots, and for what the floor reports of them."""

from dataclasses import replace

from hypothesis import strategies as st

from fjsp import Job, Progress
from tests.support import pick


@st.composite
def in_lots(draw, shops):
    """Most times are per piece, and few of them divide by the quantity."""
    shop, jobs = draw(shops), {}
    for name, job in shop.nominal_routes.items():
        operations = [op.replace(per_piece=pick(draw, [True, True, False])) for op in job]
        jobs[name] = Job(operations, *job.terms._replace(quantity=pick(draw, [7, 40, 2, 2.5, 1])))
    return replace(shop, jobs=jobs)


@st.composite
def reports(draw, shop, now):
    """At most one for each job. Work may run on any machine, and may have begun at this very moment."""
    found = []
    for name in draw(st.lists(st.sampled_from(list(shop.jobs)), unique=True, max_size=3)):
        job = shop.routes[name]
        number, status = draw(st.integers(1, len(job))), draw(st.sampled_from(["running", "running", "open", "done"]))
        machine = draw(st.sampled_from([*job[number - 1], *job[number - 1], shop.machines[0], None]))
        some = [{"done": job.quantity // 2}, {"remaining": 2.5}, {}]
        ways = {"running": [*some, {"start": now}, {"start": now - 1}], "open": some, "done": [{}, {"end": now - 0.5}]}
        found.append(Progress(name, number, status, machine=machine, **draw(st.sampled_from(ways[status]))))
    return found


def with_time(shop):
    """No operation takes no time, so that the plan is one for the compiled code."""
    jobs = {
        name: job.with_operations(op.retimed(lambda _, time: time or 1) for op in job)
        for name, job in shop.routes.items()
    }
    return replace(shop, jobs=jobs)
