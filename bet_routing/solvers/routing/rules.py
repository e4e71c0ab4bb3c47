"""The dimensions for time, cargo and the order of visits."""

import numpy as np

from bet_routing.solvers.routing.network import Dimension, Network
from callbacks import transits
from callbacks.scales import CARGO_KG, MINUTES, PAYLOAD_KG


def close_arcs(net: Network) -> None:
    """Take out the arcs that no valid route uses."""
    nodes = net.nodes
    closed = transits.closed_arcs(
        nodes.travel_min,
        nodes.earliest_min + nodes.fixed_min,
        nodes.latest_min,
        nodes.is_pickup,
        nodes.is_delivery,
    )
    if not net.day.rules.pickup_only_routes:
        closed[0] |= nodes.is_pickup
    for variable, row in zip(net.nexts, closed[np.ix_(net.node_at, net.node_at)], strict=False):
        variable.RemoveValues(np.flatnonzero(row).tolist())


def add_time(net: Network) -> Dimension:
    """When each visit starts, from the start of the shift. The slack is charging and waiting."""
    nodes, origin_min = net.nodes, net.day.shift_start_min
    earliest = MINUTES.up(nodes.earliest_min - origin_min).tolist()
    latest = MINUTES.limit(nodes.latest_min - origin_min).tolist()
    table = transits.time_transits(nodes.travel_min, nodes.fixed_min)
    evaluator = net.model.RegisterTransitMatrix(table.tolist())
    net.model.AddDimension(evaluator, latest[0], latest[0], True, "time")
    time = net.model.GetDimensionOrDie("time")
    for node, index in net.index_of.items():
        time.CumulVar(index).SetRange(earliest[node], latest[node])
    return time


def add_payload(net: Network) -> None:
    """The weight on board, which starts as high as the route's deliveries need."""
    change = transits.cargo_transits(net.nodes.change_kg, PAYLOAD_KG)
    payloads = PAYLOAD_KG.limit([net.day.trucks[kind].payload_kg for kind in net.truck_types])
    net.add_sum("payload", change, payloads.tolist(), from_zero=False)


def add_cargo(net: Network) -> Dimension:
    """The weight on board again, in the coarser unit that the energy terms multiply."""
    change = transits.cargo_transits(net.nodes.change_kg, CARGO_KG)
    cargo = net.add_sum("cargo", change, [int(abs(change).sum())] * len(net.vehicles), False)
    for start in net.starts:
        net.model.AddVariableMinimizedByFinalizer(cargo.CumulVar(start))
    return cargo


def add_sequence(net: Network) -> None:
    """The rules that closed arcs cannot keep once a charger may stand between two orders."""
    nodes, size = net.nodes, len(net.nodes.visits)
    pickups = net.add_count("pickups", nodes.is_pickup, size)
    for node in np.flatnonzero(nodes.is_delivery).tolist():
        pickups.CumulVar(net.index_of[node]).SetMax(0)
    if not net.day.rules.pickup_only_routes:
        deliveries = net.add_count("deliveries", nodes.is_delivery, size)
        for node in np.flatnonzero(nodes.is_pickup).tolist():
            deliveries.CumulVar(net.index_of[node]).SetMin(1)
    is_stop = np.array([visit.charger for visit in nodes.visits])
    stops = net.add_count("stops", is_stop, int(min(net.day.charging.stop_limit, size)))
    if net.day.rules.use_all_trucks:  # a trip to a charger and back is no use of a truck
        orders = net.add_count("orders", nodes.is_pickup | nodes.is_delivery, size)
        for end in net.ends:
            net.solver.Add(stops.CumulVar(end) <= size * orders.CumulVar(end))
