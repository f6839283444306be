"""Any shape of sales export as one list of entries: an item, a day and a quantity."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from engine.files.importing.columns import combine
from engine.files.importing.figures import Figures, is_sum_of_others
from engine.files.importing.labels import read_labels, read_row_dates
from engine.files.importing.layout import Layout
from engine.files.importing.rows import (
    TOTAL,
    Sieve,
    drop_misshapen,
    drop_totals,
    drop_unsold,
    marked_returns,
)
from engine.files.tables import limits
from engine.files.tables.choices import Choices
from engine.files.tables.dates import read_dates
from engine.files.tables.grid import Cells, Ints, Mask, as_text
from engine.files.tables.names import Names, listed, read_names
from engine.files.tables.table import Table
from engine.files.tables.vocabulary import squeezed
from engine.model.errors import InputError
from engine.model.table import Floats


@dataclass
class Entries:
    """`row`, `day` and `units` have a value for each entry; `units` is NaN where it is unknown."""

    row: Ints
    items: Names
    locations: Names
    day: Ints
    units: Floats
    period: str


class EntryReader:
    """After `read`, the `sieve` holds the rows that were left out."""

    def __init__(self, table: Table, layout: Layout, choices: Choices, notes: list[str]) -> None:
        self.table, self.layout, self.choices, self.notes = table, layout, choices, notes
        self.sieve = Sieve(table)
        self.figures = Figures(table, layout, choices, notes)

    def read(self) -> Entries:
        drop_misshapen(self.sieve)
        shapes = {
            "rows": self._rows_of_sales,
            "periods across": self._periods_across,
            "items across": self._items_across,
        }
        entries = shapes[self.layout.shape]()
        self._check_enough_is_left()
        return entries

    def _rows_of_sales(self) -> Entries:
        table, layout, sieve = self.table, self.layout, self.sieve
        labels = read_labels(table, layout, self.notes)
        dates, date_cells = read_row_dates(table, layout, self.choices.dates, self.notes)
        column, items = layout.column("quantity"), labels.items
        if not labels.parts and column is not None:
            items = Names(["", table.headings[column] or "Item"], np.ones(len(table.rows), int))
        drop_totals(sieve, labels.parts, (dates.days == 0) | (items.index == 0))
        alone = np.count_nonzero(table.codes, axis=1) == 1
        sieve.drop(alone & (dates.days == 0), "It is a heading or a remark, not a sale.")
        self._drop_undated(dates.days, date_cells)
        sieve.drop(items.index == 0, "It names no item.", fault=True)
        self._drop_overlong(items, labels.locations)
        drop_unsold(sieve, layout)
        units, unknown = np.ones(len(table.rows)), np.zeros(len(table.rows), bool)
        if column is not None:
            cells = table.cells(column)
            units = self.figures.numbers(cells)
            unknown = sieve.kept & np.isnan(units)
            sieve.drop(unknown & ~cells.filled(), "Its quantity is blank.")
            reason = 'Its quantity, "{}", is not a number of units.'
            sieve.drop(unknown, reason, cells, fault=True)
        rows = np.flatnonzero(sieve.kept | unknown)
        return Entries(
            rows,
            Names(items.names, items.index[rows]),
            Names(labels.locations.names, labels.locations.index[rows]),
            dates.days[rows],
            self.figures.signed(units[rows], marked_returns(table, layout)[rows]),
            dates.period,
        )

    def _periods_across(self) -> Entries:
        table, sieve = self.table, self.sieve
        columns = self.layout.columns("sales")
        headings = Cells([table.headings[c] for c in columns], np.arange(len(columns)))
        dates = read_dates(headings, self.choices.dates, self.notes, in_turn=True)
        if undated := [
            table.label(c) for c, day in zip(columns, dates.days, strict=True) if not day
        ]:
            self.notes.append(f"These columns are not {dates.period}s: {listed(undated)}.")
        days = dates.days[dates.days > 0]
        if len(set(days.tolist())) < len(days):
            raise InputError(
                "has several columns for one period, such as units and value. Keep only the units"
            )
        columns = [c for c, day in zip(columns, dates.days, strict=True) if day]
        labels = read_labels(table, self.layout, self.notes)
        cells = table.cells(columns)
        figures = cells.spread([any(map(str.isdigit, as_text(v))) for v in cells.values], bool)
        symbols = np.array([not squeezed(name) for name in labels.items.names])[labels.items.index]
        drop_totals(sieve, labels.parts, labels.items.index == 0)
        sieve.drop(symbols & ~figures.any(axis=1), "It is a heading or a remark, not an item.")
        if not figures[-1].any() and len(labels.items.names[labels.items.index[-1]]) > 30:
            sieve.drop(np.arange(len(symbols)) == len(symbols) - 1, "It is a remark, not an item.")
        sieve.drop(labels.items.index == 0, "It names no item.", fault=True)
        self._drop_overlong(labels.items, labels.locations)
        units = self.figures.block(cells, columns, sieve.kept)
        rows = np.flatnonzero(sieve.kept)
        if len(rows) and is_sum_of_others(units[rows]):
            sieve.drop(np.arange(len(units)) == rows[-1], TOTAL)
            rows = rows[:-1]
        series = combine([labels.items.index[rows], labels.locations.index[rows]])
        if repeats := len(rows) - len(set(series.tolist())):
            self.notes.append(f"Rows that repeat an item ({repeats:,}) were added to its first.")
        each = np.repeat(rows.astype(np.int32), len(columns))
        return Entries(
            each,
            Names(labels.items.names, labels.items.index[each]),
            Names(labels.locations.names, labels.locations.index[each]),
            np.tile(days.astype(np.int32), len(rows)),
            units[rows].ravel(),
            dates.period,
        )

    def _items_across(self) -> Entries:
        table, sieve = self.table, self.sieve
        columns = self.layout.columns("sales")
        labels = read_labels(table, self.layout, self.notes)
        dates, date_cells = read_row_dates(table, self.layout, self.choices.dates, self.notes)
        drop_totals(sieve, [labels.locations], dates.days == 0)
        self._drop_undated(dates.days, date_cells)
        units = self.figures.block(table.cells(columns), columns, sieve.kept)[sieve.kept]
        if is_sum_of_others(units.T):
            self.notes.append(f'"{table.label(columns.pop())}" is the sum of the other columns.')
            units = units[:, :-1]
        names = [table.headings[c][: limits.MAX_NAME_LENGTH] or table.label(c) for c in columns]
        items = read_names(Cells([*names], np.arange(len(columns))), self.notes)
        each = np.repeat(np.flatnonzero(sieve.kept).astype(np.int32), len(columns))
        return Entries(
            each,
            Names(items.names, np.tile(items.index, len(units))),
            Names(labels.locations.names, labels.locations.index[each]),
            dates.days.astype(np.int32)[each],
            units.ravel(),
            dates.period,
        )

    def _drop_undated(self, days: Ints, cells: Cells) -> None:
        sieve = self.sieve
        sieve.drop((days == 0) & ~cells.filled(), "It has no date.", fault=True)
        sieve.drop(days == 0, 'Its date, "{}", cannot be read.', cells, fault=True)
        sieve.drop(
            _far_from_the_rest(days, sieve.kept), 'Its date, "{}", is years from the rest.', cells
        )

    def _drop_overlong(self, *naming: Names) -> None:
        for names in naming:
            overlong = np.array([len(name) > limits.MAX_NAME_LENGTH for name in names.names])
            reason = f"A name in it is longer than {limits.MAX_NAME_LENGTH} characters."
            self.sieve.drop(overlong[names.index], reason, fault=True)

    def _check_enough_is_left(self) -> None:
        sieve = self.sieve
        if sieve.faults > sieve.kept.sum() or not sieve.kept.any():
            left_out = [row for row in sieve.left_out() if row.row > self.table.header]
            row, reason = left_out[len(left_out) // 2]
            raise InputError(
                f"{len(left_out):,} of its {len(sieve.kept):,} rows cannot be used, so the columns "
                f"may be misread. Row {row:,}, for one: {reason}"
            )


def _far_from_the_rest(days: Ints, kept: Mask) -> Mask:
    """A mistyped year would stretch every item's history with years of no sales."""
    if kept.sum() < 20:
        return np.zeros_like(kept)
    first, last = np.quantile(days[kept], [0.05, 0.95], method="nearest")
    known = np.unique(days[kept])
    gaps = np.flatnonzero(np.diff(known) > max(2 * 366, (last - first) / 2))
    start = max((known[gap + 1] for gap in gaps if known[gap] < first), default=0)
    end = min((known[gap] for gap in gaps if known[gap + 1] > last), default=known[-1])
    return (days < start) | (days > end)
