"""What release 0.1 (commit 0f9447a) offered. Programs and links rely on it, so nothing here may change."""

import hashlib
import inspect
import io
import json

import numpy as np
import pandas as pd
import pytest

import phasewatch
from dashboard.serve import wsgi_server
from phasewatch.cli import main
from tests.support import cli, dated

DATA = "--source --level --area --indicator --as-of --refresh"
TABLES = "--date-column --area-column --where --kind --date-order --decimal --sheet"
METHOD = (
    "--method --sensitivity --false-alarms-per-year --pooling --no-pooling --detector --sigma --barrier "
    "--lower --upper --mu --threshold --false-alarm --smoothing"
)
ANALYSIS = f"{DATA} {TABLES} {METHOD} -o --output"
OPTIONS = {
    "phases": f"{ANALYSIS} --format",
    "daily": f"{ANALYSIS} --format",
    "status": f"{ANALYSIS} --format --changed-since",
    "backtest": f"{ANALYSIS} --format --start --end",
    "report": ANALYSIS,
    "curves": "--model --solver --detector --mu --barrier --epsilon --sigma --threshold --false-alarm "
    "--error-time --runs --seed --format -o --output",
}
COLUMNS = {
    "phases": "area indicator method detector phase start end known_on onset provisional start_earliest "
    "start_latest found_share fragile",
    "daily": "area indicator method date count smoothed growth_rate llr bllr lms phase lms_phase note",
    "status": "area indicator method date phase since growth_pct growth_pct_low growth_pct_high growth_per "
    "doubling_days halving_days days_low days_high nearness provisional last_report detector borrowed "
    "previous known_on incomplete too_early",
    "backtest": "method sensitivity detector barrier mu phases delay_days false_per_area_year current",
    "curves": "model detector solver mu a b gamma T0_err T1_err T1_delay T0_delay error_rate delay rel_se "
    "error_rate_se delay_se error_rate_at_most grid_error note",
}
SETTINGS = {
    "method": None,
    "detector": "both",
    "sigma": 0.036,
    "barrier": 5.0,
    "lower": None,
    "upper": None,
    "mu": 0.05,
    "threshold": 0.0,
    "false_alarm": None,
    "smoothing": "centred",
    "sensitivity": "balanced",
    "false_alarms_per_year": None,
    "pooling": True,
}
# The positional parameters in order, and those that go by keyword.
SIGNATURES = {
    "BLLR": ("lower upper threshold", ""),
    "LMS": ("mu threshold", ""),
    "Settings": ("", " ".join(SETTINGS)),
    "detect": ("data settings", "area as_of kind"),
    "load": ("source", "level indicator refresh where date_column area_column kind date_order decimal sheet"),
    "operating_curves": ("model solver", ""),
}
ROUTES = {
    "": "text/html",
    "healthz": "text/plain",
    "base.css": "text/css",
    "plotly.min.js": "text/javascript",
    "chart.json?area=Simulated+Coast&method=paper&sigma=0.05&period=2021&scale=log": "application/json",
    "simulate?model=gaussian&runs=100&seed=1": "application/x-ndjson",
    "export/report.html?as_of=2021-09-01": "text/html",
    "export/curves.csv?model=gamma&formula=wald": "text/csv",
}
# Each link gives the file that the options beside it give.
EXPORT_LINKS = {
    "phases?area=Simulated+Hills&method=paper&sigma=0.05&barrier=3&mu=0.1&smoothing=trailing": (
        "--area=Simulated Hills;--method=paper;--sigma=0.05;--barrier=3;--mu=0.1;--smoothing=trailing"
    ),
    "daily?area=simulated+lakes&indicator=deaths&as_of=2021-09-01&period=90d&sensitivity=fast": (
        "--area=Simulated Lakes;--indicator=deaths;--as-of=2021-09-01;--sensitivity=fast"
    ),
    "status?pooling=false&sort=-growth": "--no-pooling",
    "backtest?method=paper&lower=0&upper=8&threshold=4": ("--method=paper;--lower=0;--upper=8;--threshold=4"),
}
# Of the release's own output for `paper_input`: the first 16 digits of the SHA-256 of its columns' text.
PAPER_RESULTS = {
    "phases": "34fa34d9fe4040a4",
    "daily": "29e2d2378c4a5655",
    "status": "9e15a34670d55cbd",
}

# The release rounded Student's t to three decimals, so these agree to four digits only.
PAPER_INTERVALS = {
    "growth_pct_low": [2.91414, -5.42604],
    "growth_pct_high": [3.84038, -3.60987],
    "days_low": [18.3933, 12.4247],
    "days_high": [24.1305, 18.8528],
}


@pytest.fixture(scope="module")
def client():
    return wsgi_server("demo").test_client()


def paper_input():
    """Two areas with waves, a weekday pattern, a gap and a correction, made without random numbers."""
    day = np.arange(240)
    first = (400 * np.exp(np.sin(day / 17) + 0.2 * np.cos(day * 2 * np.pi / 7)) + day**2 % 31).round()
    second = first[::-1] // 9
    first[100:104], second[60] = np.nan, -12
    return pd.concat({"A": dated(first), "B": dated(second)}, names=["area", "date"]).rename("new_cases")


def paper_table(command, source):
    text = cli(command, "--source", source, "--method", "paper").stdout
    return pd.read_csv(io.StringIO(text))[COLUMNS[command].split()]


def paper_digest(command, source):
    released = paper_table(command, source).drop(columns=list(PAPER_INTERVALS), errors="ignore")
    return hashlib.sha256(released.to_csv(float_format="%.6g").encode()).hexdigest()[:16]


@pytest.mark.parametrize("command", OPTIONS)
def test_options(command):
    offered = {
        flag for option in main.commands[command].params for flag in option.opts + option.secondary_opts
    }
    assert set(OPTIONS[command].split()) <= offered


@pytest.mark.parametrize("command", COLUMNS)
def test_columns_keep_their_places(command):
    options = ("--mu", 0.2) if command == "curves" else ("--source", "demo")
    assert cli(command, *options).stdout.startswith(",".join(COLUMNS[command].split()))


@pytest.mark.parametrize("method", ["paper", "robust"])
def test_the_words_for_a_phase(method):
    counts = dated([*np.zeros(30), *paper_input()["A"], *np.full(20, np.nan)])
    phases = phasewatch.detect(counts, method=method).daily["phase"]
    assert set(phases) == {"growing", "controlled", "too-few-cases", "no-data"}


@pytest.mark.parametrize("command", PAPER_RESULTS)
def test_the_paper_methods_results(command, saved):
    assert paper_digest(command, saved(paper_input().to_csv())) == PAPER_RESULTS[command]


def test_the_paper_methods_intervals(saved):
    status = paper_table("status", saved(paper_input().to_csv()))
    for column, released in PAPER_INTERVALS.items():
        assert status[column].tolist() == pytest.approx(released, rel=5e-4)


def test_the_json_export():
    export = json.loads(cli("status", "--source", "demo", "--format", "json").stdout)
    assert export["format"] == 1
    assert export["command"].startswith("phasewatch status --source demo")
    assert export["settings"].items() >= {**SETTINGS, "method": "robust"}.items()
    assert set(export["data"]) >= {"source", "licence", "simulated", "sha256", "last_date"}
    assert set(export["rule"]) >= {"lower", "upper", "mu", "bllr_threshold", "lms_threshold"}
    assert set(export["rule"]) >= {"bllr_margin", "lms_margin"}
    assert export["rows"][0]["area"] == "Simulated Capital"


def test_the_workbook_export():
    content = cli("status", "--source", "demo", "--format", "xlsx").stdout_bytes
    book = pd.read_excel(io.BytesIO(content), sheet_name=None, header=None, engine="calamine")
    assert list(book) == ["data", "about"]
    assert set(book["about"][0]) >= {"format", "command", "settings", "data", "rule"}


@pytest.mark.parametrize("name", SIGNATURES)
def test_signatures(name):
    positional, by_keyword = (names.split() for names in SIGNATURES[name])
    parameters = list(inspect.signature(getattr(phasewatch, name)).parameters)
    assert parameters[: len(positional)] == positional
    assert set(by_keyword) <= set(parameters)


def test_the_objects_of_the_api():
    assert issubclass(phasewatch.InputError, ValueError)
    assert vars(phasewatch.Settings()).items() >= SETTINGS.items()
    loaded = phasewatch.load("demo", level="nation", indicator="in_hospital")
    result = phasewatch.detect(loaded, phasewatch.Settings(pooling=False), area="Simulated Coast")
    assert isinstance(result, phasewatch.Result) and result.settings.method == "robust"
    assert loaded.to_frame()["Simulated Coast"].tolist() == result.daily["count"].tolist()
    for name in ("phases", "daily", "status"):
        released = COLUMNS[name].split()
        assert list(getattr(result, name))[: len(released)] == released
    assert result.plot("Simulated Coast", log=True).layout.yaxis.type == "log"
    for detector, path in ((phasewatch.BLLR(), [4, 5, 5]), (phasewatch.LMS(), [0.2, 0.39, 0.3705])):
        assert [*detector.run([4, 4]), detector.update(0)] == pytest.approx(path)
        assert (detector.statistic, detector.phase) == (pytest.approx(path[-1]), "growing")


@pytest.mark.parametrize("route", ROUTES)
def test_routes(client, route):
    with client.get(f"/{route}") as reply:
        assert (reply.status_code, reply.mimetype) == (200, ROUTES[route])


@pytest.mark.slow
@pytest.mark.parametrize("file_format", ["csv", "json", "xlsx"])
@pytest.mark.parametrize("link", EXPORT_LINKS)
def test_export_links(client, link, file_format):
    command, query = link.split("?")
    expected = cli(command, "--source", "demo", *EXPORT_LINKS[link].split(";"), "--format", file_format)
    reply = client.get(f"/export/{command}.{file_format}?{query}")
    assert reply.status_code == 200
    if file_format == "csv":
        assert reply.data == expected.stdout_bytes
    elif file_format == "json":
        assert reply.json["rows"] == json.loads(expected.stdout)["rows"]
    else:
        ours, theirs = (io.BytesIO(content) for content in (reply.data, expected.stdout_bytes))
        assert pd.read_excel(ours, engine="calamine").equals(pd.read_excel(theirs, engine="calamine"))


@pytest.mark.slow
def test_the_upload_route_and_its_links(client):
    table = paper_input().to_frame().assign(sex="all").to_csv()
    headers = {"X-Phasewatch": "1"}
    upload = client.post("/upload?name=mine.csv", data=table, headers=headers).text
    link = f"/export/daily.csv?upload={upload}&area=B&area_column=area&kind=new&where.sex=all"
    assert pd.read_csv(io.BytesIO(client.get(link).data))["count"].tolist() == paper_input()["B"].tolist()
    assert client.delete(f"/upload?upload={upload}", headers=headers).status_code == 200
    assert client.get(link).status_code == 400
