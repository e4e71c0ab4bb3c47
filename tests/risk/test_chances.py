"""The chances of a stress test, against closed forms."""

import math
from dataclasses import replace
from itertools import islice
from statistics import NormalDist

import numpy as np
import pytest

from bet_routing import Conditions, InputError, Rules, StressSettings, check, stress
from bet_routing.risk.factors import draw_factors
from tests.days import delivery, itinerary, line_day, truck

REPLAYS = 20_000
STILL = StressSettings(travel_spread=0, service_spread=0, energy_spread=0, replays=REPLAYS)


def stressed(day, *routes, **settings):
    plan = check(day, [itinerary(day, route) for route in routes])
    return stress(day, plan, replace(STILL, **settings))


def log_normal(spread):
    """The distribution of the logarithm of a factor of mean 1."""
    variance = math.log1p(spread**2)
    return NormalDist(-variance / 2, math.sqrt(variance))


def beyond(ratio, spread):
    """The chance that a factor passes a ratio, give or take four standard errors."""
    chance = 1 - log_normal(spread).cdf(math.log(ratio))
    return pytest.approx(chance, abs=4 * math.sqrt(chance * (1 - chance) / REPLAYS))


@pytest.mark.parametrize("shared", [0, 0.5, 1])
def test_one_leg_is_late_as_often_as_its_factor_passes_the_slack(shared):
    day = line_day([(100, delivery("A", latest_min=110))])
    (risk,) = stressed(day, "A", travel_spread=0.2, shared=shared).trucks
    assert risk.most_at_risk.id == "A"
    assert risk.most_at_risk.chances == (beyond(1.1, 0.2), 0, 0)
    nine_in_ten = 100 * math.exp(log_normal(0.2).inv_cdf(0.9)) - 110
    assert risk.bad_day_late_min == pytest.approx(nine_in_ten, abs=1)


def test_a_cold_day_for_all_legs_passes_the_reserve_and_then_the_battery():
    day = line_day([(50, delivery("A"))], [truck(battery_kwh=120, reserve_soc=0.1)])
    (risk,) = stressed(day, "A", energy_spread=0.1, shared=1).trucks
    assert risk.chances == (0, beyond(1.08, 0.1), beyond(1.2, 0.1))
    assert risk.most_at_risk[:2] == (2, "depot")


def test_a_late_stop_is_more_at_risk_than_a_return_that_only_dips_into_the_reserve():
    day = line_day([(50, delivery("A", latest_min=60))], [truck(battery_kwh=200, reserve_soc=0.5)])
    (risk,) = stressed(day, "A", travel_spread=0.1, energy_spread=0.05).trucks
    assert risk.chances.under_reserve > risk.chances.late > risk.chances.empty
    assert risk.most_at_risk.id == "A"
    assert stressed(day, "A", energy_spread=0.05).trucks[0].most_at_risk.id == "depot"


def test_a_service_that_must_end_in_its_window_is_late_when_it_runs_long():
    order = delivery("A", service_min=40, latest_min=60)
    day = line_day([(10, order)], rules=Rules(finish_in_window=True))
    assert stressed(day, "A", service_spread=0.3).chances.late == beyond(50 / 40, 0.3)


def test_trucks_fail_together_only_as_far_as_the_spread_is_shared():
    day = line_day([(100, delivery(name, latest_min=110)) for name in "AB"])
    together, apart = (stressed(day, "A", "B", travel_spread=0.2, shared=s) for s in (1, 0))
    assert together.chances.late == together.trucks[0].chances.late
    on_time = math.prod(1 - risk.chances.late for risk in apart.trucks)
    assert apart.chances.late == pytest.approx(1 - on_time, abs=0.01)


def test_the_spread_is_around_the_conditions_and_the_margin_is_room_to_use():
    conditions = Conditions(travel_time_factor=1.25, window_margin_min=10)
    day = line_day([(80, delivery("A", latest_min=110))], conditions=conditions)
    assert stressed(day, "A", travel_spread=0.2).chances.late == beyond(1.1, 0.2)


def test_factors_have_a_mean_of_one_and_the_stated_spread_and_shared_part():
    settings = StressSettings(service_spread=1, shared=0.3, replays=REPLAYS)
    one, two = (np.array(each)[:, 1:] for each in islice(draw_factors(settings), 2))
    assert one.min() > 0
    assert one.mean(axis=1) == pytest.approx([1, 1, 1], abs=0.03)
    assert one.std(axis=1) == pytest.approx([0.15, 1, 0.1], rel=0.08)
    assert np.corrcoef(np.log([one[0], two[0], two[2]]))[0] == pytest.approx([1, 0.3, 0], abs=0.03)


def test_a_seed_repeats_and_another_does_not():
    day = line_day([(100, delivery("A", latest_min=110))])
    one, same, other = (stressed(day, "A", travel_spread=0.2, seed=seed) for seed in (1, 1, 2))
    assert one == same and one.trucks != other.trucks


def test_a_plan_that_never_fails_has_no_stop_at_risk():
    day = line_day([(10, delivery("A"))], [truck(battery_kwh=math.inf)])
    assert stressed(day, "A", energy_spread=0.1).trucks[0].most_at_risk is None
    assert stressed(day).chances == (0, 0, 0)


@pytest.mark.parametrize(
    "bad",
    [{"travel_spread": 15}, {"shared": math.nan}, {"replays": 0}, {"replays": 2.5}, {"seed": -1}],
)
def test_a_setting_that_makes_no_sense_is_refused_by_name(bad):
    with pytest.raises(InputError, match=f"setting {next(iter(bad))} is .* must be"):
        StressSettings(**bad)
