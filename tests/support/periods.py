"""A monthly outbreak, and the words of a page."""

import html
import re

import numpy as np
import pandas as pd

from tests.support import dated

# Three years, of which the last four months are an outbreak. They end with November 2024.
MONTHS = dated([*np.random.default_rng(0).poisson(50, 32), 90, 160, 260, 400], "2021-12-01", "MS")


def months_csv(*areas):
    counts = MONTHS.rename_axis("month")
    if areas:
        counts = pd.concat({area: counts + 7 * place for place, area in enumerate(areas)}, names=["area"])
    return counts.rename("new_cases").to_csv()


def text_of(page):
    """Without its styles and tags."""
    return " ".join(html.unescape(re.sub(r"(?s)<style>.*?</style>|<[^>]*>", " ", page)).split())
