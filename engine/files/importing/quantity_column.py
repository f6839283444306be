"""Finds the column with the quantity sold, in a table that has a row for each sale or period."""

from __future__ import annotations

from itertools import permutations

import numpy as np

from engine.files.importing.columns import Groups, counts_up
from engine.files.importing.draft import NUMERIC, Draft
from engine.files.tables.choices import Answer
from engine.files.tables.names import listed
from engine.files.tables.numbers import read_numbers
from engine.files.tables.vocabulary import is_identifier, speaks_of_quantity, squeezed
from engine.model.errors import InputError

_QUESTION = "Which column holds the quantity sold?"
_MOST_COLUMNS_MULTIPLIED = 12


def take_named_quantity(draft: Draft) -> None:
    """Where a heading says so. One such as "Units" may head words, and then comes last."""
    draft.take("quantity", draft.free("quantity", holding=NUMERIC, sure=True))
    if not draft.having("quantity") and len(likely := draft.free("quantity", holding=NUMERIC)) == 1:
        draft.take("quantity", likely)
    if not draft.having("quantity"):
        return
    if others := [draft.table.label(c) for c in draft.free("quantity", holding=NUMERIC)]:
        used = draft.table.label(draft.having("quantity")[0])
        draft.notes.append(f'The quantity is "{used}". These were not used: {listed(others)}.')
    if not squeezed(draft.table.headings[draft.having("quantity")[0]]).startswith("net"):
        draft.take("returned", draft.free("returned", holding=NUMERIC))


def find_quantity(draft: Draft) -> None:
    """Where no heading says so for sure. With no column for it, each row is one unit."""
    table = draft.table
    if several := draft.free("quantity", holding=NUMERIC):
        draft.take_or_ask("quantity", several, _QUESTION)
        return
    likely = draft.free("maybe quantity", holding=NUMERIC)
    unknown = [
        column
        for column in draft.free("", holding=NUMERIC)
        if not counts_up(table, column) and not is_identifier(table.headings[column])
    ]
    if (factor := _times_price(draft, likely + unknown)) is not None:
        draft.roles[factor] = "quantity"
        draft.notes.append(
            f'"{table.label(factor)}" was taken for the quantity: times a price, it is an amount.'
        )
        return
    if not (candidates := likely or unknown):
        _check_rows_are_units(draft)
        return
    # An "Amount" with cents, on rows that are single sales, may well be money.
    is_whole = draft.content(candidates[0]) == "whole"
    sure = len(candidates) == 1 and (
        table.header < 0
        or draft.is_panel(draft.having("item"))
        or (is_whole and (bool(likely) or draft.free() == candidates))
    )
    more = [] if sure else [_by_unit(draft, likely + unknown)]
    if len(unknown) > 1 and not draft.having("item"):
        more.append(
            Answer("All: each column is an item", "columns", {table.label(unknown[0]): "sales"})
        )
    draft.take_or_ask("quantity", candidates, _QUESTION, *more)


def _by_unit(draft: Draft, columns: list[int]) -> Answer:
    ignored = {draft.table.label(column): "ignore" for column in columns}
    return Answer("None: each row is one unit sold", "columns", ignored)


def _check_rows_are_units(draft: Draft) -> None:
    """To count rows where there is a quantity after all would give a plausible, wrong demand."""
    table = draft.table
    draft.take("quantity", draft.free("quantity", sure=True))
    if draft.having("quantity"):
        return
    if draft.free("quantity", holding=("empty",)):
        raise InputError("has a column for the quantity, but it is empty")
    numeric = draft.free(holding=NUMERIC)
    doubtful = [column for column in numeric if speaks_of_quantity(table.headings[column])]
    if len(table.rows) >= 10 and draft.is_panel(draft.having("item")):
        doubtful += draft.free("money", "total", holding=NUMERIC)
    if doubtful := list(dict.fromkeys(doubtful)):
        draft.take_or_ask("quantity", doubtful, _QUESTION, _by_unit(draft, doubtful))


def _times_price(draft: Draft, candidates: list[int]) -> int | None:
    """The one candidate that, times a column that goes with the item, gives a third column."""
    table, items = draft.table, draft.having("item")
    columns = [*draft.having("price"), *draft.free(holding=NUMERIC)]
    if not items or len(columns) > _MOST_COLUMNS_MULTIPLIED or len(table.rows) < 10:
        return None
    rows = table.codes[:: len(table.rows) // 200 + 1]
    figures = {}
    for column in columns:
        cells = table.grid.cells(rows[:, column])
        figures[column] = cells.spread(
            [n for n, _ in read_numbers(cells.values, lambda _: "point")]
        )
    groups = Groups(table, items)
    found = {
        units
        for units, price, amount in permutations(columns, 3)
        if units in candidates
        and np.mean(figures[price] != 1) > 0.5
        and np.mean(abs(figures[amount]) > 0) > 0.5
        and np.isclose(figures[units] * figures[price], figures[amount], 0.002, 0.006).mean() > 0.8
        and groups.count(*items, units) > groups.count(*items, price)
    }
    return found.pop() if len(found) == 1 else None
