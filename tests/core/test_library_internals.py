"""A failure here means that a library has changed a private part, or that one is used outside `library_internals`."""

import ast
import inspect
import pkgutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import dask
import numba
import numpy as np
import pyhdf.V  # noqa: F401
import xarray as xr
from pyhdf.HDF import HC, HDF
from satpy import Scene
from satpy.composites.core import GenericCompositor

import fy_satpy
from fy_satpy.core import library_internals as internals

PACKAGE = Path(fy_satpy.__file__).parent
PUBLIC_DESPITE_THE_UNDERSCORE = {"_exit", "_replace", "_asdict", "_fields", "_make"}  # of os, and of named tuples
PRIVATE_WITHOUT_ONE = ("xarray.core", "numba.core", "dask.local", "fastpath")


def test_satpy_still_lets_a_scene_make_its_readers():
    made = []

    class Own(internals.MakesItsReaders, Scene):
        def make_reader(self, *arguments):
            made.append(arguments)
            return SimpleNamespace(sensor_names=["own"])

    assert Own({"first": ["a"], "second": ["b"]}, reader_kwargs={"option": 1}).sensor_names == {"own"}
    assert made == [(["a"], "first", {"option": 1}), (["b"], "second", {"option": 1})]
    assert not Own().sensor_names


def test_satpy_still_keeps_a_scenes_recipes_in_its_tree():
    scene = Scene()
    scene["band"] = xr.DataArray(np.ones((1, 1)), dims=("y", "x"))
    recipe = GenericCompositor("grey", prerequisites=["band"])
    internals.dependency_tree(scene).update_compositors_and_modifiers({"own": {recipe.id: recipe}}, {"own": {}})
    scene.load(["grey"])
    assert scene["grey"].attrs["mode"] == "L"


def test_satpy_still_lists_its_own_recipes_and_ours():
    (satpys,), (ours,) = map(internals.composite_files, ("agri", "FY-agri"))
    assert (Path(satpys).parents[2].name, Path(ours).parents[2]) == ("satpy", PACKAGE)


def test_satpy_still_combines_a_composites_attributes():
    bands = [xr.DataArray(0, attrs={"sensor": "agri", "units": "%", "orbit": 7, "band": n}) for n in range(3)]
    attrs = internals.composite_attributes(GenericCompositor("colour"), bands, {"resolution": 500}, "RGB")
    assert {"name": "colour", "sensor": "agri", "orbit": 7, "resolution": 500, "mode": "RGB"}.items() <= attrs.items()
    assert not {"units", "band"} & attrs.keys()


def test_pyhdf_still_tells_a_groups_class_and_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    file = HDF("a.hdf", HC.WRITE | HC.CREATE)
    groups = file.vgstart()
    group = groups.create("Data")
    group._class = "Swath"
    group.detach()
    group = groups.attach(groups.findclass("Swath"))
    assert internals.vgroup_class_and_name(group) == ("Swath", "Data")
    group.detach()
    groups.end()
    file.close()


def test_xarray_still_reads_late_and_only_what_is_asked_for():
    values, asked = np.arange(12).reshape(3, 4), []

    class Stored(xr.backends.BackendArray):
        shape, dtype = values.shape, values.dtype

        def __getitem__(self, key):
            return internals.read_by_outer_index(key, self.shape, lambda key: asked.append(key) or values[key])

    part = xr.Variable(("y", "x"), internals.lazily_indexed(Stored()))[1, [3, 0]]
    assert not asked
    assert part.values.tolist() == [7, 4]
    assert [(row, cols.tolist()) for row, cols in asked] == [(1, [0, 3])]


def test_dask_still_starts_tasks_in_the_order_that_we_give():
    started = []
    keys = [(image, block) for image in "ab" for block in range(4)]
    graph = {key: (lambda key=key: started.append(key[1]),) for key in keys}
    dask.threaded.get(graph, keys, num_workers=1, callbacks=[(None, internals.read_in_order_of_lines, *[None] * 3)])
    assert started == [0, 0, 1, 1, 2, 2, 3, 3]


def test_numba_still_frees_arrays_under_the_name_that_we_replace():
    function = numba.njit(lambda: np.empty(1).size)
    function()
    assert f"@{internals.NUMBA_FREES_AN_ARRAY}(" in function.inspect_llvm(())


def test_the_module_imports_no_library():
    program = f"import sys, {internals.__name__}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not {"numpy", "dask", "xarray", "satpy"}.intersection(loaded)


def test_satpy_keeps_a_datasets_id_in_its_attributes():
    scene = Scene()
    scene["a"] = xr.DataArray([1])
    assert scene["a"].attrs[internals.SATPY_ID_ATTRIBUTE]["name"] == "a"


def _is_private(name):
    return name.startswith("_") and not name.endswith("__") and name not in PUBLIC_DESPITE_THE_UNDERSCORE


def _defined(node):
    if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
        return node.name
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        return node.id
    if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store) and ast.unparse(node.value) == "self":
        return node.attr
    return None


def _private_uses(tree, ours):
    """Another object's private attribute must be defined in the same module; one of `self`, in the package."""
    here = set(map(_defined, ast.walk(tree)))
    for node in ast.walk(tree):
        names = []
        if isinstance(node, ast.Attribute):
            known = ours if ast.unparse(node.value) in ("self", "cls", "super()") else here
            if (_is_private(node.attr) and node.attr not in known) or ast.unparse(node) in PRIVATE_WITHOUT_ONE:
                yield node.attr
        elif isinstance(node, ast.Import | ast.ImportFrom):
            names = [f"{getattr(node, 'module', '')}.{alias.name}".lstrip(".") for alias in node.names]
        elif isinstance(node, ast.keyword) and node.arg == "fastpath":
            yield node.arg
        elif isinstance(node, ast.Constant) and node.value == "_satpy_id":
            yield node.value
        for name in (name for name in names if not name.startswith("fy_satpy")):
            if name.startswith(PRIVATE_WITHOUT_ONE) or any(map(_is_private, name.split("."))):
                yield name


def test_no_other_module_uses_a_private_name():
    slips = ast.parse("from xarray.core import a\nimport dask._b\nc._meta\nd(fastpath=True)")
    assert set(_private_uses(slips, set())) == {"xarray.core.a", "dask._b", "_meta", "fastpath"}
    trees = {path: ast.parse(path.read_bytes()) for path in PACKAGE.rglob("*.py") if path.stem != "library_internals"}
    ours = {_defined(node) for tree in trees.values() for node in ast.walk(tree)}
    found = [f"{path.relative_to(PACKAGE)}: {use}" for path, tree in trees.items() for use in _private_uses(tree, ours)]
    assert not found, "Move these into core/library_internals.py"


def test_no_class_overrides_a_librarys_private_method():
    names = [module.name for module in pkgutil.walk_packages([str(PACKAGE)], "fy_satpy.") if "__" not in module.name]
    classes = {kind for name in names for _, kind in inspect.getmembers(import_module(name), inspect.isclass)}
    found = [
        f"{kind.__name__}.{name}"
        for kind in classes
        for base in kind.__mro__
        if kind.__module__.startswith("fy_satpy") and not base.__module__.startswith("fy_satpy")
        if base.__module__ != "enum"  # which copies its hooks into each subclass
        for name in vars(kind)
        if _is_private(name) and inspect.isroutine(vars(base).get(name))
    ]
    assert not found, "Move these into core/library_internals.py"
