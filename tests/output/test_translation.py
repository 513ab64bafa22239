"""What bulletins and alerts say comes from the catalogue, as whole messages with named blanks."""

import ast
import re
from functools import cache
from gettext import NullTranslations
from string import Formatter

import pytest
from babel.messages.extract import extract_from_dir
from babel.messages.frontend import parse_mapping_cfg
from babel.messages.pofile import read_po

from phasewatch.core import translation
from phasewatch.output.wording.periods import days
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


@pytest.mark.slow
def test_a_bulletin_has_no_words_but_messages_and_names(bracketed):
    page = cli("report", *FLU, "--area", "Simulated Coast").stdout
    # The chart's labels and the account of the method belong to the figures and to the methods.
    body = re.search(r"(?s)<h1>.*<footer", re.sub(r"(?s)<figure.*?</figure>", "", page))[0] + ">"
    assert body.count("«") > 25 and untranslated(text_of(body)) == set()


@pytest.mark.slow
def test_an_alert_has_no_words_but_messages(bracketed, tmp_path):
    alerts = [f"--alert={kind}" for kind in ("phase", "trend", "activity", "record")]
    watch = ("watch", *FLU, "--history", tmp_path / "calls.sqlite", *alerts)
    cli(*watch, "--as-of", "2025-10-02")
    news = cli(*watch, "--as-of", "2025-12-11").stdout
    assert "«The phase has gone from" in news and untranslated(news) == set()


def test_a_users_braces_stay_text():
    assert translation._("{what} in {place}", what="{place}", place="{0}") == "{place} in {0}"
    assert translation.around("{area}: {verdict}.", "verdict", area="{verdict}") == ("{verdict}: ", ".")


@pytest.mark.slow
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


def blanks_of(text):
    return sorted(re.findall(r"\{\w+\}|%\(\w+\)s|</?\w+>", text))


@cache
def messages():
    with (ROOT / ".ci/babel.cfg").open() as mapping:
        found = extract_from_dir(ROOT / "phasewatch", *parse_mapping_cfg(mapping))
        return {message for _, _, message, _, _ in found}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*f-string")
@pytest.mark.parametrize("language", translation.LANGUAGES[1:])
def test_every_message_is_in_every_catalogue_with_the_same_blanks(language):
    with (translation.CATALOGUES / f"{language}.po").open("rb") as file:
        catalogue = [one for one in read_po(file, abort_invalid=True) if one.id]
    wanted = {one if isinstance(one, str) else tuple(one[:2]) for one in messages()}
    assert len(wanted) > 600 and {one.id for one in catalogue} == wanted
    for one in catalogue:
        english, forms = (one.id[1], one.string) if one.pluralizable else (one.id, [one.string])
        assert not one.fuzzy and all(form and blanks_of(form) == blanks_of(english) for form in forms), one.id


@pytest.mark.slow
@pytest.mark.parametrize(
    ("language", "counted"),
    [
        (
            "de",
            "996 Hospitalisierungen in der Woche bis 13. Dezember 2025, 12\xa0% mehr als zuvor (890).",
        ),
        ("es", "996 hospitalizaciones en la semana hasta el 13 de diciembre de 2025, un 12\xa0% más"),
        (
            "it",
            "996 ricoveri nella settimana fino al 13 dicembre 2025, in aumento (12%) rispetto a 890.",
        ),
    ],
)
def test_a_briefing_has_each_languages_dates_and_numbers_and_no_english(language, counted):
    page = cli("report", *FLU, "--language", language).stdout
    words = text_of(re.sub(r"(?s)<(style|code).*?</\1>", "", page))
    assert f'<html lang="{language}">' in page and counted in page and "1.150" in words and "4,4 " in words
    assert not {"the", "and", "of", "week", "growing", "Dec", "epidemic"} & set(re.findall(r"\w+", words))


@pytest.mark.slow
def test_an_alert_is_translated_and_its_table_is_not(tmp_path):
    watch = ("watch", *FLU, "--alert", "signal", "--language", "de", "--history")
    assert "ungewöhnlich hoch" in cli(*watch, tmp_path / "one.sqlite").stdout
    assert "Influenza admissions" in cli(*watch, tmp_path / "other.sqlite", "--format", "csv").stdout


def test_one_and_several_take_each_languages_forms():
    with translation.speaking("de"):
        assert [days(1), days(1200)] == ["1 Tag", "1.200 Tage"]
    assert days(1200) == "1,200 days"
