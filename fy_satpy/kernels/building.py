"""Compile the loops for this machine: `python -m fy_satpy.kernels.building`. An install runs it."""

import subprocess
import sys
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba

from fy_satpy.core.library_internals import NUMBA_FREES_AN_ARRAY
from fy_satpy.kernels import machine_code, trials
from fy_satpy.kernels.signatures import SIGNATURES, Of, Placement, plain_kinds

_NUMBA_TYPES = {bool: numba.boolean, int: numba.int64, float: numba.float64}
_TRIAL = """
import sys
from fy_satpy.kernels import machine_code, trials
sys.stdout.buffer.write(trials.result(sys.argv[1], machine_code.Built(sys.argv[1], sys.stdin.buffer.read())))
"""
_TRIAL_SECONDS = 60


def _with_c_arguments(name: str) -> Any:
    parameters, types, arguments = list[str](), [], []
    for kind in SIGNATURES[name]:
        parts = plain_kinds(kind)
        own = [f"p{len(parameters) + number}" for number in range(len(parts))]
        parameters += own
        types += [
            numba.types.CPointer(getattr(numba, p.dtype)) if isinstance(p, Of) else _NUMBA_TYPES[p] for p in parts
        ]
        if isinstance(kind, Of):
            arguments.append(f"carray({own[0]}, ({', '.join(own[1:])},))")
        else:
            arguments.append(f"Placement({', '.join(own)})" if kind is Placement else own[0])
    scope = {"loop": machine_code.in_numba(name), "carray": numba.carray, "Placement": Placement, "__name__": __name__}
    entry = eval(f"lambda {', '.join(parameters)}: loop({', '.join(arguments)})", scope)  # numba takes no *arguments
    return numba.cfunc(numba.void(*types), error_model="numpy")(entry)


def _compile(name: str) -> bytes:
    function, machine = _with_c_arguments(name), machine_code.target_machine()
    module = llvm.parse_assembly(function.inspect_llvm())
    # It is never called, since the caller owns every array.
    module.link_in(llvm.parse_assembly(f"define void @{NUMBA_FREES_AN_ARRAY}(ptr %array) {{ ret void }}"))
    for item in (*module.functions, *module.global_variables):
        if item.name == function.native_name:
            item.name = machine_code.symbol(name)
        elif not item.is_declaration:
            item.linkage = "internal"
    # This drops the code that reports an exception, and with it all need of numba's runtime.
    passes = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=1))
    passes.getModulePassManager().run(module, passes)
    if needed := [f.name for f in module.functions if f.is_declaration and f.name.startswith(("numba_", "NRT_"))]:
        raise RuntimeError(f"{name} may raise or allocate: it calls {', '.join(needed)}")
    code: bytes = machine.emit_object(module)
    return code


def _tried(name: str, code: bytes) -> bytes:
    """Code that calls a function that this system lacks crashes, so it is tried in a process of its own."""
    command, root = [sys.executable, "-c", _TRIAL, name], Path(__file__).parents[2]
    done = subprocess.run(command, input=code, stdout=subprocess.PIPE, check=True, cwd=root, timeout=_TRIAL_SECONDS)
    if done.stdout != trials.result(name, machine_code.in_numba(name)):
        raise RuntimeError(f"the machine code of {name} does not give numba's result")
    return code


def build(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    wanted = {folder / machine_code.file_name(name): name for name in SIGNATURES}
    for stale in set(folder.glob("*.bin")) - wanted.keys():
        stale.unlink()
    for path, name in wanted.items():
        try:
            machine_code.read_code(path)
        except OSError:
            machine_code.write_code(path, _tried(name, _compile(name)))


if __name__ == "__main__":
    build(machine_code.FOLDER)
