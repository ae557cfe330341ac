"""Calling a loop: as the install compiled it if that fits this processor and this source, and else through numba."""

import ctypes
import hashlib
import logging
import threading
from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, cast

import llvmlite.binding as llvm
import numpy as np

from fy_satpy.kernels import numba_cache
from fy_satpy.kernels.signatures import SIGNATURES, Kind, Of, Placement, plain_kinds

LOG = logging.getLogger(__name__)

FOLDER = Path(__file__).with_name("built")
_C_TYPES: dict[object, type[Any]] = {bool: ctypes.c_bool, int: ctypes.c_int64, float: ctypes.c_double}
_DIGEST_BYTES = 32
_LOADING = threading.Lock()

Loop = Callable[..., None]


@cache
def _processor() -> tuple[str, str]:
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot ask every system
        features = ""
    return llvm.get_host_cpu_name(), features


def target_machine() -> "llvm.TargetMachine":
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    relocation = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(*_processor(), opt=3, reloc=relocation, codemodel="jitdefault", jit=True)


@cache
def stamp() -> str:
    """Return a mark of the processor and of all loops' source."""
    digest = hashlib.sha256(repr((llvm.llvm_version_info[0], llvm.get_process_triple(), *_processor())).encode())
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def file_name(name: str) -> str:
    return f"{name}.{stamp()}.bin"


def write_code(path: Path, code: bytes) -> None:
    partial = path.with_suffix(".part")
    partial.write_bytes(hashlib.sha256(code).digest() + code)
    partial.replace(path)


def read_code(path: Path) -> bytes:
    """LLVM crashes on damaged code, so a file begins with the digest of the rest."""
    stored = path.read_bytes()
    if hashlib.sha256(code := stored[_DIGEST_BYTES:]).digest() != stored[:_DIGEST_BYTES]:
        raise OSError(f"{path.name} is damaged")
    return code


def symbol(name: str) -> str:
    return f"fy_satpy_{name.replace('.', '_')}"


def in_numba(name: str) -> Loop:
    module, function = name.split(".")
    dispatcher = getattr(import_module(f"{__package__}.{module}"), function)
    numba_cache.drop_damaged(dispatcher.stats.cache_path, stamp())
    return cast(Loop, dispatcher)


def _plain(kind: Kind, value: Any) -> list[object]:
    if isinstance(kind, Of):
        if (value.dtype, value.ndim) != (np.dtype(kind.dtype), kind.ndim) or not value.flags.c_contiguous:
            raise TypeError(f"a loop takes {kind} in C order, not {value.dtype} with strides {value.strides}")
        return [value.ctypes.data, *value.shape]
    values = value if kind is Placement else [value]
    return [cast(type, part)(item) for part, item in zip(plain_kinds(kind), values, strict=True)]


class Built:
    """A loop's machine code, loaded. It runs outside the GIL."""

    def __init__(self, name: str, code: bytes) -> None:
        self._kinds = SIGNATURES[name]
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        self._engine.finalize_object()
        types = [_C_TYPES.get(part, ctypes.c_void_p) for kind in self._kinds for part in plain_kinds(kind)]
        if not (address := self._engine.get_function_address(symbol(name))):
            raise OSError(f"the machine code holds no {name}")
        self._function = ctypes.CFUNCTYPE(None, *types)(address)

    def __call__(self, *arguments: object) -> None:
        self._function(*(item for pair in zip(self._kinds, arguments, strict=True) for item in _plain(*pair)))


@cache
def _load(name: str) -> Loop:
    try:
        return Built(name, read_code(FOLDER / file_name(name)))
    except OSError as error:
        LOG.debug("numba compiles %s, which the install has not built for this machine (%s)", name, error)
        return numba_cache.sealing(in_numba(name), stamp())


def loop(name: str) -> Loop:
    with _LOADING:
        return _load(name)
