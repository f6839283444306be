"""The stock that the formula needs for each fill rate, with our policies and today's marked."""

from __future__ import annotations

import numpy as np

from engine.planning.backtest_totals import BacktestTotals
from invgui.plots.base import Plot, pen
from invgui.theme import colours, words


class BacktestPlot(Plot):
    def __init__(self) -> None:
        super().__init__("Stock against fill rate reached", "Fill rate, %", "Units in stock")
        self._totals: BacktestTotals | None = None

    def show_totals(self, totals: BacktestTotals) -> None:
        self._totals = totals
        self.redraw()

    def draw(self) -> None:
        if (totals := self._totals) is None or not totals.units:
            return
        c, (rates, stocks) = colours(), totals.formula_curve
        self.canvas.plot(100 * rates, stocks, pen=pen(c.dual))
        legend = [("━", c.dual, "formula, at any safety factor")]
        marked = [(totals.ours, "o", "●", c.classic, "Dynorder")]
        # Today's policies belong here only if they cover the same items.
        if totals.current and not totals.ours_on_current_items:
            marked.append((totals.current, "s", "■", c.current, "today"))
        points = [(100 * (each.fill_rate or 0), each.period_end_stock or 0) for each, *_ in marked]
        for (x, y), (_, symbol, mark, colour, name) in zip(points, marked, strict=True):
            self.canvas.plot(
                [x], [y], pen=None, symbol=symbol, symbolBrush=colour, symbolPen=None, symbolSize=11
            )
            legend.append((mark, colour, name))
        self.set_legend(legend)
        lowest, highest = min(x for x, _ in points), max(x for x, _ in points)
        needed = np.interp(highest, 100 * rates, stocks)
        top = 1.6 * max(needed, *(y for _, y in points), 1)
        self.canvas.setRange(xRange=(max(lowest - 12, 0), 100), yRange=(0, top), padding=0.02)

    def readout(self, x: float, y: float) -> str:
        if self._totals is None:
            return ""
        rates, stocks = self._totals.formula_curve
        if not rates[0] <= x / 100 <= rates[-1]:
            return ""
        needed = words().number(float(np.interp(x / 100, rates, stocks)), 3)
        return f"For {words().percent(x / 100)}, the formula needs {needed} units"
