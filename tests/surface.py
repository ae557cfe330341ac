"""What programs and stored files rely on, as plain data. At a release, run this file to rewrite `released.yaml`."""

import dataclasses
import inspect
import json
import tempfile
from collections import defaultdict
from pathlib import Path

import click
import netCDF4
import numpy as np
import rasterio
import yaml
from satpy.composites.config_loader import load_compositor_configs_for_sensors
from satpy.readers.core.config import configs_for_reader
from satpy.readers.core.loading import load_reader
from support import SAMPLES, load, run, scene_of

import fy_satpy
from fy_satpy import samples
from fy_satpy.cli import cli
from fy_satpy.readers.options import BandCoefficients, Options

RELEASED = Path(__file__).with_name("released.yaml")
SHOWN = ["FY-3E", "GHI", "LSR"]  # one sample of each family


def _datasets(ids):
    """Return dataset names by calibration."""
    found = defaultdict(set)
    for key in ids:
        found[getattr(key.get("calibration"), "name", "plain")].add(key["name"])
    return {calibration: sorted(names) for calibration, names in sorted(found.items())}


def _reader(name, files_of):
    reader = load_reader(next(configs_for_reader(name)))
    ids = list(reader.all_dataset_ids)
    if name == SAMPLES["LSR"].reader:  # its datasets come from the files
        ids += scene_of(files_of("LSR"), name).available_dataset_ids()
    ours = [sensor for sensor in reader.sensor_names if sensor not in reader.standard_sets]
    composites, modifiers = load_compositor_configs_for_sensors(ours)
    return {
        "datasets": _datasets(ids),
        "composites": sorted({key["name"] for sensor in ours for key in composites[sensor] if key["name"][0] != "_"}),
        "modifiers": sorted({key for sensor in ours for key in modifiers[sensor]}),
    }


def _attributes(sample, files_of):
    return sorted(load(files_of(sample), SAMPLES[sample].band, sample).attrs.keys() - {"_satpy_id"})


def _traits(parameter):
    traits = [*parameter.opts, *parameter.secondary_opts]
    traits.append(
        "switch" if getattr(parameter, "is_flag", False) else f"takes {parameter.nargs}".replace("-1", "many")
    )
    traits += ["repeatable"] * parameter.multiple
    return traits + [f"choice {choice}" for choice in getattr(parameter.type, "choices", [])]


def command(function, parent=None):
    parameters = {
        max(item.opts, key=len): item for item in function.get_params(function.context_class(function, parent))
    }
    return {
        "required": [name for name, item in parameters.items() if item.required],
        **{name: [trait for trait in _traits(item) if trait != name] for name, item in parameters.items()},
    }


def signature(function):
    """Return the parameters in order, with their defaults, and `*` before those that need their name."""
    bare = [item.replace(annotation=item.empty) for item in inspect.signature(function).parameters.values()]
    words = [str(item) for item in bare]
    named = [place for place, item in enumerate(bare) if item.kind is item.KEYWORD_ONLY]
    if named:
        words.insert(named[0], "*")
    return {"parameters": words}


def _members(instance, *names):
    found = {name: getattr(instance, name) for name in names if hasattr(instance, name)}
    return {name: signature(member) if callable(member) else "value" for name, member in found.items()}


def _public(item):
    if inspect.ismodule(item):
        return "module"
    if inspect.isclass(item) and issubclass(item, Exception):
        own = signature(item) if inspect.isfunction(item.__init__) else {}
        return {"is a": [base.__name__ for base in item.__mro__[1:-2]], **own}
    return signature(item)


def _python(folder):
    (folder / "response.txt").write_text("10300 0\n10800 1\n11300 0\n")
    response = fy_satpy.read_response(folder / "response.txt")
    earth = samples.truth.Earth(*np.zeros((2, 1)))
    return {
        **{
            f"{module.__name__}.{name}": _public(getattr(module, name))
            for module in (fy_satpy, samples)
            for name in module.__all__
        },
        "fy_satpy.samples.truth.Earth": signature(samples.truth.Earth),
        "an Earth": _members(earth, "temperature", "reflectance", "surface_reflectance", "land", "cloud"),
        "a response": _members(
            response, "radiance", "brightness_temperature", "central_wavelength", "wavelength", "response"
        ),
    }


def _keys(value, path=""):
    """Yield the path of each key in JSON. The names of a file's datasets become `*`, and those of attributes go."""
    if isinstance(value, list):
        for item in value:
            yield from _keys(item, path)
    elif isinstance(value, dict) and not path.endswith("attributes"):
        for key, item in value.items():
            below = f"{path}.{'*' if path.endswith('datasets') else key}"
            yield below[1:]
            yield from _keys(item, below)


def _geotiff(path):
    with rasterio.open(path) as file:
        layout = f"{file.count} x {file.dtypes[0]}, no data {file.nodata}, {file.crs}"
        return {"layout": layout, "tags": sorted(file.tags()), "band tags": sorted(file.tags(1))}


def _netcdf(path):
    with netCDF4.Dataset(path) as file:
        variables = {
            f"{name}({', '.join(item.dimensions)}) {item.dtype}": sorted(item.ncattrs())
            for name, item in file.variables.items()
        }
        return {"attributes": sorted(file.ncattrs()), **variables}


def _outputs(folder, files_of):
    ghi, band = files_of("GHI"), ["-p", "C07"]
    runs = {
        "grid a swath": ["grid", *files_of("FY-3E"), "-p", "6", "--res", 0.2],
        "grid a product": ["grid", *files_of("LSR"), "-p", "3"],
        "grid a composite": ["grid", *ghi, "-p", "true_color", "--res", 0.1],
        "grid a mosaic": ["grid", *ghi, *band, "--mosaic"],
        **{f"grid as {kind}": ["grid", *ghi, *band, "--format", kind] for kind in ("netcdf", "png")},
        "quicklook": ["quicklook", *ghi, *band],
    }
    layouts = {".tif": _geotiff, ".nc": _netcdf, ".png": lambda _: "picture"}
    found = {}
    for title, arguments in runs.items():
        result = run(*arguments, "-o", folder / title)
        assert result.exit_code == 0, result.output
        written = sorted(path for path in (folder / title).iterdir() if path.suffix in layouts)
        found[title] = {path.name: layouts[path.suffix](path) for path in written}
    return found


def describe(folder, files_of):
    """Describe the code that is imported. `files_of` returns the files of a sample, by its name."""
    readers = sorted(path.stem for path in (Path(fy_satpy.__file__).parent / "etc" / "readers").glob("*.yaml"))
    files = files_of("GHI")
    context = click.Context(cli, **cli.context_settings)
    commands = {"fy-satpy": cli, **{name: cli.get_command(context, name) for name in cli.list_commands(context)}}
    return {
        "readers": {name: _reader(name, files_of) for name in readers},
        "reader options": [item.name for item in dataclasses.fields(Options)],
        "coefficients": [item.name for item in dataclasses.fields(BandCoefficients)],
        "attributes": {name: _attributes(name, files_of) for name in SHOWN},
        "commands": {name: command(item, context) for name, item in commands.items()},
        "python": _python(folder),
        "json": {
            name: sorted(set(_keys(json.loads(run(name, "--json", *files).stdout)))) for name in ("info", "check")
        },
        "outputs": _outputs(folder, files_of),
    }


def _broken_calls(released, current):
    def by_position(words):
        return [word.split("=")[0] for word in words[: [*words, "*"].index("*")]]

    if by_position(current)[: len(by_position(released))] != by_position(released):
        yield f"no longer begins with {', '.join(by_position(released))}"
    accepted = {*current, *(word.split("=")[0] for word in current), "*"}  # a required parameter may gain a default
    yield from (f"lost {word}" for word in released if word not in accepted)
    yield from (f"now requires {word}" for word in current if word.isidentifier() and word not in released)


def breaks(released, current, path=()):
    """Return what `current` takes away from `released`. What it adds is no break, unless that is required."""
    if isinstance(released, dict) and isinstance(current, dict):
        causes = [f"lost {key}" for key in released if key not in current]
        below = [breaks(released[key], current[key], (*path, key)) for key in released if key in current]
        return [f"{' > '.join(path)}: {cause}" for cause in causes] + [line for lines in below for line in lines]
    if path[-1] == "parameters":
        causes = _broken_calls(released, current)
    elif path[-1] == "required":
        causes = [f"now includes {name}" for name in current if name not in released]
    elif isinstance(released, list):
        causes = [f"lost {name}" for name in released if name not in current]
    else:
        causes = [] if released == current else [f"was {released}, is {current}"]
    return [f"{' > '.join(path)}: {cause}" for cause in causes]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        written = {name: SAMPLES[name].write(Path(scratch, name)) for name in SHOWN}
        surface = describe(Path(scratch), written.get)
    text = yaml.safe_dump(surface, default_flow_style=None, sort_keys=False, width=110, allow_unicode=True)
    RELEASED.write_text(f"# What the last release offers. Written by surface.py; do not edit.\n{text}", "utf-8")
    print(f"Described {Path(fy_satpy.__file__).parent} in {RELEASED}")
