import numpy as np
import pytest
from PIL import Image
from support import run

import fy_satpy
from fy_satpy import samples
from fy_satpy.writers.pictures import read_tags, write_picture


@pytest.fixture(scope="module")
def frame(tmp_path_factory):
    return samples.write_agri_product(tmp_path_factory.mktemp("frame"), "CTT")[0]


@pytest.mark.parametrize("command", ["grid", "quicklook"])
@pytest.mark.parametrize(("name", "options", "kind"), [("a.JPEG", [], "JPEG"), ("out", ["--format", "webp"], "WEBP")])
def test_the_format_is_written_and_a_rerun_judges_it(frame, tmp_path, command, name, options, kind):
    arguments = [command, frame, "-p", "CTT", "-o", tmp_path / name, *options]
    with Image.open(run(*arguments).stdout.strip()) as image:
        assert image.format == kind
    assert "up to date" in run(*arguments).output
    assert "another request" in run(*arguments, "--res", 0.1).output


@pytest.mark.parametrize(("format", "empty"), [("jpeg", (0, 0, 0, 255)), ("webp", (0,))])
def test_no_data_and_a_long_record(tmp_path, format, empty):
    pixels, tags, path = np.full((32, 64, 4), 200, np.uint8), {"a": "云" * 50_000}, tmp_path / f"a.{format}"
    pixels[:, :32, 3], pixels[:, 32:, 3] = 0, 255
    write_picture(path, format, pixels, tags)
    with Image.open(path) as image:
        assert image.convert("RGBA").getpixel((5, 5))[-len(empty) :] == empty
        assert image.convert("RGBA").getpixel((50, 5)) == pytest.approx((200, 200, 200, 255), abs=2)
    assert read_tags(path) == (tags, (32, 64))


@pytest.mark.parametrize("mosaic", [False, True])
@pytest.mark.parametrize(("name", "res", "limit"), [("a.jpg", 1e-4, "65,500"), ("a.webp", 4e-4, "16,383")])
def test_a_side_past_the_formats_limit_is_refused(frame, tmp_path, name, res, limit, mosaic):
    with pytest.raises(fy_satpy.FengYunError, match=f"at most {limit} pixels"):
        fy_satpy.grid(frame, "CTT", tmp_path / name, bounds=(110, 30, 120, 30.01), res=res, mosaic=mosaic)
    assert not list(tmp_path.iterdir())
