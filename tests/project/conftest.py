import pytest

from tests.support.notified import notified

TWO_SERIES = """
publisher = "Lake County"

[[series]]
name = "notifiable"
label = "Notifiable diseases"
source = "exports/cases.csv"
indicator = "all"
any_case = ["Measles"]
names = { Legionellosis = "Legionnaires' disease" }

[[series]]
name = "flu"
source = "demo"
indicator = "flu-admissions"
area = ["Simulated Coast"]
"""


@pytest.fixture
def project(tmp_path):
    """Writes a project beside a table of notifiable diseases, and gives the options that name it."""
    (tmp_path / "exports").mkdir()
    notified().to_csv(tmp_path / "exports/cases.csv")

    def write(text=TWO_SERIES, encoding="utf-8"):
        (tmp_path / "phasewatch.toml").write_text(text, encoding)
        return "--project", tmp_path / "phasewatch.toml"

    return write
