"""The answer in words, and the briefing for a user's own file."""

import html
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

import phasewatch
from phasewatch import Settings, load
from phasewatch.analysis.assessment.assess import assess
from phasewatch.analysis.run import run_method
from phasewatch.core.counties import County
from phasewatch.core.indicator import Noun
from phasewatch.core.measure import SHARE_OF_VISITS
from phasewatch.output.bulletins import overview
from phasewatch.output.figures import drawings
from phasewatch.output.figures.areas import map_figure
from phasewatch.output.wording.sentences import answer
from phasewatch.sources import LIVE_FEEDS
from phasewatch.sources.feeds.demo import ALL_INDICATORS
from phasewatch.sources.feeds.dpc.source import INDICATORS
from phasewatch.sources.frames import from_pandas
from tests.support import cli, dated, table

# Until Saturday 18 May 2024.
RISING = dated((100 * 1.2 ** np.arange(20)).round(), "2024-01-06", "7D")


def headline(answer):
    return str(answer.headline)


def said(values, today=date(2024, 5, 22), kind="new", **indicator):
    """As of a usual season, in which the rise is no signal."""
    series = from_pandas(values.rename("US"), kind) if isinstance(values, pd.Series) else values
    run = run_method(replace(series, indicator=replace(series.indicator, **indicator)), Settings())
    return answer(run, replace(assess(run)[-1], signal=None), today)


def test_it_says_what_where_how_many_which_way_and_how_sure():
    words = said(RISING, label="Influenza admissions", is_named=True, is_plural=True)
    assert headline(words).startswith("Influenza admissions in the US have been growing (")
    assert headline(words).endswith(
        "% chance of growth), and are expected to rise further, as of 18 May 2024"
    )
    assert words.details[0].startswith("3,195 in the week to 18 May 2024, up 20% from 2,662.")
    assert "higher than all 19 earlier weeks with data since January 2024." in words.level


def test_old_data_are_in_the_past_tense():
    words = said(RISING, date(2024, 9, 1))
    assert "had been growing" in headline(words) and " is " not in " ".join(words.details)


@pytest.mark.parametrize(
    ("label", "is_plural", "opening"),
    [
        ("Measles virus", False, "Measles virus in the US has been "),
        ("People in hospital", True, "People in hospital in the US have been "),
        ("measles", None, "Measles in the US: "),
        ("Fälle", None, "Fälle in the US: "),
    ],
)
def test_the_verb_agrees_with_the_label_or_is_left_out(label, is_plural, opening):
    assert said(RISING, label=label, is_named=True, is_plural=is_plural).headline.opening == opening


def test_every_feed_says_whether_its_labels_are_plural():
    offers = [offer for feed in LIVE_FEEDS.values() for offer in (*feed.offers, *feed.local_offers)]
    indicators = [*(offer.spec.indicator for offer in offers), *INDICATORS.values(), *ALL_INDICATORS.values()]
    assert len(offers) > 15 and [one.name for one in indicators if one.is_plural is None] == []


@pytest.mark.parametrize(("last", "text"), [(1, "1 admission in"), (3195, "3,195 admissions in")])
def test_a_feeds_count_has_its_noun(last, text):
    assert said(RISING.mask(RISING == 3195, last), noun=Noun.ADMISSIONS).counted.startswith(text)


def test_a_share_reads_as_a_percentage():
    assert said(RISING / 1e5, measure=SHARE_OF_VISITS).counted.startswith("3.19% of emergency visits in")


def test_too_early_gives_no_direction_in_the_headline():
    words = said(dated([50, 52, 49, 51, 50, 53, 50, 51, 49], "2024-05-13"))
    assert headline(words) == "The series in the US is too early to call, as of 21 May 2024"


@pytest.mark.slow
def test_it_tells_of_late_reports_and_activity():
    details = " ".join(said(load("demo", indicator="flu-admissions")).details)
    assert (
        "Late reports should bring the week to about" in details
        and "passed its epidemic threshold" in details
    )


def long_file(areas, **pathogens):
    rows = [
        pd.DataFrame({"date": values.index, "area": area, "pathogen": name, "cases": values + place})
        for name, values in pathogens.items()
        for place, area in enumerate(areas)
    ]
    return pd.concat(rows).drop(columns=["pathogen"] * (len(pathogens) == 1)).to_csv(index=False)


@pytest.mark.slow
def test_a_pathogen_column_gives_every_pathogen(saved):
    falling = RISING[::-1].set_axis(RISING.index)
    source = (
        "--source",
        saved(long_file(["North", "South"], Influenza=RISING, RSV=falling)),
        "--kind",
        "new",
    )
    for named in ([], ["--indicator", "all"]):
        status = table("status", *source, "--area", "north", *named)
        assert status[["indicator", "count", "phase"]].values.tolist() == [
            ["Influenza", 3195, "growing"],
            ["RSV", 100, "controlled"],
        ]
    assert table("status", *source, "--indicator", "rsv")["indicator"].tolist() == ["RSV", "RSV"]
    # With no total, no one area speaks for the rest.
    brief = cli("report", *source).stdout.partition("<article")[0]
    assert "Influenza cases: unusually high in 2 areas; growing or likely growing in 2 of 2 areas" in brief
    assert "RSV cases: growing or likely growing in none of 2 areas" in brief


@pytest.mark.slow
def test_users_text_stays_text(saved):
    area, pathogen = "<b>Smith & Sons</b>", "<i>flu</i>"
    path = saved(long_file([area], **{pathogen: RISING, "RSV": RISING}))
    page = cli("report", "--source", path, "--kind", "new").stdout
    assert area not in page and pathogen not in page
    assert f"{pathogen} cases in {area}" in html.unescape(page)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("areas", "title"),
    [
        (["Texas", "Ohio", "Utah"], "the US states"),
        (["Bayern", "Berlin", "Hessen"], "the German states"),
        (["Italy", "Spain", "France"], "Europe"),
        (["Milano", "Bergamo", "Lodi"], "provinces"),
        (["06037", "06059", "06073"], "the counties of California"),
        (["55401", "55402", "55403"], ""),
        (["North", "South", "East"], ""),
    ],
)
def test_a_users_areas_get_the_matching_map(areas, title, saved):
    path = saved(long_file(areas, flu=RISING))
    assert ('aria-label="A map of ' in cli("report", "--source", path, "--kind", "new").stdout) == bool(title)
    found = overview.map_of(run_method(phasewatch.load(path, kind="new"), Settings()))
    assert title in found.title if title else found is None


def test_a_county_map_names_its_counties_but_puts_no_symbol_on_them(saved):
    path = saved(long_file(["27053", "27123", "27037"], flu=RISING))
    page = cli("report", "--source", path, "--kind", "new").stdout
    drawn = page.partition('<figure class="map">')[2].partition("</figure>")[0]
    assert "<title>27053 (Hennepin, Minnesota): Growing</title>" in drawn and "<text" not in drawn
    assert "White counties are not among these areas. Boundaries: US Census Bureau" in drawn


def test_names_with_commas_are_listed_between_semicolons(saved):
    frame = pd.DataFrame(dict.fromkeys(["Anoka, MN", "Dakota, MN", "Ramsey, MN"], RISING))
    page = cli("report", "--source", saved(frame.rename_axis("date").to_csv()), "--kind", "new").stdout
    assert "Growing: Anoka, MN; Dakota, MN; Ramsey, MN." in page


def run_of_county_groups(*far_codes):
    codes = {"27053": "Cities", "27123": "Cities", "27137": "Lake"} | dict.fromkeys(far_codes, "Far")
    series = from_pandas(pd.DataFrame(dict.fromkeys(codes.values(), RISING)), "new")
    counties = tuple(County(code, "", "", area) for code, area in codes.items())
    return run_method(replace(series, counties=counties), Settings())


def test_an_area_of_several_counties_is_drawn_as_one():
    drawing = drawings.county_drawing(overview.map_of(run_of_county_groups()))
    assert len(drawing.areas["Cities"]) == 1
    assert drawing.blank and not drawing.is_crowded


@pytest.mark.parametrize("far_codes", [(), ("53033", "12086")])
def test_the_dashboards_county_map_has_a_surface_and_a_link_for_each_county(far_codes):
    run = run_of_county_groups(*far_codes)
    links = {area: f"?area={area}" for area in run.series.areas}
    figure = map_figure(overview.map_of(run), assess(run), links)
    *outlines, marks = figure["data"]
    assert sum("meta" in one for one in outlines) == len(run.series.counties) >= len(outlines) - 3
    assert "text" not in marks
    assert {one["meta"] for one in outlines if "meta" in one} == set(links.values())
    hovers = zip(marks["hovertext"], marks["customdata"], strict=True)
    assert [link for hover, link in hovers if "Ramsey, Minnesota" in hover] == ["?area=Cities"]


@pytest.mark.slow
def test_an_old_value_does_not_pass_for_the_latest(saved):
    frame = pd.DataFrame({"Prompt": RISING, "Late": RISING[:-1] + 1, "Stopped": RISING[:-6] + 7000})
    page = cli("report", "--source", saved(frame.rename_axis("date").to_csv()), "--kind", "new").stdout
    areas = page.partition('<table class="areas">')[2].partition("</table>")[0]
    assert ">3,195<" in areas and ">* 2,663<" in areas and "8,070" not in areas
    assert "A star marks a value from before the last week." in page
