"""The program's entry point: runs a command, or opens the window."""

from __future__ import annotations

import argparse
import importlib
import multiprocessing
import os
import sys
from collections.abc import Sequence

from engine import __version__
from engine.model.errors import InputError
from invgui.commands import COMMANDS
from invgui.commands.terminal import REFUSED, tell

INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    multiprocessing.freeze_support()
    # The matrices here are small, and the process pool already uses every core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    words = list(sys.argv[1:] if arguments is None else arguments)
    try:
        if words and words[0] in COMMANDS:
            return _run_command(words[0], words[1:])
        return _open_window(words)
    except InputError as error:
        tell(f"dynorder: {error}")
        return REFUSED
    except KeyboardInterrupt:
        return INTERRUPTED


def command_parser(name: str) -> argparse.ArgumentParser:
    module_name, summary = COMMANDS[name]
    module = importlib.import_module(f"invgui.commands.{module_name}")
    parser = argparse.ArgumentParser(
        prog=f"dynorder {name}",
        description=f"{summary[0].upper()}{summary[1:]}.",
        allow_abbrev=False,
    )
    module.add_arguments(parser)
    parser.set_defaults(run=module.run)
    return parser


def window_parser() -> argparse.ArgumentParser:
    listing = "\n".join(f"  {name:<10}{summary}" for name, (_, summary) in COMMANDS.items())
    parser = argparse.ArgumentParser(
        prog="dynorder",
        description="Tells you when to reorder and how much. With no command, opens the window.",
        epilog=f"commands (dynorder COMMAND --help tells more):\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("file", nargs="?", help="a project or a sales export to open")
    parser.add_argument("--self-test", action="store_true", help="check this copy, then exit")
    parser.add_argument("--screenshot", metavar="PNG", help="with --self-test: save the window")
    parser.add_argument("--version", action="version", version=f"Dynorder {__version__}")
    return parser


def _run_command(name: str, words: list[str]) -> int:
    arguments = command_parser(name).parse_args(words)
    return arguments.run(arguments)


def _open_window(words: list[str]) -> int:
    parser = window_parser()
    arguments = parser.parse_args(words)
    if arguments.screenshot and not arguments.self_test:
        parser.error("--screenshot goes with --self-test")
    from invgui.application import run_window

    return run_window(arguments.file, arguments.self_test, arguments.screenshot)
