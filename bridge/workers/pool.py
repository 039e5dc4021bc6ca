"""Worker processes. One that dies or overruns costs its job, and none outlives the run."""

import contextlib
import gc
import multiprocessing
import os
import resource
import signal
import threading
import time
from bisect import bisect
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any, Generic, TypeVar

from bridge.limits import collect_garbage_seldom
from bridge.search.portfolio import Portfolio
from bridge.search.task import Task
from bridge.solvers.process import Groups, Process
from bridge.verdicts import Attempt, Proposal

DIED = "its worker died"
_OVERHEAD_SECONDS = 60  # For encoding and checking, beyond the solvers' own time.

Results = Generator[tuple[int, dict[str, Attempt]], None, None]


_T = TypeVar("_T")


@dataclass(frozen=True)
class Job(Generic[_T]):
    work: Callable[[Portfolio], _T]
    seconds: float  # That its solvers may take in all.
    lost: Callable[[str], _T]  # Its result if the worker is lost, for the reason given.


def _search_safely(task: Task, portfolio: Portfolio) -> dict[str, Proposal]:
    """A fault on one obligation gives no verdict there, and spares the others."""
    try:
        return portfolio.search(task)
    except Exception as error:
        portfolio.close()
        return task.failed(
            f"ebridge failed on this obligation: {type(error).__name__}: {error}"[:200]
        )


def _serve(
    jobs: Sequence[Job[Any]],
    pipe: Connection,
    lifeline: int,
    unwanted: list[int],
    megabytes: int,
    groups: Groups,
) -> None:
    Process.groups = groups
    os.setsid()  # Ctrl-C is for the parent to handle.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for descriptor in unwanted:
        os.close(descriptor)

    def follow_parent() -> None:
        os.read(lifeline, 1)  # It returns when the parent lets go, or is killed.
        groups.kill()
        os._exit(0)

    threading.Thread(target=follow_parent, daemon=True).start()
    _limit_growth(megabytes)
    gc.enable()
    collect_garbage_seldom()
    portfolio = Portfolio(megabytes)
    with contextlib.suppress(EOFError, OSError):
        while True:
            pipe.send(jobs[pipe.recv()].work(portfolio))
    groups.kill()


def _limit_growth(megabytes: int) -> None:
    with contextlib.suppress(OSError, ValueError):
        present = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        hard = resource.getrlimit(resource.RLIMIT_AS)[1]
        resource.setrlimit(resource.RLIMIT_AS, (present + (max(megabytes, 1024) << 20), hard))


class _Worker:
    def __init__(
        self, jobs: Sequence[Job[Any]], others: Sequence["_Worker"], megabytes: int
    ) -> None:
        context = multiprocessing.get_context("fork")  # The jobs need no copying then.
        self.pipe, theirs = context.Pipe()
        self.groups = Groups()
        lifeline, self.lifeline = os.pipe()
        unwanted = [worker.lifeline for worker in (*others, self)]
        self.process = context.Process(
            target=_serve, args=(jobs, theirs, lifeline, unwanted, megabytes, self.groups)
        )
        self.process.start()
        theirs.close()
        os.close(lifeline)
        self.index, self.deadline = -1, 0.0

    def give(self, index: int, seconds: float) -> None:
        self.index = index
        self.deadline = time.monotonic() + _OVERHEAD_SECONDS + 2 * seconds
        with contextlib.suppress(OSError):  # Its death shows when its answer is read.
            self.pipe.send(index)

    def stop(self) -> None:
        os.close(self.lifeline)
        self.process.join(1)
        self.process.kill()
        self.process.join()
        self.groups.kill()
        self.pipe.close()


def job_of(task: Task) -> Job[dict[str, Proposal]]:
    return Job(partial(_search_safely, task), task.seconds * len(task.solvers), task.failed)


def run_locally(tasks: Sequence[Task], workers: int, megabytes: int) -> Results:
    """Each task's position with its results, as they come. Closing it stops all work."""
    with contextlib.closing(
        in_workers([job_of(task) for task in tasks], workers, megabytes)
    ) as results:
        for index, proposals in results:
            yield index, tasks[index].checked(proposals)


def in_workers(
    jobs: Sequence[Job[_T]], most: int, megabytes: int
) -> Generator[tuple[int, _T], None, None]:
    """Workers start far apart and go on in order, since neighbours share their translations."""
    queue = list(range(len(jobs)))
    workers: list[_Worker] = []
    gc.freeze()  # Or the collector would copy every inherited page.
    try:
        while queue or workers:
            while queue and len(workers) < most:
                workers.append(_Worker(jobs, workers, megabytes))
                job = queue.pop(len(queue) * (len(workers) - 1) // most)
                workers[-1].give(job, jobs[job].seconds)
            patience = min(worker.deadline for worker in workers) - time.monotonic()
            ready = wait([worker.pipe for worker in workers], max(0, min(patience, 3600)))
            for worker in [w for w in workers if w.pipe in ready or w.deadline < time.monotonic()]:
                index, results = worker.index, []
                if worker.pipe in ready:
                    with contextlib.suppress(EOFError, OSError):
                        results.append(worker.pipe.recv())
                if results and queue:
                    job = queue.pop(bisect(queue, index) % len(queue))
                    worker.give(job, jobs[job].seconds)
                else:
                    workers.remove(worker)
                    worker.stop()
                lost = DIED if worker.pipe in ready else "its worker ran out of time"
                yield index, results[0] if results else jobs[index].lost(lost)
    finally:
        for worker in workers:
            worker.stop()
        gc.unfreeze()
