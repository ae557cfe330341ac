"""The YAML of readers, families, platforms and scales, from the package and from Satpy's configuration path."""

import re
from functools import cache
from pathlib import Path
from string import Template
from typing import TypeVar

import msgspec
import satpy
import yaml
from msgspec.structs import replace
from satpy.utils import recursive_dict_update

from fy_satpy.core.specs import (
    BandSpec,
    DescriptionsSpec,
    FamilySpec,
    FileTypeSpec,
    PlatformSpec,
    ReaderSpec,
    ScaleSpec,
    WordsSpec,
)
from fy_satpy.errors import FengYunError

ETC = Path(__file__).parents[1] / "etc"

Parsed = TypeVar("Parsed")


class _Loader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
    """Reads the tag that names a reader's class as text, and imports nothing."""


_Loader.add_multi_constructor("tag:yaml.org,2002:python/name:", lambda _loader, name, _node: name)


def _roots() -> tuple[str, ...]:
    """Return the folders that hold configuration. As in Satpy, a later one overrides the keys that it repeats."""
    return str(ETC), *map(str, satpy.config.get("config_path"))


@cache
def _files(roots: tuple[str, ...], folder: str) -> dict[str, list[Path]]:
    found: dict[str, list[Path]] = {}
    for path in (path for root in roots for path in Path(root, folder).glob("[!.]*.yaml") if path.is_file()):
        # Users keep Satpy's own readers in the same folder.
        if folder != "readers" or path.stem in found or re.search(rb"(?m)^[^#\n]*\bfamily:", path.read_bytes()):
            found.setdefault(path.stem, []).append(path)
    return dict(sorted(found.items()))


def _error(roots: tuple[str, ...], folder: str, name: str, cause: object) -> FengYunError:
    paths = _files(roots, folder).get(name, [f"{folder}/{name}.yaml"])
    return FengYunError(f"{' with '.join(map(str, paths))}: {' '.join(str(cause).split())}")


def _parse(roots: tuple[str, ...], folder: str, name: str, spec: type[Parsed]) -> Parsed:
    if name not in _files(roots, folder):
        raise _error(roots, folder, name, "is not in Satpy's configuration path.")
    content: dict[str, object] = {}
    try:
        for path in _files(roots, folder)[name]:
            recursive_dict_update(content, msgspec.convert(yaml.load(path.read_bytes(), _Loader), dict))
        return msgspec.convert(content, spec)
    except (msgspec.ValidationError, yaml.YAMLError) as error:
        raise _error(roots, folder, name, error) from None


@cache
def _family(roots: tuple[str, ...], name: str) -> FamilySpec:
    return _parse(roots, "families", name, FamilySpec)


def _completed(name: str, kind: FileTypeSpec, spec: ReaderSpec, satellites: list[str]) -> FileTypeSpec:
    words = {"type": name, "metres": f"{kind.resolution:04d}", "content": "GEO" if kind.role == "geo" else "FDI"}
    patterns = dict.fromkeys(
        Template(pattern).safe_substitute(words, satellite=satellite.replace("-", ""))
        for pattern in (*kind.file_patterns, *spec.file_patterns)
        for satellite in satellites or [""]
    )
    return replace(kind, name=name, file_patterns=tuple(patterns))


@cache
def _readers(roots: tuple[str, ...]) -> dict[str, ReaderSpec]:
    specs = {name: _parse(roots, "readers", name, ReaderSpec) for name in _files(roots, "readers")}
    for satellite in _files(roots, "platforms"):
        for name, constants in _parse(roots, "platforms", satellite, dict[str, PlatformSpec]).items():
            if name not in specs:
                raise _error(roots, "platforms", satellite, f"`{name}` is none of the readers {', '.join(specs)}.")
            specs[name] = replace(specs[name], platforms={**specs[name].platforms, satellite: constants})
    for name, spec in specs.items():
        platforms = dict(sorted(spec.platforms.items()))
        types = {key: _completed(key, kind, spec, list(platforms)) for key, kind in spec.file_types.items()}
        shared = specs[spec.bands_like].bands if spec.bands_like in specs else {}
        specs[name] = spec = replace(spec, platforms=platforms, file_types=types, bands={**shared, **spec.bands})
        for key in _family(roots, spec.about.family).needed_keys:
            for owner in types.values() if key in FileTypeSpec.__struct_fields__ else [spec]:
                if not getattr(owner, key, None):
                    raise _error(roots, "readers", name, f"Object missing required field `{key}`")
    return specs


def readers() -> dict[str, ReaderSpec]:
    """Return all readers by name, each with all its satellites. The result is shared, so it must not be changed."""
    return _readers(_roots())


def family(reader: ReaderSpec) -> FamilySpec:
    return _family(_roots(), reader.about.family)


@cache
def _words(roots: tuple[str, ...], language: str) -> WordsSpec:
    return _parse(roots, "words", language, WordsSpec)


def words(language: str) -> WordsSpec:
    return _words(_roots(), language)


@cache
def _descriptions(roots: tuple[str, ...]) -> DescriptionsSpec:
    return _parse(roots, "descriptions", "products", DescriptionsSpec)


def descriptions() -> DescriptionsSpec:
    return _descriptions(_roots())


@cache
def _scales(roots: tuple[str, ...]) -> dict[str, ScaleSpec]:
    files = sorted(_files(roots, "scales"), key=lambda name: name != "quantities")
    return {key: spec for name in files for key, spec in _parse(roots, "scales", name, dict[str, ScaleSpec]).items()}


def scales() -> dict[str, ScaleSpec]:
    """Return the fixed scales of figures, with a user's own last."""
    return _scales(_roots())


def names(folder: str) -> tuple[str, ...]:
    return tuple(_files(_roots(), folder))


def level1_reader(platform: str, instrument: str | None) -> ReaderSpec | None:
    fitting = (spec for spec in readers().values() if spec.instrument == instrument and not spec.products_of)
    return next((spec for spec in fitting if platform in spec.platforms), None)


def bands(reader: ReaderSpec, platform: str | None) -> dict[str, BandSpec]:
    """Return a reader's bands, with those that are a satellite's own. With no satellite, those of all."""
    own = (constants.bands for name, constants in reader.platforms.items() if platform in (name, None))
    return {name: band for group in (reader.bands, *own) for name, band in group.items()}
