"""The real Pelias API on loopback, over a stand-in Elasticsearch that holds synthetic places.

The stand-in ranks nothing. It answers with the records that a test has laid out, and Pelias does
the parsing, scoring and labelling.
"""

import json
import os
import re
import shutil
import subprocess
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.conftest import ROOT

FOLDER_VARIABLE = "BET_ROUTING_PELIAS"


def address(place, number, street, postcode="", **areas):
    """A record as Pelias' importers store it. `areas` are such as `locality="Easton"`."""
    parts = {"number": number, "street": street, "zip": postcode}
    return _record(place, "address", f"{number} {street}", areas) | {"address_parts": parts}


def town(place, name, **areas):
    return _record(place, "locality", name, {"locality": name, **areas})


def _record(place, layer, name, areas):
    parent = {kind: [area] for kind, area in areas.items()}
    parent |= {f"{kind}_id": [str(sum(area.encode()))] for kind, area in areas.items()}
    return {
        "center_point": place._asdict(),
        "name": {"default": name},
        "layer": layer,
        "source": "openstreetmap" if layer == "address" else "whosonfirst",
        "source_id": f"{place.lat},{place.lon}",
        "parent": parent,
    }


class _StandIn(BaseHTTPRequestHandler):
    def do_GET(self):
        """As libpostal, it parses nothing, so Pelias falls back on its own parser."""
        self._send([])

    def do_POST(self):
        query = self.rfile.read(int(self.headers["Content-Length"])).decode()
        records = next((found for word, found in self.server.index.items() if word in query), [])
        hits = [
            {"_id": f"{each['source']}:{each['layer']}:{i}", "_score": 1, "_source": each}
            for i, each in enumerate(records)
        ]
        self._send({"hits": {"total": {"value": len(hits)}, "hits": hits}})

    def _send(self, content):
        body = json.dumps(content).encode()
        self.send_response(200)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextmanager
def running(scratch):
    """Yields the API's `url`, and its `index`: the records for a query that holds each word."""
    folder = Path(os.environ.get(FOLDER_VARIABLE, ROOT / "build" / "pelias"))
    script = folder.absolute() / "node_modules" / "pelias-api" / "index.js"
    if not (script.is_file() and shutil.which("node")):
        stop = pytest.fail if FOLDER_VARIABLE in os.environ else pytest.skip
        stop(f"needs Node.js, and the npm package pelias-api in {folder}; .ci/run installs it")
    with ThreadingHTTPServer(("127.0.0.1", 0), _StandIn) as store:
        store.index = {}
        threading.Thread(target=store.serve_forever, args=(0.01,), daemon=True).start()
        hosts = [{"protocol": "http", "host": "127.0.0.1", "port": store.server_port}]
        services = {"libpostal": {"url": f"http://127.0.0.1:{store.server_port}"}}
        api = {"accessLog": "", "services": services, "targets": {"auto_discover": False}}
        settings = {"esclient": {"hosts": hosts}, "api": api, "logger": {"level": "info"}}
        config, log = scratch / "pelias.json", subprocess.PIPE
        config.write_text(json.dumps(settings))
        env = {"PATH": os.environ["PATH"], "PELIAS_CONFIG": str(config)}
        env |= {"HOST": "127.0.0.1", "PORT": "0"}
        with subprocess.Popen(["node", script], env=env, stdout=log, text=True) as node:
            try:
                urls = (
                    re.search(r"running on (http://127\.0\.0\.1:\d+)", line) for line in node.stdout
                )
                url = next(filter(None, urls), None)
                assert url, "Pelias ended before it was listening"
                threading.Thread(target=node.stdout.read, daemon=True).start()
                yield SimpleNamespace(url=url[1], index=store.index)
            finally:
                node.kill()
                store.shutdown()
