"""The package's own YAML files: constants per satellite and fields per instrument family."""

from functools import cache
from pathlib import Path
from typing import Any

import yaml

ETC = Path(__file__).parent / "etc"

Config = dict[str, Any]


@cache
def load(folder: str, name: str) -> Config:
    """Return one file of `etc/`. The result is shared, so callers must not change it."""
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    content: Config = yaml.load((ETC / folder / f"{name}.yaml").read_text(encoding="utf-8"), Loader=loader)
    return content


@cache
def names(folder: str) -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in (ETC / folder).glob("*.yaml")))


def platform(name: str) -> Config:
    """Return the constants of a satellite, or nothing if it is unknown."""
    return load("platforms", name) if name in names("platforms") else {}
