"""A minimal Debian in a folder, and programs run inside it as an ordinary user. Needs root."""

from __future__ import annotations

import contextlib
import os
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

from scripts.environment import give_up, say, succeeds

_NOBODY = 65534
# Spaces and accents, on a system with no locale, as a test of their own.
_HOME = "/home/Zoë Müller"


class BareRoot:
    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()
        self.home = self.folder / _HOME.lstrip("/")
        # debootstrap removes its own folder once it has finished.
        if not (self.folder / "etc/debian_version").exists() or (folder / "debootstrap").exists():
            self._bootstrap()
        (self.folder / "dev/shm").chmod(0o1777)
        shutil.rmtree(self.home, ignore_errors=True)
        self.home.mkdir()
        os.chown(self.home, _NOBODY, _NOBODY)

    def packages(self) -> list[str]:
        lines = (self.folder / "var/lib/dpkg/status").read_text(encoding="utf-8").splitlines()
        return [line.removeprefix("Package: ") for line in lines if line.startswith("Package: ")]

    @contextlib.contextmanager
    def start(self, *command: str, screen: bool = False) -> Iterator[subprocess.Popen[str]]:
        """Starts a program in the user's home. Its /proc is a private mount, and goes with it."""
        enter = ["unshare", "--mount-proc", f"--root={self.folder}", f"--wd={_HOME}"]
        user = [f"--setuid={_NOBODY}", f"--setgid={_NOBODY}"]
        variables = {"HOME": _HOME, "PATH": "/usr/bin:/bin"}
        if screen:
            variables["DISPLAY"] = os.environ["DISPLAY"]
        with subprocess.Popen(
            [*enter, *user, *command],
            env=variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            start_new_session=True,
        ) as process:
            try:
                yield process
            finally:
                process.kill()

    def _bootstrap(self) -> None:
        if self.folder.exists() and any(self.folder.iterdir()):
            give_up(f"{self.folder} is not empty, and is not a finished Debian root")
        wanted = ["--format", "$(CODENAME) $(REPO_URI)", "Label: Debian", "Component: main"]
        sources = subprocess.check_output(["apt-get", "indextargets", *wanted], text=True).split()
        if not sources:
            give_up("apt knows no Debian mirror. Run apt-get update")
        say(f"making a minimal Debian in {self.folder}")
        release, mirror = sources[:2]
        if not succeeds(["debootstrap", "--variant=minbase", release, self.folder, mirror]):
            give_up("debootstrap failed")


def processes_of(leader: subprocess.Popen[str]) -> dict[int, float]:
    """The living processes that a program started, itself too, each with its seconds of CPU."""
    found = {}
    for path in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            state, _, _, session, *rest = path.read_bytes().rpartition(b")")[2].split()
            if int(session) == leader.pid and state != b"Z":
                ticks = int(rest[7]) + int(rest[8])
                found[int(path.parent.name)] = ticks / os.sysconf("SC_CLK_TCK")
    return found
