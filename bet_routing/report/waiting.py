"""The hint that trucks could leave later instead of waiting on the road."""

from dataclasses import replace

from bet_routing.model import Day, Plan
from bet_routing.model.evaluation.routes import route_of

# A saving is worth a hint if it reaches both of these.
LEAST_SAVING_MIN = 60.0
LEAST_SHARE_OF_DUTY = 0.1


def waiting_hint(day: Day, plan: Plan) -> str:
    """What `flexible_start` would save on the same routes; empty if that is little."""
    if day.has_flexible_start or day.benchmark or plan.violations:
        return ""
    stops = (stop for route in plan.routes for stop in route.stops)
    waiting_min = sum(stop.start_min - stop.arrival_min - stop.setup_min for stop in stops)
    least_min = max(LEAST_SAVING_MIN, LEAST_SHARE_OF_DUTY * plan.duty_min)
    if waiting_min < least_min:
        return ""
    flexible = replace(day, rules=replace(day.rules, flexible_start=True))
    routes = (route_of(flexible, replace(each, departure_min=None)) for each in plan.itineraries)
    saved_min = plan.duty_min - sum(route.duty_min for route in routes)
    if saved_min < least_min:
        return ""
    return (
        f"Drivers wait for {waiting_min / 60:,.1f} of their {plan.duty_min / 60:,.1f} hours. "
        f"Leaving later would save {saved_min / 60:,.1f} hours on the same routes. To allow it, "
        "set flexible_start = true under [rules] in fleet.toml."
    )
