"""One known outbreak, written in a random layout among decoy columns."""

import random
import string
from dataclasses import dataclass

import numpy as np
import pandas as pd

PLACES = ["Ashby", "Brook End", "Carlow", "Dunmore", "Elm County", "Fairview", "Key West", "New Haven"]
HEADINGS = {
    "date": ["date", "Date", "report_date", "Datum", "week_ending", "fecha", "time"],
    "area": ["area", "county", "Region", "location_name", "district", "Kanton", "name"],
    "new": ["cases", "new_cases", "Confirmed cases", "value", "count", "Fallzahl", "admissions", "n"],
    "code": ["county_fips", "code", "location", "geo_id", "AGS", "county_number", "zip"],
    "week number": ["week", "wk", "epiweek", "week_number", "KW", "weekly_index"],
    "week code": ["yearweek", "datum", "week_code", "period"],
    "row number": ["", "id", "row", "Unnamed: 0", "OBJECTID", "record_number", "entry"],
    "population": ["population", "pop", "popData2019", "inhabitants", "total_population", "residents"],
    "running total": ["cumulative_cases", "total_cases", "cum", "cases_to_date", "Total", "sumTotal"],
    "other measure": ["deaths", "tests", "new_tests", "providers", "total_tested", "doses", "new_deaths"],
    "rate": ["rate", "cases_per_100k", "incidence", "case_rate", "pct"],
    "stratum": ["sex", "age_group", "group", "vaccination_status", "category"],
}
DECOYS = list(HEADINGS)[3:]
STRATA = [("female", "male"), ("0-17", "18-64", "65+"), ("vaccinated", "unvaccinated"), ("1", "2")]
FIRST_CODE = 17001
DATE_FORMATS = ["%Y-%m-%d", "%d.%m.%Y", "%d %b %Y", "%Y%m%d", "%m/%d/%Y"]


@dataclass(frozen=True)
class Example:
    """`truth` has the new counts, with a column for each area. `options` choose the whole population."""

    text: str
    truth: pd.DataFrame
    options: dict


def example(seed):
    choose, rng = random.Random(seed), np.random.default_rng(seed)
    dates = pd.date_range("2023-09-02", periods=choose.choice([16, 30, 60]), freq=choose.choice(["D", "7D"]))
    places = sorted(choose.sample(PLACES, choose.choice([1, 2, 3, 6])))
    peak = choose.uniform(0.3, 1.1) * len(dates)
    curve = np.exp(-choose.uniform(2, 5) * np.abs(np.arange(len(dates)) - peak) / len(dates))
    sizes = rng.uniform(0.3, 1, len(places)) * choose.choice([20, 300, 5000])
    truth = pd.DataFrame(rng.poisson(np.outer(curve, sizes)), dates, places)

    names = {}
    for role, usual in HEADINGS.items():
        unknown = "".join(choose.choices(string.ascii_lowercase, k=6))
        unused = [name for name in usual if name not in names.values()]
        names[role] = unknown if choose.random() < 0.25 else choose.choice(unused)
    shape = choose.choice(["long", "long", "long", "areas across", "dates across"])
    decoys = choose.sample(DECOYS, choose.randint(0, 5))
    cumulative = "running total" in decoys and (shape != "long" or choose.random() < 0.3)
    rows, spelling, options = _long(truth, rng), choose.choice(DATE_FORMATS), {}
    value = "running total" if cumulative else "new"
    if shape == "long":
        if "stratum" in decoys:
            rows, options = _stratified(rows, choose, names["stratum"])
        rows = rows.sort_values(choose.choice([["date", "area"], ["area", "date"]]), kind="stable")
        rows = rows[list(dict.fromkeys(["date", "area", value, *decoys]))]
        rows = rows[choose.sample(list(rows), rows.shape[1])]
    else:
        down, across = ("date", "area") if shape == "areas across" else ("area", "date")
        fitting = ["week number", "week code"] if down == "date" else ["code", "population"]
        beside = [down, *(role for role in decoys if role in fitting)]
        rows = rows.pivot(index=beside, columns=across, values=value).reset_index()
        rows.columns = [name if isinstance(name, str) else f"{name:{spelling}}" for name in rows]
        if "row number" in decoys:
            rows.insert(0, "row number", 0)
    if "date" in rows:
        rows = rows.assign(date=rows["date"].dt.strftime(spelling))
    if choose.random() < 0.2:
        rows = rows[::-1]
    if "row number" in rows:
        rows = rows.assign(**{"row number": range(1, len(rows) + 1)})
    return Example(rows.rename(columns=names).to_csv(index=False, sep=choose.choice(",,;\t")), truth, options)


def _long(truth, rng):
    rows = truth.rename_axis(index="date", columns="area").stack().rename("new").reset_index()
    place, weeks = pd.factorize(rows["area"])[0], rows["date"].dt.isocalendar()
    rows["code"] = FIRST_CODE + 2 * place
    rows["week number"], rows["week code"] = weeks["week"], 100 * weeks["year"] + weeks["week"]
    rows["row number"] = 0
    rows["population"] = rng.integers(50_000, 900_000, truth.shape[1])[place]
    rows["running total"] = rows.groupby("area")["new"].cumsum()
    rows["other measure"] = rng.poisson(rows["new"] * rng.choice([0.1, 8]) + 1)
    rows["rate"] = (1e5 * rows["new"] / rows["population"]).round(2)
    return rows


def _stratified(rows, choose, heading):
    """Half the tables have rows for the total, and the others must be added up."""
    groups, counts = choose.choice(STRATA), ["new", "running total", "other measure"]
    share = rows[counts] // (len(groups) + 1)
    share["running total"] = share["new"].groupby(rows["area"]).cumsum()
    shares = [share] * (len(groups) - 1) + [rows[counts] - (len(groups) - 1) * share]
    parts = [rows.assign(stratum=group, **part) for group, part in zip(groups, shares, strict=True)]
    if choose.random() < 0.5:
        return pd.concat(parts), {"sum_over": (heading,)}
    return pd.concat([*parts, rows.assign(stratum="all")]), {"where": (f"{heading}=all",)}


def is_right(series, truth):
    """A running total says nothing of its first date. An area may go by its code, and a lone one by none."""
    codes = [str(FIRST_CODE + 2 * place) for place in range(truth.shape[1])]
    return (
        (len(series.areas) == truth.shape[1] == 1 or list(series.areas) in (list(truth), codes))
        and list(series.dates) == list(truth.index)
        and np.array_equal(series.counts[1:], truth.to_numpy()[1:])
        and series.measure.is_count
    )
