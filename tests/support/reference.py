"""Answers worked out apart from the engine: Markov chains, long simulations and tables."""

from typing import NamedTuple

from engine import Policy, Scenario
from engine.model.demand import PAPER_SIZES
from tests.support.scenarios import textbook


class Case(NamedTuple):
    scenario: Scenario
    # Today's total, holding and shortage cost, its fill rate, and the total's standard error.
    current: tuple[float, ...]
    # The best classic policy's total, where it is known.
    best: float | None

    @property
    def simulated(self):
        return self.current[-1] > 0


def _paper_demand(size, gap):
    sizes, probabilities = PAPER_SIZES[size]
    return {"mean_interarrival": gap, "sizes": sizes, "probabilities": probabilities}


def _case(levels, current, best=None, **changes):
    return Case(textbook(current_policy=Policy(*levels), **changes), current, best)


def _tier(start, price, discount):
    return {"price_breaks": [{"from": start, "unit": price}], "discount": discount}


CASES = {
    "textbook": _case(
        (19, 40), (125.1238, 9.12316, 18.31546, 0.62809, 0), horizon=120, opening_stock=60
    ),
    "long-run": _case((19, 60), (120.00688, 17.24663, 13.08861, 0.74467, 0), 119.00008),
    "dual-horizon": _case(
        (5, 20, -5, 30),
        (157.20706, 10.34812, 1.17203, 0.70194, 0),
        demand=_paper_demand(5, 0.1),
        lead_time={"min": 0, "max": 0.1},
        costs={"setup": 20, "unit": 5, "holding": 1, "shortage": 0.5},
        horizon=120,
        opening_stock="midpoint",
        limits__capacity=1000,
    ),
    "opening-backlog": _case(
        (10, 45), (150.06333, 8.33209, 38.70217, 0.51033, 0), horizon=6, opening_stock=-15
    ),
    "zero-lead": _case(
        (10, 50),
        (117.62638, 24.46819, 3.23589, 0.89387, 0),
        116.03142,
        lead_time={"min": 0, "max": 0},
    ),
    "lead-equals-review": _case(
        (30, 70),
        (119.20952, 20.56538, 8.72184, 0.80841, 0),
        119.1573,
        lead_time={"min": 1, "max": 1},
    ),
    "long-lead": _case(
        (80, 130),
        (125.89992, 29.06889, 9.18367, 0.84267, 0),
        125.14129,
        lead_time={"min": 2.5, "max": 3.25},
    ),
    "overtaking-orders": _case(
        (90, 120),
        (142.87565, 32.99539, 16.61641, 0.80531, 0.02307),
        142.7552,
        lead_time={"min": 0.5, "max": 5},
    ),
    "lead-table": _case(
        (50, 95),
        (136.95305, 30.15791, 18.06611, 0.81743, 0.02486),
        135.9289,
        lead_time={"values": [1, 2, 4], "probabilities": [0.6, 0.3, 0.1]},
    ),
    "daily-units": _case(
        (60, 130),
        (22.86514, 0.76469, 0.68036, 0.86536, 0),
        22.52993,
        time_unit="day",
        review_period=7,
        demand__mean_interarrival=0.5,
        lead_time={"min": 8, "max": 12},
        costs={"setup": 25, "unit": 4, "holding": 0.02, "shortage": 0.4},
    ),
    "slow-mover": _case(
        (2, 8),
        (121.90435, 8.94479, 28.70592, 0.61758, 0),
        108.60326,
        demand={"mean_interarrival": 2.5, "sizes": [1, 2, 10], "probabilities": [0.6, 0.25, 0.15]},
        lead_time={"min": 1.5, "max": 2},
        costs={"setup": 10, "unit": 80, "holding": 2, "shortage": 40},
    ),
    "packs": _case(
        (25, 50),
        (119.66403, 17.31942, 9.45469, 0.78871, 0),
        119.15293,
        supplier={"min_order": 30, "pack_size": 12},
    ),
    "price-break": _case(
        (125, 126, 25, 246),
        (680.77041, 207.37658, 70.38075, 0.87354, 0),
        700.45908,
        demand=_paper_demand(50, 0.2),
        lead_time={"min": 0.1, "max": 0.3},
        costs={"unit": 5, "holding": 2, "shortage": 20},
        supplier=_tier(151, 2, "incremental"),
        limits__capacity=600,
    ),
    "all-units-discount": _case(
        (20, 70),
        (118.55923, 22.3855, 10.14174, 0.79678, 0),
        103.92424,
        supplier=_tier(80, 2.2, "all_units"),
    ),
    "fill-rate": _case(
        (30, 70),
        (115.875, 25.9527, 0, 0.88501, 0),
        130.94686,
        costs__shortage=0,
        fill_rate_target=0.98,
    ),
    "lost-sales": _case(
        (30, 65),
        (141.43151, 26.21344, 34.11121, 0.8863, 0.02309),
        134.2452,
        costs__shortage=0,
        costs__lost_sale=12,
        unmet_demand="lost",
    ),
}

# Expected costs of the nine policies in Law and Kelton's example, whose s is our reorder point + 1.
TEXTBOOK_COSTS = {
    (20, 40): 125.124, (20, 60): 118.943, (20, 80): 121.346,
    (20, 100): 126.936, (40, 60): 125.769, (40, 80): 125.467,
    (40, 100): 131.545, (60, 80): 143.913, (60, 100): 144.195,
}  # fmt: skip

# Zheng and Federgruen (1991): the optimal S and its cost, by mean Poisson demand.
ZHENG_FEDERGRUEN = {
    10: (40, 35.022), 15: (49, 42.698), 20: (62, 49.173), 21: (65, 50.406),
    22: (68, 51.632), 23: (52, 52.757), 24: (54, 53.518), 25: (56, 54.262),
    30: (66, 57.819), 35: (77, 61.215), 40: (87, 64.512), 45: (97, 67.776),
    50: (108, 70.975), 51: (110, 71.611), 52: (112, 72.246), 55: (118, 74.149),
    59: (126, 76.679), 60: (129, 77.306), 61: (131, 77.929), 63: (73, 78.287),
    64: (74, 78.402), 65: (75, 78.518), 70: (81, 79.037), 75: (86, 79.554),
}  # fmt: skip

# The paper's 27 cases: best classic and dual cost over its horizon, and in the long run the best
# classic cost within its limits and the least of any rule.
STUDY = [
    (13475.573, 13475.614, 13585.091, 13585.091),
    (13599.561, 13599.603, 13710.121, 13710.121),
    (14235.347, 14235.392, 14351.250, 14351.250),
    (1366.252, 1366.293, 1377.354, 1377.354),
    (1370.314, 1370.354, 1381.340, 1381.340),
    (1369.562, 1369.563, 1379.693, 1379.693),
    (154.695, 154.695, 155.637, 150.442),
    (152.739, 152.739, 153.672, 150.835),
    (150.620, 150.620, 151.527, 151.281),
    (104189.406, 104189.451, 105026.808, 105026.807),
    (106314.871, 106314.917, 107170.134, 107170.133),
    (111620.155, 111620.204, 112520.000, 112519.999),
    (10279.428, 10279.470, 10362.917, 10362.917),
    (10322.479, 10322.519, 10405.979, 10405.979),
    (10733.060, 10733.103, 10820.011, 10820.011),
    (1052.798, 1052.835, 1061.086, 1061.036),
    (1059.222, 1059.251, 1067.349, 1067.349),
    (1067.071, 1067.079, 1074.615, 1074.615),
    (178757.029, 178757.075, 180191.243, 180191.242),
    (182405.755, 182405.801, 183870.630, 183870.629),
    (191491.276, 191491.325, 193032.500, 193032.499),
    (17608.376, 17608.419, 17751.411, 17751.411),
    (17849.678, 17849.721, 17994.740, 17994.740),
    (18718.883, 18718.929, 18871.250, 18871.250),
    (1789.811, 1789.850, 1804.110, 1804.110),
    (1801.284, 1801.316, 1815.513, 1815.513),
    (1815.814, 1815.825, 1829.196, 1829.196),
]
