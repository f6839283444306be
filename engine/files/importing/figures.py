"""The quantities and prices of a sales export, and what a blank or a minus sign means in it."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from engine.files.importing.layout import Layout
from engine.files.tables.choices import Answer, Choices, Question
from engine.files.tables.grid import Cells, Mask, as_text, column_letter
from engine.files.tables.names import listed
from engine.files.tables.numbers import is_dash
from engine.files.tables.table import Table
from engine.files.tables.vocabulary import squeezed
from engine.model.errors import InputError
from engine.model.record import MAX_UNITS
from engine.model.table import Floats

_PIVOT_WORDS = ("rowlabels", "columnlabels", "sumof", "zeilenbeschriftungen", "summevon")


@dataclass(frozen=True)
class Figures:
    table: Table
    layout: Layout
    choices: Choices
    notes: list[str]

    def numbers(self, cells: Cells) -> Floats:
        """The cells' values: 0 for a dash, and NaN for a blank or for what is no number."""
        money = [c for c, m in enumerate(self.table.meanings) if m in ("price", "money", "total")]
        witnesses = self.layout.columns("quantity", "price") + money[:10]
        read = self.table.numbers(cells, self.choices.decimal, witnesses, self.notes)
        units = sorted({unit.removesuffix("s") for _, unit in read} - {""})
        if len(units) > 1:
            raise InputError(f"mixes units of measure ({listed(units)}). Give each in one unit")
        values = [
            0 if is_dash(cell) else value if abs(value) < MAX_UNITS else math.nan
            for cell, (value, _) in zip(cells.values, read, strict=True)
        ]
        return cells.spread(values, float)

    def block(self, cells: Cells, columns: list[int], kept: Mask) -> Floats:
        """A rectangle of figures, where a blank is a period that is unknown."""
        units = self.numbers(cells)
        blank = ~cells.filled() & kept[:, None]
        rows, places = np.nonzero(np.isnan(units) & ~blank & kept[:, None])
        if len(rows):
            named = [
                f"{column_letter(columns[place])}{self.table.rows[row] + 1} "
                f'"{cells.at((row, place))[:20]}"'
                for row, place in zip(rows[:20], places[:20], strict=True)
            ]
            self.notes.append(
                f"Cells that hold no number ({len(rows):,}) count as unknown: {', '.join(named)}."
            )
        blanks = self.choices.blanks
        if blanks is None and blank.any() and not (units == 0)[kept].any():
            if self._is_pivot_table():
                blanks = "zero"
                self.notes.append("This is a pivot table, so a blank was read as no sales.")
            else:
                self.notes.append(
                    "The table has blanks but no zeros. A blank was read as unknown; if it means "
                    "no sales, say so, or demand will be too high."
                )
        return np.where(blank, 0, units) if blanks == "zero" else units

    def _is_pivot_table(self) -> bool:
        top = (self.table.grid.row(row)[:5] for row in range(self.table.header + 1))
        return any(squeezed(as_text(cell)).startswith(_PIVOT_WORDS) for row in top for cell in row)

    def signed(self, units: Floats, returns: Mask) -> Floats:
        """Sales above zero and returns below, however the file writes them."""
        sales = units[~returns]
        if self.choices.sign is None and (sales < 0).sum() > max(2, 2 * (sales > 0).sum()):
            raise Question(
                "Most quantities are negative, as in a stock ledger. How is a sale written?",
                [
                    Answer("A sale is negative: stock goes out", "sign", "negative"),
                    Answer("A sale is positive: these are returns", "sign", "positive"),
                ],
            )
        units = -units if self.choices.sign == "negative" else units
        if returns.any() and not (units[returns] < 0).any():
            self.notes.append(
                "Rows marked as returns have positive quantities, which were taken off."
            )
            return np.where(returns, -units, units)
        return units


def is_sum_of_others(units: Floats) -> bool:
    """Whether the last row adds up the others, often enough for that not to be chance."""
    if len(units) < 3:
        return False
    others, last = np.nan_to_num(units[:-1]), np.nan_to_num(units[-1])
    telling = (np.count_nonzero(others, axis=0) > 1).sum()
    return bool(telling >= 4 and np.allclose(others.sum(axis=0), last, rtol=1e-6, atol=0.006))
