"""What every feed offers."""

import pandas as pd

from phasewatch.core.indicator import Indicator
from phasewatch.sources import LIVE_FEEDS
from phasewatch.sources.feeds import demo
from phasewatch.sources.feeds.dpc import source as dpc

COLUMNS = ("feed", "indicator", "label", "unit", "period", "publisher", "licence")


def catalogue() -> pd.DataFrame:
    rows = [
        _row(feed.name, offer.spec.indicator, "week", feed.publisher, offer.licence)
        for feed in LIVE_FEEDS.values()
        for offer in feed.offers
    ]
    rows += [_row("dpc", one, "day", dpc.TITLE, dpc.LICENCE) for one in dpc.INDICATORS.values()]
    rows += [
        _row("demo", one, "day" if name in demo.INDICATORS else "week", "Simulated by phasewatch", "MIT")
        for name, one in demo.ALL_INDICATORS.items()
    ]
    return pd.DataFrame(rows, columns=COLUMNS)


def _row(feed: str, indicator: Indicator, *facts: str) -> tuple[str, ...]:
    unit = indicator.measure.unit or ("people" if indicator.measure.is_head_count else "count")
    return (feed, indicator.name, indicator.label, unit, *facts)
