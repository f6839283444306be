"""The back-test on real sales histories: was a promised 95% reached, and on how much stock?

Each history goes through the `import` command, as a user's would. Review period and lead time are
one month for monthly histories and one week for daily ones, with backlog and no setup cost.
DYNORDER_HISTORIES names the folder of histories.
"""

from __future__ import annotations

import contextlib
import io
import json
import os
import sys
import tempfile
from pathlib import Path

from engine.files.project import load_project
from engine.planning.backtest import ItemBacktest, backtest_all
from engine.planning.backtest_totals import BacktestTotals, backtest_totals
from invgui import entry
from invgui.commands.terminal import print_table

HISTORIES = {
    "car-parts": "month",
    "fuel": "month",
    "pharmacy": "week",
    "bakery": "week",
    "online-retail": "week",
}
LEAST_FILL_RATE, LEAST_STOCK_SAVED = 0.935, 0.20


def replayed(history: Path, time_unit: str, folder: Path) -> BacktestTotals:
    like, project = folder / "like.json", folder / f"{history.stem}.json"
    terms = {
        "item": "any",
        "time_unit": time_unit,
        "review_period": 1,
        "demand": {"mean": 0, "sd": 0},
        "lead_time": {"min": 1, "max": 1},
        "costs": {"holding": 1},
        "fill_rate_target": 0.95,
    }
    like.write_text(json.dumps({"format": 1, "scenarios": [terms]}))
    with (
        contextlib.redirect_stdout(io.StringIO()),
        contextlib.redirect_stderr(io.StringIO()) as said,
    ):
        status = entry.main(["import", str(history), "--like", str(like), "-o", str(project)])
    if status:
        sys.exit(said.getvalue())
    opened = load_project(project)
    outcomes = dict(filter(None, backtest_all(opened.scenarios, opened.settings)))
    totals = backtest_totals([each for each in outcomes.values() if isinstance(each, ItemBacktest)])
    if totals is None:
        sys.exit(f"No item of {history} could be replayed.")
    return totals


def main() -> None:
    histories = os.environ.get("DYNORDER_HISTORIES") or sys.exit("Set DYNORDER_HISTORIES first.")
    with tempfile.TemporaryDirectory() as folder:
        found = {
            name: replayed(Path(histories, f"{name}.csv"), time_unit, Path(folder))
            for name, time_unit in HISTORIES.items()
        }
    header = ["History", "Items", "From", "To", "Promised", "Reached", "Our stock"]
    header += ["Formula needs", "Saved", "Formula at z=1.64", "its stock"]
    print_table([header, *(_row(name, totals) for name, totals in found.items())])
    parts = found["car-parts"]
    for what, figure, least in (
        ("fill rate reached", parts.ours.fill_rate or 0, LEAST_FILL_RATE),
        ("stock saved", parts.stock_saved or 0, LEAST_STOCK_SAVED),
    ):
        verdict = "met" if figure >= least else "MISSED"
        print(f"Car parts, {what}: {figure:.1%}; target at least {least:.1%}: {verdict}")


def _row(name: str, totals: BacktestTotals) -> list[str]:
    matched = totals.matched_formula
    return [
        *(name, f"{totals.ours.items:,}", str(totals.first_day), str(totals.last_day)),
        *(f"{line.fill_rate:.1%}" for line in (totals.promised, totals.ours)),
        f"{totals.ours.period_end_stock:,.0f}",
        *((f"{matched.period_end_stock:,.0f}", f"{totals.stock_saved:.1%}") if matched else "--"),
        *(f"{totals.formula.fill_rate:.1%}", f"{totals.formula.period_end_stock:,.0f}"),
    ]


if __name__ == "__main__":
    main()
