"""What the model minimises: orders left out by priority, then trucks if asked, then energy."""

from collections import Counter

import numpy as np

from bet_routing.solvers.routing.network import Network
from callbacks import transits
from callbacks.costs import cost_scale, tier_costs
from callbacks.scales import LARGEST, Scale


def add_objective(net: Network, with_load: bool, toll_share: float) -> None:
    """`toll_share` is how much of its best short cut a visit to a charger pays as a toll."""
    nodes, rules, fleet = net.nodes, net.day.rules, len(net.vehicles)
    priority_of = {node: net.day.sites[nodes.visits[node].site].priority for node in nodes.orders}
    levels = dict(sorted(Counter(priority_of.values()).items()))
    tiers = [fleet * rules.fewest_trucks, fleet * rules.use_all_trucks, *levels.values()]
    truck_cost, idle_cost, *order_costs = tier_costs(tiers)
    cost_of = dict(zip(levels, order_costs, strict=True))
    for node, index in net.index_of.items():
        net.model.AddDisjunction([index], cost_of[priority_of[node]] if node in priority_of else 0)

    scale, tables = cost_scale(_most_kwh(net)), {}
    for kind, empty_kwh in nodes.empty_kwh.items():
        table = tables[kind] = scale.up(transits.on_roads(empty_kwh))
        tolls_kwh = toll_share * transits.short_cuts_kwh(empty_kwh, nodes.stops)
        table[:, nodes.stops.start :] += scale.up(tolls_kwh) + 1
        table[0, 1:] += truck_cost * rules.fewest_trucks
        table[0, 0] = idle_cost * (rules.use_all_trucks and net.day.trucks[kind].count is not None)
    for vehicle, evaluator in enumerate(net.register(tables)):
        net.model.SetArcCostEvaluatorOfVehicle(evaluator, vehicle)
        net.model.SetVehicleUsedWhenEmpty(rules.use_all_trucks, vehicle)
    if with_load:
        _add_load_cost(net, scale)


def _add_load_cost(net: Network, scale: Scale) -> None:
    """Each leg's cargo times what a unit of it costs there."""
    tables = {kind: transits.load_transits(t, scale) for kind, t in net.nodes.kwh_per_kg.items()}
    net.model.AddDimensionWithVehicleTransits(net.register(tables), 0, LARGEST, True, "haul")
    haul = net.model.GetDimensionOrDie("haul")
    longest = int(max(table.max() for table in tables.values()))
    for index in range(len(net.nexts)):
        haul.TransitVar(index).SetRange(0, longest)  # unbounded, the product overflows
    for vehicle in net.vehicles:
        net.model.SetPathEnergyCostOfVehicle("cargo", "haul", 1, vehicle)


def _most_kwh(net: Network) -> float:
    """No plan draws more than the dearest leg out of every node at the heaviest load."""
    nodes, dearest_kwh = net.nodes, []
    for kind in nodes.truck_types:
        cargo_kg = min(net.day.trucks[kind].payload_kg, abs(nodes.change_kg).sum())
        load_kwh = transits.on_roads(nodes.kwh_per_kg[kind]) * cargo_kg
        dearest_kwh.append((transits.on_roads(nodes.empty_kwh[kind]) + load_kwh).max(axis=1))
    return float(np.max(dearest_kwh, axis=0)[net.node_at].sum())
