"""The item and the date of each row, with those that a report writes only once carried down."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from engine.files.importing.columns import combine
from engine.files.importing.draft import DATE_PARTS
from engine.files.importing.layout import Layout
from engine.files.importing.rows import carried_down, continues_order
from engine.files.tables import limits
from engine.files.tables.calendar_words import month_number
from engine.files.tables.dates import Dates, read_dates
from engine.files.tables.grid import Cell, Cells, Ints, Mask, as_text
from engine.files.tables.names import Names, read_names
from engine.files.tables.numbers import read_number
from engine.files.tables.spellings import full_year
from engine.files.tables.table import Table
from engine.files.tables.vocabulary import plain, total_of

JOINT = " / "


class Labels(NamedTuple):
    """Each naming column by itself, and all of them joined."""

    parts: list[Names]
    items: Names
    locations: Names


def read_labels(table: Table, layout: Layout, notes: list[str]) -> Labels:
    parts = [read_names(_cells(table, layout, c, notes), notes) for c in layout.columns("item")]
    nobody = Names([""], np.zeros(len(table.rows), np.int32))
    place = layout.column("location")
    locations = nobody if place is None else read_names(_cells(table, layout, place, notes), notes)
    items = _joined(parts) if len(parts) > 1 else parts[0] if parts else nobody
    return Labels(parts, _named_where_no_code(table, layout, items, notes), locations)


def read_row_dates(
    table: Table, layout: Layout, order: str | None, notes: list[str]
) -> tuple[Dates, Cells]:
    """Each row's date, and the cell that it was read from."""
    column = layout.column("date")
    cells = (
        _cells(table, layout, column, notes)
        if column is not None
        else _from_parts(table, layout, notes)
    )
    return read_dates(cells, order, notes, in_turn=layout.shape == "items across"), cells


def _cells(table: Table, layout: Layout, column: int, notes: list[str]) -> Cells:
    cells = table.cells(column)
    blank = ~cells.filled()
    if not blank.any():
        return cells
    into = blank if _is_outline(table, layout, column, cells) else np.zeros_like(blank)
    if layout.roles[column] != "item" and layout.shape == "rows":
        others = np.count_nonzero(table.codes[:, layout.columns("item")], axis=1) > 0
        later_lines = blank & others & continues_order(table, layout)
        into = into | later_lines if later_lines.sum() > 1 else into
    if not into.any():
        return cells
    notes.append(f'Where "{table.label(column)}" is blank, it was taken from the row above.')
    return carried_down(cells, into)


def _is_outline(table: Table, layout: Layout, column: int, cells: Cells) -> bool:
    """Whether it heads groups of rows, as in a pivot table: at the left, and blank below."""
    filled = cells.filled()
    heads = filled & ~cells.spread([total_of(as_text(v)) is not None for v in cells.values], bool)
    labels = layout.columns("item", "location", "date", *DATE_PARTS)
    if not heads[0] or (~filled).sum() < max(2, heads.sum() / 2) or column == labels[-1]:
        return False
    if set(layout.roles[:column]) - {"item", "location", "date", *DATE_PARTS}:
        return False
    # A head comes once under each head to its left; the code of an item sold again would repeat.
    outer = np.cumsum(table.codes[:, :column].any(axis=1))
    return int(combine([outer[heads], cells.index[heads]]).max()) + 1 == heads.sum()


def _joined(parts: list[Names]) -> Names:
    combined = combine([part.index for part in parts])
    rows = np.unique(combined, return_index=True)[1]
    limits.check_limit(len(rows), 2 * limits.MAX_ITEMS, "names of items and totals")
    numbers = {"": 0}
    renumber = [
        numbers.setdefault(
            JOINT.join(filter(None, (part.names[part.index[row]] for part in parts))), len(numbers)
        )
        for row in rows
    ]
    return Names(list(numbers), np.array(renumber)[combined])


def _named_where_no_code(table: Table, layout: Layout, items: Names, notes: list[str]) -> Names:
    """Shops leave the code blank for goods that they know only by name."""
    column = layout.column("description")
    if column is None or table.meanings[column] != "item" or items.index.all():
        return items
    titles = read_names(table.cells(column), [])
    rows: Mask = (items.index == 0) & (titles.index > 0)
    rows &= ~np.isin(titles.index, titles.index[items.index > 0])
    if not rows.any():
        return items
    notes.append(f'Items with no code are named by "{table.label(column)}".')
    cells = Cells(
        [*items.names, *titles.names], np.where(rows, titles.index + len(items.names), items.index)
    )
    return read_names(cells, [])


def _from_parts(table: Table, layout: Layout, notes: list[str]) -> Cells:
    parts = {layout.roles[c]: _cells(table, layout, c, notes) for c in layout.columns(*DATE_PARTS)}
    combined: Ints = combine([cells.index for cells in parts.values()])
    rows = np.unique(combined, return_index=True)[1]
    limits.check_limit(len(rows), 366 * limits.MAX_YEARS, "different dates")
    texts: list[Cell] = [
        _spelt({part: _figure(part, cells.at(row)) for part, cells in parts.items()})
        for row in rows
    ]
    return Cells(texts, combined)


def _figure(part: str, text: str) -> str:
    if part == "month" and (month := month_number(plain(text).strip("0123456789 .-_"))):
        return str(month)
    number = read_number(text)
    readings = [
        value for value in (number or ())[:2] if isinstance(value, float) and value.is_integer()
    ]
    if not readings:
        return text
    return str(full_year(int(readings[0])) if part == "year" else int(readings[0]))


def _spelt(parts: dict[str, str]) -> str:
    if not all(parts.values()):
        return ""
    year = parts.get("year", "")
    if "day" in parts and "month" in parts and year:
        return f"{year}-{parts['month']}-{parts['day']}"
    for part in ("week", "month", "quarter", "day"):
        if part in parts:
            # Such a column may hold the year as well, as in 202407.
            figure = parts[part]
            if len(figure) == 6 and figure.isdigit():
                year, figure = figure[:4], figure[4:]
            return f"{year} {part} {figure}".strip()
    return year
