"""Another tree of this project as a peer, such as an earlier release."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.sets import Case
from benchmarks.table import Trial
from bet_routing import Day, Itinerary
from bet_routing.formats import read_plan


def solve(tree: Path, case: Case, day: Day, job: Trial) -> list[Itinerary]:
    """The routes that the `solve` command of that tree writes. It runs under this Python."""
    budget = f"--time-limit={job.seconds}", f"--workers={job.cores}", f"--seed={job.seed}"
    with case.files(job.seed) as path, tempfile.TemporaryDirectory() as folder:
        done = subprocess.run(
            [sys.executable, "-m", "bet_routing", "solve", str(path.resolve()), *budget],
            cwd=folder,
            env={**os.environ, "PYTHONPATH": str(tree.resolve())},
            capture_output=True,
            text=True,
        )
        if not (written := Path(folder, "out", "plan.json")).exists():
            raise RuntimeError(f"The run in {tree} wrote no plan:\n{done.stderr}")
        return list(read_plan(day, written))
