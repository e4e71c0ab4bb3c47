"""The hybrid's one set of defaults. Benchmarks switch parts off here for the ablation."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    """Temperatures count in steps: the mean cost from an order to its ten nearest."""

    # Ruin and recreate.
    mean_removed: float = 9.0
    longest_string: float = 12.0
    split_share: float = 0.4  # of strings, those that spare a block in their middle
    blink: float = 0.005
    exchange_share: float = 0.25  # of iterations, those that start by swapping or reversing
    near_blocks: int = 8  # of 16 orders each, beside which an order is tried; 0 for all
    near_orders: int = 40  # the same in the general variant, which counts single orders
    charging_tries: int = 4  # positions for which chargers are planned, for each insertion
    # Annealing.
    hot: float = 3.0
    warm: float = 0.35  # where a child starts
    cold: float = 0.1
    length: float = 25.0  # iterations of one annealing, for each orders ** 1.5
    # Passing through late and overloaded plans. See penalties/weights.py.
    infeasible_share: float = 0.3  # of the time, for each route at first; 0 for never
    time_weight: float = 0.9  # the lowest, as a multiple of the plan's cost per minute of work
    load_weight: float = 1.5  # the lowest, as a multiple of the plan's cost per kg of payload
    weight_step: float = 0.15
    repair_share: float = 0.3  # of iterations, those that start in an infeasible route
    # Passing through incomplete plans. See penalties/prizes.py.
    prize_growth: float = 0.01  # 0 for never
    # The population.
    initial_plans: int = 40  # at most; 0 for no population
    population: int = 20  # at most
    initial_share: float = 0.55  # of the budget
    child_length: float = 0.03  # of one annealing
    apart: float = 0.2  # the share of legs in which members should differ at first
    # Set partitioning.
    partitions: int = 6  # at most, while a population evolves
    pool_entries: int = 15_000  # orders in all the routes offered; 0 for none
    pool_margin: float = 0.04  # routes count from plans this near a worker's best
    # Other phases; 0 or False leaves one out.
    parts: bool = True  # the workers share one annealing if there is no time for a population
    fleet_patience: int = 3
    routing_share: float = 0.02  # of the time limit
