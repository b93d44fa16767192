"""Upper limits on input, set far above real use so that no integer overflows and memory stays bounded."""

from fjsp.model.errors import InputError

OPERATIONS = 100_000
JOBS = 65_000  # a job's number fits 16 bits
MACHINES = 2_000
OPTIONS = 2_000_000  # an operation on an eligible machine, with each of its operators and setters
CREW = 2_000  # workers
STAFF = 100_000  # rows
PAIRS = 20_000  # of a machine and a worker, for one operation. The paper's gene for it has 16 bits
LINKS = 500_000  # from an operation to one that waits for it, in jobs that have `after` or `needs`
SIDE_BY_SIDE = 100  # operations that share a number
EVENTS = 10_000
NAME_LENGTH = 200
POWER = 1e12
WEIGHT = 1e6
QUANTITY = 1e12
CHANGEOVERS = 1_000_000
CHANGEOVER_CELLS = 10_000_000  # the solvers hold a matrix of families for each distinct table
TRAVEL = 1_000_000  # pairs of machines
SPEEDS = (0.001, 1_000)
SHIFTS = 10_000
CLOSED = 10_000
CLOSED_WEEKS = 1_000  # shifts are written out up to the last closed time
OPEN_SPANS = 1_000_000  # so written out, over all distinct calendars
# 1e11 time units are 1e15 ticks: exact in a float, and sums of many stay inside 64 bits.
TIME = 1e11
FILE_BYTES = 50_000_000
UNPACKED_BYTES = 200_000_000
CELLS = 20_000_000
WORKERS = 1_024


def within(count: float, limit: float, what: str) -> None:
    if count > limit:
        raise InputError(f"too many {what}: the limit is {limit:,.0f}")
