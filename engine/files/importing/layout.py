"""Which column of a sales export holds what, from its heading and its cells."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from engine.files.importing.columns import Groups, counts_up
from engine.files.importing.date_columns import find_dates
from engine.files.importing.draft import DATE_PARTS, NUMERIC, Draft
from engine.files.importing.naming_columns import find_names
from engine.files.tables.choices import Answer, Choices
from engine.files.tables.names import listed
from engine.files.tables.table import Table
from engine.files.tables.vocabulary import total_of
from engine.model.errors import InputError

ROLES = {
    "item": "Item",
    "location": "Location",
    "description": "Description",
    "date": "Date",
    "quantity": "Quantity",
    "price": "Unit price",
    "sales": "Units sold (one period or item)",
    "year": "Year",
    "quarter": "Quarter",
    "month": "Month",
    "week": "Week",
    "day": "Day",
    "order": "Order number",
    "status": "Status",
    "type": "Sale or return",
    "cancelled": "Cancelled, if filled in",
    "ignore": "Not used",
}
REPEATABLE = ("item", "sales", "ignore")
_HELPERS = (*DATE_PARTS, "calendar", "date", "total", "money", "price", "order", "row number")

Shape = Literal["rows", "periods across", "items across"]


@dataclass(frozen=True)
class Layout:
    """Each column's role. With a `doubt` they are only a start, and the sales cannot be read."""

    roles: list[str]
    notes: list[str]
    doubt: InputError | None = None

    def columns(self, *roles: str) -> list[int]:
        return [column for column, role in enumerate(self.roles) if role in roles]

    def column(self, role: str) -> int | None:
        return next(iter(self.columns(role)), None)

    @property
    def shape(self) -> Shape:
        if "sales" not in self.roles:
            return "rows"
        return "items across" if self.columns("date", *DATE_PARTS) else "periods across"


def find_layout(table: Table, choices: Choices) -> Layout:
    chosen = table.chosen_roles(choices.columns, ROLES)
    for role in set(chosen.values()).difference(REPEATABLE):
        if list(chosen.values()).count(role) > 1:
            raise InputError(f"only one column can hold the {role}")
    draft, doubt = Draft(table, chosen), None
    try:
        _find_roles(draft)
    except InputError as error:
        doubt = error
    roles = [draft.roles.get(column, "ignore") for column in range(len(table.headings))]
    return Layout(roles, draft.notes, doubt)


def _find_roles(draft: Draft) -> None:
    draft.take("location", draft.free("location"))
    find_dates(draft)
    if not draft.dates() and not draft.having("sales"):
        raise InputError(
            "has no dates that can be read, in a column or in the headings. A sales export needs "
            "a date and an item for each sale, or a column for each period or item"
        )
    if draft.dates() and _is_items_across(draft):
        _find_item_columns(draft)
        return
    draft.take("price", draft.free("price"))
    if not draft.dates():
        find_names(draft)
        return
    for role in ("quantity", "order", "status", "cancelled"):
        draft.take(role, draft.free(role))
    draft.take("type", draft.free("kind"))
    find_names(draft)
    if not draft.having("quantity"):
        _find_quantity(draft)


def _is_items_across(draft: Draft) -> bool:
    if draft.having("item", "quantity", "sales"):
        return bool(draft.having("sales"))
    numeric = draft.free("", holding=NUMERIC)
    if draft.free("code", "item") or draft.free("quantity") or not numeric:
        return False
    if draft.free("maybe quantity") and len(numeric) < 2:
        return False
    groups = Groups(draft.table, draft.dates())
    moments = groups.count(*draft.dates(), *draft.having("location"), *draft.free("calendar"))
    words = draft.free("", "description", "maybe code", "maybe name", holding=("text",))
    return moments >= 0.8 * groups.rows and (
        len(numeric) > 2 or not any(groups.count(column) > 1 for column in words)
    )


def _find_item_columns(draft: Draft) -> None:
    table, helpers = draft.table, []
    for column in draft.free(holding=(*NUMERIC, "empty")):
        heading = table.headings[column]
        if table.meanings[column] in (*_HELPERS, "remark") or total_of(heading) == "":
            helpers.append(heading)
        elif heading:
            draft.roles[column] = "sales"
    if not draft.having("sales"):
        raise InputError("has no headings to name its items. Add a row of them at the top")
    helpers += [table.headings[column] for column in draft.free(holding=("text", "dates"))]
    if any(helpers):
        draft.notes.append(f"These columns are not items: {listed([*filter(None, helpers)], 20)}.")


def _find_quantity(draft: Draft) -> None:
    table = draft.table
    if draft.free("quantity", holding=("empty",)):
        raise InputError("has a column for the quantity, but it is empty")
    likely = draft.free("maybe quantity", holding=NUMERIC)
    unknown = [column for column in draft.free("", holding=NUMERIC) if not counts_up(table, column)]
    if not (candidates := likely or unknown):
        return
    # An "Amount" with cents, on rows that are single sales, may well be money.
    sure = len(candidates) == 1 and (
        table.header < 0
        or draft.is_panel(draft.having("item"))
        or (bool(likely) and draft.content(likely[0]) == "whole")
    )
    ignored = {table.label(column): "ignore" for column in likely + unknown}
    by_unit = [] if sure else [Answer("None: each row is one unit sold", "columns", ignored)]
    draft.take_or_ask("quantity", candidates, "Which column holds the quantity sold?", *by_unit)
