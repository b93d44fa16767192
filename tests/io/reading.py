"""Reading a shop together with its warnings."""

import warnings

from fjsp import InputWarning, read_shop

CLOCK = {"start": "2027-01-11 08:00", "unit": "min"}


def read(path, *arguments, **options):
    """The shop, and all warnings in one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        shop = read_shop(path, *arguments, **options)
    return shop, " ".join(str(each.message) for each in caught)


def times(shop):
    return [time for job in shop.jobs.values() for operation in job for time in operation.values()]
