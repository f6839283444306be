"""Local search over shapes, and the places from which to start it for a dual policy."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator

from engine.evaluation.sizing import cover_demand, worthwhile_breaks
from engine.model.ordering import Levels
from engine.search.shapes import Shapes
from engine.search.space import Candidate

# Which of (s*, s, S, S*) move together. Moving all four is the height's business.
_DUAL_MOVES = ((1, 0, 0, 0), (0, 0, 0, 1), (0, 1, 1, 0), (0, 0, 1, 1), (0, 1, 0, 0), (0, 0, 1, 0))
_CLASSIC_MOVES = ((0, 0, 1, 1),)


def descend(
    shapes: Shapes, start: Levels, budget: float, finest: int = 1, first: int = 0
) -> Iterator[None]:
    """A pattern search with halving steps: first on smooth costs, then on the true ones."""
    limit, finest = shapes.work + budget, max(finest, shapes.grain)
    first = first or (start.critical_order_up_to - start.critical_point) // 6
    steps = [finest << power for power in range(int(math.log2(max(1, first / finest))), -1, -1)]
    passes: list[tuple[Callable[[Candidate], Candidate], list[int]]] = [(Candidate.smoothed, steps)]
    if shapes.scenario.fill_rate_target is not None:
        passes.append((lambda candidate: candidate, [3 * finest, 2 * finest, finest]))
    here = start
    for judge, sizes in passes:
        for step in sizes:
            moved = True
            while moved:
                moved = False
                for move in _DUAL_MOVES if start.is_dual else _CLASSIC_MOVES:
                    for stride in (step, -step):
                        # A move that pays is made again, twice as far.
                        while shapes.work < limit:
                            there = _moved(shapes, here, move, stride)
                            old, new = judge(shapes.place(here)), judge(shapes.place(there))
                            yield
                            if not new._replace(cost=new.cost + 1e-8 * abs(new.cost)).beats(old):
                                break
                            here, stride, moved = there, 2 * stride, True


def _moved(shapes: Shapes, shape: Levels, move: tuple[int, ...], step: int) -> Levels:
    first, second, third, fourth = (
        level + step * moves for level, moves in zip(shape[:4], move, strict=True)
    )
    if shape.is_dual:
        first = min(first, second - 1)
    return shapes.shape_of(Levels(first, second, third, fourth, shape.min_quantity))


def search_dual(
    shapes: Shapes, hints: Iterable[Levels], budget: float, finest: int = 1
) -> Iterator[None]:
    """Places the hints and a spread of dual shapes, then descends from the best few."""
    limit = shapes.work + budget
    placed: dict[Levels, Candidate] = {}
    for levels in [*hints, *_spread(shapes)]:
        if levels.is_dual and shapes.work < limit - 0.6 * budget:
            shape = shapes.shape_of(levels)
            placed[shape] = shapes.place(shape).smoothed()
            yield
    for shape in sorted(placed, key=placed.__getitem__)[:4]:
        if placed[shape].cost < math.inf:
            yield from descend(shapes, shape, limit - shapes.work, finest)


def _spread(shapes: Shapes) -> Iterator[Levels]:
    """Dual shapes about the best classic one and the price breaks, the likelier first."""
    if shapes.classic is None:
        return
    scenario, best = shapes.scenario, shapes.classic.levels
    gap, own_minimum = best.order_up_to - best.reorder_point, best.min_quantity
    review = round(scenario.customers.mean * scenario.review_period)
    breaks = worthwhile_breaks(scenario) if scenario.terms.has_price_breaks else []
    large = [gap + review // 2, *breaks, *(2 * start for start in breaks), 2 * gap + review]
    for share in (0.4, 0.15, 0.7):
        # A small order while a large one can wait, and a large one once it cannot.
        for order in dict.fromkeys(large):
            for small in dict.fromkeys((1, order // 3, min(gap, order - 2))):
                below = max(1, round(share * (order - small)))
                for minimum in dict.fromkeys((0, own_minimum)):
                    yield Levels(-below, 0, small, order - below, minimum)
        # A critical level that seldom fires, which can land nearer to a target.
        depth = max(1, round(2 * share * (review + cover_demand(scenario)[1])))
        for narrower in (0, shapes.grain):
            yield Levels(-depth, 0, gap - narrower, gap + shapes.grain, own_minimum)
