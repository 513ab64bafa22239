"""The bulletin for one place, as a page and as Markdown."""

import html
import re
import shlex
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from phasewatch import Settings
from phasewatch.analysis.assessment.assess import assess
from phasewatch.analysis.forecast import forecast_of
from phasewatch.analysis.run import run_method
from phasewatch.output.bulletins.entries import entry
from phasewatch.output.bulletins.markdown import as_text
from phasewatch.output.figures import epicurve
from phasewatch.output.tables.forecasts import forecast_table
from phasewatch.output.wording.week_numbers import week_number
from phasewatch.sources.frames import from_pandas
from tests.support import cli, dated, table

# Until Saturday 18 May 2024.
RISING = dated((100 * 1.2 ** np.arange(20)).round(), "2024-01-06", "7D")


def long_file(**pathogens):
    return pd.concat(
        pd.DataFrame({"date": values.index, "area": area, "pathogen": name, "cases": values})
        for name, areas in pathogens.items()
        for area, values in areas.items()
    ).to_csv(index=False)


@pytest.fixture
def source(saved):
    """The island has no RSV data."""
    parts = {"North": RISING, "South": RISING + 50, "Coast": RISING + 70}
    with_island = parts | {"Island": RISING + 7}
    flu, rsv = (areas | {"Total": sum(areas.values())} for areas in (with_island, parts))
    return "--source", saved(long_file(Influenza=flu, RSV=rsv)), "--kind", "new"


def text_of(page):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", page.partition("<main")[2])).split())


@pytest.mark.slow
def test_a_place_gets_its_own_counts_forecasts_and_curves(source, monkeypatch):
    monkeypatch.chdir(Path(source[1]).parent)  # The command names the source without its path.
    page = cli("report", *source, "--area", "north", "--as-of", "2024-05-18").stdout
    above, _, small_print = page.partition('<footer class="small-print">')
    text = text_of(above)
    assert "MMWR week 20 of 2024" in text and "not today's" in text
    assert re.search(r"RSV cases in North: [^.]*; growing \(", text) and "3,195 " in text
    assert not re.search(r"South|Total|BLLR|[0-9a-f]{64}", text) and "SHA-256" in small_print
    assert page.count("<table") == page.count('<table class="forecast">') == page.count('class="curve"') == 2
    last = table("forecast", *source, "--area", "North")["median"].iloc[-1]
    assert f"15 Jun 2024{float(f'{last:.2g}'):,.0f}" in text
    command = html.unescape(re.search(r'id="command">(.*?)<', page)[1])
    assert cli(*shlex.split(command)[1:]).stdout == page


@pytest.mark.slow
def test_a_pathogen_that_the_place_lacks_is_said_to_be_missing(source):
    result = cli("report", *source, "--area", "Island")
    text = text_of(result.stdout)
    assert "RSV cases: the source has no data for Island." in text and "RSV cases in" not in text
    assert "Left out RSV" in result.stderr
    assert "Unknown area 'Atlantis'" in cli("report", *source, "--area", "Atlantis", status=2).stderr


@pytest.mark.slow
def test_a_total_gets_the_briefing_with_one_table_of_areas(source):
    page = cli("report", *source, "--area", "Total").stdout
    assert page == cli("report", *source).stdout
    assert page.count('<table class="areas">') == 1 and page.count('<table class="forecast">') == 2


@pytest.mark.slow
def test_markdown_has_the_pages_words(source, tmp_path):
    cli("report", *source, "--area", "North", "-o", tmp_path / "bulletin.MD")
    written = (tmp_path / "bulletin.MD").read_text("utf-8")
    page = text_of(cli("report", *source, "--area", "North").stdout)
    said = re.findall(r"^(?:#+|>|- \*\*\w+:\*\*) (.*)", written.partition("## Sources")[0], re.MULTILINE)
    assert len(said) > 10 and all(line in page for line in said)
    assert written.count("| Forecast |") == 2 and "MMWR week 20 of 2024" in written


def test_users_text_stays_text_in_markdown(saved, tmp_path):
    areas = {"<b>[x](y)</b>": RISING, "*North*": RISING + 1}
    path = saved(long_file(**{"`flu`": areas, "RSV": areas}))
    for chosen in ([], ["--area", "*North*"]):
        cli("report", "--source", path, "--kind", "new", *chosen, "-o", tmp_path / "out.md")
        written = (tmp_path / "out.md").read_text("utf-8").partition("To repeat it")[0]
        assert r"\*North\*" in written and r"\`flu\`" in written and not re.search(r"(?<!\\)[<\[`]", written)
    assert as_text("- a|b\n# http://c @all") == r"\- a\|b \# http\://c \@all"


def test_an_ending_that_we_do_not_write_is_refused_before_any_work(tmp_path):
    refusal = cli("report", "--source", tmp_path / "absent.csv", "-o", tmp_path / "out.pdf", status=2).stderr
    assert "'.pdf'" in refusal and "print it" in refusal and not (tmp_path / "out.pdf").exists()


@pytest.mark.parametrize("name", ["out.htm", "out"])
def test_other_names_get_html(name, saved, tmp_path):
    cli("report", "--source", saved(RISING.rename("new_cases").to_csv()), "-o", tmp_path / name)
    assert (tmp_path / name).read_text("utf-8").lstrip().startswith("<!DOCTYPE html>")


# From the CDC's MMWR calendar and ISO 8601, which differ by one in 2026.
@pytest.mark.parametrize(
    ("last", "number"),
    [
        ("2026-01-03", "MMWR week 53 of 2025"),
        ("2026-01-04", "ISO week 1 of 2026"),
        ("2021-01-03", "ISO week 53 of 2020"),
    ],
)
def test_the_week_is_numbered_in_its_own_calendar(last, number):
    assert (
        week_number(from_pandas(RISING.set_axis(pd.date_range(end=last, periods=20, freq="7D")), "new"))
        == number
    )


def test_the_curve_holds_the_reports_under_a_far_higher_past_season_and_names_it():
    counts = dated([*[90_000] * 60, *[100] * 30, *RISING[:10]], "2023-02-04", "7D")
    run = run_method(from_pandas(counts, "new"), Settings())
    curve = epicurve.epicurve(run, 0, forecast_table(forecast_of(run)))
    heights = [y for _, y in curve.points]
    assert epicurve.TOP <= min(heights) < max(heights) - 5 <= epicurve.BOTTOM
    assert [mark.label for mark, _ in curve.past] == ["2023/24"] and curve.is_cut and len(curve.fan) == 2


def test_the_briefing_keeps_trend_and_phase_apart_and_gives_growth_only_with_its_interval(saved):
    level = dated([500, 510, 505, 495] * 5, "2024-01-06", "7D")
    frame = pd.DataFrame({"North": RISING, "South": level}).rename_axis("date")
    page = cli("report", "--source", saved(frame.to_csv()), "--kind", "new").stdout
    rows = dict(re.findall(r'<th scope="row">(\w+)(.*?)</tr>', page, re.DOTALL))
    assert re.search(r"\+\d+ \([+−]\d+ to \+\d+\)", rows["North"])
    assert "No clear trend" in rows["South"] and " to " not in rows["South"]
    colours = {word: ink for ink, word in re.findall(r'color: (#\w+)">.*?</span> (\w+)<', rows["North"])}
    assert colours["Growing"] != colours["Upswing"]


@pytest.mark.slow
def test_what_changed_is_against_the_call_of_a_week_earlier(saved):
    surge = dated([*[500] * 19, 1200], "2024-01-06", "7D")
    frame = pd.DataFrame({"Steady": RISING, "Surge": surge}).rename_axis("date")
    options = ("--source", saved(frame.to_csv()), "--kind", "new")
    changed = text_of(cli("report", *options).stdout).partition("What changed")[2].partition("Every area")[0]
    assert re.search(r"Trend now [^:]*rowing: Surge\.", changed) and "Steady" not in changed
    assert "A week earlier, the trend was “unclear”" in cli("report", *options, "--area", "Surge").stdout


@pytest.mark.slow
@pytest.mark.parametrize("size", [2, 7, 110, 1250, 12_400])
def test_the_sentence_and_the_table_give_one_range_for_a_week(size):
    counts = np.random.default_rng(size).poisson(size * 1.1 ** np.arange(-19, 1)[:, None], (20, 25))
    run = run_method(from_pandas(pd.DataFrame(counts, RISING.index), "new"), Settings())
    for assessment in assess(run):
        said = entry(run, assessment, None, date(2024, 5, 20))
        assert f"Expect {said.forecast[1][2]} in" in said.topics["Outlook"]


def test_a_record_week_leads_its_heading_whatever_the_trend():
    run = run_method(from_pandas(dated([*[400, 450, 430, 470] * 20, 475], freq="7D"), "new"), Settings())
    (assessment,) = assess(run)
    said = entry(run, assessment, None, date(2024, 7, 20)).headline
    assert not assessment.signal and str(said).startswith("The series is at a record high; ")
    assert said.reading == "record" and "chance of growth" in said.ending


def test_the_forecast_does_not_flatten_the_season_and_last_years_peak_is_whole():
    def curve_of(counts):
        run = run_method(from_pandas(dated(counts, "2023-02-04", "7D"), "new"), Settings())
        return epicurve.epicurve(run, 0, forecast_table(forecast_of(run)))

    steep = curve_of(np.round(10 * 1.8 ** np.arange(12)))
    assert epicurve.BOTTOM - steep.points[-1][1] > 0.6 * (epicurve.BOTTOM - epicurve.TOP)
    after_a_high_year = curve_of([*[100] * 20, 2000, 4000, 2000, *[100] * 42, *RISING[:10]])
    assert float(after_a_high_year.values[-1].label.replace(",", "")) >= 4000
