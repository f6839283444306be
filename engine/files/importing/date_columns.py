"""Finds where a sales export keeps its dates: in one column, in several, or in the headings."""

from __future__ import annotations

from engine.files.importing.columns import holds_dates
from engine.files.importing.draft import NUMERIC, Draft
from engine.files.tables.dates import is_date
from engine.files.tables.grid import as_text


def find_dates(draft: Draft) -> None:
    """Gives the role "sales" to a column whose heading is a period."""
    periods = _period_headings(draft, loosely=False)
    if not periods and not draft.having("date"):
        _find_date_column(draft)
        periods = _period_headings(draft, loosely=True)
    draft.roles |= dict.fromkeys(periods, "sales")


def _period_headings(draft: Draft, *, loosely: bool) -> list[int]:
    """`loosely` lets in what could as well be the codes of items, such as 202401, W1 or May."""
    if draft.dates():
        return []
    headings = draft.table.headings
    found = [
        column
        for column, heading in enumerate(headings)
        if column not in draft.roles and is_date(heading, bare_numbers=loosely)
    ]
    if not loosely:
        dated = any(holds_dates(draft.table, column) for column in draft.free("date"))
        named = draft.having("item") or draft.free("code", "item", "description")
        if len(found) < 2 or (dated and not named):
            return []
    spelt = [column for column in found if not headings[column].isdecimal()]
    # A bare year among months is their total.
    return spelt if len(spelt) > len(found) / 2 else found


def _find_date_column(draft: Draft) -> None:
    table = draft.table
    if not draft.dates():
        draft.take("date", [column for column in draft.free("date") if holds_dates(table, column)])
    if not draft.dates():
        others = draft.free("", "calendar", "day", "week", "month", "quarter", holding=("dates",))
        # Beside a column of years, "Jan" or "Week 12" is only a part of the date.
        whole = [c for c in others if sum(map(str.isdigit, as_text(table.sample(c)[0]))) > 2]
        draft.take("date", whole if draft.free("year") else others)
    if not draft.having("date"):
        _find_date_parts(draft)
    if not draft.dates():
        draft.take("date", draft.free("other date", holding=("dates",)))
        draft.take("date", [c for c in draft.free("") if c == 0 and holds_dates(table, c)])


def _find_date_parts(draft: Draft) -> None:
    """The year, and the shortest period that the columns make up."""
    draft.take("year", draft.free("year", holding=NUMERIC))
    if draft.having("week", "month", "quarter", "day"):
        return
    days = draft.free("day", holding=NUMERIC)
    if days and (draft.free("month") or not draft.free("week")):
        draft.take("day", days)
        draft.take("month", draft.free("month"))
        return
    for part in ("week", "month", "quarter"):
        if columns := draft.free(part):
            draft.take(part, columns)
            return
    draft.take("month", draft.free("", holding=("dates",)))
