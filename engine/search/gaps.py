"""The best classic shape where no formula covers them all: with packs, minimums or a horizon.

Cost is not unimodal in the gap S − s, so this climbs a ladder of gaps, then keeps halving the most
promising interval. Ordering gets cheaper as the gap widens and stock dearer, so an interval is
dropped once the better end of each, together, cannot beat the best so far.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Generator
from itertools import pairwise

from engine.evaluation.sizing import free_stock, typical_order
from engine.model.ordering import Levels
from engine.model.record import MAX_UNITS
from engine.search.shapes import Shapes
from engine.search.space import Candidate, allowed_gaps

_RUNG, _COMB = 1.7, 40


def search_gaps(
    shapes: Shapes, min_quantity: int, budget: float, widest: int = MAX_UNITS, all_of: int = 0
) -> Generator[None, None, bool]:
    """Places classic shapes of gaps up to `widest`. Returns whether the others are ruled out.

    If the ladder spans at most `all_of` gaps, every one is placed.
    """
    limit, grain = shapes.work + budget, shapes.grain
    smallest = shapes.scenario.terms.smallest_order(min_quantity)

    def place(gap: int) -> Candidate:
        return shapes.place(Levels.classic(0, gap * grain, min_quantity))

    def interval(narrow: int, wide: int) -> tuple[float, float, int, int]:
        ends = [end for end in (place(narrow), place(wide)) if math.isfinite(end.cost)]
        if not ends:
            return math.inf, math.inf, narrow, wide
        stock = min(end.smooth_cost - end.ordering for end in ends)
        # Under the smallest order the stock cost can dip between two gaps.
        width = (wide - narrow) / max(wide, smallest / grain)
        floor = min(end.ordering for end in ends) + stock - abs(stock) * width**2 / 4
        if all(end.shortfall for end in ends) and width < 0.2:
            floor = math.inf
        return (floor + 3 * min(end.smooth_cost for end in ends)) / 4, floor, narrow, wide

    gaps = yield from climb(shapes, min_quantity, widest)
    exhaustive = gaps[-1] <= all_of
    queue = [interval(*pair) for pair in pairwise(gaps)]
    heapq.heapify(queue)
    while queue:
        _, floor, narrow, wide = heapq.heappop(queue)
        hopeful = Candidate(0, floor + 1e-7 * abs(floor), Levels.classic(0, 1))
        if wide - narrow < 2 or not (
            exhaustive or (floor < math.inf and hopeful.beats(shapes.classic))
        ):
            continue
        if shapes.work > limit:
            return False
        middle = (narrow + wide) // 2
        heapq.heappush(queue, interval(narrow, middle))
        heapq.heappush(queue, interval(middle, wide))
        yield
    return exhaustive or not shapes.scenario.horizon


def comb(shapes: Shapes, budget: float) -> Generator[None, None, None]:
    """Places every gap near the best one. Whole units and packs make the cost jagged there."""
    if shapes.classic is None:
        return
    limit, best = shapes.work + budget, shapes.shape_of(shapes.classic.levels)
    for distance in range(shapes.grain, _COMB * shapes.grain, shapes.grain):
        for gap in (best.order_up_to - distance, best.order_up_to + distance):
            if gap > 0 and shapes.work < limit:
                shapes.place(Levels.classic(0, gap, best.min_quantity))
                yield


def climb(
    shapes: Shapes, min_quantity: int, widest: int = MAX_UNITS
) -> Generator[None, None, list[int]]:
    """Places ever wider gaps, until stock alone costs more than the best. Gives them in grains."""
    scenario, grain = shapes.scenario, shapes.grain
    smallest = scenario.terms.smallest_order(min_quantity)
    usual = max(typical_order(scenario), smallest) / grain
    gaps: list[int] = []
    before = math.nan
    allowed, hopeless = allowed_gaps(scenario, min_quantity), 0
    gap = -(-allowed[0] // grain)
    last = max(gap, min(widest, allowed[-1] + shapes.stride - 1) // grain)
    # Over a horizon the stock cost can fall again, once the last order drops out of it.
    patience, at_least = 3 if scenario.horizon else 1, 4 * free_stock(scenario) / grain
    while (hopeless < patience or gap < at_least) and gap not in gaps:
        gaps.append(gap)
        placed, best = shapes.place(Levels.classic(0, gap * grain, min_quantity)), shapes.classic
        yield
        stock = Candidate(placed.shortfall, placed.smooth_cost - placed.ordering, placed.levels)
        if best and not stock.beats(best):
            hopeless += gap * grain >= smallest or stock.cost > best.cost + abs(best.cost)
        elif scenario.horizon and math.isclose(placed.cost, before, rel_tol=1e-6):
            # Once no order comes within the horizon, a wider gap changes nothing.
            hopeless += gap * grain > 2 * scenario.customers.mean * scenario.horizon
        else:
            hopeless = 0
        before = placed.cost
        gap = min(max(math.ceil(gap * _RUNG), int(usual / 4)), last)
    return gaps
