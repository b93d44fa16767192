"""A clock for the many rows of one plan, in which the same moments come up again and again."""

from functools import lru_cache

from fjsp.model.clock import Clock


@lru_cache(maxsize=1)  # the plan's files and its page share one
def remembering(clock: Clock) -> Clock:
    """It answers as the clock does, and works out each answer once."""
    twin = Clock(clock.start, clock.unit)
    vars(twin).update({name: lru_cache(2**18)(getattr(twin, name)) for name in _ANSWERS})
    return twin


_ANSWERS = ("moment", "stamp", "text", "length", "due_day", "deadline", "_shown")
