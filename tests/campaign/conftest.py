import pytest

from fjsp import make_problem
from tests.support import standin


@pytest.fixture(scope="module")
def problems():
    return {"stand-in": make_problem(standin())}
