import numpy as np
import pytest
from hypothesis import given

from engine import InputError, Policy
from engine.model.notices import notices
from engine.model.ordering import Levels
from tests.support import plain
from tests.support.scenarios import random_policy, random_scenario, randoms, textbook

TIERS = [{"from": 50, "unit": 2}, {"from": 20, "unit": 1}]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"costs__holding": -1}, "costs.holding: cannot be negative, but is -1"),
        ({"costs__setup": "ten"}, 'costs.setup: must be a number, not the text "ten"'),
        ({"costs__setup": float("nan")}, "costs.setup: must be a finite number, not NaN"),
        ({"costs__setup": True}, "costs.setup: must be a number, not true"),
        ({"costs__setpu": 1}, 'costs.setpu: is not a known key. Did you mean "setup"?'),
        ({"review_period": 0}, "review_period: must be above 0"),
        ({"time_unit": "year"}, 'time_unit: must be "day" or "week" or "month"'),
        ({"lead_time__min": 2}, "lead_time.min: the minimum, 2, is above the maximum, 1"),
        (
            {"demand__probabilities": [0.3] * 4},
            "demand.probabilities: must add up to 1 (100%), but add up to 1.2",
        ),
        ({"demand__sizes": [1, 2, 3, 4.5]}, "demand.sizes[3]: must be a whole number"),
        ({"demand__mean": 3}, "demand.mean: cannot stand beside mean_interarrival"),
        (
            {"current_policy": {"reorder_point": 9, "order_up_to": 9}},
            "current_policy.order_up_to: must be above",
        ),
        ({"fill_rate_target": 95}, "For 95%, write 0.95"),
        (
            {"supplier__pack_size": 12, "limits__capacity": 10},
            "supplier.pack_size: a pack of 12 is more than the capacity",
        ),
        (
            {"supplier": {"min_order": 9, "pack_size": 4}, "limits__capacity": 10},
            "(12 in whole packs) is more than",
        ),
        (
            {"supplier": {"price_breaks": TIERS, "discount": "all_units"}},
            "the tiers are out of order",
        ),
        ({"horizon": 30_000}, "horizon: spans 30,000 review periods; the limit is 20,000"),
        ({"demand": {"mean": 1e11, "sd": 0}}, "Count the item in a larger unit"),
    ],
)
def test_bad_input_names_the_field_and_the_cause(changes, message):
    with pytest.raises(InputError) as refusal:
        textbook(**changes)
    assert message in str(refusal.value)


@pytest.mark.parametrize("levels", [(5, 9, 5, 12), (5, 9, 2, 9), (5, 9, 2, None)])
def test_critical_levels_must_lie_outside_the_usual_ones(levels):
    with pytest.raises(InputError, match="critical"):
        Policy(*levels)


def test_probabilities_that_nearly_add_up_are_rescaled():
    assert textbook(demand__probabilities=[0.2498] * 4).customers.mean == pytest.approx(25)


def test_a_mean_and_spread_become_customers_with_those_moments():
    demand = {"mean": 8, "sd": 5, "scale": 4, "mean_error": 2}
    customers = textbook(demand=demand).customers
    assert (customers.mean, customers.variance) == pytest.approx((32, 4 * (25 + 4 * 1.75)))
    sizes, chances = customers.sizes.table()
    assert customers.rate * (sizes**2 @ chances) == pytest.approx(customers.variance)


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"demand": {"mean": 9, "sd": 2}}, "demand.sd"),
        ({"unmet_demand": "lost", "costs__lost_sale": 3, "costs__shortage": 0}, "costs.lost_sale"),
    ],
)
def test_what_may_not_be_meant_gets_a_notice(changes, field):
    assert [notice.field for notice in notices(textbook(**changes))] == [field]
    assert not notices(textbook(demand={"mean": 9, "sd": 3}))


@pytest.mark.parametrize(("levels", "midpoint"), [((1, 4), 3), ((-4, 1), -2), ((2, 8), 5)])
def test_the_midpoint_rounds_halves_away_from_zero(levels, midpoint):
    assert textbook(opening_stock="midpoint").opening_level(Levels.classic(*levels)) == midpoint


@given(randoms)
def test_the_order_rule_and_its_price_are_those_of_the_plain_model(rng):
    scenario, policy, positions = random_scenario(rng), random_policy(rng), range(-20, 20)
    terms, levels = scenario.terms, Levels.of(policy)
    expected = [plain.order_quantity(scenario, policy, position) for position in positions]
    for same in (levels, terms.within_capacity(levels)):
        assert terms.order_quantity(np.array(positions), same).tolist() == expected
    prices = [plain.goods_cost(scenario, quantity) for quantity in expected]
    assert terms.goods_cost(np.array(expected)) == pytest.approx(prices)
