"""Cells that the what-if tables share: text for the eye, and a bare number for a spreadsheet."""

from __future__ import annotations

from collections.abc import Sequence

from engine.model.policy import Policy
from engine.planning.sweep import Point
from engine.planning.what_if import WhatIf
from engine.planning.yearly import Difference, Yearly
from invgui.whatifs.inputs import input_label
from invgui.widgets.table import Cell
from invgui.wording import MARGIN, Wording, sentence

Rows = tuple[list[str], list[list[Cell]]]

# Right-aligned like the numbers above and below it.
BLANK = Cell("", "")


def money(words: Wording, value: float, stderr: float = 0.0) -> Cell:
    value = round(value, 4)
    return Cell(words.estimate(value, stderr), value)


def difference(words: Wording, change: Difference) -> Cell:
    cell = money(words, *change)
    return Cell("+" * (cell.value > 0) + cell.text, cell.value)


def margin(words: Wording, stderr: float) -> Cell:
    return money(words, MARGIN * stderr)


def fill_rate(words: Wording, figures: Yearly) -> Cell:
    rate = figures.fill_rate
    missed = figures.missed_targets > 0
    # Never rounded up to 100%, nor to a target that it misses.
    shown = int(rate * 1000 + 1e-9) / 1000 if missed or rate > 0.999 else rate
    return Cell(words.percent(shown), round(rate, 6), ink="error" if missed else "")


def levels(words: Wording, policy: Policy) -> Cell:
    return Cell(words.levels(policy))


def advice(words: Wording, outcome: WhatIf) -> Cell:
    """The answer to "do I have to change my policy?", in short."""
    if outcome.kept is None:
        return Cell("")
    if outcome.misses_target:
        return Cell("Yes: misses the target", ink="error")
    if broken := outcome.broken_limits:
        return Cell(f"Yes: breaks the {input_label(broken[0]).lower()}", ink="error")
    if outcome.needs_change and outcome.gain:
        return Cell(f"Yes: saves {words.estimate(outcome.gain.per_year, 0)} a year")
    return Cell("No")


def point_advice(words: Wording, point: Point) -> Cell:
    if point.failure and not point.worked:
        return Cell(sentence(plain_error(point.failure.error)), ink="error")
    if point.only:
        return advice(words, point.only)
    text = f"For {words.count(point.to_change, 'item')}" if point.to_change else "No"
    if point.kept.missed_targets:
        text += f"; {words.fixed(point.kept.missed_targets)} would miss the target"
    return Cell(f"{text}. {left_as_they_were(words, point)}".removesuffix(". "))


def left_as_they_were(words: Wording, point: Point) -> str:
    if point.failure is None:
        return ""
    example = f"{point.failure.key[0]}: {plain_error(point.failure.error)}"
    return f"{words.count(point.failed, 'item')} counted unchanged, such as {example}"


def plain_error(error: str) -> str:
    """An error with the form's label in place of the path that opens it."""
    path, _, reason = error.partition(": ")
    return f"{input_label(path)}: {reason}" if reason else error


def padded(row: Sequence[Cell], header: Sequence[str], last: Cell) -> list[Cell]:
    """A row for a point that failed: blank but for its start, and the reason at its end."""
    return [*row, *[BLANK] * (len(header) - len(row) - 1), last]


def certainty(figures: Sequence[Yearly]) -> str:
    if simulated := sum(each.simulated for each in figures):
        some = simulated < sum(each.items for each in figures)
        return f"{'Some costs' if some else 'Costs'} are simulated; ± is the 95% margin."
    if any(each.stderr for each in figures):
        return "Large volumes are worked in lots; ± bounds the error of that."
    return "Costs are exact for the inputs given." if figures else ""
