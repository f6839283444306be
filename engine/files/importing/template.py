"""An item table to fill in, with the user's items already listed."""

from __future__ import annotations

from collections.abc import Iterable

from engine.files.disk import FilePath
from engine.files.importing.sales import SoldItem
from engine.files.importing.settings import PATHS
from engine.files.sheets import write_sheet


def write_template(path: FilePath, items: Iterable[SoldItem], *, decimal: str = ".") -> None:
    """Defaults are left blank: written in, they would come back as the user's own figures."""
    header = ["item", "location", *PATHS]
    blanks = [None] * (len(header) - 3)
    rows = [[sold.item, sold.location, sold.description, *blanks] for sold in items]
    write_sheet(path, header, rows, decimal=decimal)
