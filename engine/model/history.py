"""An item's past sales, as kept in the project for the fit and the back-test."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from engine.model.record import Record


@dataclass(frozen=True, kw_only=True)
class SalesHistory(Record):
    """Units sold in consecutive periods from the ISO date `start`. None is an unknown period."""

    start: str
    period: Literal["day", "week", "month"]
    units: tuple[float | None, ...]
