"""When a site is open, and when its service may start."""

import math
from dataclasses import replace

from bet_routing.model.problem.site import Kind, Site, Window


def with_hours(site: Site) -> Site:
    """Make the earliest and latest time span the windows. A depot opens at 0 unless it says."""
    if site.windows:
        windows: list[Window] = []
        for opens_min, closes_min in sorted(site.windows):
            if windows and opens_min <= windows[-1][1]:
                opens_min, closes_min = windows[-1][0], max(closes_min, windows.pop()[1])
            windows.append((opens_min, closes_min))
        earliest_min = max(site.earliest_min, windows[0][0])
        latest_min = min(site.latest_min, windows[-1][1])
        several = tuple(windows) if len(windows) > 1 else ()
        site = replace(site, earliest_min=earliest_min, latest_min=latest_min, windows=several)
    if site.kind is Kind.DEPOT and math.isinf(site.earliest_min):
        return replace(site, earliest_min=0.0)
    return site


def start_windows(site: Site, must_finish: bool, margin_min: float) -> tuple[Window, ...]:
    """When a service may start, given whether it must also end inside its window.

    The margin closes an order's windows sooner still, but never before they open. The result
    is never empty: if no window leaves time for the service, the last one closes too soon.
    """
    early_by_min = site.service_min if must_finish and site.is_order else 0.0
    margin_min = margin_min if site.is_order else 0.0
    windows = [
        (max(opens_min, site.earliest_min), min(closes_min, site.latest_min) - early_by_min)
        for opens_min, closes_min in site.windows or ((-math.inf, math.inf),)
    ]
    return tuple(
        (opens_min, max(opens_min, closes_min - margin_min))
        for opens_min, closes_min in windows
        if opens_min <= closes_min
    ) or (windows[-1],)
