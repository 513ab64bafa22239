"""A second indicator of the same source, read beside the one that was asked for."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from phasewatch.core.checks import folded
from phasewatch.core.errors import InputError, NotPublished, SourceUnavailable, joined, quoted
from phasewatch.core.selection import NO_COMPANION, OnlyCompanion, Selection
from phasewatch.core.series import SeriesSet

Reader = Callable[[Selection], SeriesSet]


class OwnCompanion(InputError):
    """The companion that was named is the indicator itself."""


def with_companion(
    read: Reader, selection: Selection, default: str | None, also_run: Collection[str] = ()
) -> SeriesSet:
    """The selected series, with the companion that the selection names, or else the feed's `default`.

    `also_run` names the indicators that get a run of their own, which says what is wrong with their data.
    """
    series, name = read(replace(selection, companion=None)), selection.companion or default
    if not name or folded(name) == NO_COMPANION:
        return series
    has_own_run = folded(name) in map(folded, also_run)
    wanted = selection.for_companion(name)
    try:
        # One that has its own run is read as for that run, so that it is filtered only once.
        companion = _companion_of(series, read, wanted if has_own_run else OnlyCompanion(**vars(wanted)))
    except InputError as error:
        if selection.companion:
            raise
        # A feed may not publish its companion at this level or for this age group, and that is no fault.
        if isinstance(error, NotPublished) or not isinstance(error, SourceUnavailable):
            return series
        without = f"Going on without the companion {quoted(name)}."
        why = error.__cause__.message if isinstance(error.__cause__, InputError) else ""
        return _warned(series, [without if has_own_run else joined(without, why)])
    unsaid = [one for one in companion.origin.cautions if one not in series.origin.cautions]
    warnings = [] if has_own_run else [joined(f"In the companion {quoted(name)}:", one) for one in unsaid]
    return replace(_warned(series, warnings), companion=companion)


def _companion_of(series: SeriesSet, read: Reader, selection: Selection) -> SeriesSet:
    name = quoted(selection.indicator)
    try:
        companion = read(selection)
    except InputError as error:
        kind = type(error) if isinstance(error, SourceUnavailable) else InputError
        raise kind(joined(f"The companion {name} cannot be read.", error.message)) from error
    if companion.indicator.name == series.indicator.name:
        raise OwnCompanion(f"The companion {name} is the indicator itself. Name another one, or none.")
    if companion.calendar.period != series.calendar.period:
        raise InputError(
            f"The companion {name} has a value for each {companion.calendar.period}, and "
            f"{quoted(series.indicator.name)} for each {series.calendar.period}. "
            "Name one with the same time step."
        )
    return companion


def _warned(series: SeriesSet, warnings: Sequence[str]) -> SeriesSet:
    if not warnings:
        return series
    return replace(series, origin=replace(series.origin, warnings=(*series.origin.warnings, *warnings)))
