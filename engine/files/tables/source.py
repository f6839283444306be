"""A file or a paste, as sheets of cells. What a file is shows in its bytes, not in its name."""

from __future__ import annotations

import re
from collections.abc import Callable, Generator
from dataclasses import dataclass

from engine.files.disk import FilePath, read_bytes
from engine.files.tables import limits
from engine.files.tables.choices import Answer, Question
from engine.files.tables.delimited import read_delimited
from engine.files.tables.encodings import decode
from engine.files.tables.grid import Grid
from engine.files.tables.workbook import is_workbook, read_workbook
from engine.model.errors import InputError

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


@dataclass(frozen=True)
class Source:
    name: str
    sheets: list[Grid]
    notes: list[str]

    def notes_on(self, grid: Grid) -> list[str]:
        among = f'Of its {len(self.sheets)} sheets, "{grid.sheet}" was read.'
        return self.notes + [among] * (len(self.sheets) > 1)

    def sheet(self, chosen: str | None, suits: Callable[[Grid], bool], holding: str) -> Grid:
        """The chosen sheet, or else the only one that suits."""
        if chosen is not None and self.sheets[0].sheet:
            for grid in self.sheets:
                if grid.sheet.strip().casefold() == chosen.strip().casefold():
                    return grid
            names = ", ".join(f'"{grid.sheet}"' for grid in self.sheets)
            raise InputError(f'has no sheet called "{chosen}", only {names}')
        if len(self.sheets) == 1:
            return self.sheets[0]
        suited = [grid for grid in self.sheets if suits(grid)] or self.sheets
        if len(suited) > 1:
            answers = [Answer(grid.sheet, "sheet", grid.sheet) for grid in suited]
            raise Question(f"Which sheet holds {holding}?", answers)
        return suited[0]


def open_file(path: FilePath, encoding: str | None = None) -> Generator[int, None, Source]:
    """Yields the number of rows read so far."""
    content = read_bytes(path, limits.MAX_BYTES)
    notes: list[str] = []
    try:
        if is_workbook(content):
            return _source(str(path), (yield from read_workbook(content)), notes)
        _refuse_other_formats(content[:2000])
        text = decode(content, encoding, notes)
        del content
        return _source(str(path), [(yield from read_delimited(text))], notes)
    except InputError as error:
        raise error.at(str(path)) from None


def open_text(text: str, name: str = "Pasted cells") -> Generator[int, None, Source]:
    try:
        limits.check_limit(len(text), limits.MAX_BYTES, "characters")
        return _source(name, [(yield from read_delimited(text))], [])
    except InputError as error:
        raise error.at(name) from None


def _source(name: str, sheets: list[Grid], notes: list[str]) -> Source:
    sheets = [grid for grid in sheets if grid.codes.any()]
    if not sheets:
        raise InputError("is empty")
    return Source(name, sheets, notes)


def _refuse_other_formats(head: bytes) -> None:
    start = head.removeprefix(b"\xef\xbb\xbf").lstrip().lower()
    if start.startswith((b"<?xml", b"<html", b"<!doctype", b"<table", b"mime-version")):
        raise InputError(
            "is a web page or XML, whatever its name says. Open it in your spreadsheet and save "
            "it as xlsx or CSV"
        )
    if re.match(rb'\[?\s*\{\s*"', start):
        raise InputError("is JSON, such as a project, and not a table. Give a CSV or xlsx file")
    if start.startswith(b"%pdf") or len(re.findall(rb"[\x01-\x08]", head)) > 15 > head.count(b"\n"):
        raise InputError("is not a table. Give a CSV, TSV, xlsx or xls file")
