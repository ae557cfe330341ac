"""Running jobs here, in local processes, or on a dask cluster, whose workers must see the same paths."""

import logging
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, contextmanager
from logging.handlers import BufferingHandler
from typing import Generic, Protocol, TypeVar

from fy_satpy.core import cache
from fy_satpy.errors import FengYunError
from fy_satpy.system import paths
from fy_satpy.system.signals import unwind_on_signals

LOG = logging.getLogger(__name__)

_CONNECT_SECONDS = 10
_MOST_WARNINGS = 10_000
_WORKERS_LIFE = ExitStack()
_MOST_WORKERS_ON_WINDOWS = 61  # ProcessPoolExecutor refuses more
_WAKE_SECONDS = 0.5  # on Windows, Ctrl-C does not end a wait

Result = TypeVar("Result", covariant=True)
Progress = Callable[[float], None]


class Job(Protocol, Generic[Result]):
    def run(self, progress: Progress) -> Result:
        """Do the work, telling the share that is done. No error escapes."""

    def failed(self, cause: str) -> Result:
        """Return the result of a job whose worker died."""


def _run_elsewhere(job: Job[Result]) -> tuple[Result, list[str]]:
    """Return a job's result and its warnings, which the user would not see in a worker's log."""
    handler, logger = BufferingHandler(_MOST_WARNINGS), logging.getLogger("fy_satpy")
    handler.setLevel(logging.WARNING)
    logger.addHandler(handler)
    try:
        return job.run(lambda share: None), [record.getMessage() for record in handler.buffer]
    finally:
        logger.removeHandler(handler)


def _received(result: Result, warnings: Sequence[str]) -> Result:  # type: ignore[misc]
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


def _in_pool(waiting: deque[Job[Result]], workers: int, lost: list[Job[Result]]) -> Iterator[Result]:
    """Take jobs until all are done or a worker dies. Those that were running then go to `lost`."""
    others, threads = set(multiprocessing.active_children()), max((os.cpu_count() or 1) // workers, 1)
    running: dict[Future[tuple[Result, list[str]]], Job[Result]] = {}
    with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _prepare_worker, (threads,)) as pool:
        with _starting_workers():
            greeting = pool.submit(os.getpid)  # tells a worker that cannot start from one that a job kills
        try:
            while waiting or running:
                while waiting and len(running) < workers:
                    with _starting_workers():
                        future = pool.submit(_run_elsewhere, waiting[0])
                    running[future] = waiting.popleft()
                for future in wait(running, _WAKE_SECONDS, FIRST_COMPLETED).done:
                    if isinstance(future.exception(), SystemExit):
                        raise BrokenProcessPool
                    answer = future.result()
                    del running[future]
                    yield _received(*answer)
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


def _in_processes(jobs: Sequence[Job[Result]], workers: int) -> Iterator[Result]:
    waiting = deque(jobs)
    workers = min(workers, _MOST_WORKERS_ON_WINDOWS) if paths.IS_WINDOWS else workers
    while waiting:
        lost: list[Job[Result]] = []
        yield from _in_pool(waiting, min(workers, len(waiting)), lost)
        for job in lost:  # alone, to tell the job that kills its worker from those beside it
            again: list[Job[Result]] = []
            yield from _in_pool(deque([job]), 1, again)
            if again:
                yield job.failed("its worker died twice, perhaps for want of memory")


def _on_cluster(jobs: Sequence[Job[Result]], scheduler: str) -> Iterator[Result]:
    """The scheduler runs the job of a worker that dies on another."""
    from distributed import Client, as_completed

    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise FengYunError(
            f"The dask scheduler at {scheduler} does not answer ({error}). Check the address."
        ) from error
    with client:
        futures = {client.submit(_run_elsewhere, job, pure=False): job for job in jobs}
        for future in as_completed(futures, loop=client.loop):
            try:
                answer = future.result()
            except Exception as error:  # such as a job that kills every worker that takes it
                yield futures[future].failed(f"failed on the cluster ({type(error).__name__}: {error})")
            else:
                yield _received(*answer)


def run_jobs(
    jobs: Sequence[Job[Result]], workers: int | None, scheduler: str | None, progress: Progress
) -> Iterator[Result]:
    """Yield each job's result as it ends. `progress` is told the share of all that is done."""
    if workers and scheduler:
        raise FengYunError("Give either --workers or --scheduler.")
    if workers is not None and workers < 1:
        raise FengYunError(f"--workers must be at least 1, not {workers}.")
    done = 0
    if jobs and scheduler:
        results = _on_cluster(jobs, scheduler)
    elif workers:
        results = _in_processes(jobs, workers)
    else:
        results = (job.run(lambda share: progress((done + share) / len(jobs))) for job in jobs)
    for result in results:
        done += 1
        progress(done / len(jobs))
        yield result
