"""What-ifs beside their baselines, as tables and sentences for the page and the report."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from engine.model.policy import Policy
from engine.model.results import Failure, Optimum
from engine.model.scenario import Scenario
from engine.planning.changes import changed_inputs
from engine.planning.side_by_side import Overall, Pair
from engine.planning.what_if import WhatIf
from engine.planning.yearly import Difference, Yearly
from invgui.forms.fields import FIELDS, ITEM, STOCK
from invgui.whatifs import cells
from invgui.whatifs.inputs import input_label
from invgui.widgets.table import Cell
from invgui.wording import Wording, sentence

KEPT, AGAIN = "policy kept", "optimised"
# Goods would swamp these, so they stand apart.
COST_PARTS = {"setup": "Orders", "holding": "Holding", "shortage": "Running out"}


@dataclass(frozen=True)
class Column:
    """One scenario, or the sum of many, under one policy. A baseline has no `before`."""

    name: str
    how: str
    figures: Yearly
    before: Yearly | None = None
    scenario: Scenario | None = None
    policy: Policy | None = None
    advice: Cell = cells.BLANK
    gain: Difference | None = None

    @property
    def title(self) -> str:
        return f"{self.name}, {self.how}" if self.how else self.name


def item_columns(
    say: Wording, baseline: Scenario, optimum: Optimum | Failure, pairs: Sequence[Pair]
) -> list[Column]:
    columns, before = [], None
    if isinstance(optimum, Optimum):
        before = Yearly.of(baseline, optimum.best)
        columns.append(Column(baseline.name, "", before, None, baseline, optimum.best.policy))
    for pair in pairs:
        scenario, outcome = pair.scenario, pair.outcome
        if isinstance(outcome, Failure):
            continue
        best = outcome.optimum.best
        again = Column(
            scenario.name, AGAIN, Yearly.of(scenario, best), before, scenario, best.policy
        )
        if outcome.kept and outcome.gain:
            figures, advice = Yearly.of(scenario, outcome.kept), cells.advice(say, outcome)
            kept = replace(again, how=KEPT, figures=figures, policy=outcome.kept.policy)
            columns.append(replace(kept, advice=advice))
            again = replace(
                again, gain=Difference(outcome.gain.per_year, outcome.gain.stderr_per_year)
            )
        columns.append(again)
    return columns


def catalogue_columns(say: Wording, sums: Sequence[Overall]) -> list[Column]:
    """Each what-if follows its own items' baseline, unless the one before it has the same."""
    columns, before = [], None
    for each in sums:
        if not each.best.items:
            continue
        if each.baseline != before:
            before = each.baseline
            columns.append(Column("Baseline", say.count(before.items, "item"), before))
        advice = Cell(f"For {say.count(each.to_change, 'item')}" if each.to_change else "No")
        columns.append(Column(each.name, KEPT, each.kept, before, advice=advice))
        columns.append(Column(each.name, AGAIN, each.best, before, gain=each.kept.over(each.best)))
    return columns


def comparison_table(say: Wording, columns: Sequence[Column], *, same_inputs: bool) -> cells.Rows:
    """Changed inputs, then results, then (with `same_inputs`) the inputs that did not change."""

    def row(name: str, read: Callable[[Column], Cell | None], bold: bool = False) -> list[Cell]:
        made = [Cell(name), *(read(column) or cells.BLANK for column in columns)]
        return [replace(cell, bold=bold) for cell in made]

    def money(name: str, key: str) -> list[Cell]:
        return row(name, lambda c: cells.money(say, getattr(c.figures, key)))

    def against(c: Column) -> Cell | None:
        return c.before and cells.difference(say, c.figures.over(c.before))

    simulated = any(column.figures.stderr for column in columns)
    results = [
        row("Levels", lambda c: c.policy and cells.levels(say, c.policy)),
        row("Change the policy?", lambda c: c.advice),
        row("Fill rate", lambda c: cells.fill_rate(say, c.figures)),
        row(
            "Total cost a year", lambda c: cells.money(say, c.figures.total, c.figures.stderr), True
        ),
        row("Against the baseline", against),
        row("Saved by optimising", lambda c: c.gain and cells.money(say, *c.gain)),
        row(
            "95% margin of total",
            lambda c: (simulated and cells.margin(say, c.figures.stderr)) or None,
        ),
        money("Goods", "goods"),
        *(money(name, key) for key, name in COST_PARTS.items()),
        money("Controllable cost", "controllable"),
        money("Stock value", "stock_value"),
        row("Orders a year", lambda c: Cell(say.number(c.figures.orders, 3), c.figures.orders)),
    ]
    changed, same = _input_rows(say, [c.scenario for c in columns if c.scenario])
    header = ["", *(f"{column.name}\n{column.how}" for column in columns)]
    rows = [each for each in results if any(cell.text for cell in each[1:])]
    return header, changed + rows + (same if same_inputs else [])


def _input_rows(
    say: Wording, scenarios: Sequence[Scenario]
) -> tuple[list[list[Cell]], list[list[Cell]]]:
    changes = [changed_inputs(scenarios[0], scenario) for scenario in scenarios]
    changed: list[list[Cell]] = []
    same: list[list[Cell]] = []
    for field in FIELDS:
        if field in STOCK.fields or (field in ITEM.fields and field.path != "time_unit"):
            continue
        texts = [field.text(s, say) if field.applies(s) else "" for s in scenarios]
        if not any(texts) or getattr(field, "read", None):
            continue
        own = tuple(f"{path}." for path in field.paths)
        marks = [any(f"{path}.".startswith(own) for path in paths) for paths in changes]
        name = input_label(field.path)
        row = [Cell(f"Today: {name.lower()}" if "current_policy" in field.path else name)]
        row += [
            Cell(text or "not set", fill="caution" if mark else "")
            for text, mark in zip(texts, marks, strict=True)
        ]
        (changed if any(marks) else same).append(row)
    return changed, same


def verdict(say: Wording, pair: Pair) -> str:
    """What the change does to cost, and whether the policy has to follow."""
    outcome, name = pair.outcome, pair.scenario.name
    if isinstance(outcome, Failure):
        return f"{name} cannot be worked out. {sentence(cells.plain_error(outcome.error))}"
    levels = say.levels(outcome.optimum.best.policy)
    if isinstance(pair.optimum, Failure) or outcome.kept is None:
        return f"{name}: the best levels are {levels}. The baseline has no policy to keep."
    before = Yearly.of(pair.baseline, pair.optimum.best)
    after = Yearly.of(pair.scenario, outcome.optimum.best)
    return f"{name}: {_moves(say, after.over(before))}. {_what_to_do(say, outcome, levels)}"


def _moves(say: Wording, change: Difference) -> str:
    if abs(change.per_year) < 0.005:
        return "the total cost stays the same"
    amount = say.estimate(abs(change.per_year), change.stderr)
    return f"the total cost {'rises' if change.per_year > 0 else 'falls'} by {amount} a year"


def _what_to_do(say: Wording, outcome: WhatIf, levels: str) -> str:
    assert outcome.kept and outcome.gain
    if outcome.misses_target:
        rate = say.fill_rate(outcome.kept)
        return f"Change the policy to {levels}: kept, it misses the target, at {rate}."
    if broken := outcome.broken_limits:
        limit = input_label(broken[0]).lower()
        return f"Change the policy to {levels}: kept, it breaks the {limit}."
    gain = say.estimate(round(max(outcome.gain.per_year, 0), 2), outcome.gain.stderr_per_year)
    if outcome.needs_change:
        return f"Change the policy to {levels}: keeping it would cost {gain} a year more."
    if outcome.gain.per_year < 0.005:
        return "Keep the policy: a new one would save nothing."
    return f"Keep the policy: a new one would save only {gain} a year."


def overall_verdict(say: Wording, each: Overall) -> str:
    failed = f" {say.count(each.failed, 'item')} could not be worked out." if each.failed else ""
    if not each.best.items:
        return f"{each.name}:{failed}"
    action = f"{say.count(each.to_change, 'item')} should change policy"
    if each.kept.missed_targets:
        action += f"; {say.fixed(each.kept.missed_targets)} would otherwise miss the target"
    return (
        f"{each.name}, over {say.count(each.best.items, 'item')}: "
        f"{_moves(say, each.best.over(each.baseline))}. "
        f"{action if each.to_change else 'No policy needs to change'}.{failed}"
    )


def items_table(say: Wording, pairs: Sequence[Pair]) -> cells.Rows:
    header = ["Item", "What-if", "Levels before", "Levels after", "Total cost a year"]
    header += ["Against the baseline", "Kept: fill rate", "Change the policy?"]
    rows = []
    for pair in pairs:
        scenario, outcome = pair.scenario, pair.outcome
        row = [
            Cell(" at ".join(filter(None, (scenario.item, scenario.location)))),
            Cell(scenario.name),
        ]
        if isinstance(outcome, WhatIf) and outcome.kept and isinstance(pair.optimum, Optimum):
            after = Yearly.of(scenario, outcome.optimum.best)
            row += [
                cells.levels(say, outcome.kept.policy),
                cells.levels(say, outcome.optimum.best.policy),
                cells.money(say, after.total, after.stderr),
                cells.difference(say, after.over(Yearly.of(pair.baseline, pair.optimum.best))),
                cells.fill_rate(say, Yearly.of(scenario, outcome.kept)),
            ]
            rows.append([*row, cells.advice(say, outcome)])
        else:
            error = next(x.error for x in (outcome, pair.optimum) if isinstance(x, Failure))
            rows.append(cells.padded(row, header, Cell(cells.plain_error(error), ink="error")))
    return header, rows
