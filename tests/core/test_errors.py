"""Pages show an error's problem, and only the command line adds its flags."""

import ast
import pickle
import re

import pytest

from phasewatch.core.errors import InputError, joined, problem_in
from phasewatch.core.questions import Choice, Guess, OpenQuestion
from phasewatch.core.selection import Selection
from tests.support import ROOT

FLAG = re.compile(r"(^|\s)--([a-z]|$)")
# The places whose text reaches the command line alone.
FOR_COMMAND_LINE = ("phasewatch/cli/", "phasewatch/watch/", "dashboard/serve.py", "output/tables/export.py")


def test_the_remedy_stays_apart_when_an_error_is_passed_on():
    error = InputError("Rows clash.", "Pass --where sex=f.")
    assert (str(error), error.problem) == ("Rows clash. Pass --where sex=f.", "Rows clash.")
    outer = pickle.loads(pickle.dumps(InputError(joined("Left out flu.", error.message, "It is old."))))
    assert str(outer) == "Left out flu. Rows clash. Pass --where sex=f. It is old."
    assert outer.problem == "Left out flu. Rows clash. It is old."


def test_a_users_text_is_kept_although_it_looks_like_a_flag():
    assert InputError("Unknown area 'a --b'. Try another.").problem == "Unknown area 'a --b'. Try another."


def test_questions_guesses_and_misplaced_options_name_no_flag_on_a_page():
    choices = (Choice("read them as weeks", "weeks", "iso"),)
    assert (
        OpenQuestion("Months?", choices).problem == problem_in(Guess("Months?", choices).message) == "Months?"
    )
    with pytest.raises(InputError, match="--date-column is for a table file") as refusal:
        Selection(date_column="day").refuse_table_options()
    assert refusal.value.problem == "The setting 'date column' is for a table file, not for this source."


def flags_outside_remedies(node):
    """The texts that name a flag, and are neither a remedy nor a docstring."""
    parts = list(ast.iter_child_nodes(node))
    match node:
        case ast.Constant(value=str(text)) if FLAG.search(text):
            yield text
        case ast.Expr(value=ast.Constant()) | ast.Call(func=ast.Name(id="for_command_line")):
            parts = []
        case ast.Assign(targets=[ast.Name(id="flag" | "REMEDY")]) | ast.FunctionDef(name="flag"):
            parts = []
        case ast.Call(func=ast.Name(id="Message")):
            parts = node.args[1:]
        case ast.Call(func=ast.Name(id="InputError" | "OpenQuestion" | "Refused")):
            parts = node.args[:1]
    for part in parts:
        yield from flags_outside_remedies(part)


def test_every_flag_that_a_message_names_is_in_a_remedy():
    paths = [path for package in ("phasewatch", "dashboard") for path in (ROOT / package).rglob("*.py")]
    found = [
        (path.name, text)
        for path in paths
        if not any(place in path.as_posix() for place in FOR_COMMAND_LINE) and "--" in path.read_text()
        for text in flags_outside_remedies(ast.parse(path.read_text()))
    ]
    # Some tables write two dashes for a missing number.
    assert [one for one in found if one != ("numbers.py", "--")] == []
