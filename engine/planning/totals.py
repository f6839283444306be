"""A catalogue added up. A what-if is another view of its item, so only baselines count."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

from engine.model.results import Optimum
from engine.model.scenario import Scenario
from engine.planning.side_by_side import families


def baselines(scenarios: Iterable[Scenario]) -> list[Scenario]:
    """One scenario for each item and place."""
    return [family[0] for family in families(scenarios)]


@dataclass(frozen=True)
class Totals:
    """Money is a year. `saving` covers only the `compared` items, which have a policy today."""

    items: int
    optimised: int
    cost: float
    controllable_cost: float
    stock_value: float
    # Over all units of all items.
    fill_rate: float | None
    compared: int
    # Those of them whose policy today misses its target, and so may well be cheaper.
    missing_today: int
    saving: float
    saving_stderr: float


def totals(pairs: Iterable[tuple[Scenario, Optimum | None]]) -> Totals:
    """The sums over these scenarios, which should be baselines."""
    items = optimised = compared = missing_today = 0
    cost = controllable = stock_value = units = served = saving = saving_variance = 0.0
    for scenario, optimum in pairs:
        items += 1
        if optimum is None:
            continue
        best, a_year = optimum.best, scenario.periods_per_year
        optimised += 1
        cost += best.cost.total * a_year
        controllable += best.cost.controllable * a_year
        stock_value += best.operation.mean_stock_value
        demand = scenario.customers.mean * a_year
        units += demand
        served += demand * best.fill_rate
        if optimum.saving:
            compared += 1
            missing_today += bool(optimum.current and optimum.current.meets_target is False)
            saving += optimum.saving.per_year
            saving_variance += optimum.saving.stderr_per_year**2
    return Totals(
        items=items,
        optimised=optimised,
        cost=cost,
        controllable_cost=controllable,
        stock_value=stock_value,
        fill_rate=served / units if units else None,
        compared=compared,
        missing_today=missing_today,
        saving=saving,
        saving_stderr=math.sqrt(saving_variance),
    )
