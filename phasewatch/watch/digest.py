"""The news as one short summary: the totals, the signals and the records, and then a line for each kind."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date

from phasewatch.analysis.activity import Level
from phasewatch.analysis.assessment.assess import assess
from phasewatch.analysis.run import Run
from phasewatch.analysis.verdicts import Verdict
from phasewatch.core.errors import printable
from phasewatch.core.series import SeriesSet
from phasewatch.core.translation import N_, _, ngettext, paragraph
from phasewatch.output.wording import notices, sentences
from phasewatch.output.wording.names import area_label, as_word, capitalised, several, titled
from phasewatch.output.wording.numbers import amount, estimate
from phasewatch.output.wording.periods import long_end
from phasewatch.watch.calls import Alert, Call

# So many areas are given with their figures, and so many are named in the lines of the rest.
MOST_LISTED, MOST_NAMED = 4, 2
LEVELS = list(Level)

# The rest of the news, by its kind and by whether it points up.
KINDS = {
    (Alert.ACTIVITY, True): N_("Activity is higher: {where}."),
    (Alert.PHASE, True): N_("Growth has begun: {where}."),
    (Alert.TREND, True): N_("The trend has moved towards growth: {where}."),
    (Alert.ACTIVITY, False): N_("Activity is lower: {where}."),
    (Alert.PHASE, False): N_("Growth has ended, or there is a new call without it: {where}."),
    (Alert.TREND, False): N_("The trend has moved towards decline: {where}."),
    (Alert.PHASE, None): N_("There are now too few cases or no data: {where}."),
}


def digest(calls: Sequence[Call], today: date) -> list[str]:
    """Nothing without news. The indicators with the gravest news come first."""
    of_runs: dict[int, list[Call]] = {}
    for call in calls:
        of_runs.setdefault(id(call.run), []).append(call)
    groups = sorted(of_runs.values(), key=_gravity, reverse=True)
    if not groups:
        return []
    lines = [
        *[notices.simulated()] * any(call.run.series.origin.simulated for call in calls),
        *(line for group in groups for line in _totals(group[0].run, today)),
        *(
            _listed(group, Alert.SIGNAL, N_("Signals in {title}, to {date}: {areas}."), _signal)
            for group in groups
        ),
        *(
            _listed(group, Alert.RECORD, N_("Records in {title}, to {date}: {areas}."), _record)
            for group in groups
        ),
        *(_line_of(kind, groups) for kind in KINDS),
    ]
    return [printable(line) for line in lines if line]


def _name(series: SeriesSet) -> str:
    """Without the unit, which would be repeated in every line."""
    indicator = titled(series)
    return capitalised(", ".join(filter(None, (indicator.worded_label, indicator.worded_part))))


def _gravity(calls: Sequence[Call]) -> tuple[int, int]:
    grave = sum(Alert.SIGNAL in call.alerts or Alert.RECORD in call.alerts for call in calls)
    return grave, sum(_points_up(call, alert) is True for call in calls for alert in call.alerts)


def _totals(run: Run, today: date) -> Iterator[str]:
    """Whether or not they have news themselves. An only area stands for its total."""
    for one in assess(run):
        if one.is_total or len(run.series.areas) == 1:
            answer = sentences.answer(run, one, today)
            level = _("Activity: {level}.", level=as_word(one.level)) if one.level else ""
            yield paragraph(f"{answer.undated}.", answer.counted, level)


def _listed(
    calls: Sequence[Call], alert: Alert, message: str, told: Callable[[Call], tuple[float, str]]
) -> str:
    """`told` gives an area's weight, by which the list is cut, and its words."""
    areas = [
        words
        for _weight, words in sorted((told(call) for call in calls if alert in call.alerts), reverse=True)
    ]
    series = calls[0].run.series
    day = long_end(series.ends[-1], series.calendar)
    return _(message, title=_name(series), date=day, areas=several(areas, MOST_LISTED)) if areas else ""


def _signal(call: Call) -> tuple[float, str]:
    signal, indicator = call.new_signal, call.run.series.indicator
    assert signal
    said = {"area": area_label(call.area), "value": amount(signal.count, indicator)}
    if signal.until:
        return 0, _("{area} ({value}, and over by now)", **said)
    expected = estimate(signal.expected, indicator)
    return signal.strength, _("{area} ({value} against {expected})", **said, expected=expected)


def _record(call: Call) -> tuple[float, str]:
    value = call.assessment.report.value if call.assessment and call.assessment.report else None
    return value or 0, f"{area_label(call.area)} ({amount(value, call.run.series.indicator)})"


def _points_up(call: Call, alert: Alert) -> bool | None:
    if alert == Alert.ACTIVITY and call.level:
        return LEVELS.index(call.level) > LEVELS.index(call.previous_level or Level.BASELINE)
    if alert == Alert.TREND and call.trend:
        return call.trend.place < (call.previous_trend or Verdict.UNCLEAR).place
    verdict = call.assessment.phase.verdict if call.assessment else Verdict.NO_DATA
    return verdict.direction > 0 if verdict.is_call else None


def _line_of(kind: tuple[Alert, bool | None], groups: Sequence[Sequence[Call]]) -> str:
    (alert, way), parts = kind, []
    for calls in groups:
        if areas := [call.area for call in calls if alert in call.alerts and _points_up(call, alert) is way]:
            many = ngettext("{number} area", "{number} areas", len(areas))
            where = many if areas[MOST_NAMED:] else several(areas, MOST_NAMED)
            parts.append(f"{_name(calls[0].run.series)} ({where})")
    return _(KINDS[kind], where="; ".join(parts)) if parts else ""
