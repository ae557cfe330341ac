"""Damage samples at random, and count how reading them ends. Each must end in a result or in one of our errors.

Every case runs in a process of its own, under a cap on time and memory, so this needs Linux.
"""

import argparse
import logging
import os
import random
import resource
import signal
import sys
import tempfile
import traceback
import warnings
from collections import Counter
from pathlib import Path

import dask
import h5py
from satpy import Scene

from fy_satpy import FengYunError, regrid, samples
from fy_satpy.catalog.identification import identify

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from variations import VARIATIONS

SECONDS, BYTES = 30, 6 * 2**30
AWX_HEADER_BYTES = 120
CONTAINERS = {"hdf4": "HDF4", "awx": "AWX"}  # by folder; the rest is HDF5
ENDINGS = {0: "a result", 1: "our error", 2: "another exception", -signal.SIGALRM: "out of time"}


def write_awx_samples(folder: Path) -> list[tuple[str, list[Path]]]:
    sets = [
        samples.write_awx(folder, channels=["IR1", "VIS"], projection=projection)
        for projection in ("lambert", "mercator", "latlon")
    ]
    sets += [samples.write_awx(folder, platform) for platform in ("FY-4A", "FY-4B")]
    sets += [samples.write_awx_grid(folder, element=element) for element in ("TBB", "CTA")]
    return [("fy_awx", files) for files in sets]


def write_hdf_samples(folder: Path) -> list[tuple[str, list[Path]]]:
    sets = []
    for form in ("plain", "shuffle_fletcher32", "one_gzip_chunk", "lzf", "hdf4"):
        for reader, files in [
            ("mersi_ll_l1", samples.write_mersi(folder / form, scans=1, kinds=["1000M", "GEO1K"])),
            ("mersi1_l1", samples.write_mersi(folder / form, "FY-3C", scans=1, kinds=["1000M", "GEO1K"])),
            ("virr_l1", samples.write_virr(folder / form, lines=10)),
            ("ghi_fy4b_l1", samples.write_ghi(folder / form, kinds=["2000M", "GEO"])),
            ("agri_l1", samples.write_agri(folder / form, kinds=["1000M"])),
            ("fy3_l2", samples.write_surface_reflectance(folder / form, res=5)),
            ("fy3_l2", samples.write_hammer_tile(folder / form, cells=20)),
            ("fy3_l2", samples.write_cloud_mask(folder / form, scans=1)),
            ("fy3_l2", samples.write_fire_list(folder / form)),
        ]:
            sets.append((reader, files if form == "plain" else [VARIATIONS[form][0](file) for file in files]))
    return sets + [("fy4_l2", samples.write_agri_product(folder / "nc", name)) for name in ("CLM", "LST", "FHS")]


def structure_offsets(path: Path) -> list[range]:
    """Return the stretches of a file that hold no image data, which random bytes would otherwise rarely hit."""
    size = path.stat().st_size
    if path.suffix == ".AWX":
        return [range(AWX_HEADER_BYTES)]
    if not h5py.is_hdf5(path):
        return [range(min(2500, size)), range(max(size - 20_000, 0), size)]
    data = []

    def note(name, item):
        if isinstance(item, h5py.Dataset) and item.chunks:
            item.id.chunk_iter(lambda chunk: data.append((chunk.byte_offset, chunk.size)))
        elif isinstance(item, h5py.Dataset):
            data.append((item.id.get_offset(), item.id.get_storage_size()))

    with h5py.File(path) as file:
        file.visititems(note)
    stored = sorted(place for place in data if place[0] is not None)  # a dataset that was never written has no offset
    edges = [0, *(edge for start, length in stored for edge in (start, start + length)), size]
    return [range(start, stop) for start, stop in zip(edges[::2], edges[1::2], strict=True) if stop > start]


def damaged(path: Path, chance: random.Random) -> bytes:
    content = bytearray(path.read_bytes())
    if chance.random() < 0.1:
        return bytes(content[: chance.randrange(len(content))])
    stretches = structure_offsets(path) if chance.random() < 0.7 else [range(len(content))]
    for _ in range(chance.choice([1, 1, 3, 10])):
        start = chance.choice(chance.choices(stretches, map(len, stretches))[0])
        length = min(chance.choice([1, 1, 4, 64]), len(content) - start)
        content[start : start + length] = chance.choice([chance.randbytes(length), bytes(length), b"\xff" * length])
    return bytes(content)


def read_everything(reader: str, files: list[Path]) -> None:
    scene = Scene(files, reader=reader)
    scene.load(scene.available_dataset_ids())
    for file in files:
        for _, found in identify(file):
            if isinstance(found, FengYunError):
                raise found
            found.fires()
    dask.compute([data.data for data in scene])
    image = next((data.attrs["name"] for data in scene if "area" in data.attrs), None)
    if image:
        regrid(scene.copy([image]), res=1)[image].compute()


def run_case(reader: str, files: list[Path]) -> int:
    if child := os.fork():
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    resource.setrlimit(resource.RLIMIT_AS, (BYTES, BYTES))
    signal.alarm(SECONDS)
    try:
        read_everything(reader, files)
    except FengYunError:
        os._exit(1)
    except BaseException:
        traceback.print_exc(limit=-4)
        os._exit(2)
    os._exit(0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=2000)
    parser.add_argument("--first", type=int, default=0, help="the seed of the first case")
    parser.add_argument("--only", choices=["hdf", "awx"], help="damage only files of this format")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    logging.disable()
    dask.config.set(scheduler="synchronous")
    endings: Counter[tuple[str, str]] = Counter()
    with tempfile.TemporaryDirectory() as name:
        hdf = [] if options.only == "awx" else write_hdf_samples(Path(name))
        awx = [] if options.only == "hdf" else write_awx_samples(Path(name) / "awx")
        for reader, files in hdf[:5] + awx:  # loads what every case needs, once
            read_everything(reader, files)
        for seed in range(options.first, options.first + options.count):
            chance = random.Random(seed)
            reader, files = chance.choice(hdf + awx)
            victim = chance.choice(files)
            copy = Path(name) / victim.name
            copy.write_bytes(damaged(victim, chance))
            code = run_case(reader, [copy if file == victim else file for file in files])
            ending = ENDINGS.get(code) or f"a crash ({signal.Signals(-code).name})"
            endings[CONTAINERS.get(victim.parent.name, "HDF5"), ending] += 1
            if code not in (0, 1):
                print(f"seed {seed}: {ending} in {victim.parent.name}/{victim.name}", flush=True)
    for (container, ending), count in sorted(endings.items()):
        print(f"{container}: {count} ended in {ending}")
    sys.exit(any(ending not in (ENDINGS[0], ENDINGS[1]) for _, ending in endings))


if __name__ == "__main__":
    main()
