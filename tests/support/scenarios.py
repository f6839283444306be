"""Scenarios for tests: the textbook's item, and small random ones with every option mixed in."""

from hypothesis import strategies as st

from engine import InputError, Policy, Scenario

TEXTBOOK = {
    "item": "textbook",
    "time_unit": "month",
    "review_period": 1,
    "demand": {
        "mean_interarrival": 0.1,
        "sizes": [1, 2, 3, 4],
        "probabilities": [1 / 6, 1 / 3, 1 / 3, 1 / 6],
    },
    "lead_time": {"min": 0.5, "max": 1.0},
    "costs": {"setup": 32, "unit": 3, "holding": 1, "shortage": 5},
}


def textbook(**changes):
    """Law and Kelton's item in the long run. `costs__setup=0` changes `costs.setup`."""
    paths = {key.replace("__", "."): value for key, value in changes.items()}
    return Scenario.from_data(TEXTBOOK).with_values(paths)


def random_scenario(rng, *, exact=True, horizon=None, target=None):
    """A small item. With `exact`, exact costs apply. `horizon` and `target` force those."""
    while True:
        try:
            return Scenario.from_data(_random_data(rng, exact, horizon, target))
        except InputError:
            continue


def _random_data(rng, exact, horizon, target):
    def sometimes(share=0.3):
        return rng.randrange(100) >= 100 * (1 - share)

    review = rng.choice([1, 0.5, 2])
    first, spread = rng.choice([0, 0.3, 1, 1.5]) * review, rng.choice([0, 0.5, 1, 2.5]) * review
    lead = {"min": first, "max": first + spread}
    if sometimes():
        lead = {"values": [first, first + spread], "probabilities": [0.7, 0.3]}
    if spread > review and (exact or sometimes()):
        lead["in_order"] = True
    sizes = rng.choice([[1], [1, 2, 3], [1, 5], [2, 4], [3]])
    demand = {
        "mean_interarrival": rng.choice([1, 0.5, 2, 8]) * review,
        "sizes": sizes,
        "probabilities": [1 / len(sizes)] * len(sizes),
    }
    if sometimes():
        demand = {"mean": rng.choice([2, 0.3, 4]) / review, "sd": rng.choice([1, 2, 3])}
    costs = {"setup": rng.choice([5, 0, 1, 12]), "unit": rng.choice([4, 1]), "holding": 1 / review}
    costs |= {"shortage": rng.choice([4, 1, 19]) / review, "lost_sale": rng.choice([12, 6, 30])}
    data = {"item": "random", "time_unit": "week", "review_period": review, "demand": demand}
    data |= {"lead_time": lead, "costs": costs, "supplier": {}, "limits": {}}
    if sometimes():
        data["supplier"]["pack_size"] = rng.choice([2, 3, 6])
    if sometimes():
        data["supplier"]["min_order"] = rng.choice([4, 7, 10])
    if sometimes():
        starts = rng.choice([[6], [12], [5, 11]])
        tiers = [
            {"from": start, "unit": costs["unit"] * 0.7**n} for n, start in enumerate(starts, 1)
        ]
        discount = rng.choice(["incremental", "all_units"])
        data["supplier"] |= {"price_breaks": tiers, "discount": discount}
    if sometimes():
        data["limits"]["capacity"] = rng.choice([15, 6, 10])
    if sometimes(0.2):
        data["limits"]["min_reorder_point"] = rng.choice([0, -2, 4])
    if sometimes() if target is None else target:
        data["fill_rate_target"] = rng.choice([0.9, 0.6, 0.97])
        costs["shortage"] *= sometimes(0.5)
    if sometimes():
        data["costing"] = "period_end"
    if not exact and sometimes(0.5):
        data["unmet_demand"] = "lost"
    data["opening_stock"] = rng.choice([0, 5, 1, -3, "midpoint"])
    if sometimes() if horizon is None else horizon:
        data["horizon"] = rng.choice([12, 3, 7.5, 30]) * review
    return data


def random_policy(rng):
    reorder_point = rng.randint(-3, 8)
    order_up_to = reorder_point + rng.randint(1, 10)
    minimum = rng.choice([0, 0, 0, 6])
    if rng.randrange(2):
        critical = (reorder_point - rng.randint(1, 4), order_up_to + rng.randint(1, 6))
        return Policy(reorder_point, order_up_to, *critical, minimum)
    return Policy(reorder_point, order_up_to, min_quantity=minimum)


# Hypothesis makes the choices, and so can shrink a failing case.
randoms = st.randoms(use_true_random=False)
