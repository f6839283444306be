"""The tornado, the service curve and the bad year in words and tables, for pages and report."""

from __future__ import annotations

from engine.planning.bad_year import Spread, Years
from engine.planning.service_curve import point_at
from engine.planning.sweep import Point, Sweep
from engine.planning.tornado import Guess, ranked_guesses
from engine.planning.yearly import Yearly
from invgui.whatifs import cells
from invgui.whatifs.inputs import input_label
from invgui.widgets.table import Cell
from invgui.wording import Wording, sentence

USUAL, HIGH = 0.95, 0.98
TORNADO_NOTE = (
    "You plan with your guess, and the truth is lower or higher. “Wasted” is what the policy for "
    "the truth would save. Where yours would miss the target instead, “to regain it” is what the "
    "policy that reaches it costs more."
)


def tornado_headline(say: Wording, sweep: Sweep) -> str:
    guesses = ranked_guesses(sweep)
    if sweep.baseline_failure and not sweep.baseline.items:
        return sentence(cells.plain_error(sweep.baseline_failure.error))
    if not guesses or guesses[0].stake < 0.005:
        return "None of these guesses changes the best policy." if guesses else ""
    first = guesses[0]
    text = (
        f"{input_label(first.path)} matters most: having it wrong puts {say.money(first.stake)} "
        "a year at stake"
    )
    base = sweep.baseline.controllable
    return text + (
        f", {say.percent(first.stake / base)} of the controllable cost." if base > 0 else "."
    )


def tornado_table(say: Wording, guesses: list[Guess]) -> cells.Rows:
    header = ["Input"] + [
        f"{side}: {figure}"
        for side in ("Lower", "Higher")
        for figure in ("wasted a year", "to regain target", "fill rate")
    ]
    rows = [
        [Cell(input_label(guess.path)), *_side(say, guess.lower), *_side(say, guess.higher)]
        for guess in guesses
    ]
    return header, rows


def _side(say: Wording, point: Point | None) -> list[Cell]:
    if point is None:
        return [cells.BLANK] * 3
    if not point.worked:
        return [cells.point_advice(say, point), cells.BLANK, cells.BLANK]
    return [
        cells.money(say, point.regret, point.regret_stderr),
        cells.money(say, point.repair) if point.kept.missed_targets else cells.BLANK,
        cells.fill_rate(say, point.kept),
    ]


def service_headline(say: Wording, sweep: Sweep) -> str:
    usual, high = point_at(sweep, USUAL), point_at(sweep, HIGH)
    if usual is None or high is None:
        failed = any(not point.worked for point in sweep.points)
        return "Some targets cannot be reached: the table says why." if failed else ""
    if high.best == usual.best:
        return (
            "A target of 98% costs nothing over 95%: the cheapest policy for 95% already reaches "
            f"{cells.fill_rate(say, usual.best).text}."
        )
    stock = high.best.stock_value - usual.best.stock_value
    return (
        f"A target of 98% costs {say.estimate(*high.best.over(usual.best))} a year more than 95%, "
        f"and ties up {say.money(abs(stock))} {'more' if stock >= 0 else 'less'} in stock."
    )


def service_table(say: Wording, sweep: Sweep, one_item: bool) -> cells.Rows:
    header = ["Target", "Fill rate", *["Levels"] * one_item, "Controllable cost a year"]
    header += ["Against 95%", "Stock value", "Note"]
    usual, rows = point_at(sweep, USUAL), []
    for point in sweep.points:
        row, best = [Cell(target_text(say, point), point.change.value)], point.best
        if not point.worked:
            rows.append(cells.padded(row, header, cells.point_advice(say, point)))
            continue
        row.append(cells.fill_rate(say, best))
        if point.only:
            row.append(cells.levels(say, point.only.optimum.best.policy))
        extra = usual and point is not usual and cells.difference(say, best.over(usual.best))
        row += [cells.money(say, best.controllable, best.stderr), extra or cells.BLANK]
        note = Cell(cells.left_as_they_were(say, point))
        rows.append([*row, cells.money(say, best.stock_value), note])
    if not any(row[-1].text for row in rows):
        return header[:-1], [row[:-1] for row in rows]
    return header, rows


def comparable_today(sweep: Sweep) -> Yearly | None:
    """Today's policies, if every item on the curve has one."""
    return sweep.today if 0 < sweep.today.items == sweep.baseline.items else None


def target_text(say: Wording, point: Point) -> str:
    return f"{say.number(100 * point.change.value)}%"


def years_headline(say: Wording, years: Years) -> str:
    if years.controllable is None:
        return sentence(cells.plain_error(years.failures[0].error)) if years.failures else ""
    spread = Spread.of(years.controllable)
    return (
        f"One year in twenty, the controllable cost is above {say.money(spread.bad)}. In a "
        f"typical year it is {say.money(spread.typical)}."
    )
