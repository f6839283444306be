"""Figures as the cells of the catalogue's tables. A figure that is missing is a blank."""

from __future__ import annotations

from collections.abc import Sequence

from engine.model.scenario import Key
from invgui.catalogue.listing import BLANK
from invgui.forms.fields import label_at
from invgui.theme import words
from invgui.widgets.table import Cell


def whole(value: int | None) -> Cell:
    return BLANK if value is None else Cell(words().fixed(value), value)


def amount(value: float | None) -> Cell:
    return BLANK if value is None else Cell(words().number(round(value, 4), 3), value)


def money(value: float | None) -> Cell:
    return BLANK if value is None else Cell(words().money(round(value, 2)), value)


def percent(share: float | None) -> Cell:
    return BLANK if share is None else Cell(words().percent(share), share)


def item_name(key: Key) -> Cell:
    item, _, location = key
    return Cell(f"{item} at {location}" if location else item)


def assumed(paths: Sequence[str]) -> Cell:
    if not paths:
        return BLANK
    names = ", ".join(label_at(path).lower() for path in paths)
    tip = f"Nobody has confirmed these values: {names}. Set them with Edit in the catalogue."
    return Cell(f"{len(paths)} assumed", len(paths), tip, fill="caution")
