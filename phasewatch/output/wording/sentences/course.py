"""What has happened beside what is expected, so that neither is taken for the other."""

from phasewatch.analysis.assessment.record import Assessment, Course
from phasewatch.core.translation import N_, ByTense, _
from phasewatch.output.wording.numbers import percent_chance
from phasewatch.output.wording.periods import span_to

# Phrases that follow "expected", by the trend's direction and the course.
EXPECTED = {
    (1, Course.HIGHER): N_("to rise further"),
    (1, Course.LEVEL): N_("to level off"),
    (1, Course.LOWER): N_("to turn down"),
    (0, Course.HIGHER): N_("to rise"),
    (0, Course.LEVEL): N_("to stay about level"),
    (0, Course.LOWER): N_("to fall"),
    (-1, Course.HIGHER): N_("to turn up"),
    (-1, Course.LEVEL): N_("to level off"),
    (-1, Course.LOWER): N_("to fall further"),
}
SO_FAR = {
    1: ByTense(
        N_("The numbers have been rising, and are expected {course}."),
        N_("The numbers had been rising, and were expected {course}."),
    ),
    0: ByTense(
        N_("The numbers have shown no clear trend, and are expected {course}."),
        N_("The numbers had shown no clear trend, and were expected {course}."),
    ),
    -1: ByTense(
        N_("The numbers have been falling, and are expected {course}."),
        N_("The numbers had been falling, and were expected {course}."),
    ),
}
ONLY_AHEAD = ByTense(N_("The numbers are expected {course}."), N_("The numbers were expected {course}."))
HIGHER = ByTense(
    N_("The chance that the next two weeks will average more than the latest is {chance}."),
    N_("The chance that the next two weeks would average more than the latest was {chance}."),
)
HIGHER_THAN_LAST_REPORT = ByTense(
    N_(
        "The forecast starts from the last report, for {week}. The chance that the two weeks after it "
        "average more is {chance}."
    ),
    N_(
        "The forecast started from the last report, for {week}. The chance that the two weeks after it "
        "would average more was {chance}."
    ),
)


def expected_course(assessment: Assessment) -> str:
    """Empty unless there is both a trend and a forecast."""
    trend, expectation = assessment.trend, assessment.expectation
    if not (trend and expectation):
        return ""
    # Only what has risen can rise further, or turn down.
    has_moved = trend.is_borne_out or expectation.course == Course.LEVEL
    return _(EXPECTED[trend.verdict.direction if has_moved else 0, expectation.course])


def is_ahead_of_the_reports(assessment: Assessment) -> bool:
    """Whether the trend has a direction that cannot be told as something that has happened."""
    trend = assessment.trend
    return bool(trend and trend.verdict.direction and not trend.is_borne_out)


def so_far_and_next(assessment: Assessment, is_current: bool) -> str:
    course = expected_course(assessment)
    message = ONLY_AHEAD if is_ahead_of_the_reports(assessment) else SO_FAR[assessment.reading.direction]
    return course and message(is_current, course=course)


def chance_of_higher(assessment: Assessment, is_current: bool) -> str:
    report, expectation = assessment.report, assessment.expectation
    if not (report and expectation):
        return ""
    message = HIGHER_THAN_LAST_REPORT if assessment.is_behind else HIGHER
    week = span_to(report.ends_on, assessment.calendar)
    return message(is_current, week=week, chance=percent_chance(expectation.chance_of_higher))
