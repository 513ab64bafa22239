"""What a feed asks of a Socrata portal."""

from dataclasses import dataclass
from urllib.parse import quote, urlencode


@dataclass(frozen=True)
class Query:
    """Some `columns` of a data set, in the rows that meet the SoQL condition `where`."""

    host: str
    dataset: str
    columns: tuple[str, ...]
    where: str

    @property
    def path(self) -> str:
        """With its host, and without the ending that chooses a format."""
        return f"{self.host}/resource/{self.dataset}"

    def url(self, mirror: str | None) -> str:
        """Rows have no order unless one is asked for, and pages could then overlap."""
        clauses = {"$select": ",".join(self.columns), "$where": self.where, "$order": ":id"}
        base = f"{mirror.rstrip('/')}/" if mirror else "https://"
        return f"{base}{self.path}.json?{urlencode(clauses, safe='$,:', quote_via=quote)}"
