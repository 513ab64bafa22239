"""The rows of ../shared/cases/expected.csv, and how each is checked."""

import csv
import io
import operator
import shlex

import pandas as pd
from click.testing import CliRunner

from phasewatch.cli import main
from phasewatch.sources import LIVE_FEEDS
from tests.support import SHARED

COMPARISONS = {"=": operator.eq, "!=": operator.ne, "<": operator.lt, ">": operator.gt}


def cases(group):
    with (SHARED / "cases/expected.csv").open(encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if row["group"] == group]


def holds(case):
    area = ["--area", case["area"]] if case["area"] else []
    source = case["source"] if case["source"] in LIVE_FEEDS else str(SHARED / case["source"])
    arguments = ["daily", "--source", source, *shlex.split(case["options"]), *area]
    feeds = {"PHASEWATCH_FEEDS": str(SHARED / "feeds")}
    result = CliRunner().invoke(main, arguments, env=feeds, catch_exceptions=False)
    relation, wanted = case["must"].split(" ", 1)
    if case["column"] == "message":
        return wanted in result.stderr
    if result.exit_code:
        return False
    daily = pd.read_csv(io.StringIO(result.stdout), dtype={"area": str})
    daily = daily[daily["date"].between(case["first"] or "0", case["last"] or "9")]
    counted = {"areas": [daily["area"].nunique()], "rows": [len(daily)]}
    values = pd.Series(counted.get(case["column"]) or daily[case["column"]])
    if case["column"] not in ("phase", "activity"):
        values, wanted = values.round(6), float(wanted)
        if relation != "=":
            return bool(values.count()) and COMPARISONS[relation](values.dropna(), wanted).all()
    return bool(len(values)) and COMPARISONS[relation](values, wanted).all()


def failing(group):
    assert cases(group)
    return [f"{case['source']} {case['area']}: {case['why']}" for case in cases(group) if not holds(case)]
