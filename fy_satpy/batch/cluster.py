"""Running jobs on the workers of a dask cluster. Workers must see the inputs and outputs at the same paths."""

import logging
import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack

import dask
from distributed import Client, LocalCluster, as_completed

from fy_satpy.batch.job import Job
from fy_satpy.batch.request import Outcome
from fy_satpy.errors import FengYunError

_CONNECT_SECONDS = 10


def _connect(stack: ExitStack, workers: int | None, scheduler: str | None) -> Client:
    if scheduler is None:
        threads = max((os.cpu_count() or 1) // (workers or 1), 1)
        with dask.config.set(num_workers=threads):  # the workers inherit it, and share the cores
            options = {
                "host": "127.0.0.1",
                "dashboard_address": None,
                "memory_limit": None,
                "silence_logs": logging.ERROR,
            }
            cluster = stack.enter_context(LocalCluster(n_workers=workers, threads_per_worker=1, **options))
        return stack.enter_context(Client(cluster, set_as_default=False))
    try:
        return stack.enter_context(Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False))
    except (OSError, ValueError) as error:
        raise FengYunError(
            f"The dask scheduler at {scheduler} does not answer ({error}). Check the address."
        ) from error


def run_jobs(jobs: Sequence[Job], workers: int | None, scheduler: str | None) -> Iterator[Outcome]:
    """Yield each job's outcome as it ends. The scheduler runs the job of a worker that dies on another."""
    with ExitStack() as stack:
        client = _connect(stack, workers, scheduler)
        futures = {client.submit(Job.run, job, pure=False): job for job in jobs}
        for future in as_completed(futures, loop=client.loop):
            try:
                yield future.result()
            except Exception as error:  # such as a job that kills every worker that takes it
                yield Outcome(errors=[f"{futures[future]}: failed on the cluster ({type(error).__name__}: {error})"])
