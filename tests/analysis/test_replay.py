from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from phasewatch import detect, load
from phasewatch.analysis.firmness import FACTORS
from phasewatch.analysis.withdrawals import calls_on_the_day, withdrawn_calls
from phasewatch.core.phases import phase_words
from phasewatch.sources.feeds.dpc.files import FILES
from tests.support import cli, dated, reported, table

STEPS = 300 * np.exp(np.sin(np.arange(150) / 9))


@pytest.mark.parametrize("day", ["2020-03-20", "2020-07-20", "2021-12-27", "2024-11-05"])
def test_a_replay_equals_a_run_on_the_file_cut_at_that_day(dpc, tmp_path, day):
    file = FILES["region"]
    rows = pd.read_csv(Path(dpc) / file.path, dtype=str, keep_default_na=False)
    rows[rows["data"].str[:10] <= day].to_csv(tmp_path / file.name, index=False)
    for indicator in ("nuovi_positivi", "deceduti"):
        whole, cut = (load(source, level="region", indicator=indicator) for source in (dpc, tmp_path))
        for method in ("paper", "robust"):
            replayed, then = detect(whole, as_of=day, method=method), detect(cut, method=method)
            for name in ("phases", "daily", "status"):
                pd.testing.assert_frame_equal(getattr(replayed, name), getattr(then, name))


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["new", "cumulative"])
@pytest.mark.parametrize("step", ["D", "7D"])
def test_the_one_pass_replay_equals_a_run_for_each_day(kind, step):
    counts = dated(reported(STEPS, 3, noise=0.3), freq=step)
    counts = counts.cumsum() if kind == "cumulative" else counts
    counts.iloc[[30, 31, *range(70, 90)]] = np.nan
    counts.iloc[50] = 0
    options = {"kind": kind, "method": "paper", "barrier": 2}
    each = [detect(counts[:days], **options).daily["phase"].iloc[-1] for days in range(8, 151)]
    assert phase_words(calls_on_the_day(detect(counts, **options)._run, "bllr"))[7:].tolist() == each


def test_an_erased_call_was_really_shown_and_is_really_gone(dpc):
    italy = load(dpc)
    final = detect(italy)
    erased = [call for call in withdrawn_calls(final._run, "bllr")[0] if call.is_erased]
    assert len(erased) > 5
    for call in erased[:5]:
        assert detect(italy, as_of=call.made_on).status["phase"][0] == call.phase.word
        assert final.daily.set_index("date")["phase"][str(call.made_on)] != call.phase.word


def test_the_range_of_a_date_is_that_of_separate_runs(dpc):
    italy = load(dpc)

    runs = [
        detect(italy, as_of="2020-11-15", barrier=5 * factor, mu=0.05 / factor).phases
        for factor in (1, *FACTORS)
    ]
    for change in runs[0].itertuples():
        alike = [
            run.loc[(run["detector"] == change.detector) & (run["phase"] == change.phase), "start"]
            for run in runs
        ]
        nearest = [starts[(starts - change.start).abs().idxmin()] for starts in alike]
        assert (change.start_earliest, change.start_latest, change.found_share) == (
            min(nearest),
            max(nearest),
            1,
        )


def test_a_change_that_only_some_settings_find_is_fragile():
    rates = np.r_[np.full(30, 1.036), np.full(11, 0.964), np.full(30, 1.036)]
    weekly_means = dated(1e6 * np.cumprod(rates))
    run = detect(weekly_means, method="paper", smoothing="trailing", detector="bllr", barrier=3).phases
    factors = (1, *FACTORS)
    finds = [
        len(detect(weekly_means, method="paper", smoothing="trailing", detector="bllr", barrier=3 * f).phases)
        == 3
        for f in factors
    ]
    assert 0 < sum(finds) < 7
    assert run["found_share"][1] == pytest.approx(sum(finds) / 9, abs=1e-3)
    assert run["fragile"].tolist()[:2] == [False, True]


def test_changed_since_lists_only_the_areas_that_switched():
    options = ("--source", "demo", "--as-of", "2021-04-05")
    status = table("status", *options)
    day = sorted(status["since"])[3]
    changed = table("status", *options, "--changed-since", day)
    assert changed["area"].tolist() == status.loc[status["since"] >= day, "area"].tolist()
    assert 0 < len(changed) < 6
    assert cli("status", *options, "--changed-since", "2021-04-06").stdout.count("\n") == 1


def test_changed_since_counts_a_change_from_the_day_it_became_known(dpc):
    options = ("status", "--source", dpc, "--as-of", "2020-04-20", "--changed-since")
    assert table(*options, "2020-04-18")["since"].tolist() == ["2020-04-15"]
    assert table(*options, "2020-04-19").empty
