"""Exact expected costs: how often each position occurs, times what that position leads to."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from engine.evaluation.chain import Chain
from engine.evaluation.grid import Grid, grid_for
from engine.evaluation.numerics import slide
from engine.evaluation.rates import Rates
from engine.evaluation.sizing import position_span
from engine.evaluation.stages import Stage
from engine.model.ordering import Levels
from engine.model.policy import Policy
from engine.model.results import Result
from engine.model.scenario import Scenario
from engine.model.table import Floats, Integers


def exact_result(scenario: Scenario, policy: Policy) -> Result:
    levels = Levels.of(policy)
    result = exact_rates(scenario, levels, detail=True).result(scenario, policy, "exact")
    lot = _grid_for(scenario, levels).lot
    if lot == 1 or not scenario.customers.rate:
        return result
    # The error grows with the lot, so what coarser lots change overstates what this one does.
    error = max(
        abs(
            float(exact_rates(scenario, levels, coarser=factor).total(scenario)) - result.cost.total
        )
        for factor in (2, 4)
    )
    if scenario.terms.smallest_order(policy.min_quantity) > 1:
        error += max(scenario.costs.holding, scenario.costs.shortage * (1 - result.fill_rate)) * lot
    note = (
        f"Worked in lots of {lot:,} units, which may move the cost by about "
        f"{error:.2g} a {scenario.time_unit}."
    )
    return replace(result, lot_size=lot, lot_error=error, notes=(note,))


def exact_rates(
    scenario: Scenario, levels: Levels, *, detail: bool = False, coarser: int = 1
) -> Rates:
    """A policy's averages. The stockout chance and the critical share come only with `detail`."""
    opening = scenario.opening_level(levels)
    if not scenario.customers.rate and not scenario.horizon:
        level = opening + int(scenario.terms.order_quantity(opening, levels))
        stock, backlog = max(level, 0), max(-level, 0)
        return Rates(orders=0, bought=0, premium=0, stock=stock, backlog=backlog, fill_rate=1)
    grid = _grid_for(scenario, levels, coarser)
    in_lots, offset = grid.in_lots(levels)
    if not scenario.horizon:
        return _long_run(grid, in_lots, offset, opening, detail)
    above = opening - scenario.terms.within_capacity(levels).reorder_point
    start = in_lots.reorder_point + grid.opening_in_lots(np.array([above]))
    rates = over_horizon(grid, in_lots, np.array([offset]), start, detail)
    return Rates(**{name: np.ravel(value)[0] for name, value in vars(rates).items()})


def _grid_for(scenario: Scenario, levels: Levels, coarser: int = 1) -> Grid:
    span = position_span(scenario, levels)
    if scenario.horizon:
        reorder_point = scenario.terms.within_capacity(levels).reorder_point
        span = max(span, scenario.opening_level(levels) - reorder_point)
    return grid_for(scenario, span, coarser)


def _long_run(grid: Grid, levels: Levels, offset: float, opening: int, detail: bool) -> Rates:
    chain, stage = Chain(grid, levels), grid.steady
    shares, positions = chain.long_run(opening), chain.positions + offset
    orders, review = shares @ chain.next_order_chance(), grid.scenario.review_period
    rates = Rates(
        orders=orders / review,
        bought=grid.scenario.customers.mean,
        premium=shares @ chain.next_premium() / review,
        stock=shares @ stage.held.at(positions) * grid.lot,
        backlog=shares @ stage.waiting.at(positions) * grid.lot,
        fill_rate=1 - shares @ stage.unserved.at(positions) / grid.mean_demand,
    )
    if not detail:
        return rates
    return replace(
        rates,
        stockout_chance=shares @ _next_stockout_chance(chain, stage, offset) / orders,
        critical_share=shares @ _next_critical_chance(chain) / orders,
    )


def over_horizon(
    grid: Grid, levels: Levels, shifts: Floats | Integers, openings: Integers, detail: bool = False
) -> Rates:
    """The averages of `levels` raised by each of `shifts`, from `openings` raised likewise.

    Raising every level alike changes where the chain lies but not how it moves, so all share it.
    """
    scenario, terms = grid.scenario, grid.terms
    chain = Chain(grid, levels, int(openings.max()))
    starts, rows = np.unique(chain.state_after_review(openings), return_inverse=True)
    runs, stages = zip(*grid.schedule, strict=True)
    counts = [count[rows] for count in chain.over_runs(starts, list(runs))]
    positions = chain.positions + shifts[:, None]

    def summed(curve: str) -> Floats:
        total = getattr(grid.opening, curve).at(openings + shifts)
        for count, stage in zip(counts, stages, strict=True):
            total = total + (count * getattr(stage, curve).at(positions)).sum(axis=1)
        return total * grid.lot

    # Every review but the last is followed by another, which may order.
    followed = sum(counts[:-1], np.zeros(counts[0].shape))
    first = terms.order_quantity(openings, levels)
    orders = (first > 0) + followed @ chain.next_order_chance()
    horizon, reviews = scenario.horizon or 1.0, scenario.horizon_reviews or 1.0
    asked = scenario.customers.mean * horizon
    rates = Rates(
        orders=orders / horizon,
        bought=(first + followed @ chain.next_quantity()) * grid.lot / horizon,
        premium=(terms.premium(first) + followed @ chain.next_premium()) / horizon,
        stock=summed("held") / reviews,
        backlog=summed("waiting") / reviews,
        fill_rate=1 - summed("unserved") / asked if asked else np.ones(len(shifts)),
    )
    if not detail:
        return rates
    critical = (openings <= levels.critical_point) + followed @ _next_critical_chance(chain)
    return replace(
        rates,
        stockout_chance=_horizon_stockouts(chain, starts, float(shifts[0]), openings),
        critical_share=critical / np.maximum(orders, 1e-300),
    )


def _horizon_stockouts(chain: Chain, start: Integers, offset: float, opening: Integers) -> float:
    """The share of one policy's deliveries within the horizon that find customers waiting."""
    (first_run, first_stage), *later = chain.grid.schedule
    placed = float(opening[0] <= chain.levels.reorder_point)
    deliveries = placed * first_stage.delivery_chance
    stockouts = placed * float(first_stage.stockout_chance(opening + offset)[0])
    # An order belongs to the stage of the review that places it, one after the state counted.
    schedule = [run for run in [(first_run - 1, first_stage), *later] if run[0]]
    counts = chain.over_runs(start, [reviews for reviews, _ in schedule])
    for count, (_, stage) in zip(counts, schedule, strict=True):
        deliveries += stage.delivery_chance * float(count[0] @ chain.next_order_chance())
        stockouts += float(count[0] @ _next_stockout_chance(chain, stage, offset))
    return stockouts / deliveries if deliveries > 1e-12 else 0.0


def _next_critical_chance(chain: Chain) -> Floats:
    return chain.next_review((chain.found <= chain.levels.critical_point).astype(float))


def _next_stockout_chance(chain: Chain, stage: Stage, offset: float) -> Floats:
    # How deep the position falls matters here, so this takes the demand unfolded.
    demand = chain.grid.demand
    found = chain.top - np.arange(chain.size + len(demand) - 1)
    ordering = found <= chain.levels.reorder_point
    return slide(ordering * stage.stockout_chance(found + offset), demand)
