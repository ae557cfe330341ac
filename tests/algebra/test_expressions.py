"""Arithmetic, masks and Celsius."""

import datetime as dt

import numpy as np
import pytest
import rasterio
from support import editing, load, read_map, run, stored

import fy_satpy
from fy_satpy import FengYunError, samples
from fy_satpy.algebra.expressions import Expression

NAN = np.nan
A, B = np.array([1, 4, NAN, -2], "f4"), np.array([2, 4, 1, 0], "f4")


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("a - 2 * b", [-3, -4, NAN, -2]),
        ("a / b", [0.5, 1, NAN, NAN]),
        ("-a ** 2 + b % 3", [1, -15, NAN, -4]),
        ("a ** 0 + b * 0", [1, 1, NAN, 1]),
        ("a < b", [1, 0, NAN, 1]),
        ("a != b", [1, 0, NAN, 1]),
        ("0 < a <= b", [1, 1, NAN, 0]),
        ("a > 2 or not b", [0, 1, NAN, 1]),
        ("a > 0 and b > 3", [0, 1, NAN, 0]),
        ("where(a > 0, a, b)", [1, 4, NAN, 0]),
        ("max(a, b) + sqrt(abs(b * 4 - b * 4))", [2, 4, NAN, 0]),
        ("log(a) * cosd(b * 0)", [0, np.log(4), NAN, NAN]),
        ("（a − b）＊２", [-2, 0, NAN, -4]),  # noqa: RUF001
        ("a * 9 ** 9 ** 9 + b", [NAN] * 4),
    ],
)
def test_missing_stays_missing(text, values):
    np.testing.assert_allclose(Expression.parse(text, {})(A, B), values, 1e-6)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("__import__('os').system('true')", "may hold only"),
        ("a.real", "may hold only"),
        ("a[0]", "may hold only"),
        ("(lambda: a)()", "may hold only"),
        ("a if b else 0", "may hold only"),
        ("a in b", "may hold only"),
        ("a + 1" + "0" * 400, "may hold only"),
        ("(a < 1) & b", "write and"),
        ("a ^ 2", r"write \*\*"),
        ("a = 3", "write =="),
        ("min(a)", "takes 2"),
        ("6 - 7", "like b6"),
        ("10.8 - 12.0", "'10.8'-'12.0'"),
        ("1e3 * 1000M_10day_NDVI", "write b1000M_10day_NDVI"),
        ("a - 10.8um", "write '10.8um'"),
        ("a +", "is no expression"),
        ("a\0", "is no expression"),
        ("-" * 100 + "a", "nested more than 30"),
        (" and ".join("a" * 100), "nested more than 30"),
        ("(" * 400 + "a" + ")" * 400, "is no expression"),
        ("a + " * 300 + "a", "longer than 1,000"),
    ],
)
def test_anything_else_is_refused(text, cause):
    with pytest.raises(FengYunError, match=cause):
        Expression.parse(text, {})


def test_expressions_that_name_each_other_cannot_swell():
    named = {"x0": Expression.parse("a + a", {})}
    with pytest.raises(FengYunError, match="more than 1000 parts"):
        named.update((f"x{n + 1}", Expression.parse(f"x{n} + x{n}", named)) for n in range(60))


@pytest.fixture(scope="module")
def frame(tmp_path_factory):
    """The folder, with Level 1 and three products, and the centres of some 4 km pixels."""
    folder = tmp_path_factory.mktemp("frame")
    files = samples.write_agri(folder, kinds=["4000M", "1000M"])
    for product in ("CLM", "CTT", "QPE"):
        samples.write_agri_product(folder, product)
    with editing(next(folder.glob("*CLM*")), "CLM") as mask:
        mask[...] = np.resize([0, 1, 2, 3, 127, 126, 3], mask.shape)
    area = load(files, "C13", "agri_l1").attrs["area"]
    return folder, area, list(zip(*(angle[:3].ravel() for angle in area.get_lonlats()), strict=True))


def values_of(frame, products, **options):
    table = fy_satpy.extract(frame[0], products, points=frame[2], **options)
    return {
        name: (rows["value"].astype(float).values, rows["units"].iloc[0]) for name, rows in table.groupby("product")
    }


def test_celsius_converts_temperatures_and_no_differences(frame):
    plain = values_of(frame, ["C13", "C14", "CTT"])
    c13, c14, top = (plain[name][0] for name in ("C13", "C14", "CTT"))
    wanted = {
        "C13": (c13 - 273.15, "degC"),
        "btd=C13-C14": (c13 - c14, "K"),
        "middle=(C13+'12.0')/2": ((c13 + c14) / 2 - 273.15, "degC"),
        "moved=CTT+btd": (top + c13 - c14 - 273.15, "degC"),
        "own=C13-273.15": (c13 - 273.15, ""),
        "scaled=C13/100": (c13 / 100, ""),
        "ratio=C13/C14": (c13 / c14, "1"),
        "cold=C13<280": (c13 < 280, "1"),
    }
    found = values_of(frame, list(wanted), celsius=True)
    for product, (values, units) in wanted.items():
        np.testing.assert_allclose(found[product.split("=")[0]][0], values, atol=1e-4)
        assert found[product.split("=")[0]][1] == units, product


def test_a_class_test_is_one_or_zero_and_its_mean_a_frequency(frame, tmp_path):
    mask = stored(next(frame[0].glob("*CLM*")), "CLM")
    truth = np.where(mask > 3, NAN, mask < 2)
    np.testing.assert_array_equal(values_of(frame, "cloudy=CLM<2", stat="mean")["cloudy"][0], truth[:3].ravel())
    values = read_map(*fy_satpy.grid(frame[0], "cloudy=CLM<2", tmp_path, res=0.013))[0]
    assert set(values[np.isfinite(values)]) == {0, 1}


@pytest.mark.parametrize("product", ["C13", "C02", "CLM", "true_color"])
def test_clear_keeps_what_the_mask_calls_clear_at_any_resolution(frame, tmp_path, product):
    is_clear = np.isin(stored(next(frame[0].glob("*CLM*")), "CLM"), [2, 3])
    with rasterio.open(*fy_satpy.grid(frame[0], product, tmp_path, area=frame[1], clear=True)) as file:
        np.testing.assert_array_equal(file.dataset_mask() > 0, is_clear)


def test_cloud_does_not_bleed_into_clear_cells(tmp_path):
    [path], [mask] = samples.write_agri_product(tmp_path, "CTT"), samples.write_agri_product(tmp_path, "CLM")
    is_cloud = np.indices((40, 48)).sum(0) % 3 == 0
    with editing(path, "CTT") as kelvin, editing(mask, "CLM") as classes:
        kelvin[...], classes[...] = np.where(is_cloud, 200, 300), np.where(is_cloud, 0, 3)
    for res in (0.01, 0.2):
        [made] = fy_satpy.grid([path, mask], "CTT", tmp_path / f"{res}.tif", res=res, keep="CLM==3")
        assert np.nanmin(read_map(made)[0]) == pytest.approx(300)


def test_an_angle_can_mask_a_product_that_has_none(frame):
    table = fy_satpy.extract(frame[0], "C13", points=frame[2])
    for angle in ("satellite_zenith_angle", "solar_zenith_angle"):
        limit = table[angle].median()
        options = {"points": frame[2], "keep": f"{angle} < {limit}"}
        kept = fy_satpy.extract(frame[0].glob("*QPE*"), "Precipitation", **options)["value"].notna()
        is_sure = abs(table[angle] - limit) > (0.01 if "satellite" in angle else 0.6)  # the product has no line times
        assert list(kept[is_sure]) == list((table[angle] < limit)[is_sure])


def test_an_observation_without_its_mask_is_left_out(tmp_path):
    later = dt.datetime(2023, 6, 21, 4, 15)
    files = [
        *samples.write_agri(tmp_path, kinds=["4000M"]),
        *samples.write_agri(tmp_path, kinds=["4000M"], start=later),
    ]
    command = ["grid", "-p", "C13", "--clear", "-o", tmp_path / "out"]
    result = run(*command, *files)
    assert (result.exit_code, "For lack of the cloud mask (CLM), 2 observations" in result.stderr) == (1, True)
    result = run(*command, *files, *samples.write_agri_product(tmp_path, "CLM"))
    said = "Warning: For lack of the cloud mask (CLM), 1 observation is left out: FY4B_AGRI_20230621_041500\n"
    assert (result.exit_code, result.stderr) == (0, said)
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["FY4B_AGRI_20230621_040000_C13_clear.tif"]


def test_a_swath_is_masked_and_its_numbered_bands_are_named(tmp_path):
    mask, geo = samples.write_cloud_mask(tmp_path)
    samples.write_mersi(tmp_path, "FY-3D", scans=2)
    points = list(zip(*(stored(geo, axis)[5, 700:1300:9] for axis in ("Longitude", "Latitude")), strict=True))
    plain = fy_satpy.extract(tmp_path, ["24", "25"], points=points).pivot(index="name", columns="product")["value"]
    table = fy_satpy.extract(tmp_path, "btd=b24-b25", points=points, clear=True).set_index("name")
    is_clear = stored(mask, "Cloud_Mask")[0, 5, 700:1300:9] >> 1 & 3 >= 2
    assert 0 < is_clear.mean() < 1
    np.testing.assert_allclose(table["value"], (plain["24"] - plain["25"])[table.index].where(is_clear), atol=1e-4)


def test_a_changed_expression_is_another_request(frame, tmp_path):
    fy_satpy.grid(frame[0], ["d=C13-C14", "e=d*2"], tmp_path)
    with pytest.raises(FengYunError, match=r"_e\.tif exists, but for another request"):
        fy_satpy.grid(frame[0], ["d=C13-C12", "e=d*2"], tmp_path)


@pytest.mark.parametrize(
    ("product", "cause"),
    [("x=C13-C99", "Unknown product 'C99'"), ("C13-C14", "needs a name"), ("x=true_color*2", "no single number")],
)
def test_a_wrong_name_is_named(frame, tmp_path, product, cause):
    with pytest.raises(FengYunError, match=cause):
        fy_satpy.grid(frame[0], product, tmp_path)


def test_real_cloud_tops_are_kept_by_their_height(reference, tmp_path):
    files = list((reference / "fy4_l2_region").glob("*CT[HT]*"))
    height, kelvin = (load(files, name, "fy4_l2") for name in ("CTH", "CTT"))
    window = np.s_[700:900, 300:500]  # a cyclone in the Arabian Sea
    [path] = fy_satpy.grid(files, "CTT", tmp_path, keep="CTH>12000", area=kelvin.attrs["area"][window])
    assert 0.05 < (height[window] > 12000).mean() < 0.95
    np.testing.assert_allclose(read_map(path)[0], kelvin.where(height > 12000)[window], atol=0.05)


def test_celsius_warns_of_kelvin_that_it_cannot_convert(frame, caplog):
    values_of(frame, ["a=C13+1.5", "btd=C13-C14", "cold=C13<250", "r=where(C13<250,Precipitation*2,0)"], celsius=True)
    assert {text.split()[2] for text in caplog.messages if "--celsius" in text} == {"a"}


def test_celsius_keeps_the_grey_scale(frame, tmp_path):
    plain, celsius = (
        read_map(*fy_satpy.grid(frame[0], "C13", tmp_path / f"{flag}.png", celsius=flag))[0] for flag in (False, True)
    )
    np.testing.assert_allclose(celsius.astype(float), plain, atol=1)


def test_a_mask_that_leaves_nothing_is_named(frame, tmp_path):
    with pytest.raises(FengYunError, match=r"The mask \(C13<30\) leaves no .* kelvin"):
        fy_satpy.grid(frame[0], "C13", tmp_path, area=frame[1], celsius=True, keep="C13<30")


@pytest.mark.parametrize(("text", "other"), [("CLM", 0), ("where(CLM>0,CLM,0)", 0), ("where(CLM>0,CLM,-1)", -1)])
def test_a_class_stays_a_class(frame, text, other):
    mask = stored(next(frame[0].glob("*CLM*")), "CLM")[:3].ravel().astype(float)
    wanted = np.select([mask > 3, mask > 0], [NAN, mask], other)
    np.testing.assert_array_equal(values_of(frame, f"x={text}")["x"][0], wanted)
    with pytest.raises(FengYunError, match="share=CLM<2"):
        values_of(frame, f"x={text}", stat="mean")


def test_a_bare_class_masks_where_it_has_a_value_that_is_not_zero(frame):
    mask = stored(next(frame[0].glob("*CLM*")), "CLM")[:3].ravel()
    assert list(np.isfinite(values_of(frame, "C13", keep="CLM")["C13"][0])) == list(np.isin(mask, [1, 2, 3]))
