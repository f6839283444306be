"""A family is the scenarios of one item at one place: a baseline and its what-ifs.

The baseline is the one called "Baseline", or else the first.
"""

from __future__ import annotations

from collections.abc import Iterable

from engine.model.scenario import Key, Scenario

BASELINE = Scenario.name
Family = tuple[str, str]


def family_of(key: Key) -> Family:
    item, _, location = key
    return item, location


def families(scenarios: Iterable[Scenario]) -> list[list[Scenario]]:
    """The scenarios of each family, its baseline first."""
    grouped: dict[Family, list[Scenario]] = {}
    for scenario in scenarios:
        grouped.setdefault(family_of(scenario.key), []).append(scenario)
    return [sorted(family, key=_is_what_if) for family in grouped.values()]


def baselines(scenarios: Iterable[Scenario]) -> list[Scenario]:
    """One scenario for each family."""
    return [family[0] for family in families(scenarios)]


def baseline_of(family: Iterable[Scenario]) -> Scenario:
    return min(family, key=_is_what_if)


def _is_what_if(scenario: Scenario) -> bool:
    return scenario.name != BASELINE
