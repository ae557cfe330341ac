import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import yaml
from PIL import Image
from posttroll.message import Message
from pytroll_collectors.segments import SegmentGatherer, Status
from support import error_from_truth, read_map

from fy_satpy import samples

EXAMPLES = Path(__file__).parents[1] / "examples"


def test_trollflow2_writes_the_example_products(tmp_path):
    files = samples.write_mersi(tmp_path / "in", scans=4)
    (tmp_path / "products").mkdir()
    satpy_cli = [sys.executable, "-c", "from trollflow2.cli import cli; cli()"]
    command = [*satpy_cli, "-p", EXAMPLES / "trollflow2_mersi_ll.yaml", *files]
    metadata = ["-m", '{"start_time": "2023-03-04T10:30:00"}']
    subprocess.run(command + metadata, cwd=tmp_path, env={**os.environ, "SATPY_CONFIG_PATH": str(EXAMPLES)}, check=True)
    written = {
        path.name.removeprefix("FY3E_20230304_1030_east_china_"): path for path in (tmp_path / "products").iterdir()
    }
    assert set(written) == {"ir108.tif", "day_night.png", "night_fog.tif"}
    assert error_from_truth(*read_map(written["ir108.tif"])) < 2
    assert read_map(written["night_fog.tif"])[0].any()
    assert np.asarray(Image.open(written["day_night.png"]))[..., 0].max() > 150


def test_the_collector_waits_for_all_four_files_of_a_granule(clean):
    gatherer = SegmentGatherer(yaml.safe_load((EXAMPLES / "segment_gatherer_mersi_ll.yaml").read_text()))
    states = []
    for file in clean("FY-3E"):
        # As it arrives. posttroll cannot compose a message on Windows, where it finds no module `pwd`.
        content = json.dumps({"uid": file.name, "uri": str(file), "sensor": "mersi-ll"})
        head = "pytroll://fy3e/mersi-ll/file file receiver@station 2023-03-04T10:40:00 v1.01 application/json"
        gatherer.process(Message(rawstr=f"{head} {content}"))
        (slot,) = gatherer.slots.values()
        states.append(slot.get_status() == Status.SLOT_READY)
    assert states == [False, False, False, True]
