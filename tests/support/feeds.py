"""Small invented files in the layouts of the live feeds, and each indicator as pandas reads it."""

import io

import numpy as np
import pandas as pd

from phasewatch.sources import LIVE_FEEDS

PATHS = {
    (name, offer.spec.indicator.name): offer.path
    for name, feed in LIVE_FEEDS.items()
    for offer in feed.offers
}
LOCATIONS = LIVE_FEEDS["cdc"].populations[0]
LOCAL = LIVE_FEEDS["cdc"].local_offers[0].path
ARCHIVE = LIVE_FEEDS["cdc"].offers_at("nation")["flu-admissions"].archive.path
COUNTIES = [
    ("27053", "Hennepin", "Minnesota", "Twin Cities, MN"),
    ("27123", "Ramsey", "Minnesota", "Twin Cities, MN"),
    ("27137", "St. Louis", "Minnesota", "Duluth, MN"),
    ("01073", "Jefferson", "Alabama", "Birmingham, AL"),
    ("27000", "All", "Minnesota", "All"),
]
WASTEWATER = {"covid": "SARS-CoV-2", "flu": "Influenza A+B", "rsv": "RSV A+B"}
STATES = {"01": "Alabama", "06": "California", "48": "Texas", "US": "US"}
SATURDAYS = pd.date_range("2024-11-02", periods=14, freq="7D")
# They run over 2020's week 53.
ISO_WEEKS = pd.date_range("2020-11-01", periods=14, freq="7D").strftime("%G-W%V")
VIRUSES = {"covid": ("SARS-CoV-2", "SARS-CoV-2"), "flu": ("Influenza", "total"), "rsv": ("RSV", "RSV")}


def files_in(folder):
    archived = (str(path.relative_to(folder)) for path in folder.glob(ARCHIVE.format(week="*")))
    return {path: (folder / path).read_bytes() for path in {*PATHS.values(), LOCATIONS, LOCAL, *archived}}


def invented_files():
    rng = np.random.default_rng(12)

    def crossed(value, **columns):
        rows = pd.MultiIndex.from_product(columns.values(), names=list(columns)).to_frame(index=False)
        return rows.assign(**{value: rng.integers(50, 90, len(rows))})

    tables = {LOCATIONS: crossed("population", location=list(STATES))}
    tables[LOCATIONS]["location_name"] = STATES.values()
    for pathogen in ("covid", "rsv"):
        targets = [f"wk inc {pathogen} hosp", f"wk inc {pathogen} prop ed visits"]
        releases = SATURDAYS[-4:] + pd.Timedelta(days=4)
        hub = crossed(
            "observation", target_end_date=SATURDAYS, location=list(STATES), as_of=releases, target=targets
        ).query("target_end_date < as_of")
        hub["observation"] = hub["observation"] / np.where(hub["target"] == targets[1], 1e4, 1)
        tables[PATHS["cdc", f"{pathogen}-admissions"]] = hub
    for measure, scale in (("admissions", 1), ("ed-visits", 1e4)):
        flu = crossed("value", date=SATURDAYS, location=list(STATES))
        tables[PATHS["cdc", f"flu-{measure}"]] = flu.assign(value=flu["value"] / scale)

    europe = {"countryname": ["Austria", "EU/EEA", "Italy", "Spain"], "yearweek": ISO_WEEKS}
    europe["age"] = ["0-4", "total"]
    tables[PATHS["ecdc", "ili"]] = crossed(
        "value", **europe, indicator=["ILIconsultationrate", "ARIconsultationrate"]
    )
    measures = ["tests", "detections", "positivity"]
    tables[PATHS["ecdc", "flu-positivity"]] = pd.concat(
        crossed("value", **europe, pathogen=[virus], pathogensubtype=[subtype], indicator=measures)
        for virus, subtype in (*VIRUSES.values(), ("Influenza", "A(H3)"))
    )

    states, ages = ["Bayern", "Berlin", "Thüringen"], ["00+", "60+"]
    for name in ("flu-cases", "rsv-cases"):
        cases = crossed("Fallzahl", Meldewoche=ISO_WEEKS, Region=["Deutschland", *states], Altersgruppe=ages)
        tables[PATHS["rki", name]] = cases.drop(index=20)
    # As in the real file, each state's rows come together, the newest first.
    days = pd.date_range("2024-01-03", periods=300)[::-1]
    sums = crossed(
        "aktualisierte_7T_Hospitalisierung_Faelle",
        Bundesland=["Bundesgebiet", *states],
        Datum=days,
        Altersgruppe=ages,
    )
    people = 1000 * sums["Bundesland"].str.len() + (sums["Datum"] > "2024-06-01")
    revised, missing = sums["aktualisierte_7T_Hospitalisierung_Faelle"], 40 * (sums["Datum"] > days[7])
    for part, share in (("PS", 1), ("UG_PI", 0.5), ("OG_PI", 2)):
        sums[f"{part}_adjustierte_7T_Hospitalisierung_Faelle"] = revised + share * missing
    tables[PATHS["rki", "covid-admissions"]] = sums.assign(Bevoelkerung=people)

    tables[PATHS["ecdc", "sari"]] = crossed("value", **europe, indicator=["SARIrate"])
    wednesdays, types = SATURDAYS - pd.Timedelta(days=3), [*WASTEWATER.values(), "RSV A"]
    tables[PATHS["rki", "flu-wastewater"]] = crossed("viruslast_normalisiert", datum=wednesdays, typ=types)
    counties = pd.DataFrame(COUNTIES, columns=["fips", "county", "geography", "hsa"])
    visits = crossed("percent_visits_covid", week_end=SATURDAYS.date, hsa=counties["hsa"].unique())
    visits["percent_visits_influenza"] = visits["percent_visits_covid"] / 10
    trends = {f"ed_trends_{name}": "No Change" for name in ("covid", "influenza", "rsv")}
    visits = visits.assign(percent_visits_rsv=0.25, **trends).merge(counties)
    alabama = visits.query("hsa == 'All'").assign(
        fips="01000", geography="Alabama", percent_visits_influenza=1
    )
    tables[LOCAL] = pd.concat([visits, alabama])
    return {path: written(path, table) for path, table in tables.items()}


def written(path, table):
    if path.endswith(".parquet"):
        return table.to_parquet(index=False)
    return table.to_csv(index=False, sep="\t" if path.endswith(".tsv") else ",").encode()


def raw(files, path):
    content = io.BytesIO(files[path])
    if path.endswith(".parquet"):
        return pd.read_parquet(content)
    return pd.read_csv(content, sep="\t" if path.endswith(".tsv") else ",", dtype={"location": str})


def by_pandas(files, feed, indicator):
    """A row per week, dated by its last day, and a column per area."""
    values = _as_published(files, feed, indicator)
    if not indicator.endswith("ed-visits"):
        return values
    covid, rsv = (
        _as_published(files, feed, f"{name}-ed-visits").reindex_like(values) for name in ("covid", "rsv")
    )
    return values.mask((values == 0) & (covid == 0) & (rsv == 0))


def _as_published(files, feed, indicator):
    rows, (pathogen, _, measure) = raw(files, PATHS[feed, indicator]), indicator.partition("-")

    def wide(dates, areas, values):
        return rows.assign(day=dates, area=areas).pivot(index="day", columns="area", values=values)

    def sundays(weeks):
        return pd.to_datetime(weeks + "-7", format="%G-W%V-%u")

    if feed == "cdc":
        names = raw(files, LOCATIONS).set_index("location")["location_name"]
        if pathogen == "flu":
            return wide(pd.to_datetime(rows["date"]), rows["location"].map(names), "value")
        rows = rows[rows["target"].str.endswith("hosp") == (measure == "admissions")]
        rows = rows.sort_values("as_of").drop_duplicates(["target_end_date", "location"], keep="last")
        return wide(pd.to_datetime(rows["target_end_date"]), rows["location"].map(names), "observation")
    if feed == "ecdc":
        wanted = measure or ("SARIrate" if indicator == "sari" else f"{indicator.upper()}consultationrate")
        rows = rows[rows["age"] == "total"]
        if measure:
            virus, subtype = VIRUSES[pathogen]
            rows = rows[(rows["pathogen"] == virus) & (rows["pathogensubtype"] == subtype)]
            untested = (rows["indicator"] == "tests") & (rows["value"] == 0)
            untested = untested.groupby([rows["countryname"], rows["yearweek"]]).transform("any")
            rows = rows.assign(value=rows["value"].mask(untested))
        rows = rows[rows["indicator"] == wanted]
        return wide(sundays(rows["yearweek"]), rows["countryname"], "value")
    if measure == "wastewater":
        rows = rows[rows["typ"] == WASTEWATER[pathogen]]
        return wide(pd.to_datetime(rows["datum"]), "Deutschland", "viruslast_normalisiert").round(1)
    rows = rows[rows["Altersgruppe"] == "00+"]
    if measure == "cases":
        return wide(sundays(rows["Meldewoche"]), rows["Region"], "Fallzahl").asfreq("7D").fillna(0)
    states = rows["Bundesland"].replace("Bundesgebiet", "Deutschland")
    sums = wide(pd.to_datetime(rows["Datum"]), states, "aktualisierte_7T_Hospitalisierung_Faelle")
    # A day's sum ends on the day before.
    sums = sums.shift(-1, freq="D")
    return sums[sums.index.day_name() == "Sunday"]
