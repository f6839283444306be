"""Adds up what happened within the measured window, for each policy and replication."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from engine.evaluation.draws import Draws
from engine.evaluation.paths import Paths, run
from engine.model.ordering import Levels, stack
from engine.model.table import Floats

# Policies are run in groups of about this many stretches, which keeps the arrays in the cache.
_GROUP_CELLS = 400_000


@dataclass(frozen=True, eq=False, kw_only=True)
class Tally:
    """A row for each policy. `held` and `waiting` are in units × review periods."""

    orders: Floats
    bought: Floats
    premium: Floats
    held: Floats
    waiting: Floats
    served: Floats
    asked: Floats
    # The units asked for before the last review: the ones that orders can replace.
    replaceable: Floats
    deliveries: Floats
    stockouts: Floats
    critical: Floats

    @staticmethod
    def join(tallies: Sequence[Tally], axis: int) -> Tally:
        """Tallies of more policies (axis 0) or more replications (axis 1), as one."""
        if len(tallies) == 1:
            return tallies[0]
        return Tally(
            **{
                field.name: np.concatenate([getattr(part, field.name) for part in tallies], axis)
                for field in fields(Tally)
            }
        )


def tally(draws: Draws, policies: Sequence[Levels], *, detail: bool = False) -> Tally:
    """Simulates the policies. Deliveries, stockouts and critical orders come only with `detail`."""
    group = max(4, _GROUP_CELLS // draws.cuts.size)
    groups = (policies[first : first + group] for first in range(0, len(policies), group))
    return Tally.join([_add_up(draws, some, run(draws, some), detail) for some in groups], axis=0)


def _add_up(draws: Draws, policies: Sequence[Levels], paths: Paths, detail: bool) -> Tally:
    terms = draws.scenario.terms
    orders = paths.orders if draws.counted.all() else paths.orders * draws.counted[:, None]
    nothing = np.zeros(orders.shape[1:])
    held, waiting, served = _areas(draws, paths)
    asked = draws.measured_asked
    last_review = draws.asked_before(np.ceil(draws.end)[None] - 1)[0]
    deliveries = stockouts = critical = nothing
    if detail:
        deliveries, stockouts = _stockouts(draws, paths)
        critical = ((orders > 0) & (paths.found <= stack(policies)[0])).sum(axis=0) + nothing
    return Tally(
        orders=np.count_nonzero(orders, axis=0) + nothing,
        bought=orders.sum(axis=0) + nothing,
        premium=terms.premium(orders).sum(axis=0) if terms.has_price_breaks else nothing,
        held=held,
        waiting=waiting,
        served=served,
        asked=asked[-1] - asked[0] + nothing,
        replaceable=last_review - asked[0] + nothing,
        deliveries=deliveries,
        stockouts=stockouts,
        critical=critical,
    )


def _areas(draws: Draws, paths: Paths) -> tuple[Floats, Floats, Floats]:
    """The time integrals of stock on hand and of backlog, and the units served at once.

    In a stretch, each unit served is held until its customer comes, and what is left over is held
    to the end. Backlog is then what the stock's integral has over the level's.
    """
    asked, clocks, sums = draws.measured_asked, draws.clocks, draws.clock_sums
    first, last, lengths = asked[:-1, None], asked[1:, None], np.diff(clocks, axis=0)
    reached = np.minimum(np.maximum(paths.supply, first), last)
    served = (reached - first).astype(float)
    spare = (paths.supply - last).astype(float)
    level = _weighted(spare, lengths)
    held = _weighted(np.maximum(spare, 0, out=spare), lengths) - _weighted(served, clocks[:-1])
    # Looked up replication by replication, so that neighbouring look-ups share the cache.
    until_served = draws.timeline.clock_sum(reached.transpose(2, 0, 1))
    held += (until_served - sums[:-1].T[:, :, None]).sum(axis=1).T
    level += sums[-1] - sums[0] - (np.diff(asked, axis=0) * clocks[:-1]).sum(axis=0)
    waiting = np.zeros(held.shape) if draws.scenario.loses_sales else np.maximum(held - level, 0)
    return held, waiting, served.sum(axis=0)


def _weighted(values: Floats, weights: Floats) -> Floats:
    return np.einsum("spr,sr->pr", values, weights)


def _stockouts(draws: Draws, paths: Paths) -> tuple[Floats, Floats]:
    delivering = paths.delivered > 0
    short = np.maximum(draws.cut_asked[1:-1, None] - paths.supply[:-1], 0)
    if draws.scenario.loses_sales:
        lost = short.cumsum(axis=0)
        short = lost.copy()
        short[1:] -= np.maximum.accumulate(lost * delivering, axis=0)[:-1]
    delivering &= draws.event_counted[:, None]
    return delivering.sum(axis=0, dtype=float), (delivering & (short > 0)).sum(axis=0, dtype=float)
