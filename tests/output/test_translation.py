"""What bulletins and alerts say comes from the catalogue, as whole messages with named blanks."""

import ast
import re
from gettext import NullTranslations
from string import Formatter

import pytest

from phasewatch.core import translation
from tests.support import ROOT, cli
from tests.support.periods import text_of

FLU = ("--source", "demo", "--indicator", "flu-admissions")


class Bracketing(NullTranslations):
    def gettext(self, message):
        return f"«{message}»"

    def ngettext(self, singular, plural, number):
        return f"«{singular if number == 1 else plural}»"


@pytest.fixture
def bracketed(monkeypatch):
    monkeypatch.setattr(translation, "catalogue", lambda code: Bracketing())


def untranslated(text):
    """The words that are outside every message."""
    while (rest := re.sub("«[^«»]*»", " ", text)) != text:
        text = rest
    return set(re.findall(r"[A-Za-z]{2,}", text))


def test_a_bulletin_has_no_words_but_messages_and_names(bracketed):
    page = cli("report", *FLU, "--area", "Simulated Coast").stdout
    # The chart's labels and the account of the method belong to the figures and to the methods.
    body = re.search(r"(?s)<h1>.*<footer", re.sub(r"(?s)<figure.*?</figure>", "", page))[0] + ">"
    assert body.count("«") > 25 and untranslated(text_of(body)) == {"Dec", "Jan"}


def test_an_alert_has_no_words_but_messages(bracketed, tmp_path):
    alerts = [f"--alert={kind}" for kind in ("phase", "trend", "activity", "record")]
    watch = ("watch", *FLU, "--history", tmp_path / "calls.sqlite", *alerts)
    cli(*watch, "--as-of", "2025-10-02")
    news = cli(*watch, "--as-of", "2025-12-11").stdout
    assert "«The phase has gone from" in news and untranslated(news) == set()


def test_a_users_braces_stay_text():
    assert translation._("{what} in {place}", what="{place}", place="{0}") == "{place} in {0}"
    assert translation.around("{area}: {verdict}.", "verdict", area="{verdict}") == ("{verdict}: ", ".")


def test_every_message_can_be_extracted_and_names_its_blanks():
    calls = [
        node
        for path in (ROOT / "phasewatch").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("_", "N_", "ngettext")
    ]
    assert len(calls) > 200
    for call in calls:
        for message in call.args[: 2 if call.func.id == "ngettext" else 1]:
            assert not isinstance(message, ast.JoinedStr | ast.BinOp), ast.unparse(call)
            if isinstance(message, ast.Constant):
                blanks = [name for _, name, _, _ in Formatter().parse(message.value) if name is not None]
                assert all(name.isidentifier() for name in blanks), message.value
