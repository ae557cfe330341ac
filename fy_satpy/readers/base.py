"""The reader that every family builds on.

Satpy's own reader stacks each file type by time, without pairing, and swallows errors. This one
identifies files by their contents, sorts them into granules, and offers what those can deliver.
"""

import datetime as dt
import logging
from abc import abstractmethod
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import Any, Generic

import xarray as xr
from dask.base import tokenize
from msgspec.structs import replace
from satpy.dataset import DataID, DataQuery, DatasetDict, get_key
from satpy.dataset.dataid import default_id_keys_config

from fy_satpy.calibration import ageing
from fy_satpy.core import config, recipes, sensors
from fy_satpy.core.specs import BandSpec, ReaderSpec
from fy_satpy.errors import DamagedFileError, FengYunError, FileError, MissingDataError
from fy_satpy.readers.balance import find_balance
from fy_satpy.readers.datasets import Dataset
from fy_satpy.readers.fields import Field
from fy_satpy.readers.handler import FengYunFile, File, into_granules
from fy_satpy.readers.header import Header
from fy_satpy.readers.options import Options
from fy_satpy.readers.selection import FileSelector

LOG = logging.getLogger(__name__)

# With a transitive resolution, a modifier gets angles at the resolution of the band that it modifies.
_ID_KEYS = {**default_id_keys_config, "resolution": {"transitive": True}}
_DEFAULT_CALIBRATIONS = ("reflectance", "brightness_temperature")
_BALANCED = ("balanced",)
_CATALOGUES: dict[tuple[str, Hashable], tuple[ReaderSpec, dict[DataID, Dataset]]] = {}


@lru_cache(maxsize=10_000)
def _made_id(*values: object) -> DataID:
    return DataID(_ID_KEYS, **{name: value for name, value in zip(_ID_KEYS, values, strict=True) if value is not None})


def _data_id(keys: Mapping[str, object]) -> DataID:
    """Make each ID once, because Satpy builds an enum class for every new one."""
    values = map(keys.get, _ID_KEYS)
    return _made_id(*(tuple(value) if isinstance(value, tuple) else value for value in values))


class FengYunReader(FileSelector, Generic[File]):
    def __init__(
        self,
        config_dict: dict[str, Any],
        filter_parameters: object = None,
        filter_filenames: bool = True,
        **options: object,
    ) -> None:
        config_dict["reader"]["data_identification_keys"] = _ID_KEYS
        super().__init__(config_dict, filter_parameters, filter_filenames)
        self.family_spec = config.family(self.spec)
        self.options = Options.parse(options)
        self.files: list[File] = []
        self.borrowed: list[Header] = []
        """The files of other readers that may lend their positions."""
        self.skipped: list[FileError] = []
        """The errors of the files that `skip_damaged` left out."""
        self._verdicts: dict[DataID, bool | MissingDataError] = {}
        self._refused: set[DataID] = set()
        """The datasets whose error was raised, and that were not asked for since."""
        self.all_ids: dict[DataID, Dataset] = self._catalogue()

    @abstractmethod
    def _arrange(self, granules: Sequence[Sequence[File]]) -> None:
        """Take the handlers, by granule, and refuse those that do not go together."""

    @abstractmethod
    def _describe(self) -> Iterator[Dataset]:
        """Describe each dataset that the reader knows."""

    @abstractmethod
    def fields_of(self, info: Dataset) -> Sequence[Field | None]:
        """Return a dataset granule by granule, with None where the file that would hold it is not given."""

    @abstractmethod
    def _assemble(self, info: Dataset, fields: Sequence[Field | None]) -> xr.DataArray:
        """Make one array of what `fields_of` returned."""

    @property
    def sensor_names(self) -> list[str]:
        """Satpy looks for recipes under each of these names."""
        return [*self.recipe_sets, *self.spec.about.recipes, *self.standard_sets]

    @property
    def recipe_sets(self) -> list[str]:
        return [recipes.set_name(self.name)]

    @property
    def standard_sets(self) -> list[str]:
        return [name for instrument in self.instruments for name in sensors.satpy_names(instrument)]

    @property
    def instruments(self) -> list[str]:
        return list(self.spec.about.sensors)

    @property
    def bands(self) -> dict[str, BandSpec]:
        return config.bands(self.spec, self.files[0].platform if self.files else None)

    @property
    def resolutions(self) -> list[int]:
        return sorted({kind.resolution for kind in self.spec.file_types.values()})

    @property
    def start_time(self) -> dt.datetime:
        return min(file.header.start_time for file in self.files)

    @property
    def end_time(self) -> dt.datetime:
        return max(file.header.end_time for file in self.files)

    def create_filehandlers(
        self, filenames: Iterable[object], fh_kwargs: object = None
    ) -> dict[str, list[FengYunFile]]:
        files, has_own = list(self.files), bool(self.files)
        for filename in filter(self.passes_name_filter, dict.fromkeys(filenames)):
            self.info["filenames"].append(filename)
            try:
                header = self.header_of(filename)
                if header.reader == self.name:
                    files.extend(self.filter_fh_by_metadata([self.family.open(header)]))
                    has_own = True
                elif self.family.may_borrow(header):
                    self.borrowed.append(header)
                else:
                    raise self._foreign(header)
            except FileError as error:
                self._skip(error)
        if self.borrowed and not has_own:
            self._skip(self._foreign(self.borrowed[0]))
        self.files = []
        while files and not self.files:
            try:
                self._take(files)
            except FileError as error:
                self._skip(error)
                self.files, files = [], [file for file in files if file.filename != error.file]
        if self.skipped and not self.files:
            raise self.skipped[0]
        self.file_handlers: dict[str, list[FengYunFile]] = {}
        for file in self.files:
            self.file_handlers.setdefault(file.file_type, []).append(file)
        return self.file_handlers

    def _foreign(self, header: Header) -> FileError:
        cause = f"is a file of {header.platform}, which {self.name} does not read. Use the reader {header.reader}."
        return FileError(header.hdf.location, cause)

    def _skip(self, error: FileError) -> None:
        if not self.options.skip_damaged:
            raise error
        LOG.warning("Skipped %s", error)
        self.skipped.append(error)

    def _take(self, files: Sequence[File]) -> None:
        granules = into_granules(files)
        self.files = [file for granule in granules for file in granule]
        self._token = tokenize([file.hdf.location.token for file in self.files], repr(self.options))
        examples = {file.platform: file.filename for file in self.files}
        if len(examples) > 1:
            listed = "; ".join(f"{name} is of {platform}" for platform, name in examples.items())
            raise FengYunError(f"A Scene holds one satellite's data, but {listed}. Open them in separate Scenes.")
        self._arrange(granules)
        self.all_ids, self._verdicts = self._catalogue(), {}
        self.__dict__.pop("available_ids", None)
        bands = {data_id["name"] for data_id in self.all_ids if "calibration" in data_id}
        for option, named in (("coefficients", self.options.coefficients), ("balance", self.options.balance or {})):
            if unknown := sorted(set(named) - bands):
                raise FengYunError(f"`{option}` names {unknown}, but the bands of {self.name} are {sorted(bands)}.")
        # One dataset is enough, and bands cost most. A damaged file, though, can be skipped only now.
        delivered = map(self._delivers, sorted(self.all_ids, key=lambda data_id: "calibration" in data_id))
        if not any(list(delivered) if self.options.skip_damaged else delivered):
            raise next(iter(self.failing.values()), DamagedFileError(files[0].filename, "holds no dataset to read."))

    def verdict(self, data_id: DataID) -> bool | MissingDataError:
        """Tell whether the files deliver a dataset, or why not if they should. It is tried when first asked for."""
        if data_id not in self._verdicts:
            try:
                self._verdicts[data_id] = bool(self.files) and any(self.fields_of(self.all_ids[data_id]))
            except MissingDataError as error:
                self._verdicts[data_id] = error.with_traceback(None)  # which would keep the Scene alive
        return self._verdicts[data_id]

    def _delivers(self, data_id: DataID) -> bool:
        return self.verdict(data_id) is True

    @cached_property
    def available_ids(self) -> dict[DataID, Dataset]:
        return {data_id: info for data_id, info in self.all_ids.items() if self._delivers(data_id)}

    @property
    def failing(self) -> dict[DataID, MissingDataError]:
        """The datasets that the files should hold but cannot deliver."""
        return {i: error for i in self.all_ids if isinstance(error := self.verdict(i), MissingDataError)}

    def _catalogue(self) -> dict[DataID, Dataset]:
        variant = self._catalogue_variant()
        spec, known = _CATALOGUES.get((self.name, variant), (None, {}))
        if spec is not self.spec:
            known = {_data_id(info.identity): info for info in self._describe()}
            if variant is not None:
                _CATALOGUES[self.name, variant] = self.spec, known
        return dict(known)

    def _catalogue_variant(self) -> Hashable:
        """Return all that `_describe` takes from the files, so that readers can share its result, or None."""
        return None

    def get_dataset_key(self, key: object, available_only: bool = False, **kwargs: object) -> Any:
        """Find a dataset. One that a file should hold but lacks is found too, so that loading says what is wrong."""
        found = self._find_key(key, available_only, **kwargs)
        self._refused.difference_update(found if isinstance(found, list) else [found])
        return found

    def _find_key(self, key: object, available_only: bool = False, **kwargs: object) -> Any:
        if _query(key).get("modifiers") == _BALANCED:
            return self._balanced_key(key, available_only, **kwargs)
        known = _namesakes(key, self.all_ids)
        is_offered = self._delivers if available_only else self.verdict
        # Trying a dataset reads its coefficients, so a band's other calibrations are tried only if they are needed.
        is_plain = _query(key).keys() <= {"name"} and len({data_id["name"] for data_id in known}) == 1
        wanted = _DEFAULT_CALIBRATIONS if is_plain else [_query(key).get("calibration") or ""]
        usual = [data_id for data_id in known if data_id.get("calibration") in wanted]
        offered = list(filter(is_offered, usual)) or list(filter(is_offered, known))
        if _query(key).get("resolution") in (None, "*"):
            offered = [data_id for data_id in offered if self.all_ids[data_id].is_default]
        try:
            return get_key(key, self._unambiguous(get_key(key, offered, num_results=0, best=False)), **kwargs)
        except KeyError:
            if available_only:
                raise
            return get_key(key, known, **kwargs)

    def _balanced_key(self, key: object, available_only: bool, **kwargs: object) -> Any:
        """The reader applies the modifier `balanced` itself, since it has the whole file to measure on."""
        query = DataQuery(**{**_query(key), "calibration": "reflectance", "modifiers": ()})
        found = self._find_key(query, available_only, **kwargs)
        infos = [self.all_ids[data_id] for data_id in (found if isinstance(found, list) else [found])]
        ids = [_data_id({**info.identity, "modifiers": _BALANCED}) for info in infos]
        return ids if isinstance(found, list) else ids[0]

    @cached_property
    def balance(self) -> ageing.Balance:
        return find_balance(self)

    def _unambiguous(self, matches: Sequence[DataID]) -> list[DataID]:
        """Where a wavelength fits several bands, pass over a panchromatic one, and take the first of two alike."""
        matches = [i for i in matches if not ((band := self.all_ids[i].band) and band.is_panchromatic)] or matches
        first: dict[object, str] = {}
        for data_id in sorted(matches, key=lambda i: i["name"].zfill(3)):
            first.setdefault(data_id.get("wavelength", (0, data_id["name"]))[1], data_id["name"])
        return [data_id for data_id in matches if data_id["name"] in first.values()]

    def load(self, dataset_keys: Iterable[object], previous_datasets: object = None, **kwargs: object) -> DatasetDict:
        """Load datasets. A Scene hands in again what failed before, which must not fail what is wanted now."""
        datasets, errors = DatasetDict(), []
        for asked in map(self._find_key, dataset_keys):
            try:
                if (dataset := self._load_one(asked)) is not None:
                    has_times = self.options.line_times
                    datasets[asked] = dataset if has_times else dataset.drop_vars("acq_time", errors="ignore")
            except FengYunError as error:
                if asked in self._refused:
                    LOG.warning("%s is still not loaded: %s", asked["name"], error)
                else:
                    self._refused.add(asked)
                    errors.append(error)
        if errors:
            raise errors[0]
        return datasets

    def _load_one(self, asked: DataID) -> xr.DataArray | None:
        is_balanced = asked["modifiers"] == _BALANCED
        data_id = _data_id({**_query(asked), "modifiers": ()}) if is_balanced else asked
        if isinstance(verdict := self.verdict(data_id), MissingDataError):
            raise verdict
        if not verdict:
            LOG.info("The files given do not hold %s", data_id)
            return None
        info = self.all_ids[data_id]
        fields = self._fields_to_load(info)
        dataset = self._assemble_balanced(info, fields) if is_balanced else self._assemble(info, fields)
        defaults = {"start_time": self.start_time, "end_time": self.end_time, "ancillary_variables": []}
        dataset.attrs = defaults | dataset.attrs
        dataset.attrs["instruments"] = sensors.instruments(str(dataset.attrs["sensor"]))
        dataset.attrs.update(reader=self.name, platform_name=self.files[0].platform, **asked.to_dict())
        return dataset

    def _assemble_balanced(self, info: Dataset, fields: Sequence[Field | None]) -> xr.DataArray:
        gain = self.balance.gains.get(info.name, 1.0)
        dataset = self._assemble(replace(info, gain=gain), [field and field.times(gain) for field in fields])
        return dataset.assign_attrs(balance_gain=gain, balance_origin=self.balance.origin)

    def _lacking(self, error: MissingDataError) -> DamagedFileError:
        """Return the error for a file that lacks what others have. With `skip_damaged`, it drops the file."""
        return DamagedFileError(error.file, error.cause) if self.options.skip_damaged else error

    def _fields_to_load(self, info: Dataset) -> Sequence[Field | None]:
        fields = self.fields_of(info)
        for doubt in dict.fromkeys(doubt for field in fields if field for doubt in field.doubts):
            LOG.warning(doubt)
        return [field and field.forgiving() for field in fields] if self.options.skip_damaged else fields

    def _array_name(self, info: Dataset) -> str:
        variant = info.resolution, info.calibration, info.gain
        return f"{info.name}-{tokenize(self._token, variant)}"


AnyReader = FengYunReader[Any]


def _query(key: object) -> Mapping[str, object]:
    query = key.to_dict() if hasattr(key, "to_dict") else key
    return query if isinstance(query, Mapping) else {}


def _namesakes(key: object, ids: Iterable[DataID]) -> list[DataID]:
    """Keep the IDs of the key's name, if it has one. Satpy is slow to compare a query with an ID."""
    name = key if isinstance(key, str) else _query(key).get("name")
    is_named = isinstance(name, str) and name != "*"
    return [data_id for data_id in ids if not is_named or data_id["name"] == name]
