"""Stock over time under one policy, as in the paper's Figure 1. Its levels can be dragged."""

from __future__ import annotations

import math
from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent

from engine.evaluation.trajectory import Trajectory
from engine.model.policy import Policy
from engine.model.record import MAX_UNITS
from engine.model.scenario import DAYS_A_YEAR, DAYS_IN
from engine.model.table import Floats, Integers
from invgui.plots.base import Plot, pen, translucent
from invgui.theme import colours, words

# From the lowest level to the highest.
LEVELS = {
    "critical_point": "Crit. min",
    "reorder_point": "Min",
    "order_up_to": "Max",
    "critical_order_up_to": "Crit. max",
}
KEYS_HINT = "← and → choose a level, and ↑ and ↓ move it (with Shift, ten times as far)."
_GRAB_PIXELS = 5
# A longer stretch than this is counted in years.
_MOST_YEARS = 4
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
    # The user has moved a level, which makes this policy.
    dragged = Signal(object)
    # The plot has got or lost the keyboard.
    focused = Signal()

    def __init__(self) -> None:
        super().__init__("Stock over time", "", "Units")
        self.policy: Policy | None = None
        self._trajectory: Trajectory | None = None
        self._time_unit = "day"
        self._before_drag: Policy | None = None
        # The level that the arrow keys move.
        self._keyed = "reorder_point"
        self.view.scene().setClickRadius(_GRAB_PIXELS)
        self.setAccessibleDescription(KEYS_HINT)
        self.redraw()
        self.canvas.getViewBox().sigResized.connect(self._fit)

    @property
    def is_dragging(self) -> bool:
        return any(line.moving for line in self.levels.values())

    def show_policy(self, policy: Policy | None, title: str) -> None:
        self.title.setText(title)
        if policy != self.policy and not self.is_dragging:
            self.policy = policy
            self._place_levels()

    def show_trajectory(self, trajectory: Trajectory | None, time_unit: str) -> None:
        self._trajectory, self._time_unit = trajectory, time_unit
        self._update()

    def _clock(self) -> tuple[str, float]:
        """What the time axis counts in, and how many of those a time unit is."""
        years = DAYS_IN[self._time_unit] / DAYS_A_YEAR
        slow = self._trajectory and self._trajectory.times[-1] * years > _MOST_YEARS
        return ("Year", years) if slow else (self._time_unit.capitalize(), 1.0)

    def draw(self) -> None:
        c, self._before_drag = colours(), None
        # Areas are filled in strips, whose seams would show if their edges were smoothed.
        self._backlog, self._on_hand = (
            pg.PlotCurveItem(pen=None, fillLevel=0, brush=brush, antialias=False)
            for brush in (translucent(c.backlog, 0.8), translucent(c.classic, 0.16))
        )
        self._position = pg.PlotCurveItem(pen=pen(c.current, 1))
        self.stock = pg.PlotCurveItem(pen=pen(c.classic, 1))
        self._short = pg.PlotCurveItem(pen=pen(c.backlog, 1))
        for curve in (self._position, self.stock, self._short):
            # As one path, a line that is over a pixel wide takes many times as long to draw.
            curve.setSegmentedLineMode("on" if curve.opts["pen"].widthF() > 1 else "off")
        self.orders = {
            False: pg.ScatterPlotItem(symbol="t1", size=9, pen=None, brush=c.bound),
            True: pg.ScatterPlotItem(symbol="d", size=11, pen=c.text, brush=c.dual),
        }
        self.levels = {key: self._level_line(key) for key in LEVELS}
        self._names = {
            key: pg.TextItem(color=c.text, fill=c.base, anchor=(1, 0.5)) for key in LEVELS
        }
        for name in self._names.values():
            name.textItem.document().setDocumentMargin(1)
        zero = pg.InfiniteLine(0, angle=0, pen=pen(c.border, 1))
        curves = (zero, self._on_hand, self._backlog, self._position, self.stock, self._short)
        for item in (*curves, *self.orders.values(), *self.levels.values(), *self._names.values()):
            self.canvas.addItem(item)
        self._place_levels()
        self._update()

    def readout(self, x: float, y: float) -> str:
        path = self._trajectory
        if path is None or self.is_dragging:
            return ""
        at = max(int(np.searchsorted(path.times, x, side="right")) - 1, 0)
        level, position, fixed = path.level[at], path.position[at], words().fixed
        stock = f"{fixed(level)} on hand" if level >= 0 else f"{fixed(-level)} backordered"
        name, scale = self._clock()
        when = f"{name} {words().number(max(x, 0) * scale, 3)}"
        text = f"{when}: {stock}, {fixed(position - level)} on order"
        for order in path.orders:
            if abs(order.time - x) < path.times[-1] / 80:
                kind = "Critical order" if order.critical else "Order"
                lead = words().duration(round(order.arrival - order.time, 2), self._time_unit)
                return f"{text}\n{kind} of {fixed(order.quantity)}, delivered after {lead}"
        return text

    def keyPressEvent(self, event: QKeyEvent) -> None:
        keys, key = self._keys(), Qt.Key
        if keys and event.key() in (key.Key_Left, key.Key_Right):
            turn = 1 if event.key() == key.Key_Right else -1
            self._keyed = keys[(keys.index(self._keyed) + turn) % len(keys)]
            self._place_levels()
        elif keys and event.key() in (key.Key_Up, key.Key_Down):
            low, high = self.canvas.viewRange()[1]
            step = 10 ** max(0, math.floor(math.log10(high - low)) - 2)
            step *= 10 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1
            step *= 1 if event.key() == key.Key_Up else -1
            self._move(self.policy, self._keyed, getattr(self.policy, self._keyed) + step)
        else:
            super().keyPressEvent(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self._place_levels()
        self.focused.emit()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self._place_levels()
        self.focused.emit()

    def _keys(self) -> list[str]:
        return [key for key in LEVELS if getattr(self.policy, key, None) is not None]

    def _level_line(self, key: str) -> pg.InfiniteLine:
        line = pg.InfiniteLine(angle=0, movable=True, hoverPen=pen(colours().accent, 3))
        line.setCursor(Qt.CursorShape.SizeVerCursor)
        line.sigDragged.connect(partial(self._drag, key))
        line.sigPositionChangeFinished.connect(self._dropped)
        return line

    def _place_levels(self) -> None:
        c, keys = colours(), self._keys()
        if self._keyed not in keys:
            self._keyed = "reorder_point"
        for key, line in self.levels.items():
            line.setVisible(key in keys)
            self._names[key].setVisible(key in keys)
            if key in keys:
                level = getattr(self.policy, key)
                usual = pen(c.dual if key.startswith("critical") else c.text, 1, dashed=True)
                line.setPen(line.hoverPen if self.hasFocus() and key == self._keyed else usual)
                line.setValue(level)
                self._names[key].setText(f"{LEVELS[key]} {words().fixed(level)}")
        self._place_names()

    def _place_names(self) -> None:
        """Each beside its line, in the margin, unless it has to make way for another."""
        if not self.policy:
            return
        (_, right), (low, high) = self.canvas.viewRange()
        gap = (high - low) * self._name_share()
        heights = {key: getattr(self.policy, key) for key in self._keys()}
        if "critical_point" in heights:
            heights["critical_point"] = min(
                heights["critical_point"], heights["reorder_point"] - gap
            )
        floor, ceiling = low + gap / 2, high - gap / 2
        for key in heights:
            heights[key] = max(heights[key], floor)
            floor = heights[key] + gap
        for key in reversed(heights):
            heights[key] = min(heights[key], ceiling)
            ceiling = heights[key] - gap
            self._names[key].setPos(right, heights[key])

    def _name_share(self) -> float:
        """How much of the plot's height a level's name takes."""
        height = self.fontMetrics().height() + 1
        return height / max(self.canvas.getViewBox().height(), 5 * height)

    def _drag(self, key: str, line: pg.InfiniteLine) -> None:
        self._before_drag = self._before_drag or self.policy
        low, high = self.canvas.viewRange()[1]
        self._move(self._before_drag, key, round(min(max(line.value(), low), high)))

    def _dropped(self) -> None:
        self._before_drag = None
        self._fit()

    def _move(self, start: Policy | None, key: str, level: int) -> None:
        """Pushes along any level in the way, since of two close lines either may be grabbed."""
        assert start
        keys, most = self._keys(), MAX_UNITS - len(LEVELS)
        level, levels = min(max(level, -most), most), {}
        for steps, each in enumerate(keys, -keys.index(key)):
            own, pushed = getattr(start, each), level + steps
            levels[each] = level if each == key else (max if steps > 0 else min)(own, pushed)
        was, self.policy = self.policy, start.with_values(levels)
        self._place_levels()
        if self.policy != was:
            self.dragged.emit(self.policy)

    def _update(self) -> None:
        path, c = self._trajectory, colours()
        name, scale = self._clock()
        if self._labels[0] != f"{name}s" or self.canvas.getAxis("bottom").scale != scale:
            self.canvas.getAxis("bottom").setScale(scale)
            self.set_labels(f"{name}s", "Units")
        nothing = (np.empty(0), np.empty(0))
        times, level = outline(path.times, path.level) if path else nothing
        self.stock.setData(times, np.maximum(level, 0))
        below = (level < 0) | np.roll(level < 0, -1)
        self._short.setData(times, np.minimum(level, 0), connect=below)
        self._on_hand.setData(times, np.maximum(level, 0))
        self._backlog.setData(times, np.minimum(level, 0))
        self._position.setData(*(outline(path.times, path.position) if path else nothing))
        self.set_legend(
            [("━", c.classic, "On hand"), ("━", c.current, "Plus on order")]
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
            room = (high - low) * self._name_share()
            names = max(self._names[key].boundingRect().width() for key in self._keys()) + 6
            width = max(self.canvas.getViewBox().width(), 2 * names)
            end = (path.times[-1] or 1) * width / (width - names)
            self.canvas.setRange(
                xRange=(-end / 80, end), yRange=(low - 1.5 * room, high + 1.2 * room), padding=0
            )
            self._place_names()
        self._place_orders()

    def _place_orders(self) -> None:
        """In a row of their own, where they hide no backorders."""
        low, high = self.canvas.viewRange()[1]
        row = low + (high - low) * self._name_share() / 2
        orders = self._trajectory.orders if self._trajectory else ()
        for critical, marks in self.orders.items():
            placed = [order.time for order in orders if order.critical == critical]
            marks.setData(placed, np.full(len(placed), row))
