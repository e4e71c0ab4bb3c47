"""What a rule reports about a route."""

from bet_routing.model.plan import Rule, Stop

Finding = tuple[Stop, Rule, str]
"""Where a rule is broken, which rule, and a sentence that says how."""
