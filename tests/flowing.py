"""A small plant with waits, travel, a supplier and a speed, and a plan for it that was made by hand."""

from fjsp import Entry, Job, Operation, Schedule, Shop, Travel

SHOP = Shop(
    {
        "A": Job([Operation({"Saw": 2}, wait=3), {"Plater": 10}, Operation({"Mill": 2}, wait=6)], due=28),
        "B": [{"Saw": 3}, Operation({"Plater": 10}, setup=1)],
        "<C>": [{"Plater": 6}],
    },
    machines=["Saw", "Plater", "Mill"],
    travel=[Travel("", "Saw", 1), Travel("Saw", "Plater", 2), Travel("Plater", "Mill", 2)],
    suppliers=["Plater"],
    speeds={"Mill": 0.5},
)
PLAN = Schedule(
    (
        Entry("A", 1, "Saw", 1, 3),
        Entry("A", 2, "Plater", 8, 18),
        Entry("A", 3, "Mill", 20, 24),
        Entry("B", 1, "Saw", 3, 6),
        Entry("B", 2, "Plater", 8, 9, "setup"),
        Entry("B", 2, "Plater", 9, 19),
        Entry("<C>", 1, "Plater", 0, 6),
    )
)
