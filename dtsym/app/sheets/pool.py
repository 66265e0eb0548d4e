"""Runs jobs across the cores, each with a time limit, so that one failure loses nothing else."""

import os
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from typing import TypeVar

from dtsym.errors import DtsymError, InputError, UnsupportedError, unexpected
from dtsym.limits import LIMITS, set_limits
from dtsym.time_limit import within

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")

_MOST_PROCESSES = 61  # Windows allows no more.


def outcomes(
    work: Callable[[Job], Outcome], jobs: Sequence[Job], seconds: float, processes: int | None, label: str
) -> list[Outcome | DtsymError]:
    """For each job in order, what `work` returned or the error that stopped it."""
    if processes is not None and processes < 1:
        raise InputError(f"the number of jobs must be at least 1, not {processes}")
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    processes = min(processes or cores, len(jobs), _MOST_PROCESSES)
    if processes <= 1:
        finished: Iterator[tuple[int, Outcome | DtsymError]] = (
            (at, attempt(work, job, seconds)) for at, job in enumerate(jobs)
        )
    else:
        finished = _in_processes(work, dict(enumerate(jobs)), seconds, processes)
    found = dict(_with_progress(finished, len(jobs), label))
    return [found[at] for at in range(len(jobs))]


def attempt(work: Callable[[Job], Outcome], job: Job, seconds: float) -> Outcome | DtsymError:
    try:
        return within(seconds, lambda: work(job))
    except DtsymError as error:
        return error
    except Exception as error:
        if os.environ.get("DTSYM_TRACEBACK"):
            raise
        return unexpected(error)


def _start_worker(limits: dict[str, int]) -> None:
    set_limits(**limits)
    sys.set_int_max_str_digits(0)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends a worker at once, and quietly.


def _in_processes(
    work: Callable[[Job], Outcome], pending: dict[int, Job], seconds: float, processes: int
) -> Iterator[tuple[int, Outcome | DtsymError]]:
    # A browser has none of these, and needs none.
    from concurrent.futures import ProcessPoolExecutor, as_completed
    from concurrent.futures.process import BrokenProcessPool
    from multiprocessing import active_children

    pool = ProcessPoolExecutor(processes, initializer=_start_worker, initargs=(asdict(LIMITS),))
    lost, strangers = dict(pending), set(active_children())
    try:
        futures = {pool.submit(attempt, work, job, seconds): at for at, job in pending.items()}
        for future in as_completed(futures):
            if not isinstance(error := future.exception(), BrokenProcessPool):
                del lost[futures[future]]
                yield futures[future], unexpected(error) if isinstance(error, Exception) else future.result()
    except BrokenProcessPool:
        pass
    finally:
        # An interrupt may reach this process alone, which would then wait for its workers as it exits.
        for worker in set(active_children()) - strangers if lost else ():
            worker.terminate()
        pool.shutdown(cancel_futures=True)
    # A process that dies takes the whole pool with it. Halving what was lost finds the job to blame.
    if len(pending) == 1 and lost:
        yield next(iter(lost)), UnsupportedError("the process solving it died, perhaps for lack of memory")
    elif lost:
        items = list(lost.items())
        for half in filter(None, (items[: len(items) // 2], items[len(items) // 2 :])):
            yield from _in_processes(work, dict(half), seconds, min(processes, len(half)))


def _with_progress(finished: Iterator[Outcome], total: int, label: str) -> Iterator[Outcome]:
    if not sys.stderr.isatty():
        yield from finished
        return
    from rich.console import Console
    from rich.progress import Progress

    # With no refreshing thread, the workers are forked from a process that has just one.
    with Progress(console=Console(stderr=True), transient=True, auto_refresh=False) as progress:
        task = progress.add_task(label, total=total)
        for outcome in finished:
            progress.update(task, advance=1, refresh=True)
            yield outcome
