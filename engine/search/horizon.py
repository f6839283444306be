"""Places shapes on exact costs over a horizon."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from engine.evaluation.chain import DENSE_STATES
from engine.evaluation.exact import over_horizon
from engine.evaluation.grid import MAX_POLICY_LOTS, grid_for
from engine.evaluation.rates import Rates
from engine.evaluation.sizing import cover_demand
from engine.model.ordering import Levels
from engine.model.scenario import Scenario
from engine.model.table import Floats
from engine.search.probing import ProbedShapes
from engine.search.space import Candidate, ruled_out

# The chain must reach from the reorder point up to the opening stock, within this many lots.
_DEEPEST = MAX_POLICY_LOTS // 8
_ALL_HEIGHTS = 400


class HorizonShapes(ProbedShapes):
    def __init__(self, scenario: Scenario) -> None:
        self._opening = None if scenario.opening_stock == "midpoint" else scenario.opening_stock
        self.grid = grid_for(scenario, 8 * max(self._opening or 0, 0))
        super().__init__(scenario, self.grid.lot, finest=1, breadth=2)

    def best_height(self, shape: Levels, heights: range, start: int | None = None) -> Candidate:
        lots = self.grid.shape_in_lots(shape)
        if self.grid.terms.highest_position(lots) > MAX_POLICY_LOTS // 2:
            return ruled_out(shape)
        lowest = min(max(heights[0], -_DEEPEST * self.grain), heights[-1])
        return super().best_height(shape, range(lowest, heights.stop), start)

    def first_heights(self, shape: Levels) -> Iterable[int]:
        """Every plausible height where that is cheap. Else both sides of ordering at once."""
        mean, deviation = cover_demand(self.scenario)
        span = self.scenario.terms.highest_position(shape)
        opening = self._opening or 0
        lowest = min(opening, 0) - span - math.ceil(2 * deviation) - 1
        highest = math.ceil(mean + 6 * deviation) + 1
        if highest - lowest <= _ALL_HEIGHTS and max(span, opening - lowest) <= DENSE_STATES:
            return range(lowest, highest + 1)
        near = self._opening is not None and opening > mean - span - 4 * deviation
        return (opening - 1, opening) if near else ()

    def measure(self, shape: Levels, heights: list[int]) -> tuple[Rates, Floats]:
        scenario, grid = self.scenario, self.grid
        above = [scenario.opening_level(shape.shifted(height)) - height for height in heights]
        openings, shifts = grid.opening_in_lots(np.array(above)), np.array(heights)
        lots = grid.shape_in_lots(shape)
        rates = over_horizon(grid, lots, shifts if grid.lot == 1 else shifts / grid.lot, openings)
        states = max(grid.terms.highest_position(lots), int(openings.max()))
        self.work += 600 + len(heights) * states * len(grid.schedule) / 25
        if states <= DENSE_STATES:
            self.work += states**3 / 1500
        else:
            starts = len(np.unique(np.maximum(openings, 0)))
            self.work += starts * min(scenario.horizon_reviews or 0, 100) * (20 + states / 30)
        return rates, rates.fill_rate
