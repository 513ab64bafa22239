from playwright.sync_api import expect

from tests.support.chromium import box, changing, follow, upload
from tests.support.periods import months_csv


def test_the_replay_steps_by_months(visit, offline):
    page = visit(offline + "data")
    upload(page, months_csv("North", "South").encode())
    follow(page, "See the results")
    expect(page.locator("h1")).to_contain_text("as of November 2024")
    for label, day, month in (
        ("Back", "2024-10-31", "October"),
        ("Back", "2024-09-30", "September"),
        ("Forward", "2024-10-31", "October"),
    ):
        with changing(page):
            page.get_by_label(f"{label} one period").click()
        expect(box(page, "as_of")).to_have_value(day)
        expect(page.locator("h1")).to_contain_text(f"as of {month} 2024")
