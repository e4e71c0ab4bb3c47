"""The hybrid's one set of defaults."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    """Knobs for benchmarks and their ablation."""

    mean_removed: float = 10.0
    longest_string: float = 10.0
    split_share: float = 0.5
    blink: float = 0.01
    exchange_share: float = 0.1
    near_orders: int = 30
    charging_tries: int = 6
    pool_margin: float = 0.02
    penalty_growth: float = 0.01
    mean_absent: float = 0.5
    hot: float = 3.0
    cold: float = 0.02
    rewarm: float = 8.0
    haste: float = 0.3
    round_length: float = 100.0
    most_rounds: int = 30
    pool_entries: int = 150_000
    fleet_patience: int = 3
    routing_share: float = 0.02
