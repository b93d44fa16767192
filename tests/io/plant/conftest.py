import pytest

from tests.io.reading import read

SHOP = "job,operation,machine,time\nA,1,Saw,7\nA,2,Mill,4\nA,3,Oven,2\nB,1,Mill,6\nB,2,Saw,3\n"


@pytest.fixture
def tables(write):
    """The shop and its warnings, from tables given as text."""

    def tables(shop=SHOP, **given):
        files = {name: write(f"{name}.csv", text.encode()) for name, text in given.items() if "\n" in text}
        return read(write("shop.csv", shop.encode()), **given | files)

    return tables
