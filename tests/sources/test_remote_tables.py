"""A user's table at an address: what may replace its copy, and what must never be shown of the address."""

import hashlib
import io
import json
import zipfile

import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from dashboard.application import create_app
from phasewatch import InputError, load
from phasewatch.core.addresses import without_secrets
from phasewatch.sources import Refresh, open_source
from phasewatch.sources.download.copies import cache_folder
from tests.support import cli, dated, refusal, table, wave

SECRET = "s3cr3t"
COUNTS = dated(wave(60).round())
ROWS = pd.concat(
    pd.DataFrame({"date": COUNTS.index, "area": area, "cases": COUNTS.to_numpy(int)})
    for area in ("East", "West")
)
STRATIFIED = pd.concat(ROWS.assign(sex=sex) for sex in "FM")


def csv(rows):
    return rows.to_csv(index=False).encode()


@pytest.fixture
def url(server):
    server.body = csv(ROWS)
    return f"{server.url}/t.csv"


@pytest.fixture
def secret_url(url):
    return url.replace("://", f"://name:{SECRET}@") + f"?format=csv&token={SECRET}"


def unpacked(content):
    if not zipfile.is_zipfile(io.BytesIO(content)):
        return content
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return b"".join(map(archive.read, archive.namelist()))


def cached():
    return b"".join(path.name.encode() + unpacked(path.read_bytes()) for path in cache_folder().iterdir())


@pytest.mark.slow
@pytest.mark.parametrize("rows", [ROWS, STRATIFIED], ids=["plain", "needs an option"])
@pytest.mark.parametrize(
    "reply",
    [
        b"Service temporarily unavailable",
        b"Service temporarily unavailable\nPlease try again later.\nError 503, sorry\nReference 12\n",
        b'{\n "error": "quota",\n "code": 5,\n "retry": 2\n}\n',
        b"date,area,cases\n",
    ],
)
def test_a_reply_that_does_not_read_replaces_nothing(server, url, rows, reply):
    server.body = csv(rows)
    arguments = ["status", "--source", url, "--refresh", *["--sum-over", "sex"] * ("sex" in rows)]
    good = cli(*arguments).stdout
    server.body = reply
    again = cli(*arguments)
    assert again.stdout == good and "Using the copy" in again.stderr


BY_VIRUS = pd.concat(ROWS.assign(pathogen=name) for name in ("Influenza", "RSV"))
BY_MEASURE = pd.concat(ROWS.assign(indicator=name) for name in ("admitted", "seen"))


@pytest.mark.slow
@pytest.mark.parametrize("blank", ["", "NA"])
@pytest.mark.parametrize(
    ("rows", "emptied", "options"),
    [
        (ROWS, "cases == cases", []),
        (STRATIFIED, "cases == cases", ["--sum-over", "sex"]),
        (ROWS.assign(deaths=ROWS["cases"] // 9), "cases == cases", ["--indicator", "cases"]),
        (BY_VIRUS, "pathogen == 'RSV'", ["--indicator", "RSV"]),
        (BY_MEASURE, "indicator == 'seen'", ["--where", "indicator=seen"]),
    ],
    ids=["plain", "needs an option", "one of two columns", "one pathogen", "one indicator"],
)
def test_a_reply_without_values_replaces_nothing(server, url, rows, emptied, options, blank):
    server.body = csv(rows)
    arguments = ["status", "--source", url, "--refresh", *options]
    good = cli(*arguments).stdout
    server.body = csv(rows.assign(cases=rows["cases"].astype(str).mask(rows.eval(emptied), blank)))
    again = cli(*arguments)
    assert again.stdout == good and "no values for 'cases" in again.stderr


def test_a_column_of_remarks_may_run_empty(server, url):
    server.body = csv(ROWS.assign(note="provisional"))
    load(url)
    server.body = csv(ROWS.assign(note=""))
    assert open_source(url, Refresh(now=True)).origin.warnings == ()


@pytest.mark.parametrize("cut", [csv(ROWS[:60]), csv(ROWS)[:1111], csv(ROWS)[:-9]], ids=len)
def test_a_reply_of_no_stated_length_that_has_lost_much_replaces_nothing(server, url, cut):
    good = cli("status", "--source", url).stdout
    server.faults = [cut]
    again = cli("status", "--source", url, "--refresh")
    assert again.stdout == good and "cut off" in again.stderr


@pytest.mark.slow
@pytest.mark.parametrize("rows", [ROWS[:60], ROWS.replace("West", "Far West")], ids=["dropped", "renamed"])
def test_a_whole_reply_without_an_area_is_used_and_names_it_each_time(server, url, rows):
    table("status", "--source", url)
    server.body = csv(rows)
    for options in (["--refresh"], [], ["--refresh"]):
        result = cli("status", "--source", url, *options)
        assert "\nWest," not in result.stdout and "'West'" in result.stderr


@pytest.mark.parametrize(
    "body", [csv(ROWS.rename(columns=str.upper)), csv(ROWS[:-1]), csv(ROWS) + b"Provisional figures"], ids=len
)
def test_an_ordinary_change_replaces_the_copy(server, url, body):
    load(url)
    server.body = body
    origin = open_source(url, Refresh(now=True)).origin
    assert origin.sha256 == hashlib.sha256(body).hexdigest()
    assert "lost data" not in "".join(origin.warnings)


@pytest.mark.slow
def test_no_output_message_or_cache_file_holds_a_secret(server, secret_url):
    results = [
        cli(*command, "--source", secret_url)
        for command in (["status", "--format", "json"], ["daily", "--format", "xlsx"], ["report"])
    ]
    assert server.log == [(f"/t.csv?format=csv&token={SECRET}", 200)]
    assert "/t.csv?format=csv&token=***" in json.loads(results[0].stdout)["command"]
    server.faults = [(429, {})]
    results.append(cli("status", "--source", secret_url, "--refresh"))
    said = [one.stderr.encode() + unpacked(one.stdout_bytes) for one in results]
    said += [refusal("status", secret_url).encode(), cached()]
    for broken in (secret_url.replace("http", "ftp"), secret_url.replace("127", "[127"), f" {secret_url}"):
        with pytest.raises(InputError) as refused:
            load(broken)
        said.append(str(refused.value).encode())
    assert [text[:80] for text in said if SECRET.encode() in text] == []


@pytest.mark.slow
def test_no_visitor_is_sent_a_secret(secret_url):
    client = create_app(secret_url).server.test_client()
    for path in ("export/status.json", "export/phases.xlsx", "export/report.html", "chart.json"):
        reply = client.get(f"/{path}")
        assert reply.status_code == 200 and SECRET.encode() not in unpacked(reply.data), path


def test_a_copy_from_release_0_1_is_used_and_loses_its_secret(server, secret_url):
    cache_folder().mkdir()
    name = f"table-{hashlib.sha256(secret_url.encode()).hexdigest()[:16]}.zip"
    with zipfile.ZipFile(cache_folder() / name, "w") as archive:
        archive.writestr("about.json", json.dumps({"format": 1, "url": secret_url, "etag": None}))
        archive.writestr("data", csv(ROWS[:60]))
    assert load(secret_url).areas == load(secret_url).areas == ("East",)
    assert server.log == [] and SECRET.encode() not in cached()


@example("", "@", "#")
@given(
    st.text("ab@:/#?&=; %", max_size=4),
    st.text("ab@:/?=%", max_size=3),
    st.sampled_from(["?key=", "?a=b@c&sig=", "?format=csv&sig=", ";session=", "#", "?"]),
)
def test_a_secret_is_hidden_wherever_it_stands(in_password, in_token, before_token):
    in_token = in_token.replace("=", "") if "=" not in before_token else in_token
    for login in ("", f"{SECRET}@", f"ann:{SECRET}{in_password}{SECRET}@"):
        address = f"https://{login}example.org:8443/t.csv{before_token}{SECRET}{in_token}{SECRET}"
        assert SECRET not in without_secrets(address), address


@pytest.mark.parametrize(
    ("path", "shown"),
    [
        (f"s/{SECRET}/cases.csv", "***/cases.csv"),
        (f"{SECRET}/a@main/{SECRET} 2/t.csv.gz?gid=3", "***/t.csv.gz?gid=3"),
        (f"d/{SECRET}/export?format=csv", "***?format=csv"),
        (f"{SECRET}.{SECRET}{SECRET}", "***"),
        (f"{SECRET}/", "***"),
    ],
)
def test_of_a_path_only_the_files_name_is_shown(path, shown):
    assert without_secrets(f"https://example.org/{path}") == f"https://example.org/{shown}"
    assert without_secrets(f"https://example.org/{shown}") == f"https://example.org/{shown}"


@pytest.mark.parametrize("name", ["http://[::1]:80/t.csv?gid=3", "https://example.org/", "a?b=c"])
def test_a_name_without_a_secret_is_unchanged(name):
    assert without_secrets(name) == name
