"""Policies as a shape and a height.

A shape is a policy moved so that its reorder point is 0. It decides how often orders come and how
large they are. The height decides the service. Searches range over shapes, and each shape is
placed at its best height, which turns a fill-rate target from a wall into part of the cost.
"""

from __future__ import annotations

from abc import ABC, abstractmethod

from engine.model.ordering import Levels
from engine.model.scenario import Scenario
from engine.search.space import Candidate, reorder_points, ruled_out


class Shapes(ABC):
    """Places shapes, and remembers them and the best of each kind.

    A shape's levels are multiples of `grain`, and its heights lie `stride` apart. `work` adds up
    rough microseconds from the sizes of the arrays, so that a budget gives the same answer on any
    machine.
    """

    def __init__(self, scenario: Scenario, grain: int = 1, stride: int = 1) -> None:
        self.scenario, self.grain, self.stride = scenario, grain, stride
        self.placed: dict[Levels, Candidate] = {}
        self.classic: Candidate | None = None
        self.dual: Candidate | None = None
        self.work = 0.0

    def shape_of(self, levels: Levels) -> Levels:
        """The nearest shape of the same kind."""
        critical_point, reorder_point, order_up_to, highest, min_quantity = levels
        gap = self._grains(order_up_to - reorder_point)
        if not levels.is_dual:
            return Levels.classic(0, gap, min_quantity)
        below, above = reorder_point - critical_point, highest - order_up_to
        return Levels(-self._grains(below), 0, gap, gap + self._grains(above), min_quantity)

    def _grains(self, units: float) -> int:
        return max(1, round(units / self.grain)) * self.grain

    def place(self, shape: Levels, near: int | None = None) -> Candidate:
        """`near` is about the best height, where that is known."""
        if shape not in self.placed:
            heights = reorder_points(self.scenario, shape, self.stride)
            self.placed[shape] = (
                self.best_height(shape, heights, near) if heights else ruled_out(shape)
            )
            if heights:
                self.offer(self.placed[shape])
        return self.placed[shape]

    def offer(self, candidate: Candidate) -> None:
        if candidate.levels.is_dual:
            if candidate.beats(self.dual):
                self.dual = candidate
        elif candidate.beats(self.classic):
            self.classic = candidate

    @abstractmethod
    def best_height(self, shape: Levels, heights: range, start: int | None = None) -> Candidate:
        """The best policy of this shape with its reorder point among `heights`."""
