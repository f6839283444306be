"""What if it changes, and do I have to change my policy then? What-ifs beside their baseline."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QGridLayout, QStackedWidget, QWidget

from engine.evaluation.trajectory import trajectory
from engine.model.results import Optimum
from engine.model.scenario import DAYS_IN, Scenario
from engine.planning.side_by_side import Pair, SideBySide, overall, side_by_side_steps
from engine.planning.what_if import WhatIf
from invgui.jobs import Job, Steps, single_step
from invgui.pages.base import Context
from invgui.plots.bars import Bar, BarPlot
from invgui.plots.lines import Line, LinePlot
from invgui.theme import words
from invgui.whatifs import cells, comparison
from invgui.whatifs.change_bar import ChangeBar
from invgui.whatifs.comparison import COST_PARTS, KEPT, Column
from invgui.whatifs.page import QuestionPage
from invgui.widgets.table import Table
from invgui.wording import sentence

_PART_COLOURS = ("classic", "bound", "backlog")
_WIDEST_COLUMN_LETTERS = 26


def stock_lines(columns: Sequence[Column], seed: int) -> list[Line]:
    """Each column's stock over the same stretch of time, in the first one's time unit."""
    lines, days = [], None
    for column in columns:
        assert column.scenario and column.policy and columns[0].scenario
        unit = DAYS_IN[column.scenario.time_unit]
        run = trajectory(column.scenario, column.policy, seed=seed, duration=days and days / unit)
        if days is None:
            # The customers drawn depend on the duration, so the first is drawn again like the rest.
            days = run.times[-1] * unit
            run = trajectory(column.scenario, column.policy, seed=seed, duration=days / unit)
        stretch = unit / DAYS_IN[columns[0].scenario.time_unit]
        colour = "current" if not column.how else "dual" if column.how == KEPT else "classic"
        name = column.how.capitalize() or column.name
        lines.append(Line(name, colour, run.times * stretch, run.level, "steps"))
    return lines[::-1]


class ComparePage(QuestionPage):
    doing = "Working out each what-if"
    invitation = "Compare the what-ifs with their baselines."

    def __init__(self, context: Context) -> None:
        super().__init__(context, "Side by side")
        self._columns: list[Column] = []
        self._focus = ""
        self._traced: list[Column] = []
        self._names: list[str] = []
        self.change_bar = ChangeBar(self.document, self.scope)
        self.controls.addWidget(self.change_bar)
        self.table.selectionModel().currentColumnChanged.connect(self._column_chosen)
        self.bars = BarPlot("Cost a year, apart from goods")
        self.stock_plot = LinePlot("Stock over time")
        self.items_table = Table("What-ifs by item")
        self._detail = QStackedWidget()
        self._detail.addWidget(self.stock_plot)
        self._detail.addWidget(self.items_table)
        body = QWidget()
        grid = QGridLayout(body)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self.table, 0, 0, 2, 1)
        grid.addWidget(self.bars, 0, 1)
        grid.addWidget(self._detail, 1, 1)
        for index, (across, down) in enumerate(((6, 4), (4, 5))):
            grid.setColumnStretch(index, across)
            grid.setRowStretch(index, down)
        self.set_body(body)

    def scenarios(self) -> list[Scenario]:
        return self.change_bar.in_scope()

    def prepare(self) -> None:
        self.change_bar.refresh()
        # The what-if in focus is the one that was just added, or else just selected.
        selected = self.document.selected
        names = [scenario.name for scenario in self.scenarios()]
        new = [name for name in names if name not in self._names]
        self._names = names
        focus = new[-1] if len(new) == 1 else selected.name if selected else ""
        if focus != self._focus and (new or any(c.how for c in self._columns if c.name == focus)):
            self._focus = focus
            self.redraw()

    def steps(self) -> Steps:
        return side_by_side_steps(self.subjects, self.document.settings, self.known())

    def finished(self) -> None:
        """Hands the optima to the rest of the window, where it has none."""
        found = [(s, o) for s, o in self.found.baselines if isinstance(o, Optimum)]
        outcomes = (pair.outcome for pair in self.found.pairs)
        found += [(each.scenario, each.optimum) for each in outcomes if isinstance(each, WhatIf)]
        self.document.record((s, o) for s, o in found if self.document.result(s.key) is None)

    def _column_chosen(self, index: QModelIndex) -> None:
        if index.column() > 0 and self._columns[index.column() - 1].before:
            self._focus = self._columns[index.column() - 1].name
            self.headline.setText(self._show_focus())

    def show_found(self) -> tuple[str, str]:
        found, say = self.found or SideBySide(), words()
        if len(found.baselines) == 1:
            self._columns = comparison.item_columns(say, *found.baselines[0], found.pairs)
        else:
            self._columns = comparison.catalogue_columns(say, overall(found.pairs))
        self._detail.setCurrentWidget(self.stock_plot if self.one_item else self.items_table)
        # Thousands of rows would be built anew at every step.
        listed = () if self.one_item or self.busy else found.pairs
        self.items_table.set_rows(*comparison.items_table(say, listed))
        header, rows = comparison.comparison_table(say, self._columns, same_inputs=True)
        self.table.set_rows(header if rows else [], rows)
        widest = self.fontMetrics().averageCharWidth() * _WIDEST_COLUMN_LETTERS
        for column in range(len(header)):
            self.table.setColumnWidth(column, min(self.table.columnWidth(column), widest))
        self.bars.show_bars(
            list(zip(COST_PARTS.values(), _PART_COLOURS, strict=True)),
            [_bar(column) for column in self._columns],
        )
        note = cells.certainty([column.figures for column in self._columns])
        if self.one_item and found.pairs:
            note += " Changed inputs are highlighted. Click a column to see its stock."
        return self._show_focus(), note

    def _show_focus(self) -> str:
        """Traces the what-if in focus, and gives its verdict."""
        found, say = self.found or SideBySide(), words()
        pairs: list[Pair] = [p for p in found.pairs if p.scenario.name == self._focus]
        pairs = pairs or [
            p for p in found.pairs if p.scenario.name == found.pairs[-1].scenario.name
        ]
        name = pairs[0].scenario.name if pairs else None
        self._trace([c for c in self._columns if c.scenario and (not c.how or c.name == name)])
        if pairs and self.one_item:
            return comparison.verdict(say, pairs[0])
        if pairs:
            return comparison.overall_verdict(say, overall(pairs)[0])
        if len(found.baselines) == 1 and not isinstance(found.baselines[0][1], Optimum):
            return sentence(cells.plain_error(found.baselines[0][1].error))
        if len(self.subjects) == len(self.scope.scenarios()):
            return "No what-if yet. Describe a change above, and press “Add what-if”."
        return ""

    def _trace(self, columns: list[Column]) -> None:
        if columns == self._traced:
            return
        self._traced = columns
        self.jobs.drop(self.stock_plot)
        self.stock_plot.show_lines([])
        first, last = (columns[0].scenario, columns[-1].scenario) if columns else (None, None)
        if first and last:
            same = first.demand == last.demand and first.customers.rate == last.customers.rate
            customers = "on the same customers" if same else "under each one's demand"
            self.stock_plot.title.setText(
                "Stock over time" if first is last else f"{last.name}: stock {customers}"
            )
            self.stock_plot.set_labels(f"{first.time_unit.capitalize()}s", "Units")
            steps = single_step(stock_lines, columns, self.document.settings.seed)
            self.jobs.start(self.stock_plot, Job(steps, on_done=self.stock_plot.show_lines))


def _bar(column: Column) -> Bar:
    sizes = [getattr(column.figures, key) for key in COST_PARTS]
    parts = zip(COST_PARTS.values(), map(words().money, sizes), strict=True)
    return Bar(column.title, sizes, ", ".join(f"{name} {size}" for name, size in parts))
