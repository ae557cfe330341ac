"""Real worker processes, on loopback."""

import datetime as dt
import os
import time
from concurrent.futures import ThreadPoolExecutor

import dask
import numpy as np
import psutil
import pytest
from distributed import Client, LocalCluster
from satpy import DataQuery
from support import read_map, run, scene_of

from fy_satpy import regrid, samples


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1, "memory_limit": None}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster, set_as_default=False) as connected:
        yield connected


@pytest.fixture(scope="module")
def passes(tmp_path_factory):
    """The command for six passes, and the maps that it makes in this process."""
    folder = tmp_path_factory.mktemp("passes")
    for hour in range(0, 12, 2):
        samples.write_mersi(
            folder / "in", scans=20, kinds=["1000M"], start=dt.datetime(2023, 3, 4, hour), centre=(hour, 30)
        )
    command = ["grid", folder / "in", "-p", "6", "--res", 0.005, "-o"]
    assert run(*command, folder / "out").exit_code == 0
    return command, _maps(folder / "out")


def _maps(folder):
    return {path.name: read_map(path)[0] for path in folder.iterdir()}


@pytest.mark.parametrize(
    ("sample", "names"),
    [
        ("FY-3E", ["6", "day_night", "quality_flags", "space_view", DataQuery(name="5", modifiers=("destriped",))]),
        ("FY-3C", ["true_color"]),
        ("GHI", ["true_color", "C07"]),
        ("LSR", ["ndvi"]),
    ],
)
def test_arrays_compute_on_workers(client, clean, sample, names):
    scene = scene_of(clean(sample), sample)
    scene.load(names)
    arrays = [data.data for data in regrid(scene, res=2 if sample == "LSR" else 0.05)]
    for found, expected in zip(dask.compute(*arrays, scheduler=client), dask.compute(*arrays), strict=True):
        np.testing.assert_array_equal(found, expected)


def test_local_workers(passes, tmp_path):
    assert run(*passes[0], tmp_path, "--workers", 2).exit_code == 0
    np.testing.assert_equal(_maps(tmp_path), passes[1])


def test_a_worker_that_is_killed_midway_loses_nothing(client, passes, tmp_path):
    pids = client.run(os.getpid)

    def kill_a_worker_that_is_writing():
        for _ in range(20_000):
            names = " ".join(os.listdir(tmp_path))  # an unfinished output's name holds its writer's process ID
            for pid in pids.values():
                if f"p{pid}-" in names:
                    psutil.Process(pid).kill()
                    return True
            time.sleep(0.003)
        return False

    with ThreadPoolExecutor(1) as pool:
        killed = pool.submit(kill_a_worker_that_is_writing)
        result = run(*passes[0], tmp_path, "--scheduler", client.scheduler.address)
    assert (killed.result(), result.exit_code) == (True, 0)
    np.testing.assert_equal(_maps(tmp_path), passes[1])
