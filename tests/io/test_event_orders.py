"""An `order` event that names something other than routings."""

import pytest

from fjsp import InputError, InputWarning, read_events, read_shop
from fjsp.io.tables.xlsx import write_xlsx

TABLES = {
    "shop": [("product", "operation", "machine", "time"), ("Hub", 1, "Saw", 5)],
    "jobs": [("order", "product"), ("A", "Hub")],
}
BY_PRODUCT = [("order", "product", "quantity"), ("R", "Hub", 3)]


@pytest.fixture
def order(tmp_path):
    def read(rows, target="rush"):
        events = [("time", "event", "target"), (1, "order", target)]
        write_xlsx(book := tmp_path / "w.xlsx", TABLES | {"rush": rows, "events": events})
        return read_events(book, read_shop(book))

    return read


@pytest.mark.parametrize(
    "rows", [BY_PRODUCT, [("Job", "Article", "Customer"), ("R", "Hub", "C")], [("product", "qty"), ("Hub", 3)]]
)
def test_an_order_by_product_is_sent_to_the_table_of_jobs(order, rows):
    with pytest.raises(InputError, match="sheet 'rush': it names products, but has no operations.*row to .*'jobs'"):
        order(rows)


def test_a_routing_beside_a_product_keeps_its_own_error(order):
    with pytest.raises(InputError, match="sheet 'rush'") as refused:
        order([("order", "product", "Saw"), ("R", "Hub", -5)])
    assert "names products" not in str(refused.value)


@pytest.mark.filterwarnings("ignore:.*not read")
@pytest.mark.parametrize(("target", "advice"), [("Hub", "add a row to the table 'jobs'"), ("rsuh", "mean 'rush'")])
def test_a_target_that_is_no_sheet_is_not_called_an_unreadable_file(order, target, advice):
    with pytest.raises(InputError, match=f"no sheet or file is named '{target}'.*{advice}"):
        order(BY_PRODUCT, target)


def test_orders_by_product_that_no_event_names_are_sent_there_too(tmp_path):
    write_xlsx(book := tmp_path / "w.xlsx", TABLES | {"rush": BY_PRODUCT})
    with pytest.warns(InputWarning, match="sheet 'rush': not read.*move its rows to the sheet 'jobs'"):
        read_shop(book)
