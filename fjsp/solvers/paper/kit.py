"""A run's tasks, prices and random generator, packed once for the compiled code.

Handing the three over one by one takes Numba as long as crossing a whole population. A kit goes in as one pointer.
"""

from numba.core import types
from numba.experimental import structref
from numpy.random import Generator

from fjsp.model.arrays import Prices, Tasks
from fjsp.solvers.compiled import kernel


@structref.register
class KitType(types.StructRef):
    pass


class Kit(structref.StructRefProxy):
    """Only compiled code can read its fields."""

    tasks: Tasks
    prices: Prices
    rng: Generator
    # The slot itself, as Numba asks at each call and its property is slow.
    _numba_type_ = structref.StructRefProxy._type  # type: ignore[attr-defined]


structref.define_proxy(Kit, KitType, ["tasks", "prices", "rng"])


@kernel
def pack(tasks: Tasks, prices: Prices, rng: Generator) -> Kit:
    """The kit draws from the very same stream as `rng`."""
    return Kit(tasks, prices, rng)
