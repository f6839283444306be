from dataclasses import replace
from itertools import islice, pairwise

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from engine.evaluation.evaluate import evaluate
from engine.evaluation.outlook import outlook
from engine.model.errors import InputError
from engine.model.policy import Policy
from engine.model.results import finish
from engine.model.scenario import Scenario
from engine.model.settings import SearchSettings
from engine.planning.bad_year import Spread, years_steps
from engine.planning.changes import Change, what_if
from engine.planning.rounding import rounding_steps
from engine.planning.same_customers import same_customers, trajectories
from engine.planning.service_curve import curve, service_changes
from engine.planning.side_by_side import overall, side_by_side_steps
from engine.planning.sweep import suggested_values, sweep_steps
from engine.planning.tornado import ranked_guesses, tornado_changes
from engine.planning.what_if import Effort, Question, answer_steps, baseline_optima, broken_limits
from engine.search.optimize import optimize
from tests.support.inline import inline_pool, real_pool  # noqa: F401 (fixtures)

EXACT = SearchSettings(search="exact")
WEEKS = 365.25 / 7
MUG = Scenario.from_data(
    {
        "item": "Mug",
        "time_unit": "week",
        "review_period": 1,
        "demand": {"mean": 20, "sd": 7},
        "lead_time": {"min": 1, "max": 2},
        "costs": {"setup": 30, "unit": 5, "holding": 0.1, "shortage": 2},
    }
)
TARGETED = MUG.with_values({"item": "Jug", "costs.shortage": 0, "fill_rate_target": 0.95})


def classic(scenario):
    return optimize(scenario, EXACT, classic_only=True).classic


@settings(max_examples=40)
@given(
    inputs=st.fixed_dictionaries(
        {
            "demand.mean": st.sampled_from([0.3, 2, 8]),
            "demand.sd": st.sampled_from([1, 4]),
            "costs.setup": st.sampled_from([0, 5, 30]),
            "costs.shortage": st.sampled_from([0.2, 3]),
            "fill_rate_target": st.sampled_from([None, 0.8, 0.97]),
            "supplier.pack_size": st.sampled_from([1, 1, 4]),
            "supplier.min_order": st.sampled_from([0, 0, 15]),
            "limits.capacity": st.sampled_from([None, 70]),
            "limits.min_reorder_point": st.sampled_from([None, 3]),
        }
    ),
    path=st.sampled_from(
        ["demand.scale", "lead_time", "review_period", "costs.holding", "costs.setup",
         "limits.capacity", "supplier.min_order", "supplier.pack_size"]
    ),
    factor=st.sampled_from([0.6, 0.9, 1.02, 1.3]),
)  # fmt: skip
def test_a_kept_policy_that_is_still_allowed_is_never_cheaper_than_the_best(inputs, path, factor):
    before = MUG.with_values(inputs | {"lead_time.in_order": True})
    try:
        after = Change(path, factor, "scale").apply(before)
        found = finish(
            answer_steps(Question(after, Effort(EXACT, many_items=True), classic(before).policy))
        )
    except InputError:
        assume(False)
    assume(not found.misses_target and not found.broken_limits)
    assert found.kept.method == "exact"
    assert found.kept.cost.total >= found.optimum.classic.cost.total * (1 - 1e-9)


def test_a_kept_policy_is_marked_when_it_misses_the_target_or_a_limit():
    kept = classic(TARGETED).policy

    def under(changes):
        return finish(answer_steps(Question(TARGETED.with_values(changes), Effort(EXACT), kept)))

    slower = under({"lead_time.min": 3, "lead_time.max": 4})
    assert slower.misses_target and slower.needs_change and slower.optimum.best.meets_target
    cramped = under({"limits.capacity": kept.order_up_to - 1})
    assert cramped.broken_limits == ["limits.capacity"] and cramped.needs_change
    assert not under({"costs.unit": 9}).needs_change


def test_levels_on_a_limit_are_within_it():
    limits = {"capacity": 50, "min_reorder_point": 5, "min_critical_point": 0}
    scenario = MUG.with_values({"limits": limits})
    assert broken_limits(scenario, Policy(5, 40, 0, 50)) == []
    assert broken_limits(scenario, Policy(4, 40, -1, 51)) == [f"limits.{key}" for key in limits]


def test_an_invalid_value_fails_alone_and_the_others_are_optimised_again():
    sweep = finish(sweep_steps([MUG], [Change("costs.setup", value) for value in (10, -1, 90)]))
    low, invalid, high = sweep.points
    assert "cannot be negative" in invalid.failure.error and not invalid.worked
    for point in (low, high):
        changed = MUG.with_values({"costs.setup": point.change.value})
        assert point.best.total == pytest.approx(classic(changed).cost.total * WEEKS)
        kept = evaluate(changed, classic(MUG).policy)
        assert point.kept.total == pytest.approx(kept.cost.total * WEEKS)


def test_a_baseline_that_cannot_be_optimised_can_still_be_swept():
    aimless = MUG.with_values({"costs.shortage": 0})
    sweep = finish(sweep_steps([aimless], [Change("fill_rate_target", 0.9)]))
    assert sweep.baseline_failure
    assert sweep.points[0].only.kept is None and sweep.points[0].best.fill_rate >= 0.9


def test_a_catalogue_is_summed_by_the_year_and_an_item_that_refuses_a_change_stays_as_it_was():
    daily = TARGETED.in_time_unit("day").with_values({"limits.capacity": 150})
    (point,) = finish(sweep_steps([MUG, daily], [Change("supplier.min_order", 200)])).points
    changed = optimize(MUG.with_values({"supplier.min_order": 200}), EXACT).best
    unchanged = optimize(daily, EXACT).best
    assert (point.worked, point.failed, point.failure.key) == (1, 1, daily.key)
    assert point.best.total == pytest.approx(
        changed.cost.total * WEEKS + unchanged.cost.total * 365.25
    )
    assert point.best.fill_rate == pytest.approx((changed.fill_rate + unchanged.fill_rate) / 2)


def test_what_ifs_are_set_beside_the_baseline_of_their_own_item():
    busy = [what_if(item, "Busy", [Change("demand.scale", 1.5)]) for item in (MUG, TARGETED)]
    found = finish(side_by_side_steps([busy[0], MUG, TARGETED, busy[1]]))
    assert [(pair.baseline, pair.scenario) for pair in found.pairs] == [
        (MUG, busy[0]),
        (TARGETED, busy[1]),
    ]
    (total,) = overall(found.pairs)
    assert (total.name, total.to_change, total.kept.missed_targets) == ("Busy", 2, 1)
    assert total.best.goods - total.baseline.goods == pytest.approx(2 * 10 * 5 * WEEKS)


def test_a_wrong_order_cost_wastes_what_the_square_root_law_says():
    # With steady demand, planning for K when it is K/4 orders twice too much: (2 + 1/2) / 2.
    steady = MUG.with_values(
        {"review_period": 0.05, "demand": {"mean": 100, "sd": 10},
         "lead_time": {"min": 0, "max": 0},
         "costs.setup": 200, "costs.holding": 1, "costs.shortage": 1000}
    )  # fmt: skip
    changes = [c for c in tornado_changes([steady], 0.75) if c.path == "costs.setup"]
    (guess,) = ranked_guesses(finish(sweep_steps([steady], changes)))
    least = (2 * 50 * 100 * 1) ** 0.5 * WEEKS
    assert guess.lower.regret == pytest.approx(0.25 * least, rel=0.03)
    assert guess.stake == guess.lower.regret > guess.higher.regret > 0


def test_a_guess_that_loses_the_target_is_not_shown_as_free():
    changes = [c for c in tornado_changes([TARGETED]) if c.path == "lead_time"]
    (guess,) = ranked_guesses(finish(sweep_steps([TARGETED], changes)))
    assert guess.higher.kept.missed_targets == 1 and guess.higher.repair > 0
    assert guess.lower.regret > 0 == guess.lower.repair


def test_more_service_costs_more_and_a_target_out_of_reach_fails_alone():
    cramped = TARGETED.with_values({"limits.capacity": 72})
    sweep = finish(sweep_steps([cramped], service_changes([cramped])))
    points = curve(sweep)
    assert len(points) > 4 and not sweep.points[-1].worked
    assert all(point.best.fill_rate >= point.change.value for point in points)
    assert all(low.best.total < high.best.total for low, high in pairwise(points))


@pytest.mark.parametrize("path", ["review_period", "lead_time", "limits.capacity", "costs.setup",
                                  "supplier.pack_size", "fill_rate_target"])  # fmt: skip
def test_suggested_values_are_valid(path):
    values = suggested_values(MUG, path)
    assert len({Change(path, value).apply(MUG) for value in values}) == len(values) > 4


@pytest.mark.parametrize("weeks", [1, 13, 20])
def test_the_average_year_costs_the_exact_cost_though_it_holds_no_whole_number_of_reviews(weeks):
    scenario = MUG.with_values({"review_period": weeks, "costs.setup": 300})
    policy = Policy(22 * weeks + 30, 22 * weeks + 31)
    seen, exact = outlook(scenario, policy), evaluate(scenario, policy)
    years = seen.yearly_controllable
    error = years.std() / len(years) ** 0.5
    assert years.mean() == pytest.approx(exact.cost.controllable * WEEKS, abs=4 * error + 1e-6)
    assert Spread.of_fill_rate(seen).mean == pytest.approx(exact.fill_rate, abs=0.003)


@pytest.mark.parametrize(
    "changes",
    [{"lead_time.min": 5, "lead_time.max": 6}, {"review_period": 2.5}, {"costs.setup": 1}],
)
def test_trajectories_meet_the_same_customers_while_demand_is_unchanged(changes):
    doubted = MUG.with_values({"demand.mean_error": 3})
    changed = doubted.with_values(changes).in_time_unit("day")
    runs = trajectories([(doubted, Policy(40, 140)), (changed, Policy(90, 300))])
    sales = [np.diff(run.level) < 0 for run in runs]
    times = [run.times[1:][sold] for run, sold in zip(runs, sales, strict=True)]
    sizes = [np.diff(run.level)[sold] for run, sold in zip(runs, sales, strict=True)]
    assert len(times[0]) > 100 and times[0] == pytest.approx(times[1])
    assert np.array_equal(*sizes) and same_customers(doubted, changed)
    assert not same_customers(doubted, doubted.with_values({"demand.scale": 1.2}))


def test_a_lone_search_can_be_stopped_in_its_midst():
    steps = baseline_optima([MUG.with_values({"horizon": 52})], Effort(EXACT), {})
    assert list(islice(steps, 20)) == [0] * 20


def test_a_sweep_is_quick_whichever_search_the_project_names():
    slow = SearchSettings(search="paper")
    (point,) = finish(sweep_steps([MUG], [Change("costs.setup", 10)], slow)).points
    assert point.only.optimum.search == "exact"


@pytest.mark.usefixtures("real_pool")
def test_a_catalogues_years_are_the_sums_of_its_items_drawn_apart():
    policy = Policy(40, 140)
    twins = [replace(MUG, item=name, current_policy=policy) for name in "AB"]
    years = finish(years_steps([*twins, TARGETED], today=True))
    first, second = (outlook(MUG, policy, seed=seed, one_of_many=True) for seed in (0, 1))
    exact = evaluate(MUG, policy).operation.mean_stock_value
    assert years.together.yearly_costs == pytest.approx(first.yearly_costs + second.yearly_costs)
    assert abs(np.corrcoef(first.yearly_costs, second.yearly_costs)[0, 1]) < 0.25
    # The stock is in money, and settled from the first day on.
    assert years.together.levels.mean() == pytest.approx(2 * exact, rel=0.02)
    assert years.together.levels[:7].mean() == pytest.approx(2 * exact, rel=0.06)
    assert [failure.key for failure in years.failures] == [TARGETED.key]


@pytest.mark.parametrize(
    "scenario",
    [MUG, TARGETED, MUG.with_values({"limits.capacity": 97}), MUG.with_values({"demand.scale": 9})],
)
def test_round_levels_are_the_roundest_that_will_do(scenario):
    best = classic(scenario)
    capacity = scenario.limits.capacity or 3 * best.policy.order_up_to

    def will_do(result):
        dearer = result.cost.total - best.cost.total
        allowed = result.meets_target is not False and result.policy.order_up_to <= capacity
        return allowed and dearer <= 0.01 * best.cost.controllable

    def any_on_grid(step):
        points = range(0, 2 * best.policy.reorder_point, step)
        pairs = ((s, up_to) for s in points for up_to in range(s + step, capacity + 1, step))
        return any(will_do(evaluate(scenario, Policy(*pair))) for pair in pairs)

    rounded = finish(rounding_steps(scenario, best))
    step = next(filter(any_on_grid, (500, 100, 50, 10, 5)), 1)
    assert will_do(rounded) and rounded == evaluate(scenario, rounded.policy)
    assert rounded.policy.reorder_point % step == rounded.policy.order_up_to % step == 0


def test_levels_stay_as_they_are_where_no_rounder_ones_will_do():
    slow = MUG.with_values({"demand": {"mean": 0.2, "sd": 0}, "costs.setup": 1})
    best = classic(slow)
    assert finish(rounding_steps(slow, best)) is best
