import pytest

from engine.model.settings import SearchSettings
from engine.planning.totals import totals
from engine.search.optimize import optimize
from tests.support.scenarios import textbook


def test_twins_simulated_from_one_seed_err_together_so_their_margins_add_up():
    today = {"reorder_point": 40, "order_up_to": 90}
    one = textbook(unmet_demand="lost", costs__lost_sale=12, current_policy=today)
    twins = (one, one.with_values({"item": "twin"}))
    pairs = [(each, optimize(each, SearchSettings(), classic_only=True)) for each in twins]
    first, second = (optimum.saving for _, optimum in pairs)
    assert first == second
    assert first.stderr_per_year > 0
    assert totals(pairs).saving_stderr == pytest.approx(2 * first.stderr_per_year)
