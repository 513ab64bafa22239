"""Whether a reply may replace the cached copy."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from phasewatch.core.errors import InputError, listed
from phasewatch.sources.download.copies import Copy
from phasewatch.sources.download.failures import Refused
from phasewatch.sources.download.transfer import Reply
from phasewatch.sources.losses import Holdings, ends_within_a_row
from phasewatch.sources.tables.files import read_table


def accepted_loss(
    reply: Reply, copy: Copy | None, check: Callable[[bytes], Holdings], may_lose: bool, kept_at: Path
) -> str:
    """What the reply lacks that the copy held. Raises `Refused` if it must not replace the copy."""
    if copy and reply.content == copy.content:
        return copy.loss
    try:
        holdings, before = check(reply.content), None
    except InputError as error:
        raise Refused(str(error)) from None
    with suppress(InputError):
        before = copy and check(copy.content)
    way_out = f"If the file has really changed so, delete {kept_at}"
    if copy and before:
        if blank := holdings.blank_since(before) or _left_blank(holdings, before, reply, copy):
            raise Refused(f"the reply has no values for {listed(blank, 3)}. {way_out}")
        if not holdings.can_follow(before):
            raise Refused(f"the reply cannot be read as the last copy could. {way_out}")
    loss = holdings.loss_since(before, reply.is_known_whole) if before else ""
    is_trusted = reply.is_known_whole and may_lose
    if ends_within_a_row(reply.content) and (loss or not is_trusted):
        raise Refused("the reply was cut off")
    if loss and not is_trusted and reply.is_known_whole:
        raise Refused(f"the reply seems cut off: {loss}", "To accept it, run any command with --refresh.")
    if loss and not is_trusted:
        raise Refused(f"the reply seems cut off: {loss}. {way_out}")
    return loss or (holdings.areas_gone_since(before) if before else "")


def _left_blank(holdings: Holdings, before: Holdings, reply: Reply, copy: Copy) -> list[str]:
    """The indicators that are gone although their rows are not. A withdrawn one takes its rows along."""
    if not (gone := holdings.indicators_gone_since(before)):
        return []
    rows_lost = read_table(copy.content).length - read_table(reply.content).length
    return gone if rows_lost < sum(before.by_date[name].sum() for name in gone) / 2 else []
