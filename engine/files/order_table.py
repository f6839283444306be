"""Today's orders as a table, a supplier at a time."""

from __future__ import annotations

from collections.abc import Iterable

from engine.files.sheets import Cell, Table, rounded
from engine.planning.orders import OrderLine, SupplierOrder

COLUMNS = (
    *("supplier", "item", "location", "description", "quantity", "packs", "pack_size", "value"),
    *("on_hand", "on_order", "reorder_point", "order_up_to", "advice", "assumed"),
)


def order_table(orders: Iterable[SupplierOrder]) -> Table:
    """A row for each item to order. An item that could not be decided has one too, and says why."""
    return list(COLUMNS), [
        _row(order.supplier, line)
        for order in orders
        for line in order.lines
        if line.quantity != 0 or line.no_room
    ]


def _row(supplier: str, line: OrderLine) -> list[Cell]:
    scenario, policy, stock = line.scenario, line.policy, line.scenario.stock
    pack_size = scenario.supplier.pack_size
    return [
        supplier,
        scenario.item,
        scenario.location,
        scenario.description,
        line.quantity,
        line.quantity and line.quantity // pack_size,
        pack_size,
        rounded(line.value),
        *((stock.on_hand, stock.on_order) if stock else (None, None)),
        *((policy.reorder_point, policy.order_up_to) if policy else (None, None)),
        line.advice,
        "; ".join(scenario.assumed),
    ]
