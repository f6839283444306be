"""Proves the Linux archive on a system with no Python and no Qt. Run as root, on Debian.

.venv/bin/python -m scripts.prove_download [FOLDER]
"""

from __future__ import annotations

import argparse
import datetime
import json
import re
import shutil
import subprocess
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import numpy as np

from engine.files.sheets import write_sheet
from scripts import system
from scripts.bare_root import BareRoot, processes_of
from scripts.standalone import ARCHIVE, CONSOLE, RELEASE, WINDOWED

ITEMS = 60
OPENINGS = 20
# What the window is doing when it is closed, and the key that starts that.
ACTIVITIES = {"idle": None, "searching": "F5", "running the catalogue": "shift+F5"}
# Fewer would be the program and multiprocessing's tracker, with no worker.
WITH_WORKERS = 3


def require(holds: object, claim: str) -> None:
    if not holds:
        raise SystemExit(f"FAILED: {claim}")


def wait_until(holds: Callable[[], object], claim: str) -> None:
    deadline = time.monotonic() + 60
    while not holds():
        require(time.monotonic() < deadline, claim)
        time.sleep(0.05)


def command(root: BareRoot, *words: str, screen: bool = False, pooled: bool = False) -> str:
    with root.start(f"./{RELEASE}/{CONSOLE.name}", *words, screen=screen) as process:
        if pooled:
            wait_until(lambda: len(processes_of(process)) >= WITH_WORKERS, "workers start")
        printed, said = process.communicate(timeout=600)
    require(process.returncode == 0, f"{' '.join(words)} gave {process.returncode}: {said}")
    print(f"ok  {' '.join(words)}{', on a screen' if screen else ''}", flush=True)
    return printed


def write_sales(path: Path) -> Counter[str]:
    """A year of generated sales, and each item's total."""
    random = np.random.default_rng(0)
    rows = [
        (str(datetime.date(2025, 1, 1) + datetime.timedelta(int(day))), f"Thé {item}", int(units))
        for item in range(ITEMS)
        for day, units in zip(random.integers(0, 365, 80), random.integers(1, 9, 80), strict=True)
    ]
    write_sheet(path, ["Date", "Item", "Quantity"], sorted(rows))
    totals: Counter[str] = Counter()
    for _, item, units in rows:
        totals[item] += units
    return totals


def prove_commands(root: BareRoot) -> None:
    command(root, "--self-test")
    command(root, "--self-test", "--screenshot", "self-test.png", screen=True)

    totals = write_sales(root.home / "sales.xlsx")
    read = json.loads(command(root, "import", "sales.xlsx", "-o", "shop.json", "--json"))
    require({entry["item"]: entry["units"] for entry in read} == totals, "the totals are right")

    found = json.loads(command(root, "optimize", "shop.json", "--json", pooled=True))
    reached = [entry["item"] for entry in found if entry["classic"]["meets_target"]]
    require(sorted(reached) == sorted(totals), "every item has a policy that meets its target")

    command(root, "report", "shop.json", "-o", "report.pdf")
    text = subprocess.check_output(["pdftotext", root.home / "report.pdf", "-"], encoding="utf-8")
    require("Thé" in text, "the report names the items")


def xdotool(*words: str) -> str:
    return subprocess.run(["xdotool", *words], capture_output=True, text=True).stdout.strip()


def open_and_close(root: BareRoot, activity: str) -> float:
    """Gives the seconds from Quit to the end of the program."""
    with root.start(f"./{RELEASE}/{WINDOWED.name}", "slow.json", screen=True) as process:
        find = ("search", "--onlyvisible", "--name", "slow.*Dynorder")
        wait_until(lambda: xdotool(*find), "the window opens")
        xdotool("windowfocus", "--sync", xdotool(*find))
        wait_until(lambda: cpu_share(process) < 0.05, "the window comes to rest")
        if key := ACTIVITIES[activity]:
            xdotool("key", key)
            wait_until(lambda: cpu_share(process) > 0.2, f"the window is {activity}")
        if activity == "running the catalogue":
            wait_until(lambda: len(processes_of(process)) >= WITH_WORKERS, "workers start")
        started = time.monotonic()
        xdotool("key", "ctrl+q")
        wait_until(lambda: process.poll() is not None, f"the window closes while {activity}")
        seconds = time.monotonic() - started
        wait_until(lambda: not processes_of(process), "no process is left behind")
        said = "".join(process.communicate())
    require((process.returncode, said) == (0, ""), f"a clean end: {process.returncode} {said}")
    return seconds


def cpu_share(process: subprocess.Popen[str]) -> float:
    before = sum(processes_of(process).values())
    time.sleep(0.5)
    return (sum(processes_of(process).values()) - before) / 0.5


def prove_closing(root: BareRoot) -> None:
    project = json.loads((root.home / "shop.json").read_text(encoding="utf-8"))
    # A search that cannot end by itself before the window is closed.
    project["search"] = {"search": "paper", "generations": 10_000_000}
    (root.home / "slow.json").write_text(json.dumps(project), encoding="utf-8")
    for opening in range(OPENINGS):
        activity = list(ACTIVITIES)[opening % len(ACTIVITIES)]
        seconds = open_and_close(root, activity)
        print(f"ok  window {opening + 1} closed in {seconds:.1f} s while {activity}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description="Proves the archive on a minimal Debian.")
    default = Path(tempfile.gettempdir()) / "dynorder-root"
    parser.add_argument("folder", nargs="?", type=Path, default=default, help="where that is kept")
    folder = parser.parse_args().folder
    require(ARCHIVE.is_file(), f"{ARCHIVE} exists. Run python3 scripts/package.py")
    tools = {"debootstrap": "debootstrap", "xdotool": "xdotool", "pdftotext": "poppler-utils"}
    system.provide(system.VIRTUAL_DISPLAY | tools)

    root = BareRoot(folder)
    helping = [name for name in root.packages() if re.search("python|qt|font|libx(11|cb)", name)]
    require(not helping, f"the system is bare, but it has {helping}")
    shutil.unpack_archive(ARCHIVE, root.home)
    with system.virtual_display():
        prove_commands(root)
        prove_closing(root)
    logged = [path for path in root.home.rglob("dynorder.log") if path.stat().st_size]
    require(not logged, f"no error was logged, but see {logged}")
    print(f"{ARCHIVE.name} works on a Debian of {len(root.packages())} packages")


if __name__ == "__main__":
    main()
