import re

from playwright.sync_api import expect

from tests.support import cli, table
from tests.support.chromium import box, download, export_link, pick, type_in


def test_the_scores_are_the_commands_and_a_mean_is_called_a_mean(visit, italy, dpc):
    page = visit(italy + "track-record?level=region&as_of=2021-12-01")
    expect(page.locator("h1")).to_have_text(re.compile(r"the series rose \d+ times in (20|100)"))
    pick(page, "sensitivity", "Cautious")
    expect(page.locator("tr", has_text="yours")).to_contain_text("cautious")
    expect(page.locator("#results")).to_contain_text("That is a mean over 21 areas, which range from")
    options = ["--source", dpc, "--level", "region", "--as-of", "2021-12-01", "--sensitivity", "cautious"]
    assert download(page, export_link(page, "backtest.csv")) == cli("backtest", *options).stdout_bytes


def test_the_budget_is_in_sight_and_holds_for_the_detector_chosen(visit, offline):
    page = visit(offline + "track-record?detector=lms")
    expect(box(page, "false_alarms_per_year")).to_be_in_viewport()
    type_in(page, "false_alarms_per_year", "0.3")
    scores = table("backtest", "--source", "demo", "--detector", "lms", "--false-alarms-per-year", 0.3)
    (own,) = scores[scores["current"]].itertuples()
    assert own.false_per_area_year <= 0.3
    expect(page.locator("#results")).to_contain_text(f"LMS called a turn {own.delay_days:.0f} days late")
    expect(page.locator("#results")).to_contain_text("The budget holds for the mean")
    expect(page.locator("#results")).to_contain_text("The other views fit it to BLLR")


def test_the_papers_method_says_that_it_ignores_a_budget(visit, offline):
    page = visit(offline + "track-record?method=paper&false_alarms_per_year=1")
    expect(page.locator("#answer")).to_contain_text("it ignores")
    expect(box(page, "false_alarms_per_year")).to_be_hidden()
