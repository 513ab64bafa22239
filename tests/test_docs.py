"""The manual's examples run, and its links lead somewhere."""

import doctest
import re
import shlex
import shutil

import pandas as pd
import pytest

import phasewatch
from phasewatch.cli import main
from phasewatch.sources import LIVE_FEEDS
from tests.support import ROOT, cli

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, language):
    return "\n".join(re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL))


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data", tmp_path / "data", ignore=shutil.ignore_patterns("cache"))
    shutil.copytree(ROOT / "example", tmp_path / "example")
    monkeypatch.chdir(tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    sorted(
        {
            line
            for page in PAGES
            for line in re.findall(r"^\S*phasewatch (.*)", blocks(page, "sh"), re.MULTILINE)
        }
    ),
)
def test_command_examples(command, checkout, request, monkeypatch):
    if not re.search("--source|--project|^curves|^feeds", command):
        monkeypatch.setenv("PHASEWATCH_SOURCE", request.getfixturevalue("dpc"))
    if re.search(rf"--source ({'|'.join(LIVE_FEEDS)})\b", command):
        monkeypatch.setenv("PHASEWATCH_FEEDS", str(request.getfixturevalue("shared") / "feeds"))
    arguments = shlex.split(command, comments=True)
    result = cli(*arguments)
    assert result.stdout or "-o" in arguments or "first calls" in result.stderr


def test_the_bulletins_example_has_the_products_numbers(tmp_path):
    options = ("--source", "demo", "--indicator", "flu-admissions", "--area", "Simulated Coast")
    cli("report", *options, "-o", tmp_path / "bulletin.md")
    example = blocks(ROOT / "docs/bulletin.md", "markdown")
    assert example and example in (tmp_path / "bulletin.md").read_text("utf-8")


@pytest.mark.slow
def test_the_first_walk_leads_from_a_workbook_to_a_site(tmp_path, monkeypatch):
    weeks = pd.date_range("2025-01-05", periods=30, freq="7D")
    cases = pd.DataFrame({"Week ending": weeks, "North": [20] * 29 + [90], "South": 30})
    cases.to_excel(tmp_path / "cases.xlsx", index=False)
    monkeypatch.chdir(tmp_path)
    lines = blocks(ROOT / "docs/project.md", "console").splitlines()
    _, signals, _ = (cli(*line.split()[1:]).stdout for line in lines)
    assert "North" in signals and "South" not in signals
    assert "unusually high" in (tmp_path / "site/index.html").read_text("utf-8")


@pytest.mark.slow
def test_python_examples(checkout):
    examples = doctest.DocTestParser().get_doctest(
        blocks(ROOT / "docs/python-api.md", "pycon"), {}, "api", None, 0
    )
    failed, tried = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)
    assert tried > 5 and not failed


@each_page
def test_links(page):
    for path, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]


def test_every_option_and_public_name_is_in_the_manual():
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    flags = {option.opts[-1] for command in main.commands.values() for option in command.params}
    flags = flags - {"--pooling", "--output"} | {"--no-pooling", "-o"}
    assert [name for name in (*flags, *phasewatch.__all__) if name not in manual] == []


@pytest.mark.slow
def test_every_column_is_in_the_manual(tmp_path):
    flu = ("--source", "demo", "--indicator", "flu-admissions", "--area", "Simulated Coast")
    commands = [(name, *flu) for name in ("status", "phases", "daily", "forecast", "backtest")]
    commands += [("forecast", *flu, "--format", "hub"), ("curves", "--mu", "0.2"), ("feeds",)]
    commands += [("season", *flu, "--above", "500")]
    headers = [cli(*command).stdout.splitlines()[0] for command in commands]
    cli("watch", *flu, "--history", tmp_path / "calls.sqlite", "-o", tmp_path / "news.csv")
    columns = re.sub(r"_[1-4]\b", "_N", ",".join([*headers, (tmp_path / "news.csv").read_text().strip()]))
    manual = (ROOT / "docs/columns.md").read_text("utf-8")
    assert [name for name in columns.split(",") if f"`{name}`" not in manual] == []
