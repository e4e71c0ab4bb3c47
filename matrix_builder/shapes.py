"""The roads along planned routes, through the cache."""

import time
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from matrix_builder.cache import Cache
from matrix_builder.errors import RouteLimitError, ServiceError, UnanswerableError
from matrix_builder.router import Place, Router


class RouteShapes:
    """The shapes of some routes' legs. `known` keeps what has come, even if `fetch` fails."""

    def __init__(self, routes: Sequence[Sequence[Place]], cache: Cache) -> None:
        self._routes, self._cache = routes, cache
        legs = {leg for route in routes for leg in pairwise(route)}
        cached = {leg: leg[:1] * 2 if leg[0] == leg[1] else cache.shape(*leg) for leg in legs}
        self.known = {leg: shape for leg, shape in cached.items() if shape is not None}
        self.complete = len(self.known) == len(legs)
        self.limit = ""  # the server's limit, if one kept a leg from being drawn
        self._refused: set[tuple[Place, Place]] = set()  # not cached, as settings and maps change

    def fetch(self, router: Router, deadline: float) -> None:
        """Ask for the unknown legs, until `time.monotonic` passes the deadline."""
        for route in self._routes:
            for waypoints in self._gaps(route, router.max_waypoints):
                self._ask(router, waypoints, deadline)

    def _gaps(self, route: Sequence[Place], max_waypoints: int) -> Iterator[list[Place]]:
        """Stretches of the route that hold all its unknown legs, each good for one request."""
        places = [place for place, _ in groupby(route)]
        start = 0
        while unknown := [
            at
            for at in range(start, len(places) - 1)
            if (leg := (places[at], places[at + 1])) not in self.known and leg not in self._refused
        ]:
            start = max(at for at in unknown if at < unknown[0] + max_waypoints - 1) + 1
            yield places[unknown[0] : start + 1]

    def _ask(self, router: Router, waypoints: Sequence[Place], deadline: float) -> None:
        if time.monotonic() > deadline:
            raise ServiceError("The router is taking too long. The next run will ask for the rest.")
        # Directions search less far for a road than matrices do, so start on the road.
        snaps = self._cache.snaps(waypoints)
        on_road = [(snaps[place].road if place in snaps else None) or place for place in waypoints]
        try:
            shapes = router.shapes(on_road)
        except UnanswerableError as error:
            if len(waypoints) > 2:
                middle = len(waypoints) // 2
                self._ask(router, waypoints[: middle + 1], deadline)
                self._ask(router, waypoints[middle:], deadline)
                return
            self._refused.update(pairwise(waypoints))
            if isinstance(error, RouteLimitError):
                self.limit = str(error)
            return
        found = dict(zip(pairwise(waypoints), shapes, strict=True))
        self._cache.save_shapes(found)
        self.known.update(found)
