"""The columns of the catalogue."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from engine.model.results import Optimum
from engine.model.scenario import Scenario
from engine.planning.fitting import demand_flags
from invgui.catalogue import cells
from invgui.catalogue.listing import BLANK, Column
from invgui.document import Document
from invgui.theme import words
from invgui.widgets.table import Cell
from invgui.wording import sentence

Figure = Callable[[Scenario, Optimum], Cell]

REORDER_AT = "The min: order when stock on hand plus on order is this or less."
ORDER_UP_TO = "The max: order enough to bring stock on hand plus on order up to this."
ASSUMED = "Values that are still the import's defaults, which nobody has confirmed."


def catalogue_columns(document: Document) -> list[Column[Scenario]]:
    def result(title: str, figure: Figure, tip: str) -> Column[Scenario]:
        def cell(scenario: Scenario) -> Cell:
            # A stale figure would be copied and believed, so it is not shown at all.
            optimum = document.result(scenario.key)
            return figure(scenario, optimum) if optimum else BLANK

        return Column(title, cell, tip)

    def flags(scenario: Scenario) -> Cell:
        if failure := document.failure(scenario.key):
            return Cell(f"Failed: {words().localise(sentence(failure.error))}", ink="error")
        found = _result_flags(document, scenario) + demand_flags(scenario)
        return Cell("; ".join(found), ink="warning")

    cost = "The controllable cost: ordering, holding and running out, without the goods."
    return [
        Column("Item", lambda s: Cell(s.item), is_text=True),
        Column("Scenario", lambda s: Cell(s.name), "Totals leave what-ifs out.", is_text=True),
        Column("Location", lambda s: Cell(s.location), is_text=True),
        Column("Description", lambda s: Cell(s.description), is_text=True),
        Column("Supplier", lambda s: Cell(s.supplier.name), is_text=True),
        Column("Units\na year", _demand, "The demand that is expected."),
        result("Reorder\nat", partial(_level, "reorder_point"), REORDER_AT),
        result("Order\nup to", partial(_level, "order_up_to"), ORDER_UP_TO),
        result("Fill\nrate", _fill_rate, "The share of units served straight from stock."),
        result("Stock\nvalue", _stock_value, "The average stock on hand, at cost."),
        result("Cost\na year", _cost, cost),
        result("Saving\na year", _saving, "Against today's policy, where there is one."),
        Column("Assumed", lambda s: cells.assumed(s.assumed), ASSUMED),
        Column("Flags", flags, "What to check before you trust the policy.", is_text=True),
    ]


def _result_flags(document: Document, scenario: Scenario) -> list[str]:
    optimum = document.result(scenario.key)
    if optimum is None:
        return ["Changed: optimise again"] if document.is_stale(scenario.key) else []
    policy = optimum.best.policy
    applies = {
        "Stopped early": optimum.stopped,
        "Misses the target": optimum.best.meets_target is False,
        "Do not stock": policy.holds_no_stock,
        "Dual policy": policy.is_dual,
        f"Order at least {words().fixed(policy.min_quantity)}": policy.min_quantity > 0,
    }
    return [text for text, holds in applies.items() if holds]


def _demand(scenario: Scenario) -> Cell:
    return cells.amount(scenario.customers.mean * scenario.periods_per_year)


def _level(key: str, scenario: Scenario, optimum: Optimum) -> Cell:
    policy = optimum.best.policy
    return replace(cells.level(policy, key), tip=words().instruction(scenario, policy))


def _fill_rate(scenario: Scenario, optimum: Optimum) -> Cell:
    best = optimum.best
    return Cell(words().fill_rate(best), best.fill_rate) if scenario.customers.mean else BLANK


def _stock_value(_: Scenario, optimum: Optimum) -> Cell:
    return cells.money(optimum.best.operation.mean_stock_value)


def _cost(scenario: Scenario, optimum: Optimum) -> Cell:
    cost, a_year = optimum.best.cost, scenario.periods_per_year
    with_goods = words().estimate(cost.total * a_year, cost.stderr * a_year)
    tip = f"With the goods: {with_goods} a year. {words().method(optimum.best)}"
    return replace(cells.money(cost.controllable * a_year), tip=tip)


def _saving(_: Scenario, optimum: Optimum) -> Cell:
    if optimum.saving is None:
        return BLANK
    return replace(cells.money(optimum.saving.per_year), tip=words().against_today(optimum))
