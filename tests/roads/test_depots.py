import numpy as np
from click.testing import CliRunner

from bet_routing import read_day
from bet_routing.cli import main

STOPS = """id,type,weight_kg,lat,lon
north,depot,,52.5,4.9
a,delivery,1,52.4,5
south,depot,,52.3,4.9
"""


def matrix(folder, stops):
    (folder / "stops.csv").write_text(stops)
    return CliRunner().invoke(main, ["matrix", str(folder), "--provider", "estimate"])


def test_every_depot_needs_a_place_and_gets_its_roads(tmp_path):
    result = matrix(tmp_path, STOPS.replace("52.3,4.9", ","))
    assert result.exit_code == 2 and "row 4 (south)" in result.stderr
    assert matrix(tmp_path, STOPS).exit_code == 0
    day = read_day(tmp_path)
    assert day.depots == (0, 1) and np.isfinite(day.distance_m).all()
