"""Build the routing model of a part of the day, and run its guided local search."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from ortools.constraint_solver import pywrapcp, routing_enums_pb2
from ortools.util import optional_boolean_pb2

from bet_routing.model import Day, Itinerary, Visit
from bet_routing.solvers.routing import clock, rules
from bet_routing.solvers.routing.battery import Battery
from bet_routing.solvers.routing.network import Network
from bet_routing.solvers.routing.nodes import Nodes
from bet_routing.solvers.routing.objective import add_objective
from bet_routing.solvers.routing.part import Part

# The operators that rebuild routes by insertion cannot see the side constraints.
_OPERATORS = {
    "use_relocate", "use_exchange", "use_cross", "use_two_opt", "use_or_opt",
    "use_relocate_neighbors", "use_make_active", "use_make_inactive", "use_swap_active",
    "use_extended_swap_active",
}  # fmt: skip
_DEAD_ENDS_PER_STEP = 10
_ARC_PENALTY = 0.1
_ARC_PENALTY_WITH_BATTERY = 0.5  # scans are dearer there, so fewer should end in the same place


class Budget(NamedTuple):
    """Limits on one search. A step is a move to a neighbouring plan."""

    steps: int
    seconds: float = math.inf


class RoutingModel:
    """One part's model. Without `with_battery` it is the relaxation with no chargers or range."""

    def __init__(self, day: Day, part: Part, with_battery: bool, toll_share: float = 0.0) -> None:
        trucks = [day.trucks[kind] for kind in part.truck_types]
        with_battery = with_battery and any(math.isfinite(truck.battery_kwh) for truck in trucks)
        nodes = Nodes(day, part, with_battery)
        self._part = part
        self._net = net = Network(day, nodes, part.truck_types)
        with_load = any(truck.rates.kwh_per_km_kg for truck in trucks)
        rules.close_arcs(net)
        rules.bar_trucks(net)
        rules.add_capacities(net)
        time = clock.add_time(net)
        cargo = rules.add_cargo(net) if with_load else None
        if not day.rules.pickup_only_routes:
            rules.forbid_pickups_alone(net)
        if nodes.stops:
            rules.add_stop_rules(net)
        if with_battery:
            Battery(net, time, cargo).add()
        add_objective(net, with_load, toll_share)
        self._parameters = _parameters(with_battery)
        net.model.CloseModelWithParameters(self._parameters)
        self._seen = net.solver.AllSolutionCollector()
        self._seen.Add(net.nexts)
        self._seen.AddObjective(net.model.CostVar())
        net.model.AddSearchMonitor(self._seen)

    def search(self, budget: Budget) -> int:
        """Search from the part's tours. Returns the plans seen: none if it refuses those tours."""
        model = self._net.model
        start = model.ReadAssignmentFromRoutes(self._start_routes(), True)
        if start is None:
            return 0
        self._parameters.solution_limit = budget.steps + 1
        if math.isfinite(budget.seconds):
            self._parameters.time_limit.FromMicroseconds(max(1000, int(budget.seconds * 1e6)))
        # With no neighbour to move to, the search would otherwise never end.
        dead_ends = self._net.solver.FailuresLimit(_DEAD_ENDS_PER_STEP * (budget.steps + 20))
        model.AddSearchMonitor(dead_ends)
        model.SolveFromAssignmentWithParameters(start, self._parameters)
        return int(self._seen.SolutionCount())

    def plans(self) -> Iterator[list[Itinerary]]:
        """The plans seen, cheapest first, and one of each cost."""
        costs = {self._seen.ObjectiveValue(i): i for i in range(self._seen.SolutionCount())}
        for _, solution in sorted(costs.items()):
            routes = (self._itinerary(solution, vehicle) for vehicle in self._net.vehicles)
            yield [route for route in routes if route.orders]

    def _itinerary(self, solution: int, vehicle: int) -> Itinerary:
        net, visits = self._net, []
        index = self._seen.Value(solution, net.nexts[net.starts[vehicle]])
        while (node := net.node_at[index]) not in net.nodes.depots:
            visits.append(net.nodes.visits[node])
            index = self._seen.Value(solution, net.nexts[index])
        return Itinerary(net.truck_types[vehicle], tuple(visits))

    def _start_routes(self) -> list[list[int]]:
        net = self._net
        free: dict[Visit, list[int]] = defaultdict(list)
        for node, index in net.index_of.items():
            free[net.nodes.visits[node]].append(index)
        waiting, routes = list(self._part.tours), []
        for kind in net.truck_types:
            tour = next((tour for tour in waiting if tour.truck_type == kind), None)
            routes.append([free[v].pop() for v in tour.visits if free[v]] if tour else [])
            waiting = [other for other in waiting if other is not tour]
        return routes


def _parameters(with_battery: bool) -> Any:
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    metaheuristics = routing_enums_pb2.LocalSearchMetaheuristic
    parameters.local_search_metaheuristic = metaheuristics.GUIDED_LOCAL_SEARCH
    parameters.guided_local_search_lambda_coefficient = (
        _ARC_PENALTY_WITH_BATTERY if with_battery else _ARC_PENALTY
    )
    parameters.solution_limit = 1  # until a search sets its own; OR-Tools warns if there is none
    on, off = optional_boolean_pb2.BOOL_TRUE, optional_boolean_pb2.BOOL_FALSE
    operators = parameters.local_search_operators
    for name in operators.DESCRIPTOR.fields_by_name:
        setattr(operators, name, on if name in _OPERATORS else off)
    return parameters
