import pandas as pd

SOLVERS = {"ica": "improved-ica", "ga": "improved-ga", "memetic": "memetic"}


def assert_same(first, second):
    pd.testing.assert_frame_equal(first.drop(columns="search_seconds"), second.drop(columns="search_seconds"))
