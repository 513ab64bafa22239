"""Addresses that releases 0.1 and 0.2 put in the browser's bar, which users have kept and shared."""

import pytest

LINKS = {
    "?area=Simulated+Hills&method=paper&sigma=0.05&barrier=3&mu=0.1&as_of=2021-06-01": "Simulated Hills",
    "?view=monitor&indicator=deaths&period=2021-02-01..2021-08-01&scale=log&sensitivity=fast": "Deaths in",
    "?view=areas&as_of=2021-10-25&sort=-growth&period=365d": "25 October 2021",
    "?view=curves&model=gamma&formula=wald&runs=200&seed=3": "Gamma",
    "?view=track-record&sensitivity=cautious": "days late",
    "?view=data&indicator=in_hospital": "Simulated outbreak",
    "now?feed=demo&area=Simulated+Lakes&as_of=2025-01-11": "11 January 2025",
    "areas?feed=demo&indicator=flu-admissions&as_of=2024-12-14": "14 December 2024",
    "track-record?detector=lms&false_alarms_per_year=1": "LMS",
    "curves?model=exponential&runs=100&seed=5": "Exponential",
    "data?feed=demo": "Simulated outbreak",
}


@pytest.mark.parametrize("link", LINKS)
def test_a_link_opens_what_it_named(visit, offline, link):
    assert LINKS[link] in visit(offline + link).inner_text("main")
