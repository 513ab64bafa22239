"""A problem with the data, and each open question about a file as a choice on the page."""

from collections import defaultdict
from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from dashboard.address import BLANK, SUM, WHERE, Address
from dashboard.components import blocks
from dashboard.components.fields import HEADER_SUM, select
from dashboard.view import Parts, View
from dashboard.visit import Visit
from phasewatch.core.errors import InputError, quoted
from phasewatch.core.questions import Choice, Guess, OpenQuestion
from phasewatch.core.selection import AREAS_IN_HEADER
from phasewatch.output.wording.names import capitalised

MOST_BUTTONS = 5
# The parameter that lists the keys of the guesses to which the user has said yes.
CONFIRMED = "confirmed"


def problem_block(seen: Visit, view: View) -> Parts:
    problem, address = seen.problem, seen.address
    try:
        name = quoted(address.opened.name) if "upload" in address.query else "these data"
    except InputError:
        name = ""
    if isinstance(problem, OpenQuestion):
        parts = [
            html.H1(f"One question about {name}"),
            html.P(problem.question),
            *choices(address, view.path, problem.choices),
        ]
    else:
        links = []
        if "upload" in address.query and name:
            links.append(blocks.link("Check how the file was read", address.link("data"), "button"))
        links.append(blocks.link("Start again", f"{view.path or './'}", "button"))
        links.append(blocks.link("Show simulated data", Address({"feed": "demo"}).link(view.path), "button"))
        parts = [
            html.H1("This cannot be shown"),
            html.P(problem.problem if problem else ""),
            html.P(links, className="actions"),
        ]
    return [html.Div(parts, className="problem", role="alert")]


def is_in_doubt(address: Address, guess: Guess) -> bool:
    return guess.close and guess.key not in address.query.get(CONFIRMED, "")


def doubt(address: Address, guess: Guess) -> Component:
    """Asks whether a guess is right. Yes changes no result, and only ends the asking."""
    confirmed = ".".join(filter(None, (address.query.get(CONFIRMED), guess.key)))
    yes = blocks.link("Yes", address.but({CONFIRMED: confirmed}).link("data"), "button primary")
    question = html.P([html.Strong("Is this right? "), guess.reason])
    answers = [html.P(yes, className="actions"), *choices(address, "data", readings(guess))]
    return html.Div([question, html.Div(answers, className="answers")], className="problem")


def readings(guess: Guess) -> list[Choice]:
    """The other readings. One of `more` replaces the rival that stands for them on the command line."""
    spelt_out = {choice.flag for choice in guess.more}
    return [*guess.more, *(rival for rival in guess.rivals if rival.flag not in spelt_out)]


def choices(address: Address, path: str, offered: Sequence[Choice]) -> Parts:
    """A row for each column or option: buttons, or a list to search if there are many."""
    rows: dict[str, dict[str, str]] = defaultdict(dict)
    for choice in offered:
        column, _, value = choice.value.partition("=") if choice.option == "where" else (choice.value, "", "")
        by_column = {"where": {WHERE + column: value or BLANK}, "sum_over": {SUM + column: "1"}}
        changes = by_column.get(choice.option, {choice.option: choice.value})
        # These answers change which indicators there are.
        renames = choice.option == "pathogen_column" or HEADER_SUM in changes
        outdated = dict.fromkeys(("indicator", "companion") if renames else ())
        words = choice.words.replace("''", "the blank rows")
        row = column if choice.option in by_column and column != AREAS_IN_HEADER else ""
        rows[row][capitalised(words)] = address.but({"area": None, **outdated, **changes}).link(path)
    return [_row(column, links) for column, links in rows.items()]


def _row(column: str, links: dict[str, str]) -> Component:
    if len(links) > MOST_BUTTONS:
        options = [{"label": text, "value": href} for text, href in links.items()]
        controls: Parts = [
            select(
                column, True, data=options, id={"choice": column}, placeholder="Choose…", className="choice"
            )
        ]
    else:
        controls = [blocks.link(text, href, "button") for text, href in links.items()]
    title = [html.Strong(f"{column}:")] if column else []
    return html.Div([*title, *controls], className="actions", **blocks.aria(column or "Choices", "group"))
