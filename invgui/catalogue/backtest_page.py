"""The back-test: what the policies would have done on sales that the fit never saw."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date
from operator import attrgetter

from PySide6.QtCore import QDate, QModelIndex
from PySide6.QtWidgets import QCheckBox, QDateEdit, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from engine.files.backtest_table import backtest_table
from engine.model.scenario import Scenario
from engine.planning.backtest import ItemBacktest, LeftOut, Tested, backtest_all, fitted_periods
from engine.planning.backtest_totals import BacktestTotals, backtest_totals
from engine.planning.totals import baselines
from invgui.backtest_wording import TOTALS_HEADER, headline, left_out, totals_rows, verdicts
from invgui.catalogue import cells
from invgui.catalogue.backtest_plot import BacktestPlot
from invgui.catalogue.exporting import export_table
from invgui.catalogue.listing import BLANK, Column, Listing, ListingView
from invgui.jobs import Job
from invgui.pages.base import Context, Page
from invgui.theme import words
from invgui.widgets.messages import label, set_role
from invgui.widgets.table import Cell, Table
from invgui.wording import sentence

_INTRODUCTION = (
    "The back-test fits each item on its earlier sales only. It then replays the later ones under "
    "our policy, today's and the usual safety-stock formula, and sets what we promised against "
    "what was reached."
)
_TRIALS = {"ours": "Our", "current": "Today's", "formula": "Formula"}


def _figure(title: str, cell: Callable[[ItemBacktest], Cell], tip: str = "") -> Column[Tested]:
    return Column(title, lambda row: cell(row) if isinstance(row, ItemBacktest) else BLANK, 8, tip)


def _reached(trial: str, what: str, cell: Callable[[float | None], Cell]) -> Column[Tested]:
    def figure(row: ItemBacktest) -> Cell:
        if (tried := getattr(row, trial)) is None:
            return BLANK
        reached = tried.reached
        figures = {"stock": reached.mean_stock, "cost": reached.cost_per_year}
        return cell(figures.get(what, row.fill_rate(reached)))

    return _figure(f"{_TRIALS[trial]}\n{what}", figure)


def _remark(row: Tested) -> Cell:
    if isinstance(row, ItemBacktest):
        return Cell("On assumed values", ink="warning") if row.assumed else BLANK
    if isinstance(row, LeftOut):
        return Cell(f"Left out: {row.reason}", ink="muted")
    return Cell(f"Failed: {sentence(row.error)}", ink="error")


def _columns() -> list[Column[Tested]]:
    return [
        Column("Item", lambda row: cells.item_name(row.key), 14, is_text=True),
        _figure("Units\nsold", lambda row: cells.whole(row.units), "In the replay."),
        _figure(
            "Promised\nfill rate",
            lambda row: cells.percent(row.promised.fill_rate if row.expected_units else None),
        ),
        *(_reached(trial, "fill rate", cells.percent) for trial in _TRIALS),
        _figure("Promised\nstock", lambda row: cells.amount(row.promised.operation.mean_stock)),
        *(_reached(trial, "stock", cells.amount) for trial in _TRIALS),
        _figure("Promised\ncost", lambda row: cells.money(row.promised_cost_per_year), "A year."),
        *(_reached(trial, "cost", cells.money) for trial in _TRIALS),
        Column("Remarks", _remark, is_text=True),
    ]


class BacktestPage(Page):
    help_page = "backtest"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._tested: list[Scenario] = []
        self._outcomes: dict[int, Tested] = {}
        self.headline, self.details = label(role="headline"), label()
        self.stale = label("The items have changed since. Run the back-test again.", "warning")
        self.totals, self.plot = Table("Back-test totals"), BacktestPlot()
        self.listing = Listing(_columns(), attrgetter("key"))
        self.table = ListingView("Back-test", self.listing)
        self.table.doubleClicked.connect(self._open)
        self.table.entered_row.connect(self._open)
        said = QVBoxLayout()
        for widget in (self.headline, self.details, self.stale, self.totals):
            said.addWidget(widget)
        said.addStretch()
        top = QHBoxLayout()
        top.addLayout(said, 3)
        top.addWidget(self.plot, 2)
        column = QVBoxLayout(self)
        column.addLayout(self._controls())
        column.addLayout(top)
        column.addWidget(self.table, 1)
        self.plot.setFixedHeight(self.fontMetrics().height() * 16)
        self.document.opened.connect(self._clear)
        self.jobs.changed.connect(self._update_buttons)
        self._clear()

    def _controls(self) -> QHBoxLayout:
        self.run = QPushButton()
        set_role(self.run, "primary")
        self.run.clicked.connect(self._run_or_stop)
        self.own_start = QCheckBox("Choose the first day")
        self.start = QDateEdit()
        self.start.setCalendarPopup(True)
        self.start.setEnabled(False)
        self.start.setDisplayFormat("d MMM yyyy")
        self.start.setAccessibleName("First day of the replay")
        self.own_start.toggled.connect(self.start.setEnabled)
        self.own_start.toggled.connect(self.refresh)
        self.search = self.table.search_box(self, "Search items")
        self.export = QPushButton("Export…")
        self.export.clicked.connect(self._export)
        row = QHBoxLayout()
        for widget in (self.run, self.own_start, self.start, self.search, self.export):
            row.addWidget(widget, int(widget is self.search))
        return row

    def refresh(self) -> None:
        history = next((each.history for each in self.document.scenarios if each.history), None)
        if history and not self.own_start.isChecked():
            day = history.date_of(fitted_periods(history))
            self.start.setDate(QDate(day.year, day.month, day.day))
        for widget in (self.run, self.own_start):
            widget.setEnabled(history is not None)
        self.start.setVisible(history is not None)
        if not self._tested:
            self.headline.setText("Would these policies have worked?")
            needs = "" if history else " It needs a sales history: drop an export on the window."
            self.details.setText(_INTRODUCTION + needs)
        self.stale.setVisible(bool(self._outcomes) and self._has_changed())

    def _has_changed(self) -> bool:
        now = baselines(self.document.scenarios)
        return len(now) != len(self._tested) or any(
            new is not old
            and (new.key, new.fingerprint, new.history) != (old.key, old.fingerprint, old.history)
            for new, old in zip(now, self._tested, strict=True)
        )

    def _clear(self) -> None:
        self._tested, self._outcomes = [], {}
        self._show(None, [])

    def _update_buttons(self) -> None:
        self.run.setText("Stop" if self.jobs.is_running(self) else "Run the back-test")
        self.export.setEnabled(bool(self._outcomes) and not self.jobs.is_running(self))

    def _run_or_stop(self) -> None:
        if self.jobs.is_running(self):
            self.jobs.stop(self)
            return
        self._clear()
        self.refresh()
        self._tested = baselines(self.document.scenarios)
        day = self.start.date()
        start = date(day.year(), day.month(), day.day()) if self.own_start.isChecked() else None
        job = Job(
            backtest_all(self._tested, self.document.settings, start),
            title=f"Replaying {words().count(len(self._tested), 'item')}",
            total=len(self._tested),
            on_steps=self._outcomes.update,
            on_done=lambda _: self._finish(),
            on_stopped=self._finish,
        )
        self.jobs.start(self, job)

    def _in_order(self) -> list[Tested]:
        return [self._outcomes[index] for index in sorted(self._outcomes)]

    def _finish(self) -> None:
        w, outcomes = words(), self._in_order()
        totals = backtest_totals([each for each in outcomes if isinstance(each, ItemBacktest)])
        lines = (verdicts(w, totals) if totals else []) + left_out(w, outcomes)
        if failed := sum(not isinstance(each, ItemBacktest | LeftOut) for each in outcomes):
            lines.append(f"{w.count(failed, 'item')} failed: Remarks says why.")
        if len(outcomes) < len(self._tested):
            done = f"{w.fixed(len(outcomes))} of {w.count(len(self._tested), 'item')}"
            lines.insert(0, f"Stopped after {done}.")
        self.headline.setText(headline(w, totals) if totals else "No item was replayed.")
        self.details.setText(" ".join(lines))
        self._show(totals, outcomes)
        self.refresh()

    def _show(self, totals: BacktestTotals | None, outcomes: list[Tested]) -> None:
        self.listing.set_rows(outcomes)
        for what in ("fill rate", "stock", "cost"):
            self.table.hide_unless(f"{_TRIALS['current']}\n{what}", bool(totals and totals.current))
        shown: tuple[QWidget, ...] = (self.totals, self.plot)
        for widget in shown:
            widget.setVisible(totals is not None)
        if totals:
            self.plot.show_totals(totals)
            self.totals.set_rows(TOTALS_HEADER, _total_cells(totals))
            self.totals.fit_height()
        self._update_buttons()

    def _export(self) -> None:
        outcomes = self._in_order()
        export_table(self.context, "back-test", lambda: backtest_table(outcomes))

    def _open(self, index: QModelIndex) -> None:
        self.context.open_item(self.listing.shown[index.row()].key)


def _total_cells(totals: BacktestTotals) -> list[list[Cell]]:
    return [
        [
            # A figure that is missing still takes a number's place, at the right.
            Cell(text, "" if value is None else value, bold=line is totals.ours)
            for text, value in zip(texts, vars(line).values(), strict=True)
        ]
        for line, texts in zip(totals.lines, totals_rows(words(), totals), strict=True)
    ]
