"""Project files, and the commands that take one."""

import json

import pytest

from dashboard.application import create_app
from phasewatch.cli import main
from phasewatch.project.file import OPTION_KEYS, read_project
from tests.project.conftest import TWO_SERIES
from tests.support import ROOT, cli, refusal, table
from tests.test_dashboard import shown

DEMO = '[[series]]\nname = "flu"\nsource = "demo"\n'
BROKEN = f'{TWO_SERIES}\n[[series]]\nname = "gone"\nlabel = "Deaths"\nsource = "gone.csv"\n'


@pytest.mark.slow
@pytest.mark.parametrize("command", ["status", "phases", "signals", "forecast"])
def test_a_project_gives_what_its_series_give_alone(command, project, tmp_path):
    together = table(command, *project())
    cases = ("--source", tmp_path / "exports/cases.csv", "--indicator", "all", "--any-case", "Measles")
    flu = ("--source", "demo", "--indicator", "flu-admissions", "--area", "Simulated Coast")
    for name, options in (("notifiable", cases), ("flu", flu)):
        alone, part = table(command, *options), together[together["series"] == name]
        assert part.drop(columns=["series", "label"]).to_csv(index=False, float_format="%g") == alone.drop(
            columns="label"
        ).to_csv(index=False, float_format="%g")
    assert "Legionnaires' disease" in set(together["label"])


def test_the_keys_are_the_options():
    options = {one.name for one in main.commands["phases"].params}
    assert set(OPTION_KEYS) == options - {"project", "series", "history", "refresh", "output", "file_format"}


@pytest.mark.slow
def test_an_option_holds_for_every_series_and_one_series_can_be_chosen(project):
    assert table("status", *project(), "--as-of", "2025-01-12")["date"].max() == "2025-01-12"
    assert set(table("status", *project(), "--series", "flu")["series"]) == {"flu"}


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (DEMO + "indicater = 'cases'", "series 'flu': Unknown key 'indicater'. Did you mean 'indicator'?"),
        (DEMO + "sigma = -1", "series 'flu', the key 'sigma': “Daily noise (σ)” must be a number"),
        (DEMO + "blank = true", "series 'flu', the key 'blank'"),
        (DEMO + "level = ['region']", "series 'flu', the key 'level'"),
        (DEMO + "language = 'de'", "belongs above the first [[series]]"),
        (DEMO + DEMO, "repeats that of another series"),
        ("[[series]]\nsource = 'demo'", "series 1, the key 'name'"),
        ("language = 'fr'\n" + DEMO, "the key 'language'"),
        ("logo = 'logo.png'\n" + DEMO, "the key 'logo': Could not read"),
        ("suppress_below = 'five'\n" + DEMO, "the key 'suppress_below'"),
        ("format = 2\nnew_key = 1\n" + DEMO, "knows only format 1"),
        ("title = 'Weekly'", "there is no series"),
        ("title = “Weekly”", "line 1"),
    ],
    ids=range(13),
)
def test_a_fault_is_named_with_its_series_and_key(project, text, said):
    assert said in refusal("status", *project(text))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_as_windows_saves_it(project, encoding):
    text = f"title = 'Wöchentlicher Bericht für Köln'\n{TWO_SERIES}".replace("any_case", "any-case")
    text = text.replace('"exports/cases.csv"', r"'exports\cases.csv'").replace("\n", "\r\n")
    read = read_project(str(project(text, encoding)[1]))
    assert read.voice.title == "Wöchentlicher Bericht für Köln" and read.jobs[0].settings.any_case == (
        "Measles",
    )
    assert read.jobs[0].open().pathogens(read.jobs[0].selection)


@pytest.mark.slow
def test_a_series_that_fails_is_named_and_does_not_stop_the_rest(project, tmp_path):
    result = cli("status", *project(BROKEN), "--format", "json", status=2)
    made = json.loads(result.stdout)
    assert made["failed"] == ["gone"] and {row["series"] for row in made["rows"]} == {"notifiable", "flu"}
    assert "The series 'gone' failed" in result.stderr and "gone.csv" in result.stderr
    page = cli("report", *project(BROKEN), status=2).stdout
    assert "Missing from this issue: Deaths." in page and "gone.csv" not in page and str(tmp_path) not in page
    news = cli(
        "watch", *project(BROKEN), "--history", tmp_path / "h", "--digest", "--exit-code", status=2
    ).stdout
    assert news.startswith("Deaths could not be checked") and "Signals in Legionnaires' disease" in news


def test_two_sources_are_an_error(project):
    assert "only once" in refusal("status", "--source", "demo", "--source", "dpc")
    assert "not both" in refusal("status", "--source", "demo", *project())


@pytest.mark.slow
def test_a_bulletin_has_the_agencys_voice_and_nothing_of_the_reader(project, tmp_path):
    (tmp_path / "words.md").write_text(
        "Get **vaccinated**. <script>x</script> ![a](https://example.org/a.png)"
    )
    page = cli(
        "report", *project(f"comment = 'words.md'\nlogo = '{ROOT / 'example/logo.svg'}'" + TWO_SERIES)
    ).stdout
    masthead = page.partition('<header class="masthead">')[2].partition("</header>")[0]
    assert "Lake County" in masthead and "data:image/svg+xml;base64" in masthead
    assert "<strong>vaccinated</strong>" in page and "<script" not in page and 'src="http' not in page
    assert "Lake County, Notifiable diseases." in page and "per 100,000 people" in page
    assert "Read text" not in page and "was taken for" not in page and str(tmp_path) not in page


@pytest.mark.slow
def test_a_totals_card_does_not_hide_the_signals_of_its_areas():
    with create_app("demo", project=str(ROOT / "example/phasewatch.toml")).server.test_request_context():
        page = shown("now", {})[1]
    assert "996 admissions" in page and "Signals in Influenza: " in page and "Simulated Islands" in page


@pytest.mark.slow
def test_now_and_signals_show_every_series(project):
    server = create_app("dpc", project=str(project(BROKEN)[1])).server
    with server.test_request_context():
        for view in ("now", "signals"):
            page = shown(view, {})[1]
            assert "Legionnaires" in page and "Influenza" in page and "Deaths could not be shown" in page
        assert "Influenza admissions in Simulated Coast" in shown("monitor", {"feed": "series:flu"})[1]
    assert (
        server.test_client().get("/export/signals.csv").text
        == cli("signals", *project(BROKEN), status=2).stdout
    )
