"""A site on disk. Each issue has a folder that never changes, and `index.html` leads into the newest.

So one file is replaced in a run, once all else is in place, and a run that fails leaves the last site whole.
"""

import hashlib
import json
import secrets
import shutil
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import date
from itertools import count
from pathlib import Path

from phasewatch.core.atomic import write_atomically
from phasewatch.core.errors import InputError, quoted
from phasewatch.core.translation import _
from phasewatch.output.wording.periods import short_date
from phasewatch.site.issue import Issue
from phasewatch.site.pages import Earlier, Pages

SITE_FORMAT = 1
ISSUES, MANIFEST, UNFINISHED = "issues", "issue.json", ".phasewatch-unfinished-"
OUR_MARK = b'<meta name="generator" content="phasewatch">'


@dataclass(frozen=True)
class Stored:
    """An issue's manifest. Its data end on `day`, and `files` has the SHA-256 of each that was written."""

    format: int
    number: int
    folder: str
    day: str
    published: str
    files: dict[str, str]


class Site:
    def __init__(self, root: Path) -> None:
        self._root, self.index = root, root / "index.html"

    def publish(self, issue: Issue, today: date) -> Path:
        """Returns the issue's folder."""
        try:
            return self._publish(issue, today)
        except OSError as error:
            raise InputError(
                f"Could not write in {quoted(self._root, 200)}: {error.strerror}. The last site stands."
            ) from None

    def _publish(self, issue: Issue, today: date) -> Path:
        if self.index.exists() and OUR_MARK not in self.index.read_bytes():
            raise InputError(
                f"{quoted(self.index, 200)} is not phasewatch's. Move it, or name another folder."
            )
        stored, pages = self._stored(), Pages(issue)
        if stored and stored[-1].day > str(issue.day) and issue.is_complete:
            raise InputError(
                f"These data end on {issue.day}, but the site has an issue of {stored[-1].day}. An earlier "
                "week must not pass for the newest, so name another folder."
            )
        files = dict(pages.files())
        hashes = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
        if (
            stored
            and stored[-1].files == hashes
            and all(self._is_as_written(stored[-1], name) for name in hashes)
        ):
            new = stored.pop()
        else:
            number = stored[-1].number + 1 if stored else 1
            new = Stored(
                SITE_FORMAT, number, self._free_folder(issue.day), str(issue.day), str(today), hashes
            )
            self._add(new, files)
        # What was made earlier today from the same week was a draft, unless this one lacks a series.
        drafts = [
            one for one in stored if (one.day, one.published) == (new.day, str(today)) and issue.is_complete
        ]
        earlier = [
            Earlier(one.folder, _title(one, [*stored, new])) for one in reversed(stored) if one not in drafts
        ]
        write_atomically(self.index, pages.front(new.folder, earlier))
        for draft in drafts:
            self._remove(draft)
        return self._root / new.folder

    def _stored(self) -> list[Stored]:
        """Oldest first. A folder without a manifest of ours is somebody else's."""
        found = []
        for path in self._root.glob(f"{ISSUES}/*/{MANIFEST}"):
            with suppress(ValueError, TypeError, KeyError):
                facts = json.loads(path.read_bytes())
                if facts["format"] > SITE_FORMAT:
                    break
                date.fromisoformat(facts["day"]), date.fromisoformat(facts["published"])
                found.append(Stored(**facts | {"folder": f"{ISSUES}/{path.parent.name}"}))
        else:
            return sorted(found, key=lambda one: one.number)
        raise InputError("This site was written by a later phasewatch. Upgrade to add to it.")

    def _free_folder(self, day: date) -> str:
        names = (f"{ISSUES}/{day}-{edition}" if edition > 1 else f"{ISSUES}/{day}" for edition in count(1))
        return next(name for name in names if not (self._root / name).exists())

    def _add(self, new: Stored, files: dict[str, bytes]) -> None:
        for abandoned in self._root.glob(f"{UNFINISHED}*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        unfinished = self._root / f"{UNFINISHED}{secrets.token_hex(4)}"
        try:
            for name, content in {**files, MANIFEST: json.dumps(asdict(new), indent=1).encode()}.items():
                (unfinished / name).parent.mkdir(parents=True, exist_ok=True)
                (unfinished / name).write_bytes(content)
            (self._root / ISSUES).mkdir(exist_ok=True)
            unfinished.rename(self._root / new.folder)
        finally:
            shutil.rmtree(unfinished, ignore_errors=True)

    def _remove(self, draft: Stored) -> None:
        """Only what was written, and has not been changed since."""
        folder = self._root / draft.folder
        for name in [name for name in draft.files if self._is_as_written(draft, name)]:
            (folder / name).unlink()
        (folder / MANIFEST).unlink()
        for inner in (*folder.glob("*/"), folder):
            with suppress(OSError):
                inner.rmdir()

    def _is_as_written(self, issue: Stored, name: str) -> bool:
        folder = (self._root / issue.folder).resolve()
        path = (folder / name).resolve()
        is_inside = path.is_relative_to(folder) and path.is_file()
        return is_inside and hashlib.sha256(path.read_bytes()).hexdigest() == issue.files[name]


def _title(issue: Stored, every: list[Stored]) -> str:
    day, published = (short_date(date.fromisoformat(one)) for one in (issue.day, issue.published))
    if sum(one.day == issue.day for one in every) == 1:
        return day
    return _("{date}, as published on {published}", date=day, published=published)
