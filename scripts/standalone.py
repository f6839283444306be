"""Builds the standalone program from build.spec, and knows where its parts are."""

from __future__ import annotations

import sys
from pathlib import Path

from scripts.environment import PYTHON, ROOT

DIST = ROOT / "dist"
FOLDER = DIST / ("Dynorder.app" if sys.platform == "darwin" else "dynorder")
_PROGRAMS = FOLDER / "Contents" / "MacOS" if sys.platform == "darwin" else FOLDER
_SUFFIX = ".exe" if sys.platform == "win32" else ""
WINDOWED = _PROGRAMS / f"dynorder{_SUFFIX}"
CONSOLE = _PROGRAMS / f"dynorder-cli{_SUFFIX}"

BUILD: list[str | Path] = [
    PYTHON,
    *("-m", "PyInstaller", "--noconfirm", "--log-level", "WARN"),
    *("--distpath", DIST, "--workpath", ROOT / "build", ROOT / "build.spec"),
]
