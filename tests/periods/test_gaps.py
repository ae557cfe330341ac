"""Which pauses of a series are gaps."""

import datetime as dt

import pytest

from fy_satpy.periods.gaps import rhythm

START, MINUTE = dt.datetime(2023, 1, 1), dt.timedelta(minutes=1)
FY4A_DISKS = [minute + 180 * turn for turn in range(16) for minute in (0, 15, 60, 120, 165)]
FY4A_REGIONS = [q + late for q in range(0, 2880, 15) if q not in FY4A_DISKS for late in (0, 4.3, 8.6)]
MONTHS = [(dt.datetime(2023, month, 1) - START) / MINUTE for month in (1, 2, 3, 4, 6, 7)]


def judged(minutes, longest_pause):
    return rhythm([START + minute * MINUTE for minute in minutes], longest_pause * MINUTE)


@pytest.mark.parametrize(
    ("minutes", "longest_pause", "gaps"),
    [
        (FY4A_DISKS, 60, []),
        (FY4A_REGIONS, 60, []),
        ([minute for minute in FY4A_DISKS if minute != 240], 60, [(195, 300)]),
        ([0, 15.05, 29.9, 60, 75], 15, [(29.9, 60)]),
        ([0, 60, 120, 240, 300], 15, [(120, 240)]),
        ([0, 30, 60, 90, 150, 210], 60, []),
        (MONTHS, 0, [(90 * 1440, 151 * 1440)]),
    ],
)
def test_only_a_step_outside_the_schedule_is_a_gap(minutes, longest_pause, gaps):
    found = judged(minutes, longest_pause)
    assert found.gaps == [(START + before * MINUTE, START + after * MINUTE) for before, after in gaps]
    assert found.daily_pauses == []


def test_times_picked_at_will_have_no_gaps():
    assert judged([0, 100, 1000, 1300, 9000], 15).gaps is None


def test_the_night_of_a_daylight_series_is_a_pause():
    found = judged([day * 1440 + hour * 60 for day in range(3) for hour in range(9)], 15)
    assert found == (60 * MINUTE, [], [(dt.time(8), dt.time(0))])


@pytest.mark.parametrize("minutes", [[0, 15, 45, 75], [0, 15, 30, 60, 90, 120]])
def test_a_series_that_lacks_most_frames_is_not_called_whole(minutes):
    assert judged(minutes, 15).gaps is None
