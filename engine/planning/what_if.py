"""A what-if has two answers: keep the baseline's policy, or optimise again."""

from __future__ import annotations

from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

from engine.evaluation.evaluate import compare
from engine.model.errors import InputError
from engine.model.policy import Policy
from engine.model.results import Failure, Optimum, Result, Saving
from engine.model.scenario import Key, Scenario
from engine.model.settings import SearchSettings
from engine.planning.pool import run_all
from engine.search.optimize import optimize, quickest

Step = TypeVar("Step")
Shown = TypeVar("Shown")
Outcome = TypeVar("Outcome")

# Optima that are already known and up to date, and need not be found again.
Known = Mapping[Key, Optimum]

# Above this many items, the dual policy is sought only under price breaks, where it can pay.
MANY_ITEMS = 50
# As between the dual and the classic policy, a smaller gain is not worth a change.
WORTHWHILE_SHARE = 0.005


@dataclass(frozen=True)
class WhatIf:
    """A scenario optimised again, beside the baseline's policy kept (None if there is none)."""

    scenario: Scenario
    optimum: Optimum
    kept: Result | None = None
    # What optimising again saves. It can be negative where the kept policy is not allowed.
    gain: Saving | None = None

    @property
    def broken_limits(self) -> list[str]:
        return broken_limits(self.scenario, self.kept.policy) if self.kept else []

    @property
    def misses_target(self) -> bool:
        return self.kept is not None and self.kept.meets_target is False

    @property
    def needs_change(self) -> bool:
        """Whether the kept policy is no longer allowed, or is dearer beyond the noise."""
        gain = self.gain
        if self.kept is None or gain is None:
            return False
        worthwhile = WORTHWHILE_SHARE * abs(self.kept.cost.controllable)
        dearer = gain.per_year > max(
            worthwhile * self.scenario.periods_per_year, 2 * gain.stderr_per_year
        )
        return self.misses_target or bool(self.broken_limits) or dearer


def broken_limits(scenario: Scenario, policy: Policy) -> list[str]:
    """The paths of the limits that the policy's levels lie outside."""
    limits = scenario.limits
    pairs = {
        "limits.capacity": (policy.critical_order_up_to or policy.order_up_to, limits.capacity),
        "limits.min_reorder_point": (limits.min_reorder_point, policy.reorder_point),
        "limits.min_critical_point": (limits.min_critical_point, policy.critical_point),
    }
    return [
        path
        for path, (lower, upper) in pairs.items()
        if lower is not None and upper is not None and lower > upper
    ]


@dataclass(frozen=True)
class Effort:
    """How each scenario is searched."""

    settings: SearchSettings
    # Use the exact search wherever it applies, whatever the settings name.
    quick: bool = True
    many_items: bool = False

    @staticmethod
    def of(settings: SearchSettings, items: int, quick: bool = True) -> Effort:
        return Effort(settings, quick, quick and items > MANY_ITEMS)

    def optimize(self, scenario: Scenario) -> Optimum:
        settings = quickest(scenario, self.settings) if self.quick else self.settings
        classic_only = self.many_items and not scenario.terms.has_price_breaks
        return optimize(scenario, settings, classic_only=classic_only)


class Question(NamedTuple):
    scenario: Scenario
    effort: Effort
    kept: Policy | None = None
    known: Optimum | None = None


def answer(question: Question) -> WhatIf:
    scenario, effort, kept, known = question
    optimum = known or effort.optimize(scenario)
    if kept is None:
        return WhatIf(scenario, optimum)
    both = compare(scenario, [kept, optimum.best.policy], seed=effort.settings.seed)
    # One policy is never shown with two different estimates of its cost.
    result = optimum.best if kept == optimum.best.policy else both.results[0]
    return WhatIf(scenario, optimum, result, both.saving(1, 0))


def answer_all(
    questions: Sequence[Question],
) -> Generator[tuple[int, WhatIf | Failure] | None, None, None]:
    """(index, answer) in order of completion, on every core, with None while waiting."""
    # A sales history is large, and nothing that is asked here depends on it.
    light = [
        question._replace(scenario=replace(question.scenario, history=None))
        if question.scenario.history
        else question
        for question in questions
    ]
    with closing(run_all(answer, light)) as steps:
        for step in steps:
            if step is None:
                yield None
            elif isinstance(step[1], InputError):
                yield step[0], Failure(questions[step[0]].scenario.key, str(step[1]))
            else:
                yield step[0], replace(step[1], scenario=questions[step[0]].scenario)


def baseline_optima(
    scenarios: Sequence[Scenario], effort: Effort, known: Known
) -> Generator[int, None, list[Optimum | Failure]]:
    """Each scenario's optimum. Yields how many are settled."""
    found: dict[Key, Optimum | Failure] = {s.key: known[s.key] for s in scenarios if s.key in known}
    missing = [Question(scenario, effort) for scenario in scenarios if scenario.key not in found]
    with closing(answer_all(missing)) as steps:
        for step in steps:
            if step is not None:
                index, outcome = step
                key = missing[index].scenario.key
                found[key] = outcome if isinstance(outcome, Failure) else outcome.optimum
            yield len(found)
    return [found[scenario.key] for scenario in scenarios]


def kept_policy(baseline: Optimum | Failure) -> Policy | None:
    return None if isinstance(baseline, Failure) else baseline.best.policy


def reporting(
    steps: Generator[Step, None, Outcome], restate: Callable[[Step], Shown]
) -> Generator[Shown, None, Outcome]:
    """Runs part of a longer piece of work, with its steps restated as that work's own."""
    with closing(steps):
        while True:
            try:
                step = next(steps)
            except StopIteration as end:
                return end.value
            yield restate(step)
