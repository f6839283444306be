"""An assumed value is a default that nobody has confirmed. Setting it confirms it."""

from __future__ import annotations

from collections.abc import Iterable

from engine.model.scenario import Scenario


def confirmed(scenario: Scenario, paths: Iterable[str]) -> tuple[str, ...]:
    """What is still assumed in the scenario once the user has set the values at these paths."""
    paths = list(paths)
    return tuple(mark for mark in scenario.assumed if not any(overlap(mark, p) for p in paths))


def overlap(first: str, second: str) -> bool:
    """Whether one dotted path is the other, or a part of it."""
    return f"{first}.".startswith(f"{second}.") or f"{second}.".startswith(f"{first}.")
