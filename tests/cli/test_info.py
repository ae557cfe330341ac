"""What `info` says of one observation, and of a folder."""

import datetime as dt
import json
import re

import pytest
import satpy
from support import ONE_PER_READER, run

from fy_satpy import samples
from fy_satpy.tasks import overview

START = dt.datetime(2023, 6, 21, 4)
SMALL = (580, 1560, 4, 4)


def sections(*arguments):
    """Return the rows under each heading, by the product's name."""
    result = run("info", *arguments)
    assert result.exit_code == 0, result.output
    found = {}
    for block in result.stdout.split("\n\n")[1:]:
        heading, *rows = re.sub(r"\n {3,}", " ", block).splitlines()
        if rows and rows[0].startswith("  "):
            found[heading.partition(":")[0]] = {row.split()[0]: " ".join(row.split()[1:]) for row in rows}
    return found


def summary(*arguments):
    result = run("info", *arguments)
    return result.exit_code, " ".join(result.stdout.split())


def frames(folder, minutes, product="CTT", platform="FY-4B"):
    starts = (START + dt.timedelta(minutes=minute) for minute in minutes)
    return [samples.write_agri_product(folder, product, platform, region=SMALL, start=start)[0] for start in starts]


def test_bands_come_first_and_the_rest_is_counted(clean):
    files = clean("FY-4B")
    shown, everything = sections(*files), sections(*files, "--all")
    assert list(shown) == ["Bands", "Composites"]
    assert list(shown["Bands"]) == [f"C{number:02}" for number in range(1, 16)]
    assert shown["Bands"]["C02"].startswith("0.65 um 500 m % Red")
    assert shown["Bands"]["C13"].startswith("10.8 um 4 km K Thermal infrared")
    assert "green is simulated" in shown["Composites"]["true_color"]
    assert "calibration_table_C01" in everything["Calibration tables"]
    assert "solar_zenith_angle" in everything["Angles and positions"]
    more = sum(map(len, everything.values())) - sum(map(len, shown.values()))
    assert f"--all lists {more} more" in summary(*files)[1]


@pytest.mark.parametrize("sample", ONE_PER_READER)
def test_all_lists_and_describes_what_the_json_has(clean, sample):
    (found,) = json.loads(run("info", *clean(sample), "--json").stdout)["passes"]
    rows = {name: text for section in sections(*clean(sample), "--all").values() for name, text in section.items()}
    assert set(rows) == set(found["descriptions"]) == {*found["datasets"], *found["composites"]}


# The purposes are those of the instruments' channel tables.
@pytest.mark.parametrize(
    ("sample", "bands"),
    [
        ("FY-4A", {"C04": "cirrus", "C09": "upper troposphere", "C11": "ice or water", "C14": "Carbon dioxide"}),
        ("FY-4B", {"C11": "Water vapour", "C14": "12 um", "C15": "Carbon dioxide"}),
        ("GHI", {"C01": "Visible to near infrared", "C03": "Green", "C07": "surface temperature"}),
        ("FY-3D", {"3": "clouds", "5": "cirrus", "12": "ocean colour", "17": "water vapour", "20": "fires"}),
        ("FY-3E", {"1": "moonlight", "4": "Water vapour"}),
        ("LSR", {"3": "Red: reflectance of the surface"}),
    ],
)
def test_a_band_is_described_by_its_wavelength_and_instrument(clean, sample, bands):
    rows = sections(*clean(sample))["Bands"]
    assert {name: rows[name] for name, words in bands.items() if words not in rows[name]} == {}


def test_a_name_does_not_describe_a_recipe_of_other_bands(clean, tmp_path):
    assert sections(*clean("GHI"), "--all")["Other composites"]["overview"] == "Made of C01, C07"
    assert sections(*clean("FY-3E"))["Composites"]["day_night"].startswith("Low light")
    assert sections(*samples.write_awx(tmp_path))["Composites"]["fog"].endswith("at night")


def test_the_users_recipes_are_shown_in_their_own_words(clean, tmp_path):
    (tmp_path / "composites").mkdir()
    recipe = "compositor: !!python/name:satpy.composites.core.GenericCompositor , prerequisites: [C04, C03, C02]"
    (tmp_path / "composites" / "Station.yaml").write_text(
        f"sensor_name: Station\ncomposites:\n  rivers: {{{recipe}, description: 河流}}\n", "utf-8"
    )
    (tmp_path / "composites" / "Custom-ghi_fy4b_l1.yaml").write_text(
        "sensor_name: Station/Custom-ghi_fy4b_l1\ncomposites:\n"
        f"  true_color: {{{recipe}}}\n  lakes: {{{recipe}, description: Our lakes}}\n",
        "utf-8",
    )
    loader = satpy.composites.config_loader.load_compositor_configs_for_sensor
    with satpy.config.set(config_path=[str(tmp_path)]):
        loader.cache_clear()
        try:
            rows = sections(*clean("GHI"))["Composites"]
        finally:
            loader.cache_clear()
    assert (rows["lakes"], rows["rivers"], rows["true_color"]) == ("Our lakes", "河流", "Made of C04, C03, C02")


def test_level_2_shows_its_fields_and_keeps_their_quality_for_all(tmp_path):
    (file,) = frames(tmp_path, [0])
    assert sections(file) == {"Level 2 products": {"CTT": "Cloud top temperature (K)"}}
    assert set(sections(file, "--all")["Quality"]) == {"DQF", "CTT_DQF", "CTT_status"}
    assert "fires" in sections(*frames(tmp_path, [0], "FHS"))["Level 2 products"]


def test_a_folder_is_summed_up(tmp_path):
    frames(tmp_path, [0, 15, 30, 75, 90])
    frames(tmp_path, [0, 15], "CLM")
    frames(tmp_path, [0], platform="FY-4A")
    status, text = summary(tmp_path)
    assert status == 0
    assert "FY-4A AGRI: 1 observation " in text
    assert "FY-4B AGRI: 5 observations Time (UTC) 2023-06-21 04:00 to 05:44" in text
    assert "in 5 of 5: CTT in 2 of 5: CLM" in text
    assert "Interval usually 15 min Gaps 1 2023-06-21 04:30 to 05:15 (45 min)" in text
    assert summary(tmp_path, "--all")[1].count(", observation FY4") == 6
    listed = [run("info", tmp_path, "--json", *more).stdout for more in ([], ["--all"])]
    assert (listed[0] == listed[1], len(json.loads(listed[0])["passes"])) == (True, 8)


def test_the_pause_of_fy4a_regions_for_a_disk_is_no_gap(tmp_path):
    frames(tmp_path, [45, 49, 53, 75, 79, 83], platform="FY-4A")
    assert "Interval usually 4 min Gaps none (a pause of up to 1 h may be scheduled)" in summary(tmp_path)[1]


def test_files_that_cannot_be_used_are_named_though_few_observations_are_opened(tmp_path, monkeypatch):
    monkeypatch.setattr(overview, "_ALL_OPENED", 0)
    *_, cut, spoilt, arriving = frames(tmp_path, range(0, 105, 15))
    arriving = arriving.rename(f"{arriving}.part")
    (tmp_path / "notes.txt").write_text("notes", "utf-8")
    status, text = summary(tmp_path)
    assert (status, f"Unfinished (1) {arriving.name} Not recognised (1) notes.txt" in text) == (0, True)
    cut.write_bytes(cut.read_bytes()[:3000])
    spoilt.write_text("<html>Log in</html>", "utf-8")
    status, text = summary(tmp_path)
    assert (status, f"Damaged (1) {spoilt.name} Unfinished (2) {cut.name}" in text) == (1, True)
    assert "4 observations" in text
    assert "`fy-satpy check` tests their data" in text


def test_passes_have_gaps_only_within_them_and_miss_their_geo_files(tmp_path):
    for minute in (0, 5, 100, 700, 1440):
        kinds = ["1000M"] if minute == 700 else ["1000M", "GEO1K"]
        samples.write_mersi(tmp_path, scans=1, kinds=kinds, start=START + dt.timedelta(minutes=minute))
    text = summary(tmp_path)[1]
    assert "FY-3E MERSI-LL: 4 observations" in text
    assert "Gaps 1 within a pass 2023-06-21 04:00 to 04:05" in text
    assert "No GEO1K file 2023-06-21 15:40" in text
    assert "GEOQK" not in text
