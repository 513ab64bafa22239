"""Whether a column says which pathogen a row is about."""

from phasewatch.sources.tables.table import Column, Table
from phasewatch.sources.tables.vocabulary import AREA, DISEASES, PATHOGEN, mentions

MOST_PATHOGENS = 30


def pathogen_column(table: Table) -> Column | None:
    """By its labels, most of which name a disease, or by its heading."""
    for column in (one for one in table.edges if not mentions(one.name, AREA)):
        labels = pathogens_in(column) if len(column.distinct) <= MOST_PATHOGENS else []
        named = sum(mentions(label, DISEASES) for label in labels) > len(labels) / 2
        if len(labels) > 1 and (named or mentions(column.name, PATHOGEN)):
            return column
    return None


def pathogens_in(column: Column) -> list[str]:
    return list({text.casefold(): text for text in column.texts if text}.values())
