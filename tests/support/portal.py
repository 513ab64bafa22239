"""A stand-in for one data set of a Socrata portal, to be served by a `FileServer`."""

import json
import sqlite3
from email.utils import formatdate

import pandas as pd

PORTAL = "data.cdc.gov/resource/rdmq-nq56.json"
DEFAULT_LIMIT = 1000


class Portal:
    """SQLite runs the clauses, which SoQL shares with SQL. Rows come in any order unless one is asked for."""

    def __init__(self, rows, most_rows=50_000):
        self.most_rows, self.updates, self.asked = most_rows, 0, []
        self.database = sqlite3.connect(":memory:", check_same_thread=False)
        self.publish(rows)

    def publish(self, rows):
        """From the hub's layout to the portal's, in which a week is a timestamp and a code a number."""
        weeks = pd.to_datetime(rows["week_end"]).dt.strftime("%Y-%m-%dT00:00:00.000")
        rows = rows.assign(week_end=weeks, fips=rows["fips"].astype(int))
        rows.to_sql("data", self.database, if_exists="replace", index=False)
        self.updates += 1

    def __call__(self, parameters):
        self.asked.append(parameters)
        clauses = {"$select": "*", "$where": "1", "$order": "random()"} | parameters
        limit = min(int(parameters.get("$limit", DEFAULT_LIMIT)), self.most_rows)
        try:
            found = self.database.execute(
                f"SELECT {clauses['$select']} FROM data WHERE {clauses['$where']} "
                f"ORDER BY {clauses['$order'].replace(':id', 'rowid')} LIMIT ? OFFSET ?",
                (limit, int(parameters.get("$offset", 0))),
            )
        except sqlite3.OperationalError as error:
            return 400, {}, json.dumps({"error": True, "message": str(error)}).encode()
        names = [column[0] for column in found.description]
        rows = [
            {name: str(cell) for name, cell in zip(names, row, strict=True) if cell is not None}
            for row in found
        ]
        return (
            200,
            {"Last-Modified": formatdate(86_400 * self.updates, usegmt=True)},
            json.dumps(rows).encode(),
        )

    def close(self):
        self.database.close()
