"""When to ask a server for a file, and when its reply may replace the cached copy."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from functools import partial

from phasewatch.core.errors import InputError, NotPublished, SourceUnavailable, counted
from phasewatch.sources.context import Fetched, Refresh
from phasewatch.sources.download.background import in_background
from phasewatch.sources.download.copies import Copy, Setback, Slot, cache_folder
from phasewatch.sources.download.transfer import Absent, Failure, Reply, get
from phasewatch.sources.losses import Holdings, ends_within_a_row

FRESH_FOR = timedelta(hours=1)
FAILURE_STANDS_FOR = timedelta(minutes=5)
WORTH_A_WARNING_AFTER = timedelta(days=1)


@dataclass(frozen=True)
class Download:
    """The file at `url`, which is cached as `name` and called `title` in messages.

    `check` says what a reply holds, or raises `InputError` to refuse it. A file that `may_shrink` is
    replaced by a much smaller one, with a warning; any other is only on request. The copy of an `immutable`
    file is served for good. A server's word that there is no such file is believed for `absent_for`.
    """

    url: str
    name: str
    title: str
    check: Callable[[bytes], Holdings]
    most_bytes: int
    may_shrink: bool = False
    immutable: bool = False
    absent_for: timedelta = FAILURE_STANDS_FOR

    def fetch(self, refresh: Refresh) -> Fetched:
        """The cached copy while it is fresh or the server fails, and else the server's.

        With no copy, a 404 raises `NotPublished`, and any other failure `SourceUnavailable`.
        """
        copy, warnings = self._slot.read()
        if copy and self.immutable:
            return self._served(copy)
        if copy and not refresh.now and timedelta(0) <= _now() - copy.checked < FRESH_FOR:
            return self._served(copy)
        if (setback := self._slot.setback()) and (setback.was_asked or not refresh.now):
            return self._after(setback, copy, warnings)
        ask = partial(self._ask, copy, warnings, refresh.now)
        if refresh.when_done is None:
            return ask()
        if fetched := in_background(
            (self._slot, copy and copy.checked), ask, refresh.when_done, 0 if copy else refresh.patience
        ):
            return fetched
        if copy is None:
            raise SourceUnavailable(f"{self.title} is still being downloaded. Reload the page in a moment.")
        is_old = _now() - copy.checked > WORTH_A_WARNING_AFTER
        return self._served(copy, *[f"Looking for a newer {self.title}. {_using(copy)}"] * is_old)

    @property
    def _slot(self) -> Slot:
        return Slot(self.url, cache_folder() / f"{self.name}.zip")

    def _ask(self, copy: Copy | None, warnings: tuple[str, ...], on_request: bool) -> Fetched:
        try:
            reply = get(self.url, copy.etag if copy else None, self.most_bytes)
            if reply is None:
                assert copy
                self._slot.confirm(checked := _now())
                return self._served(replace(copy, checked=checked))
            new = Copy(reply.content, reply.etag, _now(), self._accepted_loss(reply, copy, on_request))
        except (Failure, InputError) as failure:
            setback = self._setback_from(failure)
            # Someone with no copy who tries again has probably just mended their connection.
            if copy or setback.was_asked or setback.is_absent:
                self._slot.remember(setback)
            return self._after(setback, copy, warnings)
        return self._served(new, *warnings, *self._slot.write(new))

    def _setback_from(self, failure: Failure | InputError) -> Setback:
        reason = str(failure).rstrip(".")
        if isinstance(failure, Absent):
            return Setback(reason, _now() + self.absent_for, was_asked=False, is_absent=True)
        wait = timedelta(seconds=failure.wait if isinstance(failure, Failure) else 0)
        return Setback(reason, _now() + (wait or FAILURE_STANDS_FOR), was_asked=bool(wait))

    def _accepted_loss(self, reply: Reply, copy: Copy | None, on_request: bool) -> str:
        """What the reply lacks that the copy held. Raises if it must not replace the copy."""
        if copy and reply.content == copy.content:
            return copy.loss
        holdings, before = self.check(reply.content), None
        with suppress(InputError):
            before = copy and self.check(copy.content)
        way_out = f"If the file has really changed so, delete {self._slot.path}"
        if before and not holdings.can_follow(before):
            raise Failure(f"the reply cannot be read as the last copy could. {way_out}")
        loss = holdings.loss_since(before) if before else ""
        is_trusted = reply.is_known_whole and (self.may_shrink or on_request)
        if ends_within_a_row(reply.content) and (loss or not is_trusted):
            raise Failure("the reply was cut off")
        if loss and not is_trusted:
            way_out = "To accept it, run any command with --refresh" if reply.is_known_whole else way_out
            raise Failure(f"the reply seems cut off: {loss}. {way_out}")
        return loss or (holdings.areas_gone_since(before) if before else "")

    def _served(self, copy: Copy, *warnings: str) -> Fetched:
        loss = [f"The newest {self.title} has lost data: {copy.loss}."] * bool(copy.loss)
        return Fetched(copy.content, copy.checked, (*warnings, *loss))

    def _after(self, setback: Setback, copy: Copy | None, warnings: tuple[str, ...]) -> Fetched:
        pause = f", and asked not to be called before {setback.until:%H:%M:%S} UTC" * setback.was_asked
        problem = f"Could not download {self.title}: {setback.reason}{pause}."
        if copy is None and setback.is_absent:
            raise NotPublished(" ".join([problem, "To ask again at once, pass --refresh.", *warnings]))
        if copy is None:
            raise SourceUnavailable(" ".join([problem, *warnings]))
        return self._served(copy, f"{problem} {_using(copy)}")


def _now() -> datetime:
    return datetime.now(UTC)


def _using(copy: Copy) -> str:
    minutes = max((_now() - copy.checked) // timedelta(minutes=1), 0)
    hours = minutes // 60
    number, unit = (hours // 24, "day") if hours >= 48 else (hours, "hour") if hours else (minutes, "minute")
    return f"Using the copy last confirmed {counted(number, unit)} ago."
