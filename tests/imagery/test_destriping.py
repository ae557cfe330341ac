import numpy as np
import pytest
from satpy import DataQuery
from support import editing, load, read_map, run

from fy_satpy import FengYunError, samples
from fy_satpy.imagery.destriping import destripe

CASES = [
    ("FY-3E", "1000M", "6", "brightness_temperature"),
    ("FY-3E", "1000M", "2", "brightness_temperature"),
    ("FY-3E", "1000M", "1", "radiance"),
    ("FY-3E", "0250M", "7", "radiance"),
    ("FY-3C", "1000M", "4", "reflectance"),
    ("FY-3G", "0500M", "7", "brightness_temperature"),
]


def _rms(values):
    return float(np.sqrt(np.nanmean(np.square(values, dtype=float))))


def _write(folder, platform, kind, **options):
    return samples.write_mersi(
        folder, platform, scans=8 if kind == "0250M" else 20, kinds=[kind], **{"noise": True, **options}
    )


def _read(files, platform, name, calibration, *modifiers):
    return load(files, DataQuery(name=name, calibration=calibration, modifiers=modifiers), platform)


@pytest.mark.parametrize(("platform", "kind", "name", "calibration"), CASES)
def test_stripes_fall_fourfold_and_a_clean_scene_stays(tmp_path, platform, kind, name, calibration):
    band = (platform, name, calibration)
    clean_files, striped_files = (
        _write(tmp_path / "a", platform, kind),
        _write(tmp_path / "b", platform, kind, stripes=0.02),
    )
    clean, striped = _read(clean_files, *band).values, _read(striped_files, *band).values
    mended = _read(striped_files, *band, "destriped")
    noise = clean - _read(_write(tmp_path / "c", platform, kind, noise=False), *band).values
    change = _read(clean_files, *band, "destriped").values - clean
    scale = np.maximum(clean, 1e-4) if name == "1" else 1  # the low-light band counts by night as by day
    before, after = _rms((striped - clean) / scale), _rms((mended.values - clean) / scale)
    print(f"{platform} band {name}: stripes {before:.3g} to {after:.3g};", end=" ")
    print(f"a clean scene changes by {_rms(change / scale):.2g}, its noise is {_rms(noise / scale):.2g}")
    assert mended.dtype == np.float32
    assert after < before / 4
    assert _rms(change / scale) < _rms(noise / scale)
    assert np.nanmean(mended, dtype=float) == pytest.approx(np.nanmean(striped, dtype=float), rel=1e-3)


def test_missing_values_and_a_dead_detector_do_not_fool_it_and_chunks_do_not_matter(tmp_path):
    clean = load(_write(tmp_path / "a", "FY-3E", "1000M"), "6").values
    files = _write(tmp_path / "b", "FY-3E", "1000M", stripes=0.02)
    with editing(files[0], "EV_250_Aggr.1KM_Emissive") as bands:
        bands[0, 3::10], bands[0, 50:70], bands[0, 5::10, :700] = 65533, 65535, 65535
    band = load(files, "6")
    mended = destripe(band, None).values
    np.testing.assert_array_equal(np.isnan(mended), np.isnan(band))
    assert _rms(mended - clean) < _rms(band.values - clean) / 4
    np.testing.assert_array_equal(destripe(band.chunk({"y": 33, "x": 400}), None), mended)


def test_the_command_destripes_bands_and_composites_only_on_request(tmp_path):
    _write(tmp_path / "clean", "FY-3E", "1000M")
    _write(tmp_path / "striped", "FY-3E", "1000M", stripes=0.02)
    maps = []
    for number, (folder, flags) in enumerate([("clean", []), ("striped", []), ("striped", ["--destripe"])]):
        out = tmp_path / str(number)
        assert (
            run(
                "grid", tmp_path / folder, "-p", "6", "-p", "cloudtop", "--bounds", 112, 29, 118, 31, "-o", out, *flags
            ).exit_code
            == 0
        )
        maps.append([read_map(path)[0].astype(float) for path in sorted(out.iterdir())])
    for clean, striped, mended in zip(*maps, strict=True):
        assert _rms(mended - clean) < _rms(striped - clean) / 3


def test_only_mersi_can_be_destriped(clean):
    with pytest.raises(FengYunError, match="MERSI"):
        _read(clean("GHI"), "GHI", "C07", "brightness_temperature", "destriped")
