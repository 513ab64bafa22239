import io
import zipfile

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

from phasewatch import detect, load
from tests.support import ROOT, cli, dated, refusal, table, wave

DAYS = [f"2024-03-{day:02}" for day in range(1, 21)]


def rows(*patterns):
    return "".join(
        pattern.format(day=day, n=n) + "\n" for n, day in enumerate(DAYS, 1) for pattern in patterns
    )


@pytest.mark.parametrize(
    ("text", "cause", "cure"),
    [
        (
            "date,cases\n" + "".join(f"{n:02}/03/2024,5\n" for n in range(1, 13)),
            "day first or month first",
            "--date-order dmy",
        ),
        (
            "date,area,sex,cases\n" + rows("{day},A,f,2", "{day},A,m,3", "{day},A,all,5"),
            "differ in 'sex'",
            "--where sex=all",
        ),
        ("date;x\n" + rows("{day};{n},234"), "thousands or decimals", "--decimal comma"),
        (
            "date,score\n" + rows("{day},1{n}0", "{day},1{n}5"),
            "different values for 2024-03-01",
            "--kind line-list",
        ),
    ],
)
def test_an_ambiguity_names_its_cause_and_an_option_that_settles_it(saved, text, cause, cure):
    source = saved(text)
    message = refusal("daily", "--source", source)
    assert cause in message and cure in message
    assert len(table("daily", "--source", source, *cure.split())) in (12, 20)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("date,cases\n", "no rows"),
        ("<!DOCTYPE html>\n<html></html>", "web page"),
        (b"\xd0\xcf\x11\xe0", "old or encrypted"),
        (bytes(range(32)) * 9, "not text"),
        ("name,cases\nA,1\nB,2\n", "No column holds dates"),
        ("quarter,cases\n" + "".join(f"2024-Q{n},5\n" for n in range(1, 5)), "quarters"),
        ("date,cases\n" + rows("{day},{n},5"), "more cells than the header"),
        ("date,area,cases\n" + rows("{day},A,1").replace("05,A", '05,"A'), "never closed"),
        ("date,area,cases\n" + rows("{day},A,1").replace("5,A", '5,"A'), "swallows"),
    ],
)
def test_what_is_not_a_series_is_refused_with_its_cause(saved, content, cause):
    assert cause in refusal("daily", "--source", saved(content))


def test_nothing_is_dropped_or_zeroed_in_silence(saved):
    text = "date,cases\n" + rows("{day},7").replace("03,7", "03,").replace("04,7", "04,lost").replace(
        "03-06", "13-45"
    )
    result = cli("daily", "--source", saved(text.replace("08,7", "08,1,200") + "Total,140\n"))
    assert "2 rows with no readable date: '2024-13-45', 'Total'" in result.stderr
    assert "no readable number as missing: 'lost'" in result.stderr
    assert "1 row with more cells than the header: '2024-03-08'" in result.stderr
    counts = pd.read_csv(io.StringIO(result.stdout))["count"]
    assert counts.index[counts != 7].tolist() == counts.index[counts.isna()].tolist() == [2, 3, 5, 7]


@pytest.mark.parametrize(
    ("text", "areas", "count"),
    [
        ("year,week,cases\n" + "".join(f"2024,{n},9\n" for n in range(1, 20)), ["all"], 9),
        ("anno;mese;giorno;casi\n" + rows("2024;3;{n};9"), ["all"], 9),
        (rows("{day},9"), ["all"], 9),
        ("date  cases\n" + rows("{day}   9"), ["all"], 9),
        ("onset\n" + rows("{day}", "{day}"), ["all"], 2),
        ("date,01,02\n" + rows("{day},9,9"), ["01", "02"], 9),
        ("date,cases,deaths\n" + rows("{day},9,1"), ["all"], 9),
        ("date,area,cases\n" + rows("{day},A,9", "{day},A,9"), ["A"], 9),
        (
            "date,county,state,cases\n"
            + rows("{day},Lake,X,9", "{day},Lake,Y,9", "{day},Bay,X,9", "{day},Bay,Y,9", "{day},Oak,X,9"),
            ["Bay (X)", "Bay (Y)", "Lake (X)", "Lake (Y)", "Oak"],
            9,
        ),
    ],
)
def test_other_layouts(saved, text, areas, count):
    frame = load(saved(text)).to_frame()
    assert list(frame) == areas
    assert (frame.to_numpy() == count).all()


@pytest.mark.slow
def test_a_total_beside_its_parts_changes_none_of_them(saved):
    parts = load("demo").to_frame()
    with_total = detect(load(saved(parts.assign(Total=parts.sum(axis=1)).to_csv()))).daily
    assert with_total.query("area != 'Total'")["bllr"].tolist() == detect(parts).daily["bllr"].tolist()


@pytest.mark.slow
@pytest.mark.parametrize("method", ["paper", "robust"])
def test_an_off_season_ends_a_phase_and_a_short_last_week_is_flagged(saved, method):
    weeks = dated(
        np.tile(np.r_[50 * 1.4 ** np.arange(12), np.full(20, np.nan)], 2)[:44], "2023-01-08", "7D"
    ).round()
    weeks.iloc[-1] //= 5
    options = ("--source", saved(weeks.dropna().rename("new").to_csv()), "--method", method)
    assert table("phases", *options, "--detector", "bllr")["phase"].tolist()[:3] == [
        "growing",
        "no-data",
        "growing",
    ]
    assert "incomplete" in table("daily", *options)["note"].iloc[-1]
    assert "last week may be incomplete" in cli("status", *options).stderr


@pytest.mark.slow
def test_a_url_is_cached_and_a_web_page_never_replaces_it(server):
    server.body = dated(wave().round()).rename("cases").to_csv().encode()
    first = cli("phases", "--source", f"{server.url}/flu.csv").stdout
    server.faults = [b"<html><body>Sign in</body></html>"]
    again = cli("phases", "--source", f"{server.url}/flu.csv", "--refresh")
    assert again.stdout == first and "growing" in first
    assert "Could not download flu.csv" in again.stderr


@pytest.mark.slow
def test_limits(tmp_path, saved):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(10**9 + 1)
    assert "limit of 1,000 MB" in refusal("daily", "--source", tmp_path / "huge.csv")

    sparse = "date,area,cases\n" + "".join(
        f"{day},{n},1\n" for n in range(400) for day in ("1850-01-01", "1850-01-02", *DAYS)
    )
    assert "limit of 20,000,000 values" in refusal("daily", "--source", saved(sparse))

    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        book.add_worksheet().write(1_000_000, 16_000, 1)
    assert "Delete stray cells" in refusal("daily", "--source", tmp_path / "far.xlsx")

    with (
        zipfile.ZipFile(tmp_path / "far.xlsx", "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("pad", "w") as pad,
    ):
        for _ in range(41):
            pad.write(bytes(10**7))
    assert "unpacks to over" in refusal("daily", "--source", tmp_path / "far.xlsx")


def test_a_formula_as_an_area_stays_text(saved):
    source = saved("date,area,cases\n" + rows("{day},=1+1,9", "{day},@x,9"))
    assert table("status", "--source", source)["area"].tolist() == ["'=1+1", "'@x"]


@pytest.mark.slow
def test_the_examples_hold_the_simulated_outbreak():
    demo = load("demo").to_frame().iloc[:182, :3]
    assert load(ROOT / "data/simulated-daily-long.csv").to_frame().equals(demo)
    assert load(ROOT / "data/simulated-totals-wide.csv").to_frame()[1:].equals(demo[1:])
    assert load(ROOT / "data/simulated-weekly.csv").to_frame().iloc[0].equals(demo[:7].sum())
    cases = load(ROOT / "data/simulated-line-list.csv").to_frame().to_numpy().sum()
    assert cases == len(pd.read_csv(ROOT / "data/simulated-line-list.csv"))


WEEKS = pd.date_range("2024-11-03", periods=12, freq="7D")
FLU = [40, 52, 61, 85, 110, 150, 190, 260, 200, 160, 120, 90]


def weekly(header, pattern):
    return (
        header
        + "\n"
        + "".join(
            pattern.format(day=day, start=day - pd.Timedelta(days=6), n=n) + "\n"
            for day, n in zip(WEEKS, FLU, strict=True)
        )
    )


@pytest.mark.parametrize(
    "text",
    [
        weekly("Season,Week,Cases", "2024/25,{day:%V},{n}"),
        weekly("År;Vecka;Antal fall", "{day:%G};{day:%V};{n}"),
        weekly("Week,Cases", "{start:%d %b %Y} - {day:%d %b %Y},{n}"),
        weekly("Week,Cases", "{day:%G-W%V}*,{n}*"),
        weekly("Week,Total beds,Flu beds occupied", "{day:%F},900,{n}"),
        weekly("Week,flow_mgd,sars2_gc_per_l", "{day:%F},3.5,{n}"),
        weekly("Week,New York,New Jersey,Ohio", "{day:%F},{n},{n},{n}"),
        weekly("Week ending,North,,South,\n,Tests,Positive,Tests,Positive", "{day:%F},999,{n},999,1"),
        weekly("Week,Cases,Cumulative", "{day:%F},{n},5") + "2025-01-26,,5\n2025-02-02,,5\n",
    ],
)
def test_weekly_tables_as_agencies_write_them(saved, text):
    frame = load(saved(text)).to_frame()
    assert frame.shape[1] == (3 if "York" in text else 2 if "North" in text else 1)
    assert frame.iloc[:, 0].to_dict() == dict(zip(WEEKS, FLU, strict=True))


def test_mmwr_weeks_end_on_saturday_and_2025_has_53(saved):
    text = "MMWR Year,MMWR Week,Cases\n2025,52,9\n2025,53,7\n2026,1,8\n"
    assert load(saved(text)).dates.astype(str).tolist() == ["2025-12-27", "2026-01-03", "2026-01-10"]


def test_merged_cells_are_filled_in(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "merged.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(1, 1, ["Region", "Week", "Cases"])
        for first, region in ((2, "North"), (14, "South")):
            sheet.merge_range(first, 1, first + 11, 1, region)
            sheet.write_column(first, 2, WEEKS.astype(str))
            sheet.write_column(first, 3, FLU)
    assert load(tmp_path / "merged.xlsx").to_frame().to_dict("list") == {"North": FLU, "South": FLU}


def test_sites_sampled_on_different_days_stay_apart(saved):
    text = "date,wwtp_id,copies\n" + "".join(
        f"{day},{101 + n % 2},{5.5 + n % 3}\n" for n, day in enumerate(DAYS)
    )
    assert load(saved(text)).areas == ("101", "102")


def test_a_line_list_is_not_dated_by_birth_and_names_its_other_dates(saved):
    text = "dob,onset,county\n" + rows("19{n:02}-01-01,{day},Kent", "19{n:02}-02-02,{day},Kent")
    assert set(table("daily", "--source", saved(text))["count"]) == {2}
    two = "sampled,onset,county\n" + rows("{day},{day},Kent", "2024-03-21,{day},Kent")
    assert "To go by 'sampled', use --date-column sampled." in cli("daily", "--source", saved(two)).stderr


def test_the_start_of_a_wave_is_growth_and_its_doubt_is_said(saved):
    source = saved("".join(weekly("Week,Influenza cases", "{day:%F},{n}").splitlines(keepends=True)[:9]))
    assert table("status", "--source", source)["phase"].tolist() == ["growing"]
    assert "use --kind cumulative" in cli("status", "--source", source).stderr
