"""Ways in which a sound file may differ from a clean one. Each takes a file, and returns the file to use."""

import re

import h5py
import numpy as np
import pyhdf.V  # noqa: F401
from pyhdf.HDF import HC, HDF
from pyhdf.SD import SD, SDC
from support import datasets_in, editing

VARIATIONS = {}


def variation(function=None, *, name=None, applies=lambda sample: True):
    def register(change):
        VARIATIONS[name or change.__name__] = (change, applies)
        return change

    return register(function) if function else register


def is_mersi(sample):
    return sample.startswith("FY-3")


def _renaming(name, rename, **options):
    variation(name=name, **options)(lambda path: path.rename(path.with_name(rename(path.name))))


_renaming("lower_case", str.lower)
_renaming("small_extension", lambda name: name.replace(".HDF", ".hdf"))
_renaming("later_version", lambda name: re.sub(r"_(V\d+|MS)\.", "_V7.", name))
_renaming("relay_prefix", lambda name: f"Z_SATE_C_BAWX_202303041100{sum(name.encode()) % 60:02d}_P_{name}")
_renaming("station_name", lambda name: f"tf.站 7_MERSI_{name.split('_')[-2]}_L1B.HDF", applies=is_mersi)


@variation
def chinese_folder(path):
    (folder := path.parent / "风云 数据 [1]").mkdir(exist_ok=True)
    return path.rename(folder / path.name)


def _attributes(name, change, **options):
    """`change` takes an attribute's name and value, and returns new ones."""

    @variation(name=name, **options)
    def apply(path):
        with editing(path) as file:
            for owner in [file, *datasets_in(file)]:
                changed = [change(key, value) for key, value in owner.attrs.items()]
                owner.attrs.clear()
                owner.attrs.update(dict(filter(None, changed)))
        return path


def _texts(name, change):
    _attributes(name, lambda key, value: (key, change(value) if isinstance(value, bytes) else value))


def _numbers(name, change):
    _attributes(name, lambda key, value: (key, value if isinstance(value, bytes) else change(value)))


_SPELLINGS = {"FillValue": "Fill_Value", "valid_range": "Valid_Range", "units": "Units", "long_name": "Long_Name"}

_texts("junk_after_text", lambda text: np.bytes_(text + b"\x89+\x80\x02\x8a+"))
_texts("junk_that_is_gbk", lambda text: np.bytes_(text + b"\xc0\xad\x8d+"))
_texts("padded_text", lambda text: np.bytes_(text + b"  \0old"))
_texts("variable_length_text", bytes.decode)
_texts("text_in_an_array", lambda text: np.array([text]))
_texts("text_as_characters", lambda text: np.frombuffer(text, np.int8))
_numbers("scalar_numbers", lambda numbers: numbers[0] if numbers.size == 1 else numbers)
_numbers("numbers_as_text", lambda numbers: np.bytes_(", ".join(map(str, numbers))))
_attributes(
    "gbk_text",
    lambda key, value: (
        key,
        np.bytes_("国家卫星气象中心".encode("gbk")) if key in ("Responser", "long_name") else value,
    ),
)
_attributes("seen_spellings", lambda key, value: (_SPELLINGS.get(key, key), value))
_attributes("netcdf_spelling", lambda key, value: ("_FillValue" if key == "FillValue" else key, value))
_attributes("zero_slopes", lambda key, value: (key, np.where(value == 1, 0, value) if key == "Slope" else value))
_attributes("false_valid_range", lambda key, value: (key, np.int16([0, 1]) if key == "valid_range" else value))
_attributes(
    "zero_coefficients", lambda key, value: (key, 0 * value if key.startswith("TBB") else value), applies=is_mersi
)
_attributes("absent_coefficients", lambda key, value: None if key.startswith("TBB") else (key, value), applies=is_mersi)
_attributes("no_own_name", lambda key, value: None if key == "File Name" else (key, value))


def _rewriting(name, place=lambda path: path, convert=lambda values: values, storage=lambda shape: {}, **file_options):
    @variation(name=name)
    def apply(path):
        old = path.rename(path.with_suffix(".old"))
        with h5py.File(old) as source, h5py.File(path, "w", **file_options) as target:
            target.attrs.update(source.attrs)
            for dataset in datasets_in(source):
                options = storage(dataset.shape)
                target.create_dataset(place(dataset.name), data=convert(dataset[()]), **options).attrs.update(
                    dataset.attrs
                )
        old.unlink()
        return path


_rewriting("no_groups", place=lambda path: path.rsplit("/")[-1])
_rewriting("other_groups", place=lambda path: f"Science Fields/GEO/{path.rsplit('/')[-1]}")
_rewriting("big_endian", convert=lambda values: values.astype(values.dtype.newbyteorder(">")))
_rewriting("one_gzip_chunk", storage=lambda shape: {"chunks": shape, "compression": 1})
_rewriting("odd_chunks", storage=lambda shape: {"chunks": tuple(length // 3 + 1 for length in shape)})
_rewriting("shuffle_fletcher32", storage=lambda shape: {"compression": 1, "shuffle": True, "fletcher32": True})
_rewriting("lzf", storage=lambda shape: {"compression": "lzf"})
_rewriting("user_block", userblock_size=512)
_rewriting("newest_format", libver="latest", storage=lambda shape: {"compression": 1})


def _hdf4_type(dtype):
    return getattr(SDC, dtype.name.upper())


def _narrow(values):
    """HDF4 has no 64-bit integers."""
    return values.astype(np.float64) if values.dtype.itemsize == 8 else values


def _set_hdf4_attributes(owner, attrs):
    for key, value in attrs.items():
        if isinstance(value, bytes):
            owner.attr(key).set(SDC.CHAR8, value.decode("latin-1"))
        else:
            owner.attr(key).set(_hdf4_type(_narrow(value).dtype), _narrow(value).tolist())


@variation
def hdf4(path):
    old, members = path.rename(path.with_suffix(".old")), {}
    target = SD(str(path), SDC.WRITE | SDC.CREATE)
    with h5py.File(old) as source:
        _set_hdf4_attributes(target, source.attrs)
        for dataset in datasets_in(source):
            group, name = dataset.name[1:].rpartition("/")[::2]
            values = (
                dataset[()].astype(np.uint32) if name.startswith("QA_") and dataset.ndim == 1 else _narrow(dataset[()])
            )
            created = target.create(name, _hdf4_type(values.dtype), values.shape)
            created[:] = values
            _set_hdf4_attributes(created, dataset.attrs)
            members.setdefault(group, []).append(created.ref())
            created.endaccess()
    target.end()
    file = HDF(str(path), HC.WRITE)
    groups = file.vgstart()
    for name in filter(None, members):
        group = groups.create(name)
        for reference in members[name]:
            group.add(HC.DFTAG_NDG, reference)
        group.detach()
    groups.end()
    file.close()
    old.unlink()
    return path
