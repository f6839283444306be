"""A back-test's totals in words, for the window, the command and the report. No Qt."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from engine.planning.backtest import LeftOut, Tested
from engine.planning.backtest_totals import BacktestTotals
from invgui.wording import Wording

TOTALS_HEADER = (
    *("Ordering by", "Items", "Fill rate", "Average stock", "Stock at period end"),
    "Controllable cost a year",
)


def headline(words: Wording, totals: BacktestTotals) -> str:
    promised, reached = totals.promised.fill_rate, totals.ours.fill_rate
    if reached is None:
        return "Nothing was sold in the replay, so there is no fill rate to check."
    if promised is None:
        return "Nothing was sold before the replay, so nothing was stocked for it."
    return f"Promised a fill rate of {words.percent(promised)}; reached {words.percent(reached)}."


def verdicts(words: Wording, totals: BacktestTotals) -> list[str]:
    """What was replayed, and how the formula compares."""
    lines = [
        f"Fitted on earlier sales only, then replayed {words.count(totals.units, 'unit')} of "
        f"{words.count(totals.ours.items, 'item')}, sold from {totals.first_day} to "
        f"{totals.last_day}."
    ]
    if (saved := totals.stock_saved) is not None and totals.matched_formula:
        cost, ours = totals.matched_formula.cost_per_year, totals.ours.cost_per_year
        lines.append(
            f"These policies held {words.percent(abs(saved))} {'less' if saved >= 0 else 'more'} "
            "stock than the safety-stock formula needs for the same fill rate, and cost "
            f"{words.money(abs(cost - ours))} a year {'less' if ours <= cost else 'more'}."
        )
    if totals.splits_periods:
        lines.append(
            "Some reviews or deliveries fall inside a period of the history, so its sales were "
            "given dates at random."
        )
    return lines


def left_out(words: Wording, outcomes: Iterable[Tested]) -> list[str]:
    reasons = Counter(each.reason for each in outcomes if isinstance(each, LeftOut))
    return [f"{words.count(count, 'item')} left out: {why}" for why, count in reasons.items()]


def totals_rows(words: Wording, totals: BacktestTotals) -> list[list[str]]:
    """The rows under TOTALS_HEADER."""
    return [
        [
            line.label,
            words.fixed(line.items),
            "" if line.fill_rate is None else words.percent(line.fill_rate),
            words.number(line.mean_stock, 3),
            "" if line.period_end_stock is None else words.number(line.period_end_stock, 3),
            words.money(line.cost_per_year),
        ]
        for line in totals.lines
    ]
