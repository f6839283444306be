"""The window's tabs. A page's module is loaded when the page is first shown."""

from __future__ import annotations

import importlib
from typing import Any, NamedTuple


class Tab(NamedTuple):
    name: str
    title: str
    # "module:Class" of a Page.
    page: str
    # Whether it is about the selected item, so that the item list stands beside it.
    of_one_item: bool = False


TABS = (
    Tab("answer", "Item", "invgui.item.page:ItemPage", of_one_item=True),
    Tab("what-if", "What if…", "invgui.whatifs.questions:QuestionsPage", of_one_item=True),
    Tab("catalogue", "Catalogue", "invgui.catalogue.page:CataloguePage"),
    Tab("backtest", "Back-test", "invgui.catalogue.backtest_page:BacktestPage"),
    Tab("orders", "Order today", "invgui.catalogue.orders_page:OrdersPage"),
)


def load(target: str) -> Any:
    """What "module:name" names. Loading late keeps the window's start quick."""
    module, _, name = target.partition(":")
    return getattr(importlib.import_module(module), name)
