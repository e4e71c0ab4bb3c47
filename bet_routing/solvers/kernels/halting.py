"""Ends the kernels' work soon after the run's limit, however long one iteration takes.

A kernel cannot read the clock, so a thread watches it and sets `rules.is_halted`. From then on no
iteration starts and no charging is planned.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from bet_routing.solvers.kernels.problem import Problem
from bet_routing.solvers.run import Run

_POLL_S = 0.05


@contextmanager
def halting(problem: Problem, run: Run) -> Iterator[None]:
    """Watch the run while the block lasts. Afterwards the kernels work again."""
    is_over, finished = run.overtime(), threading.Event()

    def watch() -> None:
        while not finished.wait(_POLL_S):
            problem.rules["is_halted"] = is_over()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()
        problem.rules["is_halted"] = False
