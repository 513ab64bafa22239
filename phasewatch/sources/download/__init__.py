"""When to ask a server for a file, and what to serve when that fails."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from functools import partial

from phasewatch.core.errors import NotPublished, SourceUnavailable, counted, for_command_line, joined
from phasewatch.sources.context import Fetched, Refresh
from phasewatch.sources.download.background import in_background
from phasewatch.sources.download.copies import Copy, Setback, Slot, cache_folder
from phasewatch.sources.download.failures import Absent, Failure, Refused
from phasewatch.sources.download.hosts import begin_pause, pause_at
from phasewatch.sources.download.transfer import Reply, get
from phasewatch.sources.download.vetting import accepted_loss
from phasewatch.sources.losses import UPDATE_REFUSED, Holdings

FRESH_FOR = timedelta(hours=1)
FAILURE_STANDS_FOR = timedelta(minutes=5)
WORTH_A_WARNING_AFTER = timedelta(days=1)


@dataclass(frozen=True)
class Download:
    """The file at `url`, which is cached as `name` and called `title` in messages.

    `check` says what a reply holds, or raises `InputError` to refuse it. A file that `may_shrink` is
    replaced by a much smaller one, with a warning; any other is only on request. The copy of an `immutable`
    file is served for good. A server's word that there is no such file is believed for `absent_for`.
    `transfer` takes the place of a single request, for a file that comes in pages.
    """

    url: str
    name: str
    title: str
    check: Callable[[bytes], Holdings]
    most_bytes: int
    may_shrink: bool = False
    immutable: bool = False
    absent_for: timedelta = FAILURE_STANDS_FOR
    transfer: Callable[[str, str | None, int], Reply | None] = get

    def fetch(self, refresh: Refresh) -> Fetched:
        """The cached copy while it is fresh or the server fails, and else the server's.

        With no copy, a 404 raises `NotPublished`, and any other failure `SourceUnavailable`.
        """
        copy, warnings = self._slot.read()
        if refresh.is_trial:
            return self._tried(copy)
        if copy and self.immutable:
            return self._served(copy)
        last = self._slot.setback()
        # However fresh the copy is, it is known to be out of date while an update is being refused.
        is_refusing = bool(copy and last and last.is_refusing)
        if copy and not refresh.now and not is_refusing and timedelta(0) <= _now() - copy.checked < FRESH_FOR:
            return self._served(copy)
        if last and last.stands and (last.was_asked or not refresh.now):
            return self._after(last, copy, warnings)
        if pause := pause_at(self.url):
            return self._after(replace(pause, is_refusing=is_refusing), copy, warnings)
        ask = partial(self._ask, copy, warnings, refresh.now, is_refusing)
        if refresh.when_done is None:
            return ask()
        if fetched := in_background(
            (self._slot, copy and copy.checked), ask, refresh.when_done, 0 if copy else refresh.patience
        ):
            return fetched
        if copy is None:
            raise SourceUnavailable(f"{self.title} is still being downloaded. Reload the page in a moment.")
        if last and is_refusing:
            return self._after(last, copy, warnings)
        if _now() - copy.checked > WORTH_A_WARNING_AFTER:
            return self._served(copy, f"Looking for a newer {self.title}. {_using(copy)}")
        return self._served(copy)

    def kept(self, problem: str) -> Fetched | None:
        """The cached copy, if there is one, in place of something else that had a `problem`."""
        copy, _ = self._slot.read()
        return self._served(copy, joined(problem, _using(copy))) if copy else None

    def _tried(self, copy: Copy | None) -> Fetched:
        if pause := pause_at(self.url):
            return self._after(pause, None, ())
        try:
            reply = self.transfer(self.url, None, self.most_bytes)
            assert reply
            accepted_loss(reply, copy, self.check, self.may_shrink, self._slot.path)
        except Failure as failure:
            setback = self._setback_from(failure, is_refusing=False)
            if setback.was_asked:
                begin_pause(self.url, setback)
            return self._after(setback, None, ())
        return Fetched(reply.content, _now())

    @property
    def _slot(self) -> Slot:
        return Slot(self.url, cache_folder() / f"{self.name}.zip")

    def _ask(
        self, copy: Copy | None, warnings: tuple[str, ...], on_request: bool, is_refusing: bool
    ) -> Fetched:
        try:
            reply = self.transfer(self.url, copy.etag if copy else None, self.most_bytes)
            if reply is None:
                assert copy
                self._slot.confirm(checked := _now())
                return self._served(replace(copy, checked=checked))
            loss = accepted_loss(reply, copy, self.check, self.may_shrink or on_request, self._slot.path)
        except Failure as failure:
            setback = self._setback_from(failure, is_refusing or isinstance(failure, Refused))
            if setback.was_asked:
                begin_pause(self.url, setback)
            # Someone with no copy who tries again has probably just mended their connection.
            if copy or setback.is_absent:
                self._slot.remember(setback)
            return self._after(setback, copy, warnings)
        new = Copy(reply.content, reply.etag, _now(), loss)
        return self._served(new, *warnings, *self._slot.write(new))

    def _setback_from(self, failure: Failure, is_refusing: bool) -> Setback:
        is_absent = isinstance(failure, Absent)
        lasts = self.absent_for if is_absent else timedelta(seconds=failure.wait) or FAILURE_STANDS_FOR
        reason, remedy = str(failure).rstrip("."), failure.remedy if isinstance(failure, Refused) else ""
        return Setback(reason, _now() + lasts, bool(failure.wait), is_absent, is_refusing, remedy)

    def _served(self, copy: Copy, *warnings: str) -> Fetched:
        loss = [f"The newest {self.title} has lost data: {copy.loss}."] if copy.loss else []
        return Fetched(copy.content, copy.checked, (*warnings, *loss))

    def _after(self, setback: Setback, copy: Copy | None, warnings: tuple[str, ...]) -> Fetched:
        pause = (
            f", and asked not to be called before {setback.until:%H:%M:%S} UTC" if setback.was_asked else ""
        )
        problem = joined(
            f"Could not download {self.title}: {setback.reason}{pause}.",
            "The publisher may have moved it." if setback.is_absent else "",
            for_command_line(setback.remedy),
        )
        if copy is None and setback.is_absent:
            raise NotPublished(joined(problem, *warnings))
        if copy is None:
            raise SourceUnavailable(joined(problem, *warnings))
        refusal = [UPDATE_REFUSED] if setback.is_refusing else []
        return self._served(copy, joined(problem, _using(copy), *refusal))


def _now() -> datetime:
    return datetime.now(UTC)


def _using(copy: Copy) -> str:
    minutes = max((_now() - copy.checked) // timedelta(minutes=1), 0)
    hours = minutes // 60
    number, unit = (hours // 24, "day") if hours >= 48 else (hours, "hour") if hours else (minutes, "minute")
    return f"Using the copy last confirmed {counted(number, unit)} ago."
