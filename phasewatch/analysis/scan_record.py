"""How often the scan has given a signal on some data, and how many outbreaks it would have found."""

from dataclasses import dataclass, replace

import numpy as np

from phasewatch.analysis.added_outbreaks import outbreaks_for
from phasewatch.analysis.chosen import Chosen
from phasewatch.core.windows import lagged
from phasewatch.methods.scan.excess import scan


@dataclass(frozen=True)
class ScanRecord:
    """`years` are those that were scanned, over all areas. The rest are numbers of signals and outbreaks."""

    years: float
    signals: int
    added: int
    found: int
    found_early: int


def scan_record(chosen: Chosen) -> ScanRecord:
    """Over all the areas of the source. A rule that any case is a signal plays no part."""
    series, settings = chosen.whole.alone, chosen.settings
    plain = scan(series, settings.sensitivity, settings.pooling)
    added = outbreaks_for(plain, series.calendar)
    counts = np.minimum(added.on_top_of(series.counts), series.measure.ceiling)
    # The releases hold the old counts, and would teach that the added cases came late.
    signal = scan(
        replace(series, counts=counts, releases=None), settings.sensitivity, settings.pooling
    ).signal
    found, found_early = added.found(signal), added.found(signal, early=True)
    return ScanRecord(
        years=np.count_nonzero(~np.isnan(plain.observed + plain.expected)) / series.calendar.per_year,
        signals=int(np.sum(plain.signal & ~lagged(plain.signal, 1, False))),
        added=len(found),
        found=int(found.sum()),
        found_early=int(found_early.sum()),
    )
