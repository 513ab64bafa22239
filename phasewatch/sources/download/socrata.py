"""All the rows of a query to a Socrata portal, page by page, as one Parquet file.

The pages are asked for as JSON, because a list that is cut off anywhere does not parse, and a CSV file may.
See https://dev.socrata.com/docs/paging.html and https://dev.socrata.com/docs/response-codes.html.
"""

import io
import json
import time
from collections.abc import Callable, Sequence

import pyarrow as pa
from pyarrow import parquet

from phasewatch.sources.download import transfer
from phasewatch.sources.download.failures import BadRequest, Failure, Refused
from phasewatch.sources.download.transfer import Reply

# The most that every version of the interface allows.
PAGE_ROWS = 50_000
MOST_ROWS = 5_000_000


class _Updated(Failure):
    """Pages from before and after an update may overlap, or leave rows out."""


def get_rows(columns: Sequence[str], url: str, version: str | None, most_bytes: int) -> Reply | None:
    """None if the data set is still at `version`. All pages share one deadline.

    The time of the data set's last update stands in for an ETag, which would speak for one page only.
    """
    ends = time.monotonic() + transfer.DEADLINE_SECONDS

    def page(offset: int, limit: int) -> Reply:
        try:
            reply = transfer.get(f"{url}&$limit={limit}&$offset={offset}", None, most_bytes, ends)
        except BadRequest as failure:
            raise Failure(f"{failure} to our query, so the publisher may have changed its columns") from None
        assert reply
        return reply

    if version and page(0, 1).last_modified == version:
        return None
    try:
        return _all_pages(page, columns)
    except _Updated:
        return _all_pages(page, columns)


def _all_pages(page: Callable[[int, int], Reply], columns: Sequence[str]) -> Reply:
    reply, offset, parts = page(0, PAGE_ROWS), 0, []
    # A portal may give fewer rows than were asked for, so only an empty page marks the end.
    while part := _rows_in(reply.content, columns):
        parts.append(part)
        offset += len(part)
        before, reply = reply, page(offset, PAGE_ROWS)
        if reply.last_modified != before.last_modified:
            raise _Updated("the publisher was updating the data during the download")
        if reply.content == before.content or offset > MOST_ROWS:
            raise Refused("the portal's pages do not come to an end")
    if not parts:
        raise Refused("the portal gave no rows")
    packed = io.BytesIO()
    parquet.write_table(pa.concat_tables(parts), packed)
    return Reply(packed.getvalue(), reply.last_modified, is_known_whole=True)


def _rows_in(content: bytes, columns: Sequence[str]) -> pa.Table:
    """Every cell as text. The portal leaves an empty cell out of its row."""
    try:
        rows = json.loads(content, parse_int=str, parse_float=str)
        if isinstance(rows, list) and all(isinstance(row, dict) for row in rows):
            return pa.Table.from_pylist(rows, pa.schema(dict.fromkeys(columns, pa.string())))
    except (ValueError, TypeError, RecursionError):
        pass
    raise Refused("the reply was cut off, or is not a list of rows")
