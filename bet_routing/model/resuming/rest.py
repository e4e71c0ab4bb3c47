"""What is left of a day after its past, as a day that any rule and the hybrid solver can read."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import chain, count

import numpy as np

from bet_routing.model.errors import InputError
from bet_routing.model.past import Cargo, Past, TruckPast
from bet_routing.model.plan import Itinerary, Reload, Route, Visit
from bet_routing.model.plugs import bookings_of
from bet_routing.model.problem.day import Day
from bet_routing.model.problem.energy import Matrix
from bet_routing.model.problem.site import Kind, Site
from bet_routing.model.problem.so_far import SoFar
from bet_routing.model.resuming import under_way
from bet_routing.model.resuming.fixing import fewer, set_aside
from bet_routing.model.timetable import Times, Timetable
from bet_routing.model.units import TOLERANCE


class RestOfDay:
    """`day` keeps the indices of the whole day's sites and types, and adds its own after them.

    Each truck of the past that can still work has a type of its own. An order that was served, or
    that is aboard and not in `delivered`, is no order there, unless `visited` names it anyway.
    """

    def __init__(
        self,
        whole: Day,
        past: Past,
        trucks: Collection[str],
        delivered: Collection[str],
        visited: Collection[int] = (),
    ) -> None:
        self.whole, self.past = whole, past
        self.pasts = {each.truck: each for each in past.trucks}
        working = [p for p in past.trucks if p.truck in trucks and not p.is_out_of_service]
        self.type_of = {p.truck: len(whole.trucks) + i for i, p in enumerate(working)}
        if lost := [p for p in working if p.stops and p.stops[-1].unlisted and p.stops[-1].id]:
            raise InputError(
                f"Truck {p.truck} goes on from {p.stops[-1].id}, which the day no longer has. Use "
                "the day that the plan was made for, or replan."
                for p in lost
            )
        names = {p.truck: _type_name(whole, p.truck) for p in working}
        taken = Counter(
            p.truck_type for p in past.trucks if p.stops or p.is_out_of_service or p in working
        )
        types = [
            under_way.waiting_type(fewer(truck, taken[i], self.pasts), past.now_min, whole)
            for i, truck in enumerate(whole.trucks)
        ]
        types += [under_way.own_type(whole, p, names[p.truck], past.now_min) for p in working]
        sites, states = self._sites(names, delivered, visited), {}
        top = max((site.priority for site in sites), default=0) + 1
        for each in (p for p in working if p.stops):
            depot = under_way.stand_in(whole, each, names[each.truck], past.now_min)
            sites += [depot, under_way.marker(each, depot, delivered, top)]
            states[depot.id] = under_way.state_of(each, len(sites) - 1)
        places = [p.stops[-1].site for p in working if p.stops]
        self.day = replace(
            whole,
            sites=tuple(sites),
            trucks=tuple(types),
            distance_m=_extended(whole.distance_m, places),
            duration_s=_extended(whole.duration_s, places),
            rules=replace(whole.rules, flexible_start=whole.has_flexible_start),
            so_far=SoFar(tuple(bookings_of(map(_plugged_in, past.trucks))), states),
        )

    @classmethod
    def for_itineraries(cls, whole: Day, past: Past, given: Sequence[Itinerary]) -> "RestOfDay":
        """The rest of a day on which the trucks do just what these itineraries say."""
        pasts = {each.truck: each for each in past.trucks}
        ahead = [(i.truck, _ahead(whole, pasts.get(i.truck or ""), i)) for i in given]
        visits = [(name, v) for name, each in ahead for v in each if not v.charger]
        orders = {(name, whole.sites[visit.site].id) for name, visit in visits}
        busy = {name for name, each in ahead if each}
        trucks = [
            p.truck
            for p in past.trucks
            if p.truck in busy
            or under_way.is_held_back(p)
            or (p.stops and not under_way.is_home(whole, p, past.now_min))
        ]
        delivered = {c.id for p in past.trucks for c in p.aboard if (p.truck, c.id) in orders}
        return cls(whole, past, trucks, delivered, {visit.site for _, visit in visits})

    def futures(self, given: Iterable[Itinerary]) -> list[Itinerary]:
        """The routes on `day` for itineraries of the whole day. A truck with none drives home."""
        listed = list(given)
        named = {each.truck for each in listed}
        for past in (past for past in self.past.trucks if past.truck not in named):
            done = tuple(Visit(stop.site, stop.kind is Kind.CHARGER) for stop in past.done)
            listed.append(Itinerary(past.truck_type, done, past.truck))
        return [future for each in listed if (future := self._future(each)).visits]

    def named(self, routes: Iterable[Route]) -> list[Route]:
        """Routes on `day`, each with the name of its type's truck, or else a name that is free."""
        listed, owners = list(routes), {t: name for name, t in self.type_of.items()}
        taken = {*self.pasts, *(route.truck for route in listed)}
        for i, route in enumerate(listed):
            name, truck = owners.get(route.truck_type), self.day.trucks[route.truck_type]
            if name is None and route.truck in self.pasts:
                names = chain(truck.plates, (f"{truck.name}-{n}" for n in count(1)))
                taken.add(name := next(name for name in names if name not in taken))
            listed[i] = replace(route, truck=name or route.truck)
        return listed

    def _future(self, given: Itinerary) -> Itinerary:
        past = self.pasts.get(given.truck or "")
        visits = _ahead(self.whole, past, given)
        truck_type = self.type_of.get(given.truck or "", given.truck_type)
        future = replace(given, truck_type=truck_type, visits=visits, past=None)
        truck = self.day.trucks[truck_type]
        if past is None or (state := self.day.so_far.under_way.get(truck.name)) is None:
            return future
        shift, depot = self.day.shift_of(truck), Reload(past.stops[-1].site)
        reloads = past.is_between_trips and (visits or depot.site != shift.end)
        if reloads and [visit[:2] for visit in visits[:1]] != [depot[:2]]:
            visits = (depot, *visits)
        timetable, now = given.timetable, (shift.start_min, shift.start_min)
        if timetable is not None:
            stops = timetable.stops[1 + len(past.done) :]
            breaks = tuple(b for b in timetable.breaks if b.start_min > now[0] - TOLERANCE)
            timetable = Timetable(
                (Times(shift.start, *now), Times(state.marker, *now), *stops), breaks
            )
        visits = (Visit(state.marker), *visits)
        return replace(future, visits=visits, departure_min=None, timetable=timetable)

    def _sites(
        self, names: dict[str, str], delivered: Collection[str], visited: Collection[int]
    ) -> list[Site]:
        whole, sites = self.whole, list(self.whole.sites)
        types = {names[t]: whole.trucks[self.pasts[t].truck_type].name for t in names}
        for index, site in enumerate(sites):
            if site.only_truck:
                own = (name for name, origin in types.items() if origin in site.only_truck)
                sites[index] = replace(site, only_truck=(*site.only_truck, *own))
        top = max((site.priority for site in sites), default=0) + 1
        for past in self.past.trucks:
            settled = [stop.site for stop in past.done if stop.kind in (Kind.DELIVERY, Kind.PICKUP)]
            for cargo in (cargo for cargo in past.aboard if cargo.id in whole.index_of):
                index = whole.index_of[cargo.id]
                if past.truck in names:
                    sites[index] = _aboard(whole, sites[index], cargo, names[past.truck], top)
                settled += [] if cargo.id in delivered else [index]
            for index in settled:
                sites[index] = sites[index] if index in visited else set_aside(sites[index])
        return sites


def _type_name(whole: Day, truck: str) -> str:
    """A name for a truck's own type and its stand-in that nothing else in the day has."""
    name = f"truck {truck}"
    while name in whole.index_of or any(name == each.name for each in whole.trucks):
        name += "'"
    return name


def _ahead(whole: Day, past: TruckPast | None, given: Itinerary) -> tuple[Visit, ...]:
    """The visits after a truck's past, which the itinerary has to begin with."""
    if past is None:
        return given.visits
    fixed = [(stop.site, stop.kind is Kind.CHARGER) for stop in past.done]
    if [visit[:2] for visit in given.visits[: len(fixed)]] != fixed:
        ids = ", ".join(stop.id for stop in past.done)
        raise InputError(
            f"Truck {past.truck} has made or begun its stops at {ids}, so those cannot change. "
            "Keep them first in its route, in that order."
        )
    if past.is_out_of_service and given.visits[len(fixed) :]:
        order = whole.sites[given.visits[len(fixed)].site].id
        raise InputError(f"Truck {past.truck} is out of service. Give {order} to another truck.")
    return given.visits[len(fixed) :]


def _aboard(whole: Day, site: Site, cargo: Cargo, name: str, priority: int) -> Site:
    """A delivery that only its truck can make, and that outranks every order not yet loaded."""
    own = replace(
        site,
        only_truck=(name,),
        only_depot=name,
        skills=(),
        release_min=-np.inf,
        priority=priority,
    )
    if cargo.late_until_min is None:
        return own
    latest_min = cargo.late_until_min + whole.conditions.window_margin_min
    latest_min = max(site.latest_min, latest_min + site.service_min * whole.rules.finish_in_window)
    last = [(opens_min, latest_min) for opens_min, _ in site.windows[-1:]]
    return replace(own, latest_min=latest_min, windows=(*site.windows[:-1], *last))


def _plugged_in(past: TruckPast) -> Route:
    return Route(past.truck, past.truck_type, past.done)


def _extended(matrix: Matrix, places: Sequence[int]) -> Matrix:
    """With a stand-in and a marker at each place. The only road to a marker is its stand-in's."""
    size = len(matrix)
    extended = np.full((size + 2 * len(places),) * 2, np.inf)
    extended[:, :size] = matrix[[*range(size), *np.repeat(places, 2).astype(int)]]
    stand_ins = np.arange(size, len(extended), 2)
    extended[stand_ins, stand_ins + 1] = 0.0
    return extended
