"""How bad a year can get: the spread of yearly cost, for one item or summed over many."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from engine.evaluation.outlook import Outlook, outlook
from engine.model.errors import InputError
from engine.model.policy import Policy
from engine.model.results import Failure, Optimum
from engine.model.scenario import Key, Scenario
from engine.model.settings import SearchSettings
from engine.model.table import Floats
from engine.planning.pool import run_all
from engine.planning.what_if import Effort, Known


class Spread(NamedTuple):
    """One year in twenty is below `good`, and one in twenty above `bad`."""

    good: float
    typical: float
    bad: float
    mean: float

    @staticmethod
    def of(years: Floats) -> Spread:
        return Spread(*np.percentile(years, [5, 50, 95]).tolist(), float(years.mean()))


class ItemYears(NamedTuple):
    key: Key
    policy: Policy
    total: Spread
    controllable: Spread


@dataclass(frozen=True, eq=False)
class Years:
    """The items finished so far, and their summed cost in each simulated year."""

    fraction: float = 0.0
    items: tuple[ItemYears, ...] = ()
    failures: tuple[Failure, ...] = ()
    total: Floats | None = None
    controllable: Floats | None = None
    # The band of stock, where there is one item.
    only: Outlook | None = None


class _Task(NamedTuple):
    scenario: Scenario
    effort: Effort
    known: Optimum | None
    today: bool
    seed: int


def _simulate(task: _Task) -> tuple[Policy, Outlook]:
    scenario = task.scenario
    if not task.today:
        policy = (task.known or task.effort.optimize(scenario)).best.policy
    elif scenario.current_policy:
        policy = scenario.current_policy
    else:
        raise InputError("there is no policy of today's to simulate. Enter it in the form")
    return policy, outlook(scenario, policy, seed=task.seed)


def years_steps(
    scenarios: Sequence[Scenario],
    settings: SearchSettings = SearchSettings(),  # noqa: B008 (a frozen record)
    known: Known | None = None,
    *,
    today: bool = False,
) -> Generator[Years, None, Years]:
    """Under the recommended policies, or today's. Each item's customers are drawn apart."""
    effort, known = Effort.of(settings, len(scenarios)), known or {}
    tasks = [
        _Task(
            replace(each, history=None), effort, known.get(each.key), today, settings.seed + index
        )
        for index, each in enumerate(scenarios)
    ]
    years = Years()
    with closing(run_all(_simulate, tasks)) as steps:
        for step in steps:
            if step is not None:
                years = _with_item(years, scenarios[step[0]].key, step[1], len(tasks))
            yield years
    return years


def _with_item(
    years: Years, key: Key, outcome: tuple[Policy, Outlook] | InputError, count: int
) -> Years:
    years = replace(years, fraction=years.fraction + 1 / count)
    if isinstance(outcome, InputError):
        return replace(years, failures=(*years.failures, Failure(key, str(outcome))))
    policy, seen = outcome
    item = ItemYears(key, policy, Spread.of(seen.yearly_costs), Spread.of(seen.yearly_controllable))
    return replace(
        years,
        items=(*years.items, item),
        total=_added(years.total, seen.yearly_costs),
        controllable=_added(years.controllable, seen.yearly_controllable),
        only=seen if count == 1 else None,
    )


def _added(so_far: Floats | None, more: Floats) -> Floats:
    """Year by year, over as many years as both have."""
    return more if so_far is None else so_far[: len(more)] + more[: len(so_far)]
