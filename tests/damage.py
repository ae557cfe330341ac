"""Ways to damage a file, each with the cause that its error must name."""

import os
import shutil
import zlib

import h5py
import numpy as np
from support import (
    editing,
    find,
    remove,
    replace,
    set_attributes,
    stored,
)
from variations import hdf4

DAMAGE = {}


def damage(cause):
    def register(function):
        DAMAGE[function.__name__] = (function, cause)
        return function

    return register


@damage(r"truncated.* of the {size} expected")
def truncated(path, key):
    os.truncate(path, path.stat().st_size * 2 // 3)


@damage("truncated.*expected")
def truncated_hdf4(path, key):
    truncated(hdf4(path), key)


@damage("truncated")
def truncated_in_the_header(path, key):
    os.truncate(path, 20)


@damage("empty")
def empty(path, key):
    path.write_bytes(b"")


@damage("HTML")
def error_page(path, key):
    path.write_text("\n<!DOCTYPE html><html><body>请登录</body></html>", "utf-8")


@damage("{key}' is corrupt")
def corrupt_chunk(path, key):
    replace(path, key, chunks=stored(path, key).shape, compression=1)
    with editing(path, key) as dataset:
        chunk = dataset.id.get_chunk_info(0)
    with path.open("r+b") as stream:
        stream.seek(chunk.byte_offset + chunk.size // 2)
        stream.write(b"\xa5" * 8)


@damage("{key}' is corrupt.*checksum")
def wrong_checksum(path, key):
    values = stored(path, key)
    replace(path, key, chunks=values.shape, fletcher32=True)
    with editing(path, key) as dataset:
        dataset.id.write_direct_chunk((0,) * values.ndim, values.tobytes() + b"1234")


@damage("{key}' is missing")
def missing_band(path, key):
    remove(path, key)


def _in_place_of(path, key, create):
    with editing(path) as file:
        old = find(file, key)
        name, shape = old.name, old.shape
        del file[name]
        create(file, name, shape)


@damage("100,000 cells on a side")
def too_large(path, key):
    _in_place_of(
        path,
        key,
        lambda file, name, shape: file.create_dataset(name, (*shape[:-2], 100_010, 100_010), "u2", chunks=True),
    )


def _bomb(path, key, **filters):
    shape = stored(path, key).shape
    replace(path, key, chunks=shape, compression=1, **filters)
    with editing(path, key) as dataset:
        dataset.id.write_direct_chunk((0,) * len(shape), zlib.compress(bytes(400 * int(np.prod(shape)))))


@damage("inflates past its declared")
def chunk_that_inflates_too_far(path, key):
    _bomb(path, key)


@damage("inflates past its declared")
def the_same_behind_another_filter(path, key):
    _bomb(path, key, scaleoffset=0)


@damage("external link, which is not followed")
def external_link(path, key):
    other = shutil.copy(path, path.with_suffix(".other"))
    _in_place_of(path, key, lambda file, name, shape: file.__setitem__(name, h5py.ExternalLink(other, name)))


@damage("external storage, which is not followed")
def external_storage(path, key):
    other = [(str(shutil.copy(path, path.with_suffix(".other"))), 0, h5py.h5f.UNLIMITED)]
    _in_place_of(path, key, lambda file, name, shape: file.create_dataset(name, shape, "u2", external=other))


@damage("virtual dataset, which is not followed")
def virtual_dataset(path, key):
    other = shutil.copy(path, path.with_suffix(".other"))

    def create(file, name, shape):
        layout = h5py.VirtualLayout(shape, "u2")
        layout[...] = h5py.VirtualSource(other, name, shape)
        file.create_virtual_dataset(name, layout)

    _in_place_of(path, key, create)


@damage("are no time")
def unreadable_time(path, key):
    set_attributes(path, **{"Observing Beginning Date": "2023-13-45"})
