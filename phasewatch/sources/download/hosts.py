"""A server's request to be left alone, which holds for all of its files."""

from contextlib import suppress
from urllib.parse import urlsplit

from phasewatch.core.addresses import digest
from phasewatch.sources.download.copies import Setback, Slot, cache_folder

# Kept here as well as in the cache, so that a cache that cannot be written does not end a pause.
_PAUSES: dict[Slot, Setback] = {}


def pause_at(url: str) -> Setback | None:
    """The pause that the host of `url` has asked for, while it lasts."""
    slot = _slot(url)
    pauses = list(filter(None, (slot.setback(), _PAUSES.get(slot))))
    standing = next((pause for pause in pauses if pause.stands), None)
    if pauses and not standing:
        slot.forget()
        _PAUSES.pop(slot, None)
    return standing


def begin_pause(url: str, pause: Setback) -> None:
    slot = _slot(url)
    _PAUSES[slot] = pause
    slot.remember(pause)


def _slot(url: str) -> Slot:
    host = url
    with suppress(ValueError):
        host = urlsplit(url).netloc.rpartition("@")[2].lower()
    return Slot(host, cache_folder() / f"host-{digest(host)[:16]}")
