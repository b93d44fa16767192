"""A strategy for shops whose work comes in lots."""

from dataclasses import replace

from hypothesis import strategies as st

from fjsp import Job


@st.composite
def in_lots(draw, shops):
    """Most times are per piece, and few of them divide by the quantity."""
    shop, jobs = draw(shops), {}
    for name, job in shop.nominal_routes.items():
        operations = [op.replace(per_piece=draw(st.sampled_from([True, True, False]))) for op in job]
        jobs[name] = Job(operations, *job.terms._replace(quantity=draw(st.sampled_from([7, 40, 2, 2.5, 1]))))
    return replace(shop, jobs=jobs)
