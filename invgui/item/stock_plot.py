"""Stock over time under one policy, as in the paper's Figure 1. Its levels can be dragged."""

from __future__ import annotations

from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal

from engine.evaluation.trajectory import Trajectory
from engine.model.policy import Policy
from engine.model.table import Floats, Integers
from invgui.plots.base import Plot, pen, translucent
from invgui.theme import colours, words

# From the lowest level to the highest: its name, and where along its line the name stands.
LEVELS = {
    "critical_point": ("Critical", 0.0),
    "reorder_point": ("Reorder", 1.0),
    "order_up_to": ("Up to", 1.0),
    "critical_order_up_to": ("Critical up to", 0.0),
}
_MOST_POINTS = 600


def outline(times: Floats, values: Integers) -> tuple[Floats, Floats]:
    """A step function's corners. Of more than a plot has pixels for, the peaks and troughs."""
    if len(times) <= _MOST_POINTS // 2:
        return np.repeat(times, 2)[1:], np.repeat(values, 2)[:-1].astype(float)
    slices = np.linspace(times[0], times[-1], _MOST_POINTS // 2, endpoint=False)
    starts = np.unique(np.searchsorted(times, slices))
    rises = np.flatnonzero(np.diff(values) > 0)[:_MOST_POINTS]
    kept = np.unique(np.concatenate([starts, rises, rises + 1, [len(times) - 1]]))
    # Stock only falls between deliveries, so the points on either side of each are its extremes.
    before_rise = np.isin(kept, rises)
    return times[kept + before_rise], values[kept].astype(float)


class StockPlot(Plot):
    # The user has dragged a level, which makes this policy.
    dragged = Signal(object)

    def __init__(self) -> None:
        super().__init__("Stock over time", "", "Units")
        self.policy: Policy | None = None
        self._trajectory: Trajectory | None = None
        self._time_unit = "day"
        self.view.setAntialiasing(False)
        self.redraw()

    @property
    def is_dragging(self) -> bool:
        return any(line.moving for line in self.levels.values())

    def show_policy(self, policy: Policy | None, title: str) -> None:
        self.title.setText(title)
        if policy != self.policy and not self.is_dragging:
            self.policy = policy
            self._place_levels()

    def show_trajectory(self, trajectory: Trajectory | None, time_unit: str) -> None:
        if time_unit != self._time_unit:
            self._time_unit = time_unit
            self.set_labels(f"{time_unit.capitalize()}s", "Units")
        self._trajectory = trajectory
        self._update()

    def draw(self) -> None:
        c = colours()
        self._backlog = pg.PlotCurveItem(pen=None, fillLevel=0, brush=translucent(c.backlog, 0.75))
        self._position = pg.PlotCurveItem(pen=pen(translucent(c.current, 0.7), 1))
        self.stock = pg.PlotCurveItem(
            pen=pen(c.classic, 1), fillLevel=0, brush=translucent(c.classic, 0.15)
        )
        self.orders = {
            False: pg.ScatterPlotItem(symbol="t1", size=9, pen=None, brush=c.bound),
            True: pg.ScatterPlotItem(symbol="d", size=13, pen=c.text, brush=c.dual),
        }
        self.levels = {key: self._level_line(key) for key in LEVELS}
        zero = pg.InfiniteLine(0, angle=0, pen=pen(c.border, 1))
        curves = (zero, self._position, self.stock, self._backlog)
        for item in (*curves, *self.orders.values(), *self.levels.values()):
            self.canvas.addItem(item)
        self.set_labels(f"{self._time_unit.capitalize()}s", "Units")
        self._place_levels()
        self._update()

    def readout(self, x: float, y: float) -> str:
        path = self._trajectory
        if path is None or self.is_dragging:
            return ""
        at = max(int(np.searchsorted(path.times, x, side="right")) - 1, 0)
        level, position, fixed = path.level[at], path.position[at], words().fixed
        stock = f"{fixed(level)} on hand" if level >= 0 else f"{fixed(-level)} backordered"
        when = f"{self._time_unit.capitalize()} {words().number(max(x, 0), 3)}"
        text = f"{when}: {stock}, {fixed(position - level)} on order"
        for order in path.orders:
            if abs(order.time - x) < path.times[-1] / 80:
                kind = "Critical order" if order.critical else "Order"
                lead = words().duration(round(order.arrival - order.time, 2), self._time_unit)
                return f"{text}\n{kind} of {fixed(order.quantity)}, delivered after {lead}"
        return text

    def _level_line(self, key: str) -> pg.InfiniteLine:
        c, along = colours(), LEVELS[key][1]
        colour = c.dual if key.startswith("critical") else c.text
        line = pg.InfiniteLine(
            angle=0, movable=True, pen=pen(colour, 1, dashed=True), hoverPen=pen(c.accent, 3)
        )
        line.label = pg.InfLineLabel(
            line,
            position=along,
            color=c.text,
            fill=translucent(c.base, 0.8),
            anchors=[(along, 0.5)] * 2,
        )
        line.label.textItem.document().setDocumentMargin(1)
        line.setCursor(Qt.CursorShape.SizeVerCursor)
        line.sigDragged.connect(partial(self._drag, key))
        line.sigPositionChangeFinished.connect(self._fit)
        return line

    def _place_levels(self) -> None:
        for key, line in self.levels.items():
            level = getattr(self.policy, key, None)
            line.setVisible(level is not None)
            if level is not None:
                line.setValue(level)
                line.label.setFormat(f"{LEVELS[key][0]} {words().fixed(level)}")

    def _drag(self, key: str, line: pg.InfiniteLine) -> None:
        assert self.policy
        keys = [each for each in LEVELS if getattr(self.policy, each) is not None]
        levels, at = [getattr(self.policy, each) for each in keys], keys.index(key)
        low, high = self.canvas.viewRange()[1]
        level = round(min(max(line.value(), low), high))
        level = min([level, *(above - 1 for above in levels[at + 1 :])])
        level = max([level, *(below + 1 for below in levels[:at])])
        self.policy = self.policy.with_values({key: level})
        self._place_levels()
        if level != levels[at]:
            self.dragged.emit(self.policy)

    def _update(self) -> None:
        path, c = self._trajectory, colours()
        nothing = (np.empty(0), np.empty(0))
        times, level = outline(path.times, path.level) if path else nothing
        self.stock.setData(times, level)
        self._backlog.setData(times, np.minimum(level, 0))
        self._position.setData(*(outline(path.times, path.position) if path else nothing))
        for critical, marks in self.orders.items():
            placed = [o.time for o in path.orders if o.critical == critical] if path else []
            marks.setData(placed, np.zeros(len(placed)))
        self.set_legend(
            [("━", c.classic, "On hand"), ("━", c.current, "With on order")]
            + [("■", c.backlog, "Backorders")] * bool((level < 0).any())
            + [("▲", c.bound, "Order")]
            + [("◆", c.dual, "Critical order")] * bool(self.policy and self.policy.is_dual)
        )
        self.set_placeholder("" if path else "A policy's stock is shown here.")
        for side in ("left", "bottom"):
            self.canvas.getAxis(side).setStyle(showValues=path is not None)
        self._fit()

    def _fit(self) -> None:
        if (path := self._trajectory) and self.policy and not self.is_dragging:
            levels = [getattr(self.policy, key) or 0 for key in LEVELS]
            low, high = min(0, path.level.min(), *levels), max(1, path.position.max(), *levels)
            room = (high - low) / 12
            self.canvas.setRange(
                xRange=(0, path.times[-1] or 1), yRange=(low - room, high + 2 * room), padding=0
            )
