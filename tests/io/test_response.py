import numpy as np
import pytest
from pyspectral.solar import SolarIrradianceSpectrum
from support import editing, load

from fy_satpy import FengYunError, read_response
from fy_satpy.core import config

TRIANGLE = [(10000, 0), (10500, 0.5), (11000, 1), (11500, 0.5), (12000, 0)]


def _real(reference, platform, band):
    return read_response(reference / "response" / f"{platform.replace('-', '')}_MERSI_SRF_CH{int(band):02d}_Pub.txt")


def test_check_values(reference):
    response = _real(reference, "FY-3C", 5)
    np.testing.assert_allclose(response.radiance([200, 250, 300]), [12.6861, 47.1581, 114.0558], rtol=2e-5)
    np.testing.assert_allclose(
        response.brightness_temperature([12.6861, 47.1581, 114.0558]), [200, 250, 300], atol=0.002
    )
    assert np.isnan(response.brightness_temperature([0, -1, np.nan])).all()
    assert _real(reference, "FY-3D", 19).central_wavelength == pytest.approx(1.030, abs=0.0005)


@pytest.mark.parametrize(
    ("platform", "band", "key", "layer", "tolerance"),
    [
        ("FY-3A", "5", "EV_250_Aggr.1KM_Emissive", ..., 0.05),
        ("FY-3C", "5", "EV_250_Aggr.1KM_Emissive", ..., 0.1),
        *(("FY-3D", str(20 + n), "EV_1KM_Emissive", n, 0.05) for n in range(4)),
        *(("FY-3D", str(24 + n), "EV_250_Aggr.1KM_Emissive", n, 0.05) for n in range(2)),
    ],
)
def test_the_shipped_constants_match_the_real_responses(reference, copy, platform, band, key, layer, tolerance):
    files, kelvin = copy(platform, "1000M"), np.linspace(220, 300, 17)
    radiance = _real(reference, platform, band).radiance(kelvin)
    slope = radiance.max() / 60000
    with editing(files[0], key) as dataset:
        dataset[layer, 0, :17] = np.rint(radiance / slope)
        dataset.attrs["Slope"] = slope
        dataset.file.attrs["TBB_Trans_Coefficient_A"] = np.zeros(6)
    found = load(files, band, platform)
    assert "from the table" in found.attrs["fallbacks"]
    np.testing.assert_allclose(found[0, :17], kelvin, atol=tolerance)


@pytest.mark.parametrize("platform", ["FY-3A", "FY-3B", "FY-3C", "FY-3D"])
def test_the_shipped_irradiances_match_the_real_responses(reference, platform):
    sun = SolarIrradianceSpectrum()
    for band, shipped in config.level1_reader(platform, "MERSI").platforms[platform].solar_irradiance.items():
        response = _real(reference, platform, band)
        fine = np.linspace(*response.wavelength[[0, -1]], 5000)
        weights = np.interp(fine, response.wavelength, response.response)
        assert shipped == pytest.approx(
            np.average(np.interp(fine, sun.wavelength, sun.irradiance), weights=weights), abs=0.2
        )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gbk"])
@pytest.mark.parametrize(
    ("separator", "newline", "order"), [(" ", "\n", 1), ("\t", "\r\n", -1), (",", "\r", 1), ("; ", "\n\n", -1)]
)
def test_a_file_as_people_save_it(tmp_path, encoding, separator, newline, order):
    lines = [("波长 (nm)", "response"), *TRIANGLE[::order]]
    (tmp_path / "srf.txt").write_bytes(newline.join(separator.join(map(str, line)) for line in lines).encode(encoding))
    response = read_response(tmp_path / "srf.txt")
    assert response.central_wavelength == pytest.approx(11)
    assert response.response.tolist() == [0, 0.5, 1, 0.5, 0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no spectral response"),
        ("500 0\n510 0\n", "no spectral response"),
        ("500 0\n510 x\n520 1\n", "line 2"),
        ("500,5 0,1\n510,5 0,2\n", "point for decimals"),
        ("10.5 0.5\n11000 1\n", "nanometres"),
        ("5OO 0.5\n510 1\n520 0\n", "line 1"),
        ("nm response\nNaN 0.5\n510 1\n520 0\n", "line 2"),
        ("500x 0.5x\n510 1\n520 0\n", "line 1"),
        ("500 0\n#N/A 1\n520 1\n", "line 2"),
        ("Wavenumber response\n900 0\n910 1\n", "wavenumbers"),
        ("about 500,0\n510,1\n520,0\n", "line 1"),
        ("0.5 10.5\n1 11\n0.5 11.5\n", "columns swapped"),
        ("500 1\n" * 900_000, "past the limit"),
    ],
    ids=range(13),
)
def test_bad_files_are_refused(tmp_path, text, cause):
    (tmp_path / "srf.txt").write_text(text, "utf-8")
    with pytest.raises(FengYunError, match=f"srf.txt.*{cause}"):
        read_response(tmp_path / "srf.txt")


def test_every_real_file_reads_whole(reference):
    files = sorted((reference / "response").glob("*_Pub.txt"))
    assert len(files) >= 121
    for file in files:
        assert len(read_response(file).response) == len(np.unique(np.loadtxt(file), axis=0)), file.name
    window = read_response(reference / "response" / "FY4A_AGRI_SRF_CH12_Pub.txt")
    assert window.central_wavelength == pytest.approx(10.8, abs=0.1)


@pytest.mark.parametrize("header", ["", "Channel 5\n", "FY3D MERSI band 24\n# 2019-01-01\n"])
def test_micrometres_under_any_header(tmp_path, header):
    (tmp_path / "srf.txt").write_text(header + "".join(f"{nm / 1000} {value}\n" for nm, value in TRIANGLE))
    assert read_response(tmp_path / "srf.txt").wavelength.tolist() == [10, 10.5, 11, 11.5, 12]
