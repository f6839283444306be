"""What to order today: each item's policy applied to its stock on hand and on order."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from engine.model.ordering import Levels
from engine.model.policy import Policy
from engine.model.scenario import Scenario


@dataclass(frozen=True)
class OrderLine:
    """`quantity` is None without a stock count or a policy: neither is ever guessed."""

    scenario: Scenario
    policy: Policy | None
    quantity: int | None = None
    value: float | None = None
    critical: bool = False
    # The reorder point is reached, but the smallest order allowed does not fit the capacity.
    no_room: bool = False

    @property
    def advice(self) -> str:
        if self.scenario.stock is None:
            return "No stock count"
        if self.policy is None:
            return "Not optimised"
        if self.no_room:
            return "Due, but no room for an order"
        if not self.quantity:
            return "Enough stock"
        return "Order now (critical)" if self.critical else "Order now"


@dataclass(frozen=True)
class SupplierOrder:
    supplier: str
    lines: tuple[OrderLine, ...]

    @property
    def due(self) -> list[OrderLine]:
        return [line for line in self.lines if line.quantity]

    @property
    def value(self) -> float:
        return sum(line.value or 0.0 for line in self.lines)


def order_today(scenario: Scenario, policy: Policy | None) -> OrderLine:
    """The order that a review held now would place."""
    if policy is None or scenario.stock is None:
        return OrderLine(scenario, policy)
    on_hand = scenario.stock.on_hand
    # Where unmet demand is lost nobody waits, so a count below zero is only a booking error.
    position = (max(on_hand, 0) if scenario.loses_sales else on_hand) + scenario.stock.on_order
    levels = Levels.of(policy)
    quantity = int(scenario.terms.order_quantity(position, levels))
    return OrderLine(
        scenario,
        policy,
        quantity,
        value=float(scenario.terms.goods_cost(np.array(quantity))),
        critical=quantity > 0 and levels.is_dual and position <= levels.critical_point,
        no_room=quantity == 0 and position <= policy.reorder_point,
    )


def least_order(scenario: Scenario, policy: Policy) -> int:
    """The supplier's minimum, or the policy's own if that is larger."""
    return max(scenario.supplier.min_order, policy.min_quantity)


def by_supplier(lines: Iterable[OrderLine]) -> list[SupplierOrder]:
    """The lines of each supplier, by name. Items with no supplier come last."""
    grouped: dict[str, list[OrderLine]] = {}
    for line in lines:
        grouped.setdefault(line.scenario.supplier.name.strip().casefold(), []).append(line)
    return [
        SupplierOrder(grouped[name][0].scenario.supplier.name.strip(), tuple(grouped[name]))
        for name in sorted(grouped, key=lambda name: (not name, name))
    ]
