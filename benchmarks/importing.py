"""A million rows of sales through `dynorder import`: `python -m benchmarks.importing`.

The target is 10 s and 1 GB, from the start of the process to the saved project. The peer is the
least that any importer must do: Python's csv module, or python-calamine, reading every row.
"""

from __future__ import annotations

import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import datetime, timedelta
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np
import xlsxwriter

ROWS, ITEMS, DAYS = 1_000_000, 5_000, 730
TARGET_SECONDS, TARGET_MEGABYTES = 10, 1_000
HEADER = ["InvoiceNo", "StockCode", "Description", "Quantity", "InvoiceDate", "UnitPrice"]
MAIN = Path(__file__).resolve().parent.parent / "main.py"
_PEERS = {
    ".csv": "import csv, sys; sum(1 for _ in csv.reader(open(sys.argv[1], newline='')))",
    ".xlsx": "import sys, python_calamine as c; "
    "sum(1 for _ in c.load_workbook(sys.argv[1]).get_sheet_by_index(0).iter_rows())",
}


def invoice_lines(lines_an_invoice: int) -> Iterator[list[Any]]:
    """A few items sell most, and one line in fifty is a return."""
    random = np.random.default_rng(1)
    items = (ITEMS * random.random(ROWS) ** 2).astype(int)
    units = random.geometric(0.2, ROWS) * np.where(random.random(ROWS) < 0.02, -1, 1)
    for row, (item, quantity) in enumerate(zip(items.tolist(), units.tolist(), strict=True)):
        invoice = row // lines_an_invoice
        seconds = invoice * lines_an_invoice * DAYS * 86_400 // ROWS
        moment = datetime(2023, 1, 1) + timedelta(seconds=seconds)
        price = round(0.5 + item % 997 / 10, 2)
        yield [500_000 + invoice, f"A{item:05}", f"Generated item {item}", quantity, moment, price]


def write_sales(path: Path, lines_an_invoice: int) -> int:
    """Gives the net units written."""
    rows = list(invoice_lines(lines_an_invoice))
    if path.suffix == ".csv":
        with path.open("w", newline="") as file:
            csv.writer(file).writerows([HEADER, *rows])
    else:
        options = {"constant_memory": True, "default_date_format": "yyyy-mm-dd hh:mm"}
        with xlsxwriter.Workbook(path, options) as book:
            sheet = book.add_worksheet()
            for number, row in enumerate([HEADER, *rows]):
                sheet.write_row(number, 0, row)
    return sum(row[3] for row in rows)


def measure(*arguments: object) -> tuple[float, float, bytes]:
    """Seconds, the peak megabytes of its largest process, and the output of a Python process."""
    with tempfile.TemporaryFile() as output:
        began = time.perf_counter()
        command = [sys.executable, *map(str, arguments)]
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - began, status
        if status:
            raise SystemExit(f"failed: {' '.join(command)}")
        output.seek(0)
        return seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3), output.read()


def main() -> int:
    print(
        f"{ROWS:,} rows, {ITEMS:,} items, {DAYS} days. "
        f"Target: {TARGET_SECONDS} s and {TARGET_MEGABYTES:,} MB."
    )
    missed = 0
    for title, suffix, lines_an_invoice in (
        ("CSV, 10 lines an invoice", ".csv", 10),
        ("CSV, its own invoice and time on every row", ".csv", 1),
        ("xlsx, 10 lines an invoice", ".xlsx", 10),
    ):
        with tempfile.TemporaryDirectory() as folder:
            sales, project = Path(folder, f"sales{suffix}"), Path(folder, "project.json")
            # Written elsewhere, since a child's peak memory starts from its parent's.
            with get_context("spawn").Pool(1) as pool:
                units = pool.apply(write_sales, (sales, lines_an_invoice))
            seconds, megabytes, printed = measure(MAIN, "import", sales, "-o", project, "--json")
            if sum(entry["units"] for entry in json.loads(printed)) != units:
                raise SystemExit(f"{title}: the units read are not the units written")
            peer = measure("-c", _PEERS[suffix], sales)[0]
        print(
            f"{title}: {seconds:.1f} s and {megabytes:,.0f} MB, "
            f"{seconds / peer:.1f} times the {peer:.1f} s of only reading the rows"
        )
        missed += seconds > TARGET_SECONDS or megabytes > TARGET_MEGABYTES
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
