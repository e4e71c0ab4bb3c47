"""The dimensions for loads and the order of visits, and who may drive where."""

from collections.abc import Sequence

import numpy as np

from bet_routing.solvers.routing.loads import carriers, load_limits
from bet_routing.solvers.routing.network import Dimension, Network
from callbacks import transits
from callbacks.scales import CARGO_KG, PAYLOAD_KG, Integers


def close_arcs(net: Network) -> None:
    """Take out the arcs that no valid route uses."""
    nodes, rules = net.nodes, net.day.rules
    closed = transits.closed_arcs(
        nodes.travel_min,
        nodes.fixed_min + [windows[0][0] for windows in nodes.windows],
        np.array([windows[-1][1] for windows in nodes.windows]),
    )
    if rules.deliveries_first:
        closed |= nodes.is_pickup[:, None] & nodes.is_delivery
        if not rules.pickup_only_routes:
            closed[nodes.depots] |= nodes.is_pickup
    for variable, row in zip(net.nexts, closed[np.ix_(net.node_at, net.node_at)], strict=False):
        variable.RemoveValues(np.flatnonzero(row).tolist())


def bar_trucks(net: Network) -> None:
    """Keep each order from the trucks that lack its skills or its depot."""
    for node in net.nodes.orders:
        may_carry = carriers(net.day, net.nodes.visits[node].site).tolist()
        if barred := [v for v, kind in enumerate(net.truck_types) if not may_carry[kind]]:
            net.model.VehicleVar(net.index_of[node]).RemoveValues(barred)


def add_capacities(net: Network) -> None:
    """The weight and each other load on board, against what each truck holds."""
    limits = PAYLOAD_KG.limit([load_limits(net.day, truck) for truck in net.trucks]).T
    for load, change in enumerate(transits.cargo_transits(net.nodes.load_changes, PAYLOAD_KG)):
        _add_load(net, f"load {load}", change, limits[load].tolist())


def _add_load(net: Network, name: str, change: Integers, limits: Sequence[int]) -> Dimension:
    """An amount on board, which starts as high as the route's deliveries need."""
    load = net.add_sum(name, change, limits, from_zero=False)
    if not net.day.rules.deliveries_first:  # or else a pickup could supply a later delivery
        delivered = net.add_sum(f"{name} delivered", np.maximum(-change, 0), limits)
        for start, end in zip(net.starts, net.ends, strict=True):
            net.solver.Add(load.CumulVar(start) == delivered.CumulVar(end))
    return load


def add_cargo(net: Network) -> Dimension:
    """The weight on board again, in the coarser unit that the energy terms multiply."""
    change = transits.cargo_transits(net.nodes.change_kg, CARGO_KG)
    cargo = _add_load(net, "cargo", change, [int(abs(change).sum())] * len(net.vehicles))
    for start in net.starts:
        net.model.AddVariableMinimizedByFinalizer(cargo.CumulVar(start))
    return cargo


def forbid_pickups_alone(net: Network) -> None:
    """A route with a pickup has a delivery too."""
    nodes, size = net.nodes, len(net.nodes.visits)
    deliveries = net.add_count("deliveries", nodes.is_delivery, size)
    if net.day.rules.deliveries_first:
        for node in np.flatnonzero(nodes.is_pickup).tolist():
            deliveries.CumulVar(net.index_of[node]).SetMin(1)
    else:
        pickups = net.add_count("pickups", nodes.is_pickup, size)
        for end in net.ends:
            net.solver.Add(pickups.CumulVar(end) <= size * deliveries.CumulVar(end))


def add_stop_rules(net: Network) -> None:
    """The count of stops, and what closed arcs cannot keep once a charger may stand between."""
    nodes, size = net.nodes, len(net.nodes.visits)
    if net.day.rules.deliveries_first:
        pickups = net.add_count("pickups", nodes.is_pickup, size)
        for node in np.flatnonzero(nodes.is_delivery).tolist():
            pickups.CumulVar(net.index_of[node]).SetMax(0)
    is_stop = np.array([visit.charger for visit in nodes.visits])
    stops = net.add_count("stops", is_stop, int(min(net.day.charging.stop_limit, size)))
    if net.day.rules.use_all_trucks:  # a trip to a charger and back is no use of a truck
        orders = net.add_count("orders", nodes.is_pickup | nodes.is_delivery, size)
        for end in net.ends:
            net.solver.Add(stops.CumulVar(end) <= size * orders.CumulVar(end))
