"""Checks the tables that a command is to write, before its long work begins."""

from __future__ import annotations

from pathlib import Path

from engine.files.sheets import check_sheet_name
from engine.model.errors import InputError
from invgui.commands.terminal import check_output


def check_sheets(project: str | None, *outputs: str | None) -> None:
    """Refuses a name that no table can be written under, or that would overwrite another file."""
    taken = set()
    for output in outputs:
        if output is None:
            continue
        check_output(output, *filter(None, [project]))
        check_sheet_name(output)
        if (place := Path(output).resolve()) in taken:
            raise InputError("is named for two tables. Give each its own file", place=output)
        taken.add(place)
