"""The independent audit in ../shared, which counts the calls that the reported numbers plainly contradict."""

import runpy
from collections import Counter

from phasewatch import load
from phasewatch.sources import LIVE_FEEDS
from tests.support import SHARED
from tests.support.questions import ITALY


def audited_series(name):
    """For ``italy``, ``jhu``, ``local`` or a live feed, whose files must be at hand."""
    if name == "italy":
        return [load(SHARED / "pcm-dpc", level="region", indicator=one) for one in ITALY.values()]
    if name == "jhu":
        return [load(SHARED / "formats/jhu-confirmed-global.csv")]
    if name == "local":
        return [load("cdc", level=name, indicator=one) for one in LIVE_FEEDS["cdc"].offers_at(name)]
    return [load(name, indicator=one) for one in LIVE_FEEDS[name].indicators]


def audit(dailies):
    """The audit's figures over several daily tables, as shares where they have a base."""
    of_one, sums, examples = runpy.run_path(str(SHARED / "tools/audit_calls.py"))["audit"], Counter(), []
    for daily in dailies:
        found = of_one(daily)
        examples += [f"{daily['indicator'].iloc[0]}: {example}" for example in found.pop("examples")]
        sums.update(found)
    bases = {"missed": "surges", "opposed": "plain", "unclear": "plain"}
    shares = {name: round(sums[name] / max(sums[base], 1), 4) for name, base in bases.items()}
    return {
        "adrift": sums["adrift"],
        **shares,
        "surges": sums["surges"],
        "plain": sums["plain"],
        "examples": examples,
    }
