"""The catalogue: every item with its policy, the totals, and the selected item's sales."""

from __future__ import annotations

from operator import attrgetter

from PySide6.QtCore import QModelIndex, Qt, QTimer
from PySide6.QtWidgets import QBoxLayout, QHBoxLayout, QPushButton, QSplitter, QVBoxLayout

from engine.files.project import Project
from engine.model.scenario import Scenario
from engine.planning.totals import Totals, baselines, totals
from invgui.catalogue.bulk_edit import BulkEdit
from invgui.catalogue.columns import catalogue_columns
from invgui.catalogue.erp_dialog import export_to_erp
from invgui.catalogue.exporting import export_policies
from invgui.catalogue.history_panel import HistoryPanel
from invgui.catalogue.listing import Listing, ListingView
from invgui.catalogue.optimising import OPTIMISING, optimise_all
from invgui.jobs import Job, single_step
from invgui.pages.base import Context, Page
from invgui.theme import words
from invgui.widgets.messages import label, set_role

# Results arrive thirty times a second, and adding up thousands of items takes longer than that.
_CATCH_UP_MS = 400


class CataloguePage(Page):
    help_page = "catalogue"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.listing = Listing(catalogue_columns(self.document), attrgetter("key"))
        self.table = ListingView("Catalogue", self.listing)
        self.table.doubleClicked.connect(self._open)
        self.table.entered_row.connect(self._open)
        self.table.selectionModel().currentRowChanged.connect(self._select)
        self.table.selectionModel().selectionChanged.connect(self._update_buttons)
        self.search = self.table.search_box(self, "Search items, suppliers and flags")
        self.history = HistoryPanel(self.document, QBoxLayout.Direction.LeftToRight)
        self.summary = label(role="heading")
        self.details = label(role="muted")
        self._listed: tuple[Scenario, ...] | None = None
        self._revision = -1
        self._catch_up = QTimer(self, singleShot=True, interval=_CATCH_UP_MS)
        self._catch_up.timeout.connect(self._add_up)
        self.listing.modelReset.connect(self._update_buttons)
        self.listing.modelReset.connect(self._catch_up.start)
        self.document.results_changed.connect(self._results_changed)
        self.jobs.changed.connect(self._update_buttons)
        split = QSplitter(Qt.Orientation.Vertical)
        split.addWidget(self.table)
        split.addWidget(self.history)
        split.setStretchFactor(0, 1)
        split.setSizes([360, 190])
        column = QVBoxLayout(self)
        column.setSpacing(4)
        column.addLayout(self._buttons())
        column.addWidget(self.summary)
        column.addWidget(self.details)
        column.addWidget(split, 1)

    def _buttons(self) -> QHBoxLayout:
        self.optimise = QPushButton()
        set_role(self.optimise, "primary")
        self.optimise.clicked.connect(self._optimise_or_stop)
        self.edit = QPushButton()
        self.edit.clicked.connect(self._edit)
        self.export = QPushButton("Export…")
        self.export.clicked.connect(lambda: export_policies(self.context))
        self.export_erp = QPushButton("Export to an ERP…")
        self.export_erp.clicked.connect(lambda: export_to_erp(self.context))
        row = QHBoxLayout()
        row.addWidget(self.optimise)
        row.addWidget(self.search, 1)
        for button in (self.edit, self.export, self.export_erp):
            row.addWidget(button)
        return row

    def refresh(self) -> None:
        scenarios = self.document.scenarios
        if scenarios is not self._listed:
            self._listed = scenarios
            self.listing.set_rows(scenarios)
            for title, needed in (
                ("Scenario", any(each.name != "Baseline" for each in scenarios)),
                ("Location", any(each.location for each in scenarios)),
                ("Description", any(each.description for each in scenarios)),
                ("Supplier", any(each.supplier.name for each in scenarios)),
                ("Saving a year", any(each.current_policy for each in scenarios)),
                ("Assumed", any(each.assumed for each in scenarios)),
            ):
                self.table.hide_unless(title, needed)
            self._add_up()
        elif self._revision != self.document.revision:
            self.listing.update_cells()
            if not self._catch_up.isActive():
                self._catch_up.start()
        self._revision = self.document.revision
        self.history.show_scenario(self.document.selected)
        self._update_buttons()

    def _results_changed(self) -> None:
        # A failure is no new revision of the document, but it does change a row.
        self._revision = -1

    def _add_up(self) -> None:
        self._catch_up.stop()
        steps = single_step(_totals_of, self.document.project, self.listing.shown)
        self.jobs.start(self, Job(steps, on_done=self._show_totals))

    def _show_totals(self, sums: Totals) -> None:
        w, shown = words(), len(self.listing.shown)
        items = w.count(sums.items, "item") + (" found" if self.search.text().strip() else "")
        notes = ["Double-click an item to open it."] if shown else []
        if sums.optimised:
            figures = [
                f"{w.money(sums.controllable_cost)} a year to run",
                f"stock worth {w.money(sums.stock_value)}",
                *([] if sums.fill_rate is None else [f"fill rate {w.percent(sums.fill_rate)}"]),
            ]
            done = "" if sums.optimised == sums.items else f", {w.fixed(sums.optimised)} optimised"
            self.summary.setText(f"{items}{done}: {', '.join(figures)}.{_saving(sums)}")
            notes.insert(0, f"With the goods themselves, {w.money(sums.cost)} a year.")
        elif not self.document.scenarios:
            self.summary.setText("Drop a sales export on the window to get a policy for each item.")
        else:
            self.summary.setText(f"{items}." + " Optimise all finds their policies." * bool(shown))
        if shown > sums.items:
            notes.append(f"{w.count(shown - sums.items, 'what-if')} left out of the totals.")
        if unreadable := self.document.unreadable:
            first = f"{unreadable[0].key[0]}: {unreadable[0].error}"
            notes.append(f"{w.count(len(unreadable), 'item')} could not be read ({first}).")
        self.details.setText(" ".join(notes))

    def _update_buttons(self) -> None:
        self.optimise.setText("Stop" if self.jobs.is_running(OPTIMISING) else "Optimise all")
        blocks = self.table.selectionModel().selection().toList()
        chosen, shown = sum(block.height() for block in blocks), len(self.listing.shown)
        which = f"{words().fixed(chosen)} selected" if chosen else f"all {words().fixed(shown)}"
        self.edit.setText(f"Edit {which}…")
        self.edit.setEnabled(shown > 0)
        for button in (self.optimise, self.export, self.export_erp):
            button.setEnabled(bool(self.document.scenarios))

    def _optimise_or_stop(self) -> None:
        if self.jobs.is_running(OPTIMISING):
            self.jobs.stop(OPTIMISING)
        else:
            optimise_all(self.context)

    def _edit(self) -> None:
        chosen = self.table.selected_rows() or self.listing.shown
        BulkEdit(self.context, [scenario.key for scenario in chosen]).open()

    def _select(self, index: QModelIndex) -> None:
        if index.isValid():
            self.document.select(self.listing.shown[index.row()].key)

    def _open(self, index: QModelIndex) -> None:
        self.context.open_item(self.listing.shown[index.row()].key)


def _totals_of(project: Project, shown: list[Scenario]) -> Totals:
    listed = {scenario.key for scenario in shown}
    counted = [each for each in baselines(project.scenarios) if each.key in listed]
    saved = (project.results.get(scenario.key) for scenario in counted)
    return totals(
        (scenario, result.optimum if result and not result.is_stale(scenario) else None)
        for scenario, result in zip(counted, saved, strict=True)
    )


def _saving(sums: Totals) -> str:
    if not sums.compared:
        return ""
    w = words()
    change = f"{w.estimate(abs(sums.saving), sums.saving_stderr)} a year"
    which = "" if sums.compared == sums.optimised else f" of {w.count(sums.compared, 'item')}"
    if sums.saving >= 0:
        return f" Saves {change} on today's policies{which}."
    return f" Costs {change} more than today's policies{which}, which may serve less."
