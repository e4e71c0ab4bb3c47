"""What a rule reports about a route."""

from bet_routing.model.findings import Rule
from bet_routing.model.stop import Stop

Finding = tuple[Stop, Rule, str]
"""Where a rule is broken, which rule, and a sentence that says how."""
