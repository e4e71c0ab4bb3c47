"""Run jobs on a pool, saving each as it ends and skipping those saved before."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Protocol

from bet_routing import solvers
from bet_routing.formats.atomic import write_files
from bet_routing.model import Result, UnsupportedError
from bet_routing.studies.job import Answer, Failure, Job, Notify
from bet_routing.studies.record import read_record

RUNS_FOLDER = "runs"


class Pool(Protocol):
    """Somewhere to run jobs."""

    def answers(self, jobs: Sequence[Job]) -> Iterator[tuple[Job, Answer]]:
        """Each job with its answer, as they end."""

    def close(self) -> None:
        """Abandon whatever is still running."""


class Runner:
    """Makes each distinct run once. `on_run` hears of each, whether made, reused or failed."""

    def __init__(
        self,
        pool: Pool,
        out: Path,
        *,
        on_run: Callable[[], None] = lambda: None,
        on_notice: Notify = lambda _: None,
    ) -> None:
        self._pool, self._folder = pool, out / RUNS_FOLDER
        self._on_run, self._on_notice = on_run, on_notice
        self._outcomes: dict[str, Result | Failure] = {}
        self.reused = 0
        self.failed = 0  # refusals apart

    def run(self, jobs: Sequence[Job]) -> list[Result | Failure]:
        """The outcome of each job, in their order."""
        waiting = []
        for job in {job.key: job for job in jobs if job.key not in self._outcomes}.values():
            if known := self._saved(job) or _refusal(job):
                self._settle(job, known)
            else:
                waiting.append(job)
        if waiting:
            for job, answer in self._pool.answers(waiting):
                self._settle(
                    job, answer if isinstance(answer, Failure) else self._save(job, answer)
                )
        return [self._outcomes[job.key] for job in jobs]

    def _path(self, job: Job) -> Path:
        return self._folder / f"{job.solver}-{job.seed}-{job.key}.json"

    def _saved(self, job: Job) -> Result | None:
        path = self._path(job)
        if not path.is_file():
            return None
        result = read_record(job.day, path.read_bytes())
        if result is None:
            self._on_notice(f"{path} cannot be used, so that run is made again.")
        self.reused += result is not None
        return result

    def _save(self, job: Job, text: str) -> Result | Failure:
        result = read_record(job.day, text)
        if result is None:
            return Failure("The evaluator rejected its plan.")
        write_files({self._path(job): text})
        return result

    def _settle(self, job: Job, outcome: Result | Failure) -> None:
        self._outcomes[job.key] = outcome
        if isinstance(outcome, Failure) and not outcome.refused:
            self.failed += 1
            run = f"{job.solver} on {job.day.name} with seed {job.seed}"
            self._on_notice(f"The run of {run} failed. {outcome.message}")
        self._on_run()


def _refusal(job: Job) -> Failure | None:
    try:
        solvers.check_support(job.day, job.solver)
    except UnsupportedError as error:
        return Failure(" ".join(error.faults), refused=True)
    return None
