"""A loopback server that keeps OpenRouteService's documented contract, on synthetic roads."""

import json
import math
import threading
from collections import deque
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import pairwise
from urllib.parse import parse_qs, urlsplit

MATRIX_FIELDS = {
    "locations", "sources", "destinations", "metrics", "units", "resolve_locations", "id",
    "optimized", "options", "profile",
}  # fmt: skip


def road_m(a, b):
    """A street grid between (lat, lon) points, on which going north costs a tenth more."""
    north, east = (b[0] - a[0]) * 111_000, (b[1] - a[1]) * 73_000
    return round(abs(north) * (1.1 if north > 0 else 1) + abs(east), 2)


def road_s(a, b):
    return round(road_m(a, b) / 12.5, 2)


def engine_error(status, code, message):
    return status, {"error": {"code": code, "message": message}, "info": {"engine": {}}}, {}


def gateway_error(status, text, **headers):
    return status, {"error": text}, {name.replace("_", "-"): v for name, v in headers.items()}


def feature(lat, lon, label, layer="address", match_type="exact", confidence=1, **more):
    facts = {"label": label, "layer": layer, "match_type": match_type, "confidence": confidence}
    geometry = {"type": "Point", "coordinates": [lon, lat]}
    return {"type": "Feature", "geometry": geometry, "properties": facts | more}


DROP, HANG = "drop the connection", "never answer"
RATE_LIMIT = gateway_error(429, "Rate Limit Exceeded")
UNAVAILABLE = 503, "<html>Service Unavailable</html>", {}
NOT_JSON = 200, "<html>Log in to this network</html>", {}


@dataclass
class Request:
    path: str
    body: dict
    key: str | None

    @property
    def pairs(self):
        places = [(lat, lon) for lon, lat in self.body["locations"]]
        sources, destinations = self.body["sources"], self.body["destinations"]
        return [(places[i], places[j]) for i in sources for j in destinations]


class FakeOrs:
    """Set the attributes to shape the world. Places are (lat, lon)."""

    def __init__(self):
        self.prefix = "/ors"
        self.max_cells = 2500
        self.max_route_m = 100_000
        self.key = None  # with one, it acts as a gateway
        self.quota = math.inf
        self.quota_reset = None
        self.faults = deque()  # answers to give first; None lets a request through
        self.snapped = {}  # place: its road, or None for no road
        self.outside = set()
        self.islands = set()
        self.exhausting = set()  # any search from or to these visits too many nodes
        self.addresses = None  # text: features. None: no geocoder
        self.requests, self.answered = [], []
        self.closing = threading.Event()
        self._http = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._http.ors = self
        self.root = f"http://127.0.0.1:{self._http.server_port}"
        self.url = self.root + self.prefix
        threading.Thread(target=self._http.serve_forever, args=(0.01,), daemon=True).start()

    def close(self):
        self.closing.set()
        self._http.shutdown()
        self._http.server_close()

    def answer(self, request):
        self.requests.append(request)
        if self.faults and (fault := self.faults.popleft()):
            return fault
        if self.key and request.key is None:
            return gateway_error(401, "Authorization field missing")
        if self.key and request.key != self.key:
            return gateway_error(403, "Access to this API has been disallowed")
        if self.quota <= 0:
            reset = {"x_ratelimit_reset": self.quota_reset} if self.quota_reset else {}
            return gateway_error(403, "Quota exceeded", **reset)
        self.quota -= 1
        endpoint = {
            f"{self.prefix}/v2/matrix/driving-hgv/json": self._matrix,
            f"{self.prefix}/v2/directions/driving-hgv/geojson": self._directions,
            "/pelias/v1/search": self.addresses is not None and self._search,
        }.get(request.path)
        answer = endpoint(request.body) if endpoint else (404, {"error": "Not Found"}, {})
        if answer[0] == 200:
            self.answered.append(request)
        return answer

    def _matrix(self, body):
        if set(body) - MATRIX_FIELDS:
            return engine_error(400, 6011, "Unknown parameter.")
        places = [(lat, lon) for lon, lat in body["locations"]]
        if len(places) < 2:
            return engine_error(400, 6003, "Parameter 'locations' has incorrect value or format.")
        sides = {
            side: [places[int(i)] for i in body.get(side, range(len(places)))]
            for side in ("sources", "destinations")
        }
        if len(sides["sources"]) * len(sides["destinations"]) > self.max_cells:
            return engine_error(400, 6004, f"Only a total of {self.max_cells} routes are allowed.")
        for side, points in sides.items():
            if out := [i for i, point in enumerate(points) if point in self.outside]:
                text = f"{side[:-1].title()} point(s) {out} out of bounds: {points[out[0]]}"
                return engine_error(404, 6010, text)
        if self.exhausting & set(places):
            return engine_error(500, 6020, "Search exceeds the limit of visited nodes.")
        answer = {side: list(map(self._waypoint, points)) for side, points in sides.items()}
        for metric in body.get("metrics", ["duration"]):
            measure = road_m if metric == "distance" else road_s
            answer[f"{metric}s"] = [
                [self._cell(measure, a, b) for b in sides["destinations"]] for a in sides["sources"]
            ]
        return 200, answer, {}

    def _cell(self, measure, a, b):
        ends = self.snapped.get(a, a), self.snapped.get(b, b)
        cut = None in ends or (a in self.islands) != (b in self.islands)
        return None if cut else measure(*ends)

    def _waypoint(self, place):
        road = self.snapped.get(place, place)
        if road is None:
            return None
        gap = {"snapped_distance": road_m(road, place)} if road != place else {}
        return {"location": road[::-1], **gap}

    def _directions(self, body):
        places = [(lat, lon) for lon, lat in body["coordinates"]]
        if len(places) > 50 or sum(road_m(*leg) for leg in pairwise(places)) > self.max_route_m:
            return engine_error(400, 2004, "Request parameters exceed the server's limits.")
        roads = [self.snapped.get(place, place) for place in places]
        for i, (place, road) in enumerate(zip(places, roads, strict=True)):
            if road is None or road_m(road, place) > 400:
                return engine_error(404, 2010, f"Could not find routable point {i}.")
        if any((a in self.islands) != (b in self.islands) for a, b in pairwise(places)):
            return engine_error(404, 2009, "Route could not be found.")
        line, marks = [roads[0]], [0]
        for a, b in pairwise(roads):
            line += [(b[0], a[1]), b] if a != b else []
            marks.append(len(line) - 1)
        geometry = {"type": "LineString", "coordinates": [point[::-1] for point in line]}
        route = {"type": "Feature", "geometry": geometry, "properties": {"way_points": marks}}
        return 200, {"type": "FeatureCollection", "features": [route]}, {}

    def _search(self, query):
        return 200, {"geocoding": {}, "features": self.addresses.get(query["text"][0], [])}, {}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self._serve(parse_qs(urlsplit(self.path).query))

    def do_POST(self):
        self._serve(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))

    def _serve(self, body):
        ors = self.server.ors
        answer = ors.answer(Request(urlsplit(self.path).path, body, self.headers["Authorization"]))
        if answer == HANG:
            ors.closing.wait()
        if answer in (DROP, HANG):
            return
        status, content, headers = answer
        self.send_response(status)
        if not isinstance(content, str):  # other replies go with no Content-Type at all
            content = json.dumps(content)
            self.send_header("Content-Type", "application/json;charset=UTF-8")
        for name, value in headers.items():
            self.send_header(name, str(value))
        self.send_header("Content-Length", str(len(content.encode())))
        self.end_headers()
        self.wfile.write(content.encode())

    def log_message(self, *_):
        pass
