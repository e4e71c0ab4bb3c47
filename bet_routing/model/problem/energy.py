"""What a leg draws from the battery: Eq. 1-5 of Peng, Wu and Boriboonsomsin (2024)."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bet_routing.model.units import JOULES_PER_KWH, KG_PER_LB, KM_PER_MILE

Matrix = NDArray[np.float64]

GRAVITY_M_S2 = 9.81
COASTING_SLOPE = 0.01
"""So much of a descent pays for rolling. A truck brakes for the rest."""


class LegRates(NamedTuple):
    """Every consumption model reduced to four numbers, which is all that a solver needs.

    kWh = (kwh_per_km + kwh_per_km_kg * cargo + drag_kwh_per_km * (km / min)^2) * km
          + kwh_per_min * min
    """

    kwh_per_km: float
    kwh_per_km_kg: float
    drag_kwh_per_km: float = 0.0  # at 1 km a minute; 0 unless legs have their own speed
    kwh_per_min: float = 0.0

    def leg_kwh(self, km: float, minutes: float, cargo_kg: float) -> float:
        """The energy of one leg; infinite where there is no road."""
        if math.isinf(km):
            return math.inf
        drag = self.drag_kwh_per_km * (km / minutes) ** 2 if minutes > 0 else 0.0
        per_km = self.kwh_per_km + self.kwh_per_km_kg * cargo_kg + drag
        return per_km * km + self.kwh_per_min * minutes

    def tables(self, distance_m: Matrix, duration_s: Matrix) -> tuple[Matrix, Matrix]:
        """`empty_kwh` and `kwh_per_kg` of every leg; both infinite where there is no road."""
        road = np.isfinite(distance_m)
        km = np.where(road, distance_m, 0.0) / 1000
        minutes = np.where(road, duration_s, 0.0) / 60
        speed = np.divide(km, minutes, out=np.zeros_like(km), where=minutes > 0)
        per_km = self.kwh_per_km + self.drag_kwh_per_km * speed**2
        empty_kwh = per_km * km + self.kwh_per_min * minutes
        return np.where(road, empty_kwh, np.inf), np.where(road, self.kwh_per_km_kg * km, np.inf)


class HillRates(NamedTuple):
    """What a leg that rises by h, or falls by -h, draws beyond the same leg on a flat road.

    braked = max(0, -h - COASTING_SLOPE * length)
    kWh = (curb_kg + cargo) * (climb_kwh_per_kg_m * (h + braked) - regen_kwh_per_kg_m * braked)
    """

    curb_kg: float
    climb_kwh_per_kg_m: float
    regen_kwh_per_kg_m: float

    def leg_kwh(self, km: float, rise_m: float, cargo_kg: float) -> float:
        """The extra energy of one leg; negative downhill."""
        braked_m = max(0.0, -rise_m - COASTING_SLOPE * 1000 * km)
        per_kg = self.climb_kwh_per_kg_m * (rise_m + braked_m) - self.regen_kwh_per_kg_m * braked_m
        return (self.curb_kg + cargo_kg) * per_kg

    def tables(self, distance_m: Matrix, rise_m: Matrix) -> tuple[Matrix, Matrix]:
        """The extra `empty_kwh` and `kwh_per_kg` of every leg."""
        braked_m = np.maximum(0.0, -rise_m - COASTING_SLOPE * distance_m)
        per_kg = self.climb_kwh_per_kg_m * (rise_m + braked_m) - self.regen_kwh_per_kg_m * braked_m
        return self.curb_kg * per_kg, per_kg


@dataclass(frozen=True, kw_only=True)
class Physics:
    """Consumption from the forces on the truck. The defaults are the paper's Table 4."""

    curb_kg: float = 8000 * KG_PER_LB
    frontal_area_m2: float = 5.0
    rolling_resistance: float = 0.01
    drag_coefficient: float = 0.7
    air_density_kg_m3: float = 1.2041
    gravity_m_s2: float = GRAVITY_M_S2
    road_angle_deg: float = 0.0
    acceleration_m_s2: float = 0.0
    speed_kmh: float = 68 * KM_PER_MILE
    motor_efficiency: float = 0.8
    battery_efficiency: float = 0.9
    road_speeds: bool = False  # each leg's distance over its duration, in place of speed_kmh

    def rates(self) -> LegRates:
        """Eq. 5, split into its empty and its cargo term."""
        angle = math.radians(self.road_angle_deg)
        resistance = math.sin(angle) + self.rolling_resistance * math.cos(angle)
        alpha = self.acceleration_m_s2 + self.gravity_m_s2 * resistance
        beta = 0.5 * self.drag_coefficient * self.frontal_area_m2 * self.air_density_kg_m3
        efficiency = self.motor_efficiency * self.battery_efficiency
        kwh_per_newton_km = 1000 / (efficiency * JOULES_PER_KWH)
        per_kg = alpha * kwh_per_newton_km
        drag = beta * (60 / 3.6) ** 2 * kwh_per_newton_km
        if self.road_speeds:
            return LegRates(per_kg * self.curb_kg, per_kg, drag)
        return LegRates(per_kg * self.curb_kg + drag * (self.speed_kmh / 60) ** 2, per_kg)


@dataclass(frozen=True, kw_only=True)
class Consumption:
    """Consumption as a fleet measures it."""

    kwh_per_km: float
    kwh_per_km_per_tonne: float = 0.0
    curb_kg: float | None = None  # only hills and the choice of roads use it

    def rates(self) -> LegRates:
        """The same figures, by the kilogram."""
        return LegRates(self.kwh_per_km, self.kwh_per_km_per_tonne / 1000)
