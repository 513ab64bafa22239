"""Where do the numbers come from, and what was repaired?"""

from typing import Any

from dash.development.base_component import Component

from dashboard import controls
from dashboard.controls import slot
from dashboard.page import Page
from phasewatch.detection.tables import repairs_table

TITLE = "Data"
MOST_ROWS = 300


def frame(page: Page) -> list[Component]:
    return controls.view(controls.data_pickers(page), slot("source", "results"))


def content(page: Page) -> dict[str, Any]:
    repairs = repairs_table(page.run)
    return {
        "verdict": page.render("data_verdict", series=page.whole_series),
        "source": page.render(
            "source",
            series=page.series,
            repairs=list(repairs[::-1].head(MOST_ROWS).itertuples()),
            repair_count=len(repairs),
        ),
    }
