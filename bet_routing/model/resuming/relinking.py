"""Finds the stops of an earlier plan in a day whose sites have since changed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from bet_routing.model.errors import InputError
from bet_routing.model.past import Cargo
from bet_routing.model.problem.day import Day
from bet_routing.model.problem.site import Kind, Site
from bet_routing.model.stop import Stop


def relinked(day: Day, truck: str, stops: Sequence[Stop]) -> tuple[Stop, ...]:
    """The stops with this day's indices, found by their ids. Those that it lacks are `unlisted`."""
    return tuple(_relinked(day, truck, stops))


def cargo_of(before: Stop, stop: Stop) -> Cargo:
    """What a truck loaded or unloaded at a stop, by the change in what it had aboard."""
    had = dict(before.loads)
    loads = tuple((name, round(abs(amount - had[name]), 9)) for name, amount in stop.loads)
    return Cargo(stop.id, round(abs(stop.cargo_kg - before.cargo_kg), 9), loads)


def _relinked(day: Day, truck: str, stops: Sequence[Stop]) -> Iterator[Stop]:
    for place, stop in enumerate(stops):
        if place == 0:
            before = stop
        aboard = dict(stop.loads)
        stop = replace(stop, loads=tuple((name, aboard.get(name, 0.0)) for name in day.capacities))
        if stop.kind is Kind.DEPOT and stop.unlisted:  # where a truck broke down
            stop = replace(stop, site=before.site)
        elif _is_listed(day, stop):
            stop = replace(stop, site=day.index_of[stop.id], unlisted=None)
        elif stop.kind is Kind.DEPOT:
            raise InputError(
                f"Truck {truck} calls at the depot {stop.id}, which the day no longer has. "
                "Put that depot back."
            )
        else:
            _, weight_kg, loads, _ = cargo_of(before, stop)
            site = Site(stop.id, stop.kind, weight_kg, loads=loads, name="No longer listed")
            stop = replace(stop, site=before.site, unlisted=site)
        yield (before := stop)


def _is_listed(day: Day, stop: Stop) -> bool:
    if stop.id not in day.index_of:
        return False
    site = day.sites[day.index_of[stop.id]]
    return site.charger_kw > 0 if stop.kind is Kind.CHARGER else site.kind is stop.kind
