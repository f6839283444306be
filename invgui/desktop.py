"""Hands a web address, a file or a folder to whichever program the desktop opens it with."""

from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices


def open_outside(target: Path | QUrl) -> bool:
    url = QUrl.fromLocalFile(str(target.resolve())) if isinstance(target, Path) else target
    with _system_libraries():
        return QDesktopServices.openUrl(url)


@contextlib.contextmanager
def _system_libraries() -> Iterator[None]:
    """The standalone program puts its own libraries first on Linux, which breaks other programs."""
    ours = os.environ.get("LD_LIBRARY_PATH") if getattr(sys, "frozen", False) else None
    if ours:
        os.environ["LD_LIBRARY_PATH"] = os.environ.get("LD_LIBRARY_PATH_ORIG", "")
    try:
        yield
    finally:
        if ours:
            os.environ["LD_LIBRARY_PATH"] = ours
