"""Rough sizes from textbook formulas. They set grids, ranges and run lengths, never results."""

import math

from engine.model.ordering import Levels
from engine.model.scenario import Scenario


def economic_order(scenario: Scenario) -> float:
    """The economic order quantity, allowing for planned backlog, capacity and a horizon."""
    costs, terms, rate = scenario.costs, scenario.terms, scenario.customers.mean
    holding, room = costs.holding, float(terms.capacity or math.inf)
    if not scenario.loses_sales:
        # The share of each cycle that is spent in stock.
        in_stock = costs.shortage / (costs.shortage + holding) if costs.shortage else 0.0
        target = scenario.fill_rate_target or 0.0
        if in_stock or target:
            in_stock = max(in_stock, target)
            holding = holding * in_stock**2 + costs.shortage * (1 - in_stock) ** 2
            if costs.shortage:
                room += math.sqrt(2 * costs.setup * rate / costs.shortage)
            else:
                room /= target
    quantity = min(math.sqrt(2 * costs.setup * rate / holding) if holding else math.inf, room)
    if scenario.horizon:
        quantity = min(quantity, rate * scenario.horizon)
    return min(quantity, 1e11) if math.isfinite(quantity) else 0.0


def typical_order(scenario: Scenario) -> float:
    return max(economic_order(scenario), scenario.terms.smallest_order())


def cover_demand(scenario: Scenario) -> tuple[float, float]:
    """The mean and standard deviation of demand over a lead time and a review period."""
    customers = scenario.customers
    variance = customers.variance * scenario.cover + customers.mean**2 * scenario.lead_time.variance
    return customers.mean * scenario.cover, math.sqrt(variance)


def position_span(scenario: Scenario, levels: Levels) -> int:
    """How far above its reorder point a policy can take the position."""
    levels = scenario.terms.within_capacity(levels)
    return scenario.terms.highest_position(levels) - levels.reorder_point
