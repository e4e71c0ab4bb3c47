"""The hybrid's one set of defaults. Benchmarks switch parts off here for the ablation."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    """Temperatures count in steps: the mean energy from an order to its ten nearest."""

    # Ruin and recreate.
    mean_removed: float = 10.0
    longest_string: float = 15.0
    split_share: float = 0.3  # of strings, those that spare a block in their middle
    blink: float = 0.01
    exchange_share: float = 0.05  # of iterations, those that start by swapping or reversing
    near_orders: int = 30  # whose routes an order tries; 0 tries every route
    charging_tries: int = 4  # places for which chargers are planned, for each insertion
    # Annealing.
    hot: float = 1.5
    warm: float = 0.2  # where a child starts
    cold: float = 0.04
    length: float = 15.0  # iterations of one annealing, for each orders ** 1.5
    # The population.
    population: int = 30  # at most; 0 for none
    founding_share: float = 0.35  # of the budget
    child_length: float = 0.04  # of one annealing
    apart: float = 0.2  # the share of legs in which members should differ at first
    # Passing through incomplete plans when every truck is in use; growth 0 for never.
    penalty_growth: float = 0.01
    mean_absent: float = 0.5
    # Set partitioning.
    pool_entries: int = 15_000  # orders in all the routes offered; 0 for none
    pool_margin: float = 0.01  # routes count from plans this near a worker's best
    # Other phases; 0 leaves one out.
    fleet_patience: int = 3
    routing_share: float = 0.02  # of the time limit
