"""Alerts on months, and on a series that has neither a name nor areas."""

import io
import re

import pandas as pd
import pytest

from tests.support.periods import MONTHS


@pytest.mark.slow
def test_a_monthly_alert_speaks_of_months(watch):
    counts, alerts = MONTHS.to_frame("North"), ("--alert", "phase", "--alert", "record")
    watch(counts[:-4], *alerts)
    (line,) = [line for line in watch(counts, *alerts).stdout.splitlines() if "North" in line]
    assert "as of November 2024. 400 in November 2024, up 54% from 260." in line
    assert "to “upswing”, because of new data. That is a record: no month has been higher" in line
    assert "week" not in line and watch(counts, *alerts).stdout == ""


def test_a_series_without_a_name_or_areas_goes_by_its_file(watch):
    for rows in (slice(-4), slice(None)):
        MONTHS[rows].rename("value").rename_axis("month").to_csv(watch.source)
        news = watch(None, "--kind", "new").stdout
    assert re.search(r"\. cases.csv to November 2024: growing since [A-Z]\w+ 2024 \(", news)


def test_the_periods_columns_come_after_those_of_the_alerts(watch):
    watch(MONTHS.to_frame("North")[:-4])
    news = pd.read_csv(io.StringIO(watch(MONTHS.to_frame("North"), "--format", "csv").stdout))
    assert list(news.loc[:, "is_record":"coverage"]) == [
        "is_record",
        "alert",
        "period_start",
        "period_end",
        "coverage",
    ]
    assert news[["date", "period_end"]].to_numpy().tolist() == [["2024-11-01", "2024-11-30"]]
