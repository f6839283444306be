"""A long table that sorts and searches. A cell is worked out only when it comes into view."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QFont, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from invgui.theme import colours
from invgui.widgets.messages import tooltip
from invgui.widgets.table import ROOT, Cell, Index, Role, TableView

Row = TypeVar("Row")

BLANK = Cell("")
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
# Looked up once: Qt asks for seven roles of every cell that it paints.
_TEXT, _EDIT, _TIP, _VALUE = Role.DisplayRole, Role.EditRole, Role.ToolTipRole, Role.UserRole
_ALIGN, _FONT = Role.TextAlignmentRole, Role.FontRole
_INK, _FILL = Role.ForegroundRole, Role.BackgroundRole


@dataclass(frozen=True)
class Column(Generic[Row]):
    """`width` is in digits. A column of words is searched, and one of numbers sorts by value."""

    title: str
    cell: Callable[[Row], Cell]
    width: int = 10
    tip: str = ""
    is_text: bool = False


class Listing(QAbstractTableModel, Generic[Row]):
    def __init__(self, columns: Sequence[Column[Row]], key: Callable[[Row], Hashable]) -> None:
        super().__init__()
        self.columns = columns
        self.key = key
        self.shown: list[Row] = []
        self._rows: Sequence[Row] = ()
        self._cells: dict[tuple[int, int], Cell] = {}
        self._order = (-1, False)
        self._sought: list[str] = []
        self._searchable: list[str] | None = None

    def set_rows(self, rows: Sequence[Row]) -> None:
        """Where only their contents have changed, the rows stay in place under the pointer."""
        same = list(map(self.key, rows)) == list(map(self.key, self._rows))
        self._rows = rows
        if same:
            latest = {self.key(row): row for row in rows}
            self.shown = [latest[self.key(row)] for row in self.shown]
            self.update_cells()
        else:
            self._searchable = None
            self.arrange()

    def update_cells(self) -> None:
        self._cells.clear()
        self._searchable = None
        if self.shown:
            last = self.index(len(self.shown) - 1, len(self.columns) - 1)
            self.dataChanged.emit(self.index(0, 0), last)

    def search(self, text: str) -> None:
        """Keeps the rows that hold every word of the text."""
        self._sought = text.casefold().split()
        self.arrange()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._order = (column, order == Qt.SortOrder.DescendingOrder)
        self.arrange()

    def arrange(self) -> None:
        rows = self._found()
        at, descending = self._order
        if at >= 0:
            column = self.columns[at]
            cells = map(column.cell, rows)
            values: list[Any] = [
                _text_order(cell.text) if column.is_text else cell.value for cell in cells
            ]
            filled = [index for index, value in enumerate(values) if value is not None]
            filled.sort(key=values.__getitem__, reverse=descending)
            blank = [row for row, value in zip(rows, values, strict=True) if value is None]
            rows = [rows[index] for index in filled] + blank
        self.beginResetModel()
        self.shown = rows
        self._cells.clear()
        self.endResetModel()

    def _found(self) -> list[Row]:
        if not self._sought:
            return list(self._rows)
        if self._searchable is None:
            texts = [column.cell for column in self.columns if column.is_text]
            self._searchable = [
                " ".join(cell(row).text for cell in texts).casefold() for row in self._rows
            ]
        return [
            row
            for row, text in zip(self._rows, self._searchable, strict=True)
            if all(word in text for word in self._sought)
        ]

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.shown)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        column = self.columns[section]
        if role == _ALIGN:
            return _LEFT if column.is_text else _RIGHT
        if role == _TIP:
            return tooltip(column.tip) or None
        return column.title if role == _TEXT else None

    def data(self, index: Index, role: int = 0) -> Any:
        row, at = place = (index.row(), index.column())
        cell = self._cells.get(place)
        if cell is None:
            cell = self._cells[place] = self.columns[at].cell(self.shown[row])
        if role in (_TEXT, _EDIT):
            return cell.text
        if role == _ALIGN:
            return _LEFT if self.columns[at].is_text else _RIGHT
        if role in (_INK, _FILL):
            name = cell.ink if role == _INK else cell.fill
            return QColor(getattr(colours(), name)) if name else None
        if role == _FONT and cell.bold:
            font = QFont()
            font.setBold(True)
            return font
        if role == _TIP:
            return tooltip(cell.tip or (cell.text if len(cell.text) > 12 else "")) or None
        return cell.value if role == _VALUE else None


def _text_order(text: str) -> tuple[int, str] | None:
    """Codes that are all digits sort as numbers, so that 9 comes before 10."""
    return (len(text) if text.isdecimal() else 10**6, text.casefold()) if text else None


class ListingView(TableView, Generic[Row]):
    """Keeps the selection through sorting and searching. `search_box` is for the page to place."""

    # Enter was pressed on a row. Qt's own `activated` is a single click on some desktops.
    entered_row = Signal(QModelIndex)

    def __init__(self, name: str, listing: Listing[Row], *, sortable: bool = True) -> None:
        super().__init__(name)
        self.listing = listing
        listing.setParent(self)
        self.setModel(listing)
        header = self.horizontalHeader()
        # With the view's own selection, a header asks about every selected cell as it paints.
        header.setSelectionModel(QItemSelectionModel(listing, header))
        header.setStretchLastSection(True)
        digit = self.fontMetrics().horizontalAdvance("0")
        for at, column in enumerate(listing.columns):
            self.setColumnWidth(at, max(column.width * digit + 8, header.sectionSizeHint(at) + 12))
        if sortable:
            self.setSelectionBehavior(TableView.SelectionBehavior.SelectRows)
            header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
            header.setSortIndicatorClearable(True)
            self.setSortingEnabled(True)
            listing.modelAboutToBeReset.connect(self._remember_selection)
            listing.modelReset.connect(self._restore_selection)
        self._kept: set[Hashable] = set()

    def search_box(self, parent: QWidget, hint: str) -> QLineEdit:
        box = QLineEdit(parent, placeholderText=hint, clearButtonEnabled=True)
        box.setAccessibleName(hint)
        box.textChanged.connect(self.listing.search)
        return box

    def selected_rows(self) -> list[Row]:
        blocks = self.selectionModel().selection().toList()
        rows = {row for block in blocks for row in range(block.top(), block.bottom() + 1)}
        return [self.listing.shown[row] for row in sorted(rows)]

    def hide_unless(self, title: str, needed: bool) -> None:
        titles = [column.title for column in self.listing.columns]
        self.setColumnHidden(titles.index(title), not needed)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentIndex().isValid():
            self.entered_row.emit(self.currentIndex())
        super().keyPressEvent(event)

    def _remember_selection(self) -> None:
        self._kept = set(map(self.listing.key, self.selected_rows()))

    def _restore_selection(self) -> None:
        listing, selection = self.listing, QItemSelection()
        rows = {at for at, row in enumerate(listing.shown) if listing.key(row) in self._kept}
        tops = sorted(row for row in rows if row - 1 not in rows)
        bottoms = sorted(row for row in rows if row + 1 not in rows)
        for top, bottom in zip(tops, bottoms, strict=True):
            selection.select(listing.index(top, 0), listing.index(bottom, len(listing.columns) - 1))
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.Select)
