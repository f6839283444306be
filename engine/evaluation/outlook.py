"""How bad a year can get: the band that the stock keeps to, and the spread of a year's cost."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from engine.evaluation.draws import Draws, Window, sale_chance
from engine.evaluation.paths import run
from engine.evaluation.simulation import Stream, affordable, random_numbers, window_for
from engine.evaluation.sizing import position_span
from engine.evaluation.tally import tally
from engine.evaluation.trajectory import starting_stock
from engine.model.errors import InputError
from engine.model.ordering import Levels
from engine.model.policy import Policy
from engine.model.scenario import MAX_HORIZON_REVIEWS, Scenario
from engine.model.table import Floats

_POINTS = 366
_EFFORT = 400_000


@dataclass(frozen=True, eq=False)
class Outlook:
    """The level's 5%, 50% and 95% points through a year, and each simulated year's cost.

    A year's cost counts the goods that it sells, not those that it happens to buy.
    """

    times: Floats
    low: Floats
    median: Floats
    high: Floats
    yearly_costs: Floats
    yearly_controllable: Floats


def outlook(scenario: Scenario, policy: Policy, *, seed: int = 0) -> Outlook:
    levels, review = Levels.of(policy), scenario.review_period
    year = scenario.periods_per_year / review
    if year * sale_chance(scenario) > MAX_HORIZON_REVIEWS:
        raise InputError(f"is too short to simulate a year of {year:,.0f} reviews", "review_period")
    rng = random_numbers(seed, Stream.PICTURE, 1)
    # The band starts from known stock. Costs are those of any year, unless there is a horizon.
    settled = replace(window_for(scenario, position_span(scenario, levels)), length=year)
    count = affordable(scenario, settled, _EFFORT, 100, 2_000)
    times, level = _levels(Draws(scenario, Window(year), count, rng), levels)
    low, median, high = np.percentile(level, [5, 50, 95], axis=1)

    years = tally(Draws(scenario, settled, count, rng), [levels])
    costs, price = scenario.costs, scenario.terms.lowest_price
    controllable = costs.setup * years.orders + years.premium + costs.holding * years.held * review
    if scenario.loses_sales:
        controllable += (costs.lost_sale - price) * (years.asked - years.served)
    else:
        controllable += costs.shortage * years.waiting * review
    total = controllable + price * years.asked
    return Outlook(times * review, low, median, high, total[0], controllable[0])


def _levels(draws: Draws, levels: Levels) -> tuple[Floats, Floats]:
    """The level of each replication, at times spread over the window."""
    supply = run(draws, [levels], starting_stock(draws.scenario, levels)).supply[:, 0]
    times = np.linspace(0, draws.window.length, _POINTS, endpoint=False)
    stretch = np.array([np.searchsorted(cuts, times, "right") - 1 for cuts in draws.cuts[:-1].T]).T
    asked = draws.asked_before(np.repeat(times[:, None], draws.replications, axis=1))
    level = (np.take_along_axis(supply, stretch, axis=0) - asked).astype(float)
    return times, np.maximum(level, 0) if draws.scenario.loses_sales else level
