"""Bands that have lost sensitivity are balanced on cold cloud tops, and nothing else is."""

import datetime as dt
import json

import numpy as np
import pytest
import rasterio
from PIL import Image, ImageSequence
from satpy import DataQuery
from support import editing, load, run, scene_of, stored

from fy_satpy import FengYunError, regrid, samples


def _cloud(files, reader, band):
    area = load(files, band, reader).attrs["area"]
    return samples.truth.Earth(*map(np.asarray, area.get_lonlats())).cloud > 0.97


def aged_frame(folder, loss, sample="FY-4B", row=0, has_storms=True, **options):
    """An FY-4 frame, one of whose bands reads too low. With storms, its thickest cloud is at 200 K."""
    write, window = (samples.write_ghi, "07") if sample == "GHI" else (samples.write_agri, "13")
    kind, region = ("2000M", (1180, 1900, 120, 120)) if sample == "GHI" else ("4000M", (580, 1560, 80, 80))
    files = write(folder, kinds=[kind], region=region, noise=True, haze=True, **options)
    is_top = _cloud(files, sample, "C01") & has_storms
    count = np.abs(stored(files[0], f"CALChannel{window}") - 200).argmin()
    with editing(files[0]) as file:
        file[f"Data/NOMChannel{window}"][...] = np.where(is_top, count, file[f"Data/NOMChannel{window}"])
        for name, part in (("CALIBRATION_COEF(SCALE+OFFSET)", row), (f"CALChannel{row + 1:02d}", ...)):
            file[f"Calibration/{name}"][part] *= 1 - loss
    return files


def _aged_granule(folder, loss, row):
    files = samples.write_mersi(folder, "FY-3D", scans=6, kinds=["1000M", "GEO1K"], noise=True, haze=True)
    is_top = _cloud(files, "FY-3D", "1")
    with editing(files[0]) as file:
        window = file["Data/EV_250_Aggr.1KM_Emissive"]
        window[0] = np.where(is_top, 1200, window[0])  # 200 K
        file["Calibration/VIS_Cal_Coeff"][row] *= 1 - loss
    return files


def _balanced(files, band, reader, **options):
    return load(files, DataQuery(name=band, modifiers=("balanced",)), reader, options)


@pytest.mark.parametrize("loss", [0, 0.15, 0.4])
@pytest.mark.parametrize(
    ("sample", "band", "other"),
    [("FY-4B", "C01", "C02"), ("FY-4B", "C02", "C03"), ("GHI", "C02", "C04"), ("FY-3D", "1", "3")],
)
def test_a_known_loss_is_recovered_within_3_percent(tmp_path, sample, band, other, loss):
    row = int(band.strip("C")) - 1
    files = _aged_granule(tmp_path, loss, row) if sample == "FY-3D" else aged_frame(tmp_path, loss, sample, row)
    balanced, plain = _balanced(files, band, sample), load(files, band, sample)
    assert balanced.attrs["balance_gain"] == pytest.approx(1 / (1 - loss), rel=0.03)
    assert balanced.attrs["balance_origin"].startswith("measured")
    assert _balanced(files, other, sample).attrs["balance_gain"] == pytest.approx(1, rel=0.03)
    np.testing.assert_allclose(balanced, plain / (1 - loss), rtol=0.03)
    assert "balance_gain" not in plain.attrs


def test_a_band_by_name_keeps_the_files_calibration_beside_true_colour(tmp_path):
    files = aged_frame(tmp_path, 0.4)
    scene = scene_of(files, "FY-4B")
    scene.load(["true_color"])
    scene.load(["C01"])
    np.testing.assert_array_equal(scene["C01"], load(files, "C01", "FY-4B"))


def test_true_colour_of_an_aged_sensor_is_that_of_a_new_one_also_in_a_box_without_cloud_tops(tmp_path):
    images = []
    for loss in (0, 0.4):
        scene = scene_of(aged_frame(tmp_path / str(loss), loss), "FY-4B")
        scene.load(["true_color"])
        images.append(regrid(scene, (115, 30, 115.1, 30.1), 0.02)["true_color"])
    np.testing.assert_allclose(*images, rtol=0.01, atol=0.05)
    assert images[1].attrs["balance_gains"]["C01"] == pytest.approx(1 / 0.6, rel=0.03)


def test_a_scene_without_cold_tops_is_left_alone(tmp_path):
    files = aged_frame(tmp_path, 0.15, has_storms=False)
    balanced = _balanced(files, "C01", "FY-4B")
    np.testing.assert_array_equal(balanced, load(files, "C01", "FY-4B"))
    assert balanced.attrs["balance_origin"].startswith("none")


def test_the_gain_is_bounded(tmp_path):
    balanced = _balanced(aged_frame(tmp_path, 0.8), "C01", "FY-4B")
    assert (balanced.attrs["balance_gain"], "held to 2" in balanced.attrs["balance_origin"]) == (2, True)


@pytest.mark.parametrize(("date", "gain"), [((2023, 4, 30), 1 / (1 - 0.4555)), ((2019, 6, 1), 1), ((2024, 6, 1), 1)])
def test_fy4a_falls_back_on_its_published_loss_within_the_published_dates(tmp_path, date, gain):
    files = samples.write_agri(tmp_path, "FY-4A", kinds=["1000M"], start=dt.datetime(*date, 4))
    attrs = _balanced(files, "C01", "FY-4A").attrs
    assert attrs["balance_gain"] == pytest.approx(gain, abs=0.001)
    assert ("jrs.20243528" in attrs["balance_origin"]) == (gain > 1)


def test_the_users_gains_win_and_are_checked(tmp_path):
    files = aged_frame(tmp_path, 0.4)
    given = _balanced(files, "C01", "FY-4B", balance={"C01": 1.25})
    np.testing.assert_allclose(given, 1.25 * load(files, "C01", "FY-4B"), rtol=1e-6)
    for wrong in ({"C01": 25}, {"C99": 1}, 1.2):
        with pytest.raises(FengYunError, match="balance"):
            scene_of(files, "FY-4B", balance=wrong)


def test_check_notes_the_band_and_its_ratio(tmp_path):
    result = run("check", *aged_frame(tmp_path, 0.15), "--json")
    (finding,) = (f for f in json.loads(result.stdout)["granules"][0]["findings"] if f["check"] == "band balance")
    assert (result.exit_code, finding["status"]) == (0, "note")
    assert "C01 reads 0.85 of" in finding["detail"]


def test_an_animation_keeps_one_gain_also_through_frames_without_cloud_tops(tmp_path):
    for minute in range(3):
        aged_frame(tmp_path / "in", 0.4, has_storms=minute == 1, start=dt.datetime(2023, 6, 21, 4, minute))
    assert run("animate", tmp_path / "in", "-p", "true_color", "--size", 400, "-o", tmp_path / "a.gif").exit_code == 0
    frames = ImageSequence.Iterator(Image.open(tmp_path / "a.gif"))
    blues = [np.asarray(frame.convert("RGB"))[120:250, 150:300, 2].mean() for frame in frames]
    assert (len(blues), np.ptp(blues) < 1) == (3, True)


def test_a_map_records_its_gains(tmp_path):
    with rasterio.open(
        run("grid", *aged_frame(tmp_path, 0.4), "-p", "true_color", "-o", tmp_path).stdout.strip()
    ) as file:
        assert file.tags()["balance_gains"].startswith("C01 1.6")
