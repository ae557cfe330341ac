"""Running jobs here, in local processes, or on a dask cluster, whose workers must see the same paths."""

import logging
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from itertools import islice
from logging.handlers import BufferingHandler
from pathlib import Path

from fy_satpy.core import cache
from fy_satpy.errors import FengYunError
from fy_satpy.pipeline.jobs import Job, Progress
from fy_satpy.pipeline.report import Outcome, listener
from fy_satpy.pipeline.request import Request
from fy_satpy.system import paths, scratch
from fy_satpy.system.signals import unwind_on_signals
from fy_satpy.writers import atomic

LOG = logging.getLogger(__name__)

_CONNECT_SECONDS = 10
_MOST_WARNINGS = 10_000
_WORKERS_LIFE = ExitStack()
_MOST_WORKERS_ON_WINDOWS = 61  # ProcessPoolExecutor refuses more
_WAKE_SECONDS = 0.5  # on Windows, Ctrl-C does not end a wait
_JOBS_FOR_A_CLUSTER = 8
_JOBS_FOR_A_THREAD = 4  # that a cluster is given ahead; their results take room until it is their turn

Numbered = tuple[int, Job]


def _run_elsewhere(job: Job) -> tuple[Outcome, list[str]]:
    """Return a job's result and its warnings, which the user would not see in a worker's log."""
    handler, logger = BufferingHandler(_MOST_WARNINGS), logging.getLogger("fy_satpy")
    handler.setLevel(logging.WARNING)
    logger.addHandler(handler)
    try:
        return job.run(lambda share: None), [record.getMessage() for record in handler.buffer]
    finally:
        logger.removeHandler(handler)


def _received(result: Outcome, warnings: Sequence[str]) -> Outcome:
    for text in warnings:
        LOG.warning("%s", text)
    return result


def _prepare_worker(threads: int) -> None:
    import warnings

    import dask

    def stop_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    warnings.simplefilter("ignore")
    dask.config.set(num_workers=threads)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which then stops its workers
    unwind_on_signals()
    threading.Thread(target=stop_with_parent, daemon=True).start()
    _WORKERS_LIFE.enter_context(cache.shared())


@contextmanager
def _starting_workers() -> Iterator[None]:
    """A worker inherits that Ctrl-C is ignored, and so prints no traceback while it is still importing."""
    is_main = threading.current_thread() is threading.main_thread()
    before = signal.signal(signal.SIGINT, signal.SIG_IGN) if is_main else None
    try:
        yield
    finally:
        if before is not None:
            signal.signal(signal.SIGINT, before)


def _in_pool(waiting: deque[Numbered], workers: int, lost: list[Numbered]) -> Iterator[tuple[int, Outcome]]:
    """Take jobs until all are done or a worker dies. Those that were running then go to `lost`."""
    others, threads = set(multiprocessing.active_children()), max((os.cpu_count() or 1) // workers, 1)
    running: dict[Future[tuple[Outcome, list[str]]], Numbered] = {}
    with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _prepare_worker, (threads,)) as pool:
        with _starting_workers():
            greeting = pool.submit(os.getpid)  # tells a worker that cannot start from one that a job kills
        try:
            while waiting or running:
                while waiting and len(running) < workers:
                    with _starting_workers():
                        future = pool.submit(_run_elsewhere, waiting[0][1])
                    running[future] = waiting.popleft()
                for future in wait(running, _WAKE_SECONDS, FIRST_COMPLETED).done:
                    if isinstance(future.exception(), SystemExit):
                        raise BrokenProcessPool
                    answer = future.result()
                    yield running.pop(future)[0], _received(*answer)
        except BrokenProcessPool as error:
            if greeting.exception():
                raise FengYunError(
                    "The workers ended while they were starting. Each imports the script that started it, so a script "
                    'that gives `workers` must be a file, and do its work under `if __name__ == "__main__":`.'
                ) from error
            lost.extend(running.values())
        finally:
            for worker in set(multiprocessing.active_children()) - others if running else ():
                worker.terminate()


def _in_processes(jobs: Sequence[Job], workers: int) -> Iterator[tuple[int, Outcome]]:
    waiting = deque(enumerate(jobs))
    workers = min(workers, _MOST_WORKERS_ON_WINDOWS) if paths.IS_WINDOWS else workers
    while waiting:
        lost: list[Numbered] = []
        yield from _in_pool(waiting, min(workers, len(waiting)), lost)
        for number, job in lost:  # alone, to tell the job that kills its worker from those beside it
            again: list[Numbered] = []
            yield from _in_pool(deque([(number, job)]), 1, again)
            if again:
                yield number, job.failed("its worker died twice, perhaps for want of memory")


def _on_cluster(jobs: Sequence[Job], scheduler: str) -> Iterator[Outcome]:
    """The scheduler runs the job of a worker that dies on another."""
    from distributed import Client

    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise FengYunError(f"The scheduler at {scheduler} does not answer ({error}). Check the address.") from error
    with client:
        submitted = (client.submit(_run_elsewhere, job, pure=False) for job in jobs)
        futures = deque(islice(submitted, _JOBS_FOR_A_THREAD * max(sum(client.nthreads().values()), 2)))
        for job in jobs:
            try:
                outcome = _received(*futures.popleft().result())
            except Exception as error:  # such as a job that kills every worker that takes it
                outcome = job.failed(f"failed on the cluster ({type(error).__name__}: {error})")
            futures.extend(islice(submitted, 1))
            yield outcome


def _in_turn(results: Iterator[tuple[int, Outcome]]) -> Iterator[Outcome]:
    early, turn = {}, 0
    for number, outcome in results:
        early[number] = outcome
        while turn in early:
            yield early.pop(turn)
            turn += 1


def width(request: Request) -> int:
    """Return into how many jobs a piece of work is worth cutting."""
    return _JOBS_FOR_A_CLUSTER if request.scheduler else request.workers or 1


def run(
    jobs: Sequence[Job], request: Request, is_local: bool = False, progress: Progress | None = None
) -> Generator[Outcome, None, None]:
    """Yield the outcome of each job, in their order, and tell the listener of progress and outputs."""
    done, progress = 0, progress or listener().progress
    if (
        is_local
        or not (request.workers or request.scheduler)
        or (len(jobs) < width(request) and all(job.can_share for job in jobs))
    ):
        outcomes: Iterator[Outcome] = (job.run(lambda share: progress((done + share) / len(jobs))) for job in jobs)
    else:
        alone = [replace(job, request=replace(job.request, workers=None, scheduler=None)) for job in jobs]
        outcomes = (
            _on_cluster(alone, request.scheduler)
            if request.scheduler
            else _in_turn(_in_processes(alone, width(request)))
        )
    try:
        with cache.shared():
            for outcome in outcomes:
                done += 1
                progress(done / len(jobs))
                for path in outcome.written:
                    listener().written(path)
                yield outcome
    finally:
        atomic.sweep(request.folder)


@contextmanager
def exchange_folder(request: Request) -> Iterator[Path]:
    """Give a folder in which jobs can leave their results. A cluster shares only the paths that the user gave."""
    with scratch.folder(request.folder if request.scheduler else None) as folder:
        yield folder
