"""An address that asks about every series of the server's project at once."""

from collections.abc import Mapping

from dash import html

from dashboard.address import Address, library
from dashboard.library import SERIES, Opened
from dashboard.view import Parts
from phasewatch.core.errors import InputError
from phasewatch.core.lazy import lazy
from phasewatch.core.settings import DECLARED
from phasewatch.project.job import Job, Outcome, attempt

# All else in an address is about one series.
SHARED = ("as_of", *DECLARED)


class WholeProject(Address):
    """The series with the newest data stands for them all in "As of"."""

    @classmethod
    def of(cls, address: Address) -> "WholeProject":
        return cls(address.given(*SHARED))

    def but(self, changes: Mapping[str, object]) -> "WholeProject":
        return WholeProject({**self.query, **changes})

    @lazy
    def each(self) -> Outcome[Address]:
        """Of the series that can be read."""
        return attempt(library().jobs.values(), self._readable)

    def _readable(self, job: Job) -> Address:
        address = Address({**self.query, "feed": SERIES + job.name})
        assert address.whole_series
        return address

    @lazy
    def opened(self) -> Opened:
        if not self.each.done:
            raise InputError(" ".join(_failure(*failed) for failed in self.each.failed))
        return max(self.each.results, key=lambda one: one.whole_series.known_on).opened


def failures(failed: list[tuple[Job, InputError]]) -> Parts:
    return [html.P(_failure(*one), className="caution") for one in failed]


def _failure(job: Job, error: InputError) -> str:
    return f"{job.label} could not be shown. {error.problem}"
