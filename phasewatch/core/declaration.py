"""What is said once about a setting, so that its check, its option and its control follow."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from phasewatch.core import checks
from phasewatch.core.errors import InputError, Message


@dataclass(frozen=True, kw_only=True)
class Declaration:
    """A setting is one of `choices`, or a number `within` a range, or whatever `parse` makes of it.

    Attributes
    ----------
    title, hint, example
        Its name on a page, the line below its control, and the text of its empty box.
    help, metavar
        For the command line.
    methods
        Those that read it; none if all do.
    choices
        Their labels, by value.
    word
        What may be given in place of a number.
    slider
        The least value, the greatest and the step.
    replaces
        The settings that give way when a visitor changes this one.
    is_repeatable
        Whether its option can be given several times.
    """

    title: str
    help: str
    metavar: str = "NUMBER"
    hint: str = ""
    example: str = ""
    methods: tuple[str, ...] = ()
    choices: Mapping[str, str] = field(default_factory=dict)
    within: tuple[float, float] | None = None
    word: str = ""
    parse: Callable[[Any], object] = lambda value: value
    slider: tuple[float, float, float] | None = None
    replaces: Collection[str] = ()
    is_repeatable: bool = False

    def checked(self, name: str, value: Any) -> Any:
        """An error names the option, and on a page the control."""
        what = name.replace("_", "-")
        try:
            return self._parsed(what, value)
        except InputError as error:
            on_a_page = error.problem.replace(f"{what} must", f"“{self.title}” must", 1)
            raise InputError(Message(str(error), on_a_page)) from None

    def _parsed(self, what: str, value: Any) -> Any:
        if self.choices:
            return self.parse(checks.choice(what, value, self.choices))
        if self.within and self.word:
            return checks.number_or(what, value, *self.within, self.word)
        return checks.number(what, value, *self.within) if self.within else self.parse(value)


def declared(default: Any, **about: Any) -> Any:
    """A dataclass field that carries its `Declaration`."""
    return field(default=default, metadata={"declared": Declaration(**about)})
