"""Plans the rest of a day that has begun."""

from bet_routing.replanning.replanner import replan

__all__ = ["replan"]
