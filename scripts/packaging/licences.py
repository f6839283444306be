"""Gathers the licence of everything that a build bundles, from the list of what it bundled."""

from __future__ import annotations

import json
import platform
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path

from scripts.environment import ROOT

_TEXTS = Path(__file__).with_name("texts")
# Qt's wheels carry no licence text.
_COVERED_BY_QT_TXT = ("pyside6_essentials", "shiboken6")


def gather(bundled: Iterable[str], folder: Path) -> None:
    """Fills the folder, given the source of each bundled file. A missing licence is an error."""
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(_TEXTS, folder)
    sources = {Path(source) for source in bundled if Path(source).is_absolute()}
    texts = {
        "Dynorder": _read(ROOT / "LICENSE"),
        "DejaVu Sans": _read(ROOT / "resources" / "fonts" / "LICENSE.txt"),
        f"Python {platform.python_version()}": _python_licence(),
    }
    for package in _packages(sources):
        texts[f"{package.name} {package.version}"] = _package_licence(package)
    texts |= dict(_system_licences(sources))
    for name, text in texts.items():
        (folder / f"{name.replace(' ', '-')}.txt").write_text(text, encoding="utf-8")
    index = "\n".join(["This copy includes, each under the licence in its file:", "", *texts, ""])
    (folder / "INDEX.txt").write_text(index, encoding="utf-8")


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")


def _python_licence() -> str:
    places = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    for path in (place / "LICENSE.txt" for place in places):
        if path.is_file():
            return _read(path)
    raise SystemExit("This Python has no LICENSE.txt to ship")


def _packages(sources: set[Path]) -> list[metadata.Distribution]:
    names = {str(source) for source in sources}
    used = {
        package.name: package
        for package in metadata.distributions()
        if any(str(package.locate_file(file)) in names for file in package.files or ())
    }
    return [used[name] for name in sorted(used, key=str.lower)]


def _package_licence(package: metadata.Distribution) -> str:
    if package.name.lower().replace("-", "_") in _COVERED_BY_QT_TXT:
        return "See Qt.txt.\n"
    records = [file for file in package.files or () if file.parts[0].endswith(".dist-info")]
    texts = [
        f"==== {file}\n\n{_read(Path(file.locate()))}"
        for file in records
        if "licenses" in file.parts or file.name.upper().startswith(("LICEN", "COPYING"))
    ]
    if not texts:
        raise SystemExit(f"{package.name} is bundled, but has no licence file to ship")
    bills = (file for file in records if file.name.endswith(".cyclonedx.json"))
    return "\n".join([*texts, *(_compiled_in(Path(bill.locate())) for bill in bills)])


def _compiled_in(bill_of_materials: Path) -> str:
    """The parts inside a compiled package, such as the Rust crates of the spreadsheet reader."""
    lines = ["==== Compiled into it", ""]
    for part in json.loads(_read(bill_of_materials))["components"]:
        terms = ", ".join(entry.get("expression", "") for entry in part.get("licenses", ()))
        lines.append(f"{part['name']} {part['version']} ({terms}) {part.get('author', '')}")
    return "\n".join(lines)


def _system_licences(sources: set[Path]) -> Iterator[tuple[str, str]]:
    """The copyright files of the Linux libraries that were taken from this machine."""
    libraries = {
        source
        for source in sources
        if ".so" in source.suffixes
        and not any(
            source.is_relative_to(home) for home in (sys.prefix, sysconfig.get_path("stdlib"))
        )
        and not source.name.startswith("libpython")
    }
    if sys.platform != "linux" or not libraries:
        return
    if not shutil.which("dpkg-query"):
        print("Not Debian or Ubuntu: the system libraries' licences are left out", file=sys.stderr)
        return
    # By name, since the package may know /usr/lib as /lib.
    patterns = [f"/*/{library.resolve().name}" for library in libraries]
    owners = subprocess.check_output(["dpkg-query", "--search", *patterns], text=True)
    for package in sorted({line.partition(":")[0] for line in owners.splitlines()}):
        yield package, _read(Path("/usr/share/doc") / package / "copyright")
