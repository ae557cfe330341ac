"""Each reader's one set of recipes: the user's, over the instrument's, over those that all readers share.

A set is a file `composites/0-fy-READER.yaml`, which calls `stacked` while Satpy reads it. So the order of the layers
is stated there, and their files are found here, however Satpy spells the names that it looks up.
"""

from collections.abc import Callable, Iterable, Mapping
from functools import cache, partial
from pathlib import Path
from typing import Any

import satpy
import yaml
from satpy.dataset.dataid import DataID, minimal_default_keys_config
from satpy.utils import recursive_dict_update

from fy_satpy.core.config import ETC
from fy_satpy.core.library_internals import SATPY_ID_ATTRIBUTE, composite_files

# A plain Scene also takes Satpy's set for the instrument, and prefers the name that is first in the alphabet.
# A digit comes before letters of either case.
_PREFIX = "0-fy-"
_KEYS = "composite_identification_keys"
_BUILT_IN = (ETC.resolve(), Path(satpy.__file__).parent.resolve())
# Recipes name classes, as in Satpy.
_Loader = getattr(yaml, "CUnsafeLoader", yaml.UnsafeLoader)

Document = dict[str, Any]


@cache
def set_name(reader: str, variant: str = "") -> str:
    """Return the set of a reader. A user's own reader has none, so Satpy reads its `Custom-` file itself."""
    name = _PREFIX + "-".join(filter(None, (reader, variant)))
    return name if (ETC / "composites" / f"{name}.yaml").is_file() else f"Custom-{reader}"


def _files(name: str) -> list[Path]:
    return list(dict.fromkeys(Path(path) for spelling in (name.lower(), name) for path in composite_files(spelling)))


def has_custom_file(reader: str) -> bool:
    return bool(_files(f"Custom-{reader}"))


def _read(paths: Iterable[Path]) -> Document:
    document: Document = {}
    for path in paths:
        with path.open("rb") as file:  # so that an error names the file
            recursive_dict_update(document, yaml.load(file, _Loader) or {})
    return document


def _lineage(document: Document) -> list[str]:
    """Return the names of the sets that a document inherits, and then its own."""
    lineage = document.get("instrument") or document.get("sensor_name")
    return lineage.split("/") if lineage else []


def _parents(document: Document) -> list[str]:
    """Return the set that a document inherits directly, if there is one. That set names its own parent."""
    return _lineage(document)[-2:-1]


def _layers(name: str) -> list[Document]:
    """Return a set as Satpy would read it: what it inherits, then itself."""
    document = _read(_files(name))
    if not _lineage(document):
        return []
    parents = [layer for parent in _parents(document) for layer in _layers(parent)]
    document.setdefault(_KEYS, parents[-1][_KEYS] if parents else minimal_default_keys_config)
    return [*parents, document]


def users_descriptions(name: str) -> dict[str, str]:
    """Return the description of each composite that a user or another plugin adds to a set, or lets it inherit."""
    document = _read(path for path in _files(name) if not any(map(path.resolve().is_relative_to, _BUILT_IN)))
    found = {key: text for parent in _parents(document) for key, text in users_descriptions(parent).items()}
    for key, recipe in (document.get("composites") or {}).items():
        found[str(recipe.get("name", key))] = str(recipe.get("description") or "")
    return found


def _identified(keys: Mapping[str, object], make: Callable[..., object], **recipe: object) -> object:
    return make(**{**recipe, SATPY_ID_ATTRIBUTE: DataID(keys, **recipe)})


def _with_keys(recipe: Any, keys: Mapping[str, object]) -> Any:
    """Keep a recipe's keys, which say whether a requested resolution binds its inputs. Satpy has one choice a file."""
    if not isinstance(recipe, dict) or "compositor" not in recipe:
        return recipe
    inputs = {
        kind: [_with_keys(item, keys) for item in recipe.get(kind, [])]
        for kind in ("prerequisites", "optional_prerequisites")
    }
    return {**recipe, **inputs, "compositor": partial(_identified, keys, recipe["compositor"])}


def stacked(*names: str) -> Document:
    """Return several sets as one document. A later set's recipe or modifier replaces an earlier one's."""
    layers = [layer for name in names for layer in _layers(name)]
    keys = layers[-1][_KEYS] if layers else minimal_default_keys_config
    composites, modifiers = Document(), Document()
    for layer in layers:
        modifiers.update(layer.get("modifiers") or {})
        for name, recipe in (layer.get("composites") or {}).items():
            composites[name] = recipe if layer[_KEYS] == keys else _with_keys(recipe, layer[_KEYS])
    # Satpy is renaming `sensor_name` to `instrument`.
    return {"sensor_name": "fy", "instrument": "fy", _KEYS: keys, "composites": composites, "modifiers": modifiers}
