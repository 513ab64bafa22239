"""What `watch` says, and when it says nothing."""

import io
import json
from importlib import import_module

import pandas as pd
import pytest
from click.testing import CliRunner

from phasewatch.cli import main
from tests.support import age_copies, cli, refusal, table
from tests.watch.outbreaks import RISING, WEEKS, falling_for

pytestmark = pytest.mark.usefixtures("today")


@pytest.mark.slow
def test_it_is_silent_until_a_call_changes_and_silent_again_after(watch):
    assert "first calls" in watch(RISING[:-2], "--exit-code").stderr
    assert watch(None, "--exit-code").output == watch(RISING[:-2] + 1, "--exit-code").output == ""
    (line,) = watch(falling_for(2), "--exit-code", status=1).stdout.splitlines()
    assert "East, new_cases to " in line and ": controlled since " in line
    assert "It was growing. Cause: new data. The numbers have been falling, and are expected to " in line
    assert watch(None, "--exit-code").output == watch(None, "--format", "json").output == ""


@pytest.mark.slow
@pytest.mark.parametrize("new_weeks", [0, 1])
def test_a_revision_that_undoes_a_call_is_reported_as_one(watch, new_weeks):
    watch(falling_for(4)[: 24 - new_weeks])
    watch.publish(RISING)
    assert table("status", "--source", watch.source, "--changed-since", WEEKS[-5].date()).empty
    (row,) = json.loads(watch(None, "--format", "json").stdout)["rows"]
    told = [row[name] for name in ("area", "previous_phase", "phase", "cause")]
    assert told == ["East", "controlled", "growing", "revision"]


@pytest.mark.slow
def test_an_area_that_comes_or_goes_is_reported_once(watch):
    watch(RISING)
    lines = watch(RISING.rename(columns={"West": "Far West"})).stdout.splitlines()
    assert lines[0].startswith("New_cases in Far West: unusually high") and lines[1].startswith("West, ")
    assert len(lines) == 2
    assert "It was not recorded" in lines[0] and "no data. It was growing" in lines[1]
    assert watch().output == ""


@pytest.mark.slow
def test_runs_with_other_areas_settings_or_dates_do_not_disturb_each_other(watch):
    watch(falling_for(2))
    others = (["--area", "West"], ["--method", "paper"], ["--as-of", WEEKS[-3].date()])
    for options in (*others, [], *others):
        assert watch(None, *options).stdout == ""


@pytest.mark.slow
def test_a_file_with_a_new_name_continues_its_record_and_an_unrelated_one_does_not(watch):
    watch(RISING[:-2])
    watch.source = watch.source.with_name("next-week.csv")
    assert "It was growing" in watch(falling_for(2)).stdout
    watch.source = watch.source.with_name("another-disease.csv")
    unrelated = watch(RISING * 3)
    assert unrelated.stdout == "" and "first calls" in unrelated.stderr


@pytest.mark.slow
def test_a_source_that_has_gone_quiet_is_reported_once(watch):
    watch(RISING[:-6], "--as-of", WEEKS[-7].date(), "--exit-code")
    assert "has gone quiet" in watch(None, "--exit-code", status=1).stdout
    assert watch().output == ""


@pytest.mark.slow
def test_a_failing_download_is_reported_once(watch, server):
    watch.publish(RISING)
    server.body, watch.source = (
        watch.source.read_bytes(),
        f"http://ann:s3cr3t@{server.url[7:]}/t.csv?k=s3cr3t",
    )
    watch()
    for days, status, is_news in ((0, 403, True), (3, 403, False), (3, 404, True)):
        age_copies(days)
        server.faults = [status]
        assert (f"answered {status}" in watch(None, "--refresh").stdout) == is_news
    assert b"s3cr3t" not in watch.history.read_bytes()


@pytest.mark.slow
def test_an_output_file_never_holds_an_earlier_runs_changes(watch, tmp_path):
    watch(RISING[:-2])
    for changes in (1, 0):
        watch(falling_for(2), "-o", tmp_path / "changes.csv")
        assert len(pd.read_csv(tmp_path / "changes.csv")) == changes
    assert "is the history file" in refusal("watch", *watch.options, "-o", watch.history)


def test_a_change_that_could_not_be_told_is_told_next_time(watch, tmp_path):
    watch(RISING[:-2])
    watch(falling_for(2), "-o", tmp_path / "absent" / "changes.csv", status=2)
    assert "It was growing" in watch().stdout


@pytest.mark.slow
def test_simulated_changes_say_so(watch):
    watch.source = "demo"
    watch(None, "--as-of", "2021-02-01")
    later = watch(None, "--as-of", "2021-06-01")
    assert "Cause: new data" in later.stdout and "These data are simulated" in later.stderr


def test_it_asks_for_a_history():
    assert "--history calls.sqlite" in refusal("watch", "--source", "demo")


@pytest.mark.parametrize("has_own_releases", [False, True])
def test_successive_real_releases_give_exactly_the_changed_calls(watch, shared, has_own_releases):
    rows = pd.read_csv(shared / "trends" / "flu-admissions.csv.gz")
    days = [day for day in sorted(set(rows["as_of"])) if "2024-11-20" <= day <= "2025-02-20"]
    before, causes = None, set()
    for day in days:
        release = (
            rows[rows["as_of"].between(days[0], day)] if has_own_releases else rows[rows["as_of"] == day]
        )
        release.drop(columns=[] if has_own_releases else "as_of").to_csv(watch.source, index=False)
        told = watch(None, "--as-of", day, "--format", "csv").stdout or "area,previous_phase,phase,cause"
        told = pd.read_csv(io.StringIO(told), index_col="area")
        # The oracle is a file of the same releases, and knows nothing of the history.
        rows[rows["as_of"].between(days[0], day)].to_csv(
            oracle := watch.source.with_name("all.csv"), index=False
        )
        now = table("status", "--source", oracle).set_index("area")["phase"]
        changed = [] if before is None else now.index[now != before]
        assert told["phase"].to_dict() == {area: now[area] for area in changed}, day
        assert told["previous_phase"].to_dict() == {area: before[area] for area in changed}, day
        before, causes = now, causes | set(told["cause"])
    assert causes == {"new-data", "revision"}
    assert len(watch.query("SELECT * FROM calls")) == len(days) * len(before)
    assert cli("watch", *watch.options, "--as-of", days[-1]).output == ""


def test_a_wider_choice_of_areas_is_no_change(watch):
    watch(RISING, "--area", "East")
    assert watch(None, "--area", "West").output == watch().output == ""


@pytest.mark.slow
def test_parts_of_one_file_keep_their_own_records(watch):
    watch.publish(RISING)
    for area in ("East", "West") * 2:
        assert watch(None, "--where", f"area={area}").stdout == ""


@pytest.mark.slow
def test_addresses_that_differ_only_in_a_hidden_part_keep_their_own_records(watch, server):
    for number, counts in enumerate((RISING * 3, falling_for(3))):
        watch.publish(counts)
        server.files[f"t.csv?id={number}"] = watch.source.read_bytes()
    for number in (0, 1) * 2:
        watch.source = f"{server.url}/t.csv?id={number}"
        assert watch().stdout == ""


@pytest.mark.slow
def test_a_look_into_the_past_takes_nothing_from_the_next_run(watch, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr(import_module("phasewatch.cli.watch").date, "today", WEEKS[-5].date)
        watch(RISING[:-4])
    assert "It was growing" in watch(falling_for(4)[:-1], "--as-of", WEEKS[-2].date()).stdout
    assert "It was growing" in watch().stdout


def test_a_look_into_the_past_dates_no_release_earlier(watch):
    watch(RISING[:-1])
    watch(None, "--as-of", WEEKS[-2].date())
    assert watch.query("SELECT day FROM releases")["day"].tolist() == [str(WEEKS[-1].date())]


def test_a_new_file_continues_a_record_although_every_value_was_revised(watch):
    watch(RISING[:-2])
    watch.source = watch.source.with_name("next-week.csv")
    assert "It was growing" in watch((1.05 * falling_for(2)).round()).stdout


@pytest.mark.slow
def test_a_part_of_a_file_is_not_taken_for_the_file_renamed(watch):
    for name, counts in [("both.csv", RISING), ("one.csv", RISING[["West"]])] * 2:
        watch.source = watch.source.with_name(name)
        assert watch(counts.assign(North=RISING["East"] + 5)).stdout == ""


@pytest.mark.slow
def test_standard_input_is_known_by_its_values(watch):
    said = []
    for counts in (RISING[:-2], 3 * falling_for(3), falling_for(2)):
        watch.publish(counts)
        arguments = ["watch", "--source", "-", "--history", str(watch.history)]
        said.append(CliRunner().invoke(main, arguments, input=watch.source.read_bytes()).stdout)
    assert [text.count("It was growing") for text in said] == [0, 0, 1]


def test_a_chosen_area_that_leaves_does_not_stop_the_others(watch):
    chosen = ("--area", "east", "--area", "west")
    watch(RISING[:-2], *chosen)
    lines = watch(falling_for(2)[["East"]], *chosen).stdout.splitlines()
    assert ["controlled since" in lines[0], "no data" in lines[1]] == [True, True]
    assert "Unknown area 'North'" in refusal("watch", *watch.options, *chosen, "--area", "North")


def test_data_that_go_back_in_time_are_reported_once(watch):
    watch(RISING)
    assert "now end on 6 July 2025, but an earlier run saw them reach 13 July" in watch(RISING[:-1]).stdout
    assert watch().output == ""


def test_naming_the_default_detector_continues_the_record(watch):
    watch(RISING[:-2])
    assert "It was growing" in watch(falling_for(2), "--detector", "bllr").stdout
