"""An indicator's values in an archived file, kept in the cache so that the file is parsed only once."""

import hashlib
import io
import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from phasewatch import __version__
from phasewatch.core.atomic import write_atomically
from phasewatch.core.series import SeriesSet
from phasewatch.sources.feeds.feed import Offer


def kept_extract(path: str, offer: Offer, like: SeriesSet) -> SeriesSet | None:
    """`like` with the dates, areas, counts and tests that were kept of the file at `path`, if any were."""
    try:
        with _place(path, offer).open("rb") as file, np.load(file) as kept:
            dates, areas = pd.DatetimeIndex(kept["dates"]), tuple(kept["areas"].tolist())
            return replace(like, dates=dates, areas=areas, counts=kept["counts"], tests=kept.get("tests"))
    except Exception:  # A damaged file fails in many ways, and is made again like a missing one.
        return None


def keep_extract(path: str, offer: Offer, series: SeriesSet) -> None:
    arrays = {"dates": series.dates.to_numpy(), "areas": np.array(series.areas), "counts": series.counts}
    if series.tests is not None:
        arrays["tests"] = series.tests
    packed, place = io.BytesIO(), _place(path, offer)
    np.savez(packed, allow_pickle=False, **arrays)
    # The download has already warned of a cache that cannot be written.
    with suppress(OSError):
        place.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(place, packed.getvalue())


def _place(path: str, offer: Offer) -> Path:
    """Another mirror may hold another file, and another version may read it differently."""
    from phasewatch.sources.download.copies import cache_folder  # requests is slow to import.

    key = repr((__version__, os.environ.get("PHASEWATCH_FEEDS") or "", path, offer.spec.layout))
    return cache_folder() / "extracts" / f"{hashlib.sha256(key.encode()).hexdigest()}.npz"
