"""The download's size, and the time from starting it to a painted window. Linux only.

It measures the archive that `python3 scripts/package.py` made last. The window is seen from
outside, in the memory of a virtual screen, so the time includes all that a user waits for.
"""

from __future__ import annotations

import os
import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

from scripts.standalone import ARCHIVE, CONSOLE, RELEASE, WINDOWED
from scripts.system import virtual_display

STARTS = 10
# A bare screen and a window not yet painted have a colour or two; smoothed text has hundreds.
PAINTED_COLOURS = 50


def colours_on(screen: np.ndarray) -> int:
    # The file's first kilobytes are a header and a palette.
    return len(np.unique(screen[2000::97]))


def seconds_to_window(program: Path, screen: np.ndarray, home: Path) -> float:
    while colours_on(screen) >= PAINTED_COLOURS:
        time.sleep(0.01)
    started = time.perf_counter()
    with subprocess.Popen([program], env=os.environ | {"DYNORDER_HOME": str(home)}) as process:
        try:
            while colours_on(screen) < PAINTED_COLOURS:
                if process.poll() is not None or time.perf_counter() > started + 60:
                    raise SystemExit("The window did not appear")
                time.sleep(0.01)
            return time.perf_counter() - started
        finally:
            process.kill()


def cpu_of_ended_programs() -> float:
    return os.times().children_user + os.times().children_system


def seconds_to_answer(program: Path) -> float:
    started = time.perf_counter()
    subprocess.run([program, "evaluate", "--help"], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - started


def main() -> None:
    if not ARCHIVE.is_file():
        raise SystemExit(f"There is no {ARCHIVE.name} yet. Run: python3 scripts/package.py")
    with tempfile.TemporaryDirectory() as name, virtual_display("-fbdir", name):
        scratch, folder = Path(name), Path(name) / RELEASE
        shutil.unpack_archive(ARCHIVE, scratch)
        size = sum(path.lstat().st_size for path in folder.rglob("*"))
        screen = np.memmap(scratch / "Xvfb_screen0", dtype=np.uint32, mode="r")
        cpu_before = cpu_of_ended_programs()
        windows = [
            seconds_to_window(folder / WINDOWED.name, screen, scratch / f"user {start}")
            for start in range(STARTS)
        ]
        cpu = (cpu_of_ended_programs() - cpu_before) / STARTS
        commands = [seconds_to_answer(folder / CONSOLE.name) for _ in range(STARTS)]
    print(f"Packed    {ARCHIVE.stat().st_size / 1e6:6.1f} MB   target: at most 100 MB")
    print(f"Unpacked  {size / 1e6:6.1f} MB")
    print(
        f"Window    {statistics.median(windows):6.2f} s    target: at most 1.5 s (median of "
        f"{STARTS}, files in the disk cache; first {windows[0]:.2f}, slowest {max(windows):.2f})"
    )
    print(f"Its CPU   {cpu:6.2f} s    mean; far under the line above only on a busy machine")
    print(f"A command {statistics.median(commands):6.2f} s    to start and load the engine")


if __name__ == "__main__":
    main()
