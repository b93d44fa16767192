"""The best timetables so far, by two figures."""

from bisect import bisect_right
from collections import deque
from typing import NamedTuple

from fjsp.model.arrays import Timetable

_EQUAL = 1e-11  # of a value
RECENT = 200


class Point(NamedTuple):
    late: float  # a tardiness that comes before both figures
    bounded: int  # the figure that searches are bounded in: steps of makespan, or changes
    value: float  # the figure that they lower
    tie: tuple[float, ...]  # decides between equal points
    timetable: Timetable


def is_below(value: float, other: float) -> bool:
    return value < other - _EQUAL * abs(other)


class Archive:
    """Its points rise in the bounded figure, and fall in the value. All have the least tardiness met."""

    def __init__(self, first: Point) -> None:
        self.points = [first]
        self.recent = deque([first], RECENT)  # beaten or not. They keep a search varied

    def add(self, point: Point) -> None:
        self.recent.append(point)
        if point.late != self.points[0].late:
            self.points = min(self.points, [point], key=lambda points: points[0].late)
            return
        if not self.lacks(point.late, point.bounded, point.value):
            rival = self.within(point.bounded)
            is_equal = rival.bounded == point.bounded and not is_below(rival.value, point.value)
            if not (is_equal and point.tie < rival.tie):
                return
        sooner = [each for each in self.points if each.bounded < point.bounded]
        later = [each for each in self.points if each.bounded > point.bounded and is_below(each.value, point.value)]
        self.points = [*sooner, point, *later]

    def lacks(self, late: float, bounded: int, value: float) -> bool:
        """Whether no point is as good as one with these figures."""
        rival = self.within(bounded)
        return late < rival.late if late != rival.late else rival.bounded > bounded or is_below(value, rival.value)

    def place_of(self, bound: int) -> int:
        """Of the best point within the bound, or else of the first."""
        return max(0, bisect_right(self.points, bound, key=lambda point: point.bounded) - 1)

    def within(self, bound: int) -> Point:
        return self.points[self.place_of(bound)]

    def slope(self, bound: int) -> float:
        """What one more of the bounded figure saves near that bound. 0 with a single point."""
        place = self.place_of(bound)
        first, last = self.points[max(0, place - 2)], self.points[min(len(self.points) - 1, place + 2)]
        return (first.value - last.value) / max(1, last.bounded - first.bounded)

    def lure(self, bound: int) -> float:
        """The most that a point past the bound saves, for each one that it is past. A lower penalty would choose it."""
        best, beyond = self.within(bound), (point for point in self.points if point.bounded > bound)
        return max(((best.value - point.value) / (point.bounded - bound) for point in beyond), default=0.0)
