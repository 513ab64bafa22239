import gc
import weakref
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from phasewatch import detect, load
from phasewatch.core import cache
from phasewatch.sources.tables import source
from phasewatch.sources.tables.table import Column


def counting(work):
    calls = []
    return cache.remembered(lambda *arguments: calls.append(1) or work(*arguments)), calls


def test_equal_content_is_worked_out_once_even_by_several_threads():
    total, calls = counting(lambda series: np.sort(series.counts, axis=None).sum())
    copies = [replace(load("demo"), counts=load("demo").counts.copy()) for _ in range(8)]
    with ThreadPoolExecutor(4) as threads:
        assert set(threads.map(total, copies)) == {load("demo").counts.sum()}
    assert len(calls) == 1


def test_a_changed_series_never_gets_the_old_result():
    early = load("demo").until(pd.Timestamp("2021-03-01").date())
    assert set(detect(early).status["phase"]) == {"growing"}
    assert set(detect(replace(early, counts=early.counts[::-1])).status["phase"]) == {"controlled"}


def test_the_oldest_results_go_when_the_budget_is_spent():
    block, calls = counting(lambda name: np.empty(cache.BUDGET_BYTES * 2 // 5, np.uint8)[:1])
    for name in "abbcbca":
        block(name)
    assert len(calls) == 4


@pytest.mark.slow
def test_a_result_does_not_keep_its_series_alive():
    total, _ = counting(lambda series: series.counts.sum())
    series = replace(load("demo"))
    total(series)
    watched = weakref.ref(series)
    del series
    gc.collect()
    assert watched() is None


def test_views_of_one_array_count_it_once():
    grid = np.zeros((1000, 100))
    assert grid.nbytes <= cache.size_of(list(grid.T)) < 1.01 * grid.nbytes


def test_a_table_too_large_for_the_cache_is_still_parsed_once(tmp_path, monkeypatch):
    path, parse, calls = tmp_path / "cases.csv", source.read_table, []
    path.write_text("date,cases\n" + "".join(f"2024-03-{day:02},{7 * day % 40}\n" for day in range(1, 30)))
    monkeypatch.setattr(Column, "__sizeof__", lambda _: cache.BUDGET_BYTES)
    monkeypatch.setattr(
        source, "read_table", lambda *given, **named: calls.append(1) or parse(*given, **named)
    )
    assert load(path).counts[-1, 0] == 3
    assert len(calls) == 1
