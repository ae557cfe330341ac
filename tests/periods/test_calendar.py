"""Periods and time zones. The expected edges are read off a calendar."""

import datetime as dt

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fy_satpy import FengYunError
from fy_satpy.periods.calendar import Calendar, parse_zone
from fy_satpy.periods.statistics import STATISTICS
from fy_satpy.pipeline import parsing

time = dt.datetime.fromisoformat


@pytest.mark.parametrize(
    ("every", "zone", "day_start", "moment", "start", "end"),
    [
        ("hour", None, None, "2023-06-21 04:59:59", "2023-06-21 04", "2023-06-21 05"),
        ("3h", "+08:00", None, "2023-06-21 15:59", "2023-06-21 13", "2023-06-21 16"),
        ("hour", "Asia/Kolkata", None, "2023-06-21 04:10", "2023-06-21 03:30", "2023-06-21 04:30"),
        ("day", "Asia/Shanghai", None, "2023-06-21 16:00", "2023-06-21 16", "2023-06-22 16"),
        ("day", "asia/shanghai", "20:00", "2023-06-21 11:59", "2023-06-20 12", "2023-06-21 12"),
        ("day", "北京时间", "08:00", "2023-06-21 00:00", "2023-06-21 00", "2023-06-22 00"),
        ("month", "UTC+8", "20:00", "2023-05-31 12:00", "2023-05-31 12", "2023-06-30 12"),
        ("5day", None, None, "2023-07-31 23:00", "2023-07-26", "2023-08-01"),
        ("5day", None, None, "2023-07-06", "2023-07-06", "2023-07-11"),
        ("10day", None, None, "2024-02-29", "2024-02-21", "2024-03-01"),
        ("10day", None, None, "2023-01-31", "2023-01-21", "2023-02-01"),
        ("10day", None, None, "2023-01-10 23:59", "2023-01-01", "2023-01-11"),
        ("year", "-05:00", None, "2024-01-01 04:59", "2023-01-01 05", "2024-01-01 05"),
        ("day", "Europe/Berlin", None, "2023-03-26 12:00", "2023-03-25 23", "2023-03-26 22"),
    ],
)
def test_a_time_lies_in_its_period(every, zone, day_start, moment, start, end):
    assert Calendar.parse(every, parse_zone(zone), day_start).period_of(time(moment)) == (time(start), time(end))


@settings(derandomize=True, max_examples=300, deadline=None)
@given(
    st.sampled_from(["hour", "6h", "day", "5day", "10day", "month", "year"]),
    st.sampled_from([None, "Australia/Lord_Howe", "America/Santiago"]).map(parse_zone),
    st.sampled_from([None, "02:15", "20:00"]),
    st.sampled_from([time("2023-04-01"), time("2023-09-02"), time("2023-09-30")]),
    st.integers(0, 60 * 60),
)
def test_periods_leave_no_gap_where_the_clocks_change(every, zone, day_start, day, minutes):
    calendar, moment = Calendar.parse(every, zone, day_start), day + dt.timedelta(minutes=minutes)
    start, end = calendar.period_of(moment)
    assert start <= moment < end == calendar.period_of(end)[0]


@pytest.mark.parametrize("every", ["week", "5h", "0h", "48h", "2day", ""])
def test_other_periods_are_refused(every):
    with pytest.raises(FengYunError, match="is no period"):
        Calendar.parse(every, None, None)


@pytest.mark.parametrize("zone", ["Asia/Wuhan", "+15:00", "../../etc/passwd", "CST"])
def test_other_zones_are_refused(zone):
    with pytest.raises(FengYunError, match="is no time zone"):
        parse_zone(zone)


def test_the_command_line_offers_every_statistic():
    assert list(parsing.STATISTICS) == list(STATISTICS)
