"""The dashboard's views on a monthly file, without a browser."""

import re

import pytest

from dashboard.application import create_app
from tests.support.periods import months_csv
from tests.test_dashboard import shown


@pytest.mark.parametrize("areas", [(), ("North", "South", "East")])
@pytest.mark.parametrize("view", ["monitor", "now", "areas", "track-record"])
def test_a_view_of_months_speaks_of_no_week_and_of_no_placeholder(view, areas, saved):
    with create_app(str(saved(months_csv(*areas)))).server.test_request_context():
        seen, page = shown(view, {})
    assert not seen.problem and ("November 2024" in page or "two months" in page or "monthly data" in page)
    assert re.findall(r"(?i).{20}\bweek.{20}|.{20}\b(?:in|for) (?:all[ .:,]|'all').{20}", page) == []
