"""A cache of compiled code that cannot be used is no reason to stop."""

import numpy as np
import pytest
from numba.core import caching, config

from phasewatch.methods.robust.compiling import compiled


def loop():
    def double(values):
        for place in range(len(values)):
            values[place] *= 2

    return compiled(double)


def doubled():
    loop()(values := np.arange(3.0))
    return values.tolist()


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(config, "CACHE_DIR", str(tmp_path))


@pytest.mark.parametrize("size", [0, 40])
@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_a_truncated_file_is_written_again(tmp_path, ending, size):
    doubled()
    (path,) = tmp_path.rglob(f"*.{ending}")
    path.write_bytes(path.read_bytes()[:size])
    assert doubled() == [0, 2, 4] and path.stat().st_size > size


def test_a_full_disk(monkeypatch):
    def refuse(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(caching.IndexDataCacheFile, "_open_for_write", refuse)
    assert doubled() == [0, 2, 4]
