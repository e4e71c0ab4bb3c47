"""Small synthetic days for tests."""

import numpy as np

from bet_routing.model import (
    Charging,
    Consumption,
    CurveStep,
    Day,
    Itinerary,
    Kind,
    Rules,
    Site,
    Truck,
    Visit,
)

DEPOT_SITE = Site("depot", Kind.DEPOT, earliest_min=0, latest_min=480)


def delivery(name, weight_kg=0.0, **fields):
    return Site(name, Kind.DELIVERY, weight_kg, **fields)


def pickup(name, weight_kg=0.0, **fields):
    return Site(name, Kind.PICKUP, weight_kg, **fields)


def charger(name, kw=60.0, **fields):
    return Site(name, Kind.CHARGER, charger_kw=kw, **fields)


def truck(per_tonne=0.0, per_km=1.0, **fields):
    """A truck that draws 1 kWh a kilometre."""
    return Truck(
        consumption=Consumption(kwh_per_km=per_km, kwh_per_km_per_tonne=per_tonne), **fields
    )


def day_of(sites, km, trucks=None, depot=DEPOT_SITE, **fields):
    """A day driven at 60 km/h. `km` is a matrix whose first row is the depot's."""
    km = np.array(km, dtype=float)
    trucks = tuple(trucks or [truck()])
    return Day(
        sites=(depot, *sites), distance_m=km * 1000, duration_s=km * 60, trucks=trucks, **fields
    )


def line_day(placed, trucks=None, **fields):
    """Sites along one road, given as (km from the depot, site)."""
    at_km = np.array([0.0, *(km for km, _ in placed)])
    return day_of([site for _, site in placed], abs(at_km[:, None] - at_km), trucks, **fields)


def itinerary(day, text, truck_type=0):
    """Visits from ids: `*C` charges as needed, `*C=20` takes 20 kWh, `A=5` while serving."""
    visits = []
    for word in text.split():
        name, _, amount = word.lstrip("*").partition("=")
        visits.append(Visit(day.index_of[name], word[0] == "*", float(amount) if amount else None))
    return Itinerary(truck_type, tuple(visits))


def random_day(seed, orders=6, chargers=2, *, options=(), short_cuts=False):
    """A day with windows, a tight battery, few trucks and now and then an unservable order.

    `options` names rules beyond the paper's to switch on; see ALL_OPTIONS.
    """
    rng = np.random.default_rng(seed)
    sites = [_random_order(rng, f"o{i}", options) for i in range(orders)]
    sites += [charger(f"c{i}", _random_kw(rng, options)) for i in range(chargers)]
    xy = np.vstack([[0, 0], rng.uniform(-40, 40, (len(sites), 2))])
    km = np.linalg.norm(xy[:, None] - xy, axis=2)
    if short_cuts:
        km *= rng.uniform(0.7, 1.3, km.shape)
    types = 2 if "mixed_fleet" in options else 1
    trucks = [_random_truck(rng, f"t{i}", orders // types, options) for i in range(types)]
    charging = Charging(
        max_stops=int(rng.integers(2, 4)) if "several_stops" in options else 1,
        max_minutes=float(rng.choice([20, 60])),
        while_serving="while_serving" in options,
    )
    rules = Rules(
        pickup_only_routes="no_pickup_only" not in options,
        use_all_trucks="use_all_trucks" in options,
        fewest_trucks="fewest_trucks" in options,
    )
    return day_of(sites, km, trucks, charging=charging, rules=rules, name=f"random-{seed}")


def charger_rich_day(seed, orders=10, chargers=60, out_of_range=0, max_stops=4):
    """A long shift on a small battery, among so many chargers that labels are countless."""
    rng = np.random.default_rng(seed)
    sites = [delivery(f"o{i}", 400.0) for i in range(orders + out_of_range)]
    sites += [charger(f"c{i}", float(rng.choice([50, 150, 350]))) for i in range(chargers)]
    xy = np.vstack([[0, 0], rng.uniform(-55, 55, (len(sites), 2))])
    xy[1 + orders : 1 + orders + out_of_range, 0] = 125
    curve = (CurveStep(0.45, 280.0), CurveStep(0.75, 140.0), CurveStep(1.0, 50.0))
    return day_of(
        sites,
        np.linalg.norm(xy[:, None] - xy, axis=2),
        [truck(count=3, battery_kwh=120, charge_curve=curve)],
        Site("depot", Kind.DEPOT, earliest_min=0, latest_min=900),
        charging=Charging(max_stops=max_stops),
    )


ALL_OPTIONS = (
    "reserve", "several_stops", "site_power", "curve", "while_serving", "mixed_fleet",
    "auxiliary", "priorities",
)  # fmt: skip
RULE_OPTIONS = ("no_pickup_only", "use_all_trucks", "fewest_trucks")


def _random_kw(rng, options):
    return float(rng.choice([50, 120, 300])) if "site_power" in options else 120.0


def _random_order(rng, name, options):
    earliest_min = float(rng.uniform(0, 260)) if rng.random() < 0.5 else 0.0
    return (delivery if rng.random() < 0.6 else pickup)(
        name,
        float(rng.integers(200, 6000)) if rng.random() < 0.96 else 20000.0,
        service_min=float(rng.integers(5, 30)),
        earliest_min=earliest_min,
        latest_min=earliest_min + float(rng.uniform(30, 150)) if rng.random() < 0.5 else 480.0,
        charger_kw=_random_kw(rng, options) if rng.random() < 0.15 else 0.0,
        priority=int(rng.integers(0, 3)) if "priorities" in options else 0,
    )


def _random_truck(rng, name, orders, options):
    curve = (
        CurveStep(0.4, float(rng.uniform(60, 250))),
        CurveStep(1.0, float(rng.uniform(30, 150))),
    )
    return truck(
        name=name,
        per_km=float(rng.uniform(0.8, 1.2)),
        per_tonne=0.04,
        count=int(rng.integers(max(1, orders // 4), max(2, orders * 2 // 3) + 1)),
        battery_kwh=float(rng.uniform(75, 170)),
        payload_kg=float(rng.uniform(7000, 14000)),
        start_soc=float(rng.uniform(0.6, 1)) if "reserve" in options else 1.0,
        reserve_soc=0.1 if "reserve" in options else 0.0,
        charge_curve=curve if "curve" in options else (),
        auxiliary_kw=6.0 if "auxiliary" in options else 0.0,
    )
