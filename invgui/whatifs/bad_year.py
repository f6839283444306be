"""How bad can a year get? The band of stock over a year, and the spread of its cost."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np
from PySide6.QtWidgets import QComboBox, QGridLayout, QWidget

from engine.model.table import Floats
from engine.planning.bad_year import Spread, Years, years_steps
from invgui.jobs import Steps
from invgui.pages.base import Context
from invgui.plots.lines import Line, LinePlot
from invgui.theme import words
from invgui.whatifs import cells
from invgui.whatifs.answers import years_headline
from invgui.whatifs.page import QuestionPage
from invgui.widgets.messages import label
from invgui.widgets.table import Cell
from invgui.wording import Wording

_HEADER = ("Good year (5%)", "Typical year", "Bad year (95%)", "Average")


class BadYearPage(QuestionPage):
    doing = "Simulating many years"
    invitation = "See how far a year can stray from the average."

    def __init__(self, context: Context) -> None:
        super().__init__(context, "Yearly cost")
        self.policy = QComboBox()
        self.policy.addItems(["the recommended policy", "today's policy"])
        self.policy.setAccessibleName("Policy")
        self.policy.activated.connect(self.refresh)
        self.controls.addWidget(label("A year under", wrap=False))
        self.controls.addWidget(self.policy)
        self.controls.addStretch()
        self.band_plot = LinePlot("Stock through a year")
        self.cost_plot = LinePlot("Spread of yearly cost", "Controllable cost", "Share of years, %")
        body = QWidget()
        self._grid = QGridLayout(body)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.addWidget(self.band_plot, 0, 0)
        self._grid.addWidget(self.cost_plot, 0, 1)
        self._grid.addWidget(self.table, 1, 0, 1, 2)
        self._grid.setColumnStretch(1, 2)
        self._grid.setRowStretch(0, 1)
        self.set_body(body)

    def choices(self) -> Hashable:
        return self.policy.currentIndex()

    def steps(self) -> Steps:
        today = self.policy.currentIndex() == 1
        return years_steps(self.subjects, self.document.settings, self.known(), today=today)

    def show_found(self) -> tuple[str, str]:
        years, say = self.found or Years(), words()
        self._show_band(years)
        self.cost_plot.show_lines([] if years.controllable is None else _spread(years.controllable))
        self._tabulate(say, years)
        if years.total is None:
            return years_headline(say, years), ""
        note = (
            f"From {say.count(len(years.total), 'simulated year')} of chance in demand and lead "
            "times, with the inputs taken as right."
        )
        if not self.one_item:
            note += " Items are taken as independent: if their demands move together, it is worse."
        if years.failures:
            note += f" {say.count(len(years.failures), 'item')} left out: see the table."
        return years_headline(say, years), note

    def _show_band(self, years: Years) -> None:
        self.band_plot.setVisible(self.one_item)
        self._grid.setColumnStretch(0, 3 if self.one_item else 0)
        if (seen := years.only) is None:
            self.band_plot.show_lines([])
            return
        self.band_plot.set_labels(f"{self.subjects[0].time_unit.capitalize()}s", "Units")
        self.band_plot.show_lines(
            [
                Line("Median", "classic", seen.times, seen.median, "line"),
                Line("9 years in 10", "classic", seen.times, seen.high, "band", lower=seen.low),
                Line("Out of stock below", "backlog", seen.times[[0, -1]], [0, 0], "line"),
            ]
        )

    def _tabulate(self, say: Wording, years: Years) -> None:
        def row(name: str, spread: Spread) -> list[Cell]:
            return [Cell(name), *(cells.money(say, value) for value in spread)]

        rows = [
            row(name, Spread.of(costs))
            for name, costs in (
                ("Controllable cost", years.controllable),
                ("Total cost", years.total),
            )
            if costs is not None
        ]
        if not self.one_item and not self.busy:
            widest = sorted(years.items, key=lambda i: i.controllable.typical - i.controllable.bad)
            rows += [row(f"{_name(i.key)}: controllable", i.controllable) for i in widest]
            rows += [
                [Cell(f"{_name(failure.key)}: {failure.error}", ink="error"), *[cells.BLANK] * 4]
                for failure in years.failures
            ]
        self.table.set_rows(["", *_HEADER], rows)
        row_height = self.table.verticalHeader().defaultSectionSize()
        self.table.setFixedHeight(row_height * (3 if self.one_item else 9) + 8)


def _name(key: tuple[str, str, str]) -> str:
    return " at ".join(filter(None, (key[0], key[2])))


def _spread(costs: Floats) -> list[Line]:
    counts, edges = np.histogram(costs, bins=24)
    shares, bad = 100 * counts / len(costs), Spread.of(costs).bad
    return [
        Line("1 year in 20 is dearer", "backlog", [bad, bad], [0, shares.max()], "line"),
        Line("", "classic", edges, shares, "columns"),
    ]
