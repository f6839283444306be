"""What does 98% service cost over 95%? Cost and stock value against fill rate."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QGridLayout, QPushButton, QWidget

from engine.planning.service_curve import TARGET, curve, service_changes
from engine.planning.sweep import Point, Sweep, sweep_steps
from engine.planning.yearly import Yearly
from invgui.jobs import Steps
from invgui.pages.base import Context
from invgui.plots.lines import Line, LinePlot, Look
from invgui.theme import words
from invgui.whatifs import cells
from invgui.whatifs.answers import comparable_today, service_headline, service_table, target_text
from invgui.whatifs.page import QuestionPage
from invgui.widgets.messages import label, tell


class ServicePage(QuestionPage):
    doing = "Optimising for each target"
    invitation = "See what each fill rate costs."

    def __init__(self, context: Context) -> None:
        super().__init__(context, "Service curve")
        self.controls.addWidget(label("Click a point to adopt its target.", wrap=False), 1)
        self.adopt_button = QPushButton("Adopt the selected row")
        self.adopt_button.clicked.connect(lambda: self._adopt_row(self.table.currentIndex()))
        self.foot.insertWidget(1, self.adopt_button)
        self.table.doubleClicked.connect(self._adopt_row)
        self.table.selectionModel().currentChanged.connect(self._offer_row)
        self.cost_plot = LinePlot("Controllable cost a year", "Fill rate, %")
        self.stock_plot = LinePlot("Average stock value", "Fill rate, %")
        body = QWidget()
        grid = QGridLayout(body)
        grid.setContentsMargins(0, 0, 0, 0)
        for column, plot in enumerate((self.cost_plot, self.stock_plot)):
            plot.picked.connect(lambda index: self.adopt(curve(self.found)[index]))
            grid.addWidget(plot, 0, column)
            grid.setColumnStretch(column, 1)
        grid.addWidget(self.table, 1, 0, 1, 2)
        grid.setRowStretch(0, 5)
        grid.setRowStretch(1, 4)
        self.set_body(body)

    def steps(self) -> Steps:
        changes = service_changes(self.subjects)
        return sweep_steps(self.subjects, changes, self.document.settings, self.known())

    def adopt(self, point: Point) -> None:
        """Makes the point's target that of the items, as one step that can be undone."""
        if self.subjects != self.scenarios() or not point.worked:
            return
        target = target_text(words(), point)
        keys = [scenario.key for scenario in self.subjects]
        self.document.edit(keys, {TARGET: point.change.value}, f"Adopt a target of {target}")
        if point.only:
            self.document.record([(point.only.scenario, point.only.optimum)])
            levels = point.only.optimum.best.policy
            news = f"The target is now {target}. {words().instruction(point.only.scenario, levels)}"
        else:
            news = (
                f"{words().count(len(keys), 'item')} now have a target of {target}: optimise them."
            )
        # The curve does not depend on which of its targets the items have.
        self.keep_answer()
        self.redraw()
        tell(self, news)

    def _offer_row(self) -> None:
        self.adopt_button.setEnabled(self.table.currentIndex().isValid())

    def _adopt_row(self, index: QModelIndex) -> None:
        if self.found and index.isValid():
            shown = self.table.model().index(index.row(), 0).data()
            self.adopt(next(p for p in self.found.points if target_text(words(), p) == shown))

    def show_found(self) -> tuple[str, str]:
        sweep, say = self.found or Sweep(), words()
        self.cost_plot.show_lines(self._lines(sweep, lambda figures: figures.controllable))
        self.stock_plot.show_lines(self._lines(sweep, lambda figures: figures.stock_value))
        header, rows = service_table(say, sweep, self.one_item)
        self.table.set_rows(header if rows else [], rows)
        self._offer_row()
        note = cells.certainty([point.best for point in sweep.points if point.worked])
        if any(s.costs.lost_sale if s.loses_sales else s.costs.shortage for s in self.subjects):
            note += " Running out has a cost here, so a lower target may change nothing."
        return service_headline(say, sweep), note

    def _lines(self, sweep: Sweep, read: Callable[[Yearly], float]) -> list[Line]:
        say, points = words(), curve(sweep)

        def line(name: str, colour: str, look: Look, marked: list[tuple[str, Yearly]]) -> Line:
            return Line(
                name,
                colour,
                [100 * figures.fill_rate for _, figures in marked],
                [read(figures) for _, figures in marked],
                look,
                [
                    f"{what}: {say.money(read(f))} at {say.percent(f.fill_rate)}"
                    for what, f in marked
                ],
            )

        targets = {scenario.fill_rate_target for scenario in self.subjects}
        own = [p for p in sweep.points if p.worked and {p.change.value} == targets]
        today = comparable_today(sweep)
        if not points:
            return []
        return [
            line(
                "Best policy",
                "classic",
                "points",
                [(f"Target {target_text(say, p)}", p.best) for p in points],
            ),
            line("Today's policy", "current", "cross", [("Today", today)] if today else []),
            line(
                "Your target",
                "dual",
                "star",
                [(f"Your target, {target_text(say, p)}", p.best) for p in own],
            ),
        ]
