"""The check at a supplier, S, where each operation is as if it had the machine to itself."""

# ruff: noqa: E501 - a plan and its fault stand on one line
from dataclasses import replace

import pytest

from fjsp import Changeover, Closed, Operation, Shop
from fjsp.model.check import faults
from tests.support import written

TWO = Shop({"A": [{"S": 4}], "B": [{"S": 2}]}, suppliers=["S"])
INSTANT = Shop({"A": [{"S": 0}]}, suppliers=["S"])
SET_UP = Shop({"A": [Operation({"S": 4}, setup=2)], "B": [{"S": 2}]}, suppliers=["S"])
BOTH_SET_UP = Shop({"A": [Operation({"S": 4}, setup=2)], "B": [Operation({"S": 2}, setup=2)]}, suppliers=["S"])
SHORT = "A operation 1 needs a set-up of 2 on S, but has {}".format


@pytest.mark.parametrize(
    ("shop", "rows", "found"),
    [
        (TWO, "A1 S 0 4; B1 S 1 3", []),
        (replace(TWO, suppliers=[]), "A1 S 0 4; B1 S 1 3", ["on S, B operation 1 (1–3) overlaps A operation 1 (0–4)"]),
        (Shop({"A": [{"S": 4}, {"S": 2}]}, suppliers=["S"]), "A1 S 0 4; A2 S 3 5", ["A operation 2 starts at 3, before A operation 1 ends at 4"]),
        # Downtime
        (TWO, "A1 S 0 1 interrupted; B1 S 0 1 interrupted; - S 1 2 down; A1 S 2 6; B1 S 2 3", []),
        (TWO, "A1 S 0 4; B1 S 0 1 interrupted; - S 1 2 down; B1 S 2 4", ["on S, downtime (1–2) overlaps A operation 1 (0–4)"]),
        (TWO, "- S 0 3 down; A1 S 1 5; B1 S 2 4", ["on S, A operation 1 (1–5) overlaps downtime (0–3)", "on S, B operation 1 (2–4) overlaps downtime (0–3)"]),
        (TWO, "A1 S 0 4; B1 S 0 2; - S 5 8 down; - S 6 9 down", ["on S, downtime (6–9) overlaps downtime (5–8)"]),
        (TWO, "A1 S 0 1 interrupted; - S 1 3 down; - S 2 4 down; A1 S 4 8; B1 S 4 6", ["on S, downtime (2–4) overlaps downtime (1–3)"]),
        (TWO, "A1 S 0 1 interrupted; A1 S 1 5; B1 S 0 2", ["A operation 1 is interrupted at 1, but S does not fail then"]),
        (TWO, "A1 S 0 1 interrupted; - S 1 2 down; A - 1 1 cancelled; B1 S 2 4", []),
        (INSTANT, "A1 S 2 2; - S 2 5 down", ["A operation 1 is planned for 2, when S fails"]),
        (INSTANT, "A1 S 3 3; - S 2 5 down", ["on S, A operation 1 (3–3) overlaps downtime (2–5)"]),
        (INSTANT, "A1 S 2 2 kept; - S 2 5 down", []),
        # Set-ups
        (BOTH_SET_UP, "A1 S 0 2 setup; B1 S 1 3 setup; A1 S 3 7; B1 S 3 5", []),
        (BOTH_SET_UP, "A1 S 2 6; B1 S 3 5", []),  # each has 2 of free time, whatever else runs
        (SET_UP, "A1 S 1 5; B1 S 0 2", [SHORT(1)]),
        (SET_UP, "A1 S 0 3 setup; A1 S 2 6; B1 S 0 2", ["on S, A operation 1 (2–6) overlaps the set-up for A operation 1 (0–3)"]),
        (SET_UP, "A1 S 0 9 setup; A1 S 2 6 pinned; - S 7 8 down; B1 S 0 2", ["on S, A operation 1 (2–6) overlaps the set-up for A operation 1 (0–9)", "on S, downtime (7–8) overlaps the set-up for A operation 1 (0–9)"]),
        (SET_UP, "- S 0 3 down; A1 S 4 8; B1 S 3 5", [SHORT(1)]),  # 4 − 3
        (SET_UP, "- S 0 3 down; A1 S 2 4 setup; A1 S 4 8; B1 S 3 5", ["on S, the set-up for A operation 1 (2–4) overlaps downtime (0–3)"]),
        (SET_UP, "A1 S 0 2 setup; - S 2 3 down; B1 S 3 5; A1 S 4 8", []),  # it stays, though B goes first
        (SET_UP, "A1 S 2 3 interrupted; - S 3 4 down; B1 S 4 6; A1 S 5 9", []),
        (SET_UP, "A1 S 0 1 setup; - S 1 3 down; A1 S 3 7; B1 S 3 5", [SHORT(0)]),  # it was cut short
        (replace(TWO, changeovers=[Changeover("", "A", 5), Changeover("A", "B", 5)]), "A1 S 0 4; B1 S 4 6", []),
        # Hours
        (replace(TWO, closed=[Closed(0, 9)]), "A1 S 0 4; B1 S 0 2", []),  # the shop's own
        (replace(TWO, closed=[Closed(1, 3, "S")]), "A1 S 0 6; B1 S 0 4", []),  # 4 + 2, and 2 + 2
        (replace(TWO, closed=[Closed(1, 3, "S")]), "A1 S 0 6; B1 S 2 5", ["B operation 1 starts at 2, while S is closed"]),
    ],
)  # fmt: skip
def test_a_schedule_has_just_these_faults(shop, rows, found):
    assert [fault.text for fault in faults(shop, written(rows))] == found
