import pytest

from engine.model.policy import Policy
from engine.model.scenario import Scenario
from engine.planning.orders import by_supplier, order_today
from tests.support.mugs import MUG_DATA

BREAK = {"price_breaks": [{"from": 30, "unit": 1}], "discount": "all_units"}


def item(on_hand, on_order=0, **others):
    return Scenario.from_data(
        MUG_DATA
        | {
            "costs": {"unit": 2},
            "stock": None if on_hand is None else {"on_hand": on_hand, "on_order": on_order},
        }
        | others
    )


@pytest.mark.parametrize(
    ("scenario", "quantity", "value", "advice"),
    [
        (item(11), 0, 0, "Enough stock"),
        (item(10), 20, 40, "Order now"),
        (item(2, 9), 0, 0, "Enough stock"),
        (item(-5), 55, 110, "Order now (critical)"),
        (item(-5, unmet_demand="lost"), 50, 100, "Order now (critical)"),
        (item(10, supplier={"pack_size": 12}), 24, 48, "Order now"),
        (item(10, supplier={"min_order": 35} | BREAK), 35, 35, "Order now"),
        (
            item(10, supplier={"min_order": 55}, limits={"capacity": 60}),
            *(0, 0, "Due, but no room for an order"),
        ),
        (item(None), None, None, "No stock count"),
    ],
)
def test_todays_order_follows_the_policy_and_the_suppliers_terms(scenario, quantity, value, advice):
    line = order_today(scenario, Policy(10, 30, 0, 50))
    assert (line.quantity, line.value, line.advice) == (quantity, value, advice)


def test_orders_are_grouped_by_supplier_however_the_name_is_spelt():
    names = ["", "Zeta", "acme ", "Acme"]
    lines = [order_today(item(0, supplier={"name": name}), Policy(0, 5)) for name in names]
    assert [(order.supplier, order.value) for order in by_supplier(lines)] == [
        *(("acme", 20), ("Zeta", 10), ("", 10))
    ]
