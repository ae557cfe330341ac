import gc
import math
import os
import shutil
from pathlib import Path

import pytest

os.environ["SATPY_DOWNLOAD_AUX"] = "False"
os.environ["PSP_CONFIG_FILE"] = str(Path(__file__).with_name("pyspectral.yaml"))

pytest.register_assert_rewrite("support")

QUICK = (
    "archives cache calendar contents expressions fires fy4 fy4_level2 level2 library_internals mersi_calibration "
    "mersi_granules mersi_navigation opening outputs painting released reruns response route stations sunlight "
    "typed_values awx"
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark the first case of each test in the files of `QUICK`."""
    for item in {(item.path, item.originalname): item for item in reversed(items)}.values():
        if item.path.stem.removeprefix("test_") in QUICK.split():
            item.add_marker(pytest.mark.quick)


def pytest_collection_finish():
    """Searching the imported libraries for garbage again and again would take a tenth of the run."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture
def tmp_path(tmp_path, request):
    """Empty the folder of a test that has passed, since together they hold 5 GB.

    pytest's own `tmp_path_retention_policy` gives the next test the same path, and Satpy caches recipes by path.
    """
    failures = request.session.testsfailed
    yield tmp_path
    if request.session.testsfailed == failures:
        shutil.rmtree(tmp_path, ignore_errors=True)
        tmp_path.mkdir(exist_ok=True)


@pytest.fixture(scope="session")
def reference():
    """The folder of real files and published tables, which is not part of the project."""
    folder = Path(os.environ.get("FY_SATPY_REFERENCE", Path(__file__).parents[2] / "shared")) / "data"
    if not folder.is_dir():
        report = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        report(f"no reference data in {folder}; set FY_SATPY_REFERENCE")
    return folder


@pytest.fixture(scope="session")
def winds(reference):
    return reference / "nsmc_l2" / "FY3E_WRAD-_ORBD_L2_OVW_MLT_NUL_20221212_0803_010KM_V0.HDF"


@pytest.fixture(scope="session")
def clean(tmp_path_factory):
    """Return the files of a sample in `support.SAMPLES`. They are shared, so no test may change them."""
    from support import SAMPLES

    written = {}

    def get(name):
        if name not in written:
            written[name] = SAMPLES[name].write(tmp_path_factory.mktemp(name))
        return list(written[name])

    return get


@pytest.fixture
def copy(clean, tmp_path):
    """Return a test's own copy of a sample: all files, or those with one of `kinds` in their names."""

    def get(name, *kinds):
        folder = tmp_path / name
        folder.mkdir(exist_ok=True)
        files = [file for kind in kinds or [""] for file in clean(name) if kind in file.name]
        return [Path(shutil.copy(file, folder)) for file in files]

    return get


@pytest.fixture
def reads(monkeypatch):
    """Each read of a stored dataset from here on, as the variable and the number of cells."""
    from fy_satpy.io.variable import Variable

    seen, read = [], Variable.read

    def watching(variable, index):
        seen.append((variable, math.prod(map(len, index))))
        return read(variable, index)

    monkeypatch.setattr(Variable, "read", watching)
    return seen
