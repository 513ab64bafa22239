"""Which area each key belongs to, without ever adding a total to its parts."""

from collections import defaultdict

import numpy as np

from phasewatch.core.areas import ONE_AREA, names_a_total, totals_so_far
from phasewatch.core.errors import listed, quoted
from phasewatch.core.measure import COUNT, Measure, Quantity
from phasewatch.core.questions import Choice, Guess, OpenQuestion
from phasewatch.core.selection import AREAS_IN_HEADER
from phasewatch.sources.grid import area_in_words
from phasewatch.sources.tables.gather import Strands
from phasewatch.sources.tables.guesses.draft import Draft
from phasewatch.sources.tables.guesses.keys import as_pathogens, could_be_pathogens
from phasewatch.sources.tables.guesses.quantities import is_rate
from phasewatch.sources.tables.read import added
from phasewatch.sources.tables.spec import Key
from phasewatch.sources.tables.vocabulary import AREA, STRATUM, mentions

BLANK = "(blank)"
Group = list[int]


class Places:
    """The first label of each key is the area's, if `has_area`."""

    def __init__(self, strands: Strands, draft: Draft, has_area: bool, measure: Measure) -> None:
        columns, self._values, self._kind = draft.layout.keys, strands.values, measure.kind
        columns += (AREAS_IN_HEADER,) * draft.layout.has_groups_across
        self._labels = {name: [key[place] for key in strands.keys] for place, name in enumerate(columns)}
        self._draft = draft
        self._told: dict[tuple[str, bool], list[str]] = defaultdict(list)
        self._guesses, kept = draft.guesses, list(range(len(strands.keys)))
        for column in draft.sum_over:
            kept = self._without_parts_of_totals(column, kept, is_rate(draft.name, strands, measure))
        self._areas = self._labels.pop(columns[0]) if has_area else [ONE_AREA] * len(strands.keys)
        self._labels = {name: labels for name, labels in self._labels.items() if name not in draft.sum_over}
        self._nested = {name for name in self._labels if self._is_nested(name)}
        self._name_by_outer_places()
        parts: dict[str, dict[Key, Group]] = defaultdict(lambda: defaultdict(list))
        for strand in kept:
            # A row with neither an area nor a number holds units or remarks.
            if (area := self._areas[strand]) or not np.isnan(self._values[:, strand]).all():
                parts[area or BLANK][tuple(labels[strand] for labels in self._labels.values())].append(strand)
        self.area_of: dict[Key, str] = {}
        # The area with the most parts first, so that a refusal names all that must be chosen.
        for area in sorted(parts, key=lambda area: (-len(parts[area]), area == BLANK)):
            for name, group in self._joined(area, parts[area]).items():
                self.area_of |= {strands.keys[strand]: name for strand in group}
        if BLANK in parts:
            self._told[f"Put the rows with an empty {quoted(columns[0])} under", True].append(BLANK)
        for (how, close), names in self._told.items():
            self._guesses.append(Guess(f"{how} {listed(dict.fromkeys(names), 4)}.", (), close))

    def _without_parts_of_totals(self, column: str, strands: Group, are_rates: bool) -> Group:
        """A family is the strands that differ in `column` alone. Its total stands for all of it."""
        families: dict[Key, dict[str, int]] = defaultdict(dict)
        for strand in strands:
            others = tuple(labels[strand] for name, labels in self._labels.items() if name != column)
            families[others][self._labels[column][strand]] = strand
        totals, kept = self._totals(column, list(families.values()), are_rates), []
        for others, family in families.items():
            if total := [label for label in totals if label in family][:1]:
                self._told[f"Used the total in {quoted(column)}, not the sum of its parts:", False] += total
                kept.append(family[total[0]])
            elif are_rates and totals:
                self._told["Rates cannot be added up. For want of a total, left out", True] += others[:1]
            else:
                kept += family.values()
        return kept

    def _totals(self, column: str, families: list[dict[str, int]], are_rates: bool) -> list[str]:
        """A label is a total in all areas or in none. The areas vote on it with their cases."""
        votes: dict[str, float] = defaultdict(float)
        for family in (one for one in families if len(one) > 1):
            values = self._values[:, list(family.values())]
            verdicts = totals_so_far(list(family), values, Measure(Quantity.RATE) if are_rates else COUNT)[-1]
            for label, is_total, size in zip(family, verdicts, 1 + np.nansum(values, axis=0), strict=True):
                votes[label] += size if is_total else -size
        likely = sorted((label for label in votes if votes[label] > 0), key=votes.__getitem__, reverse=True)
        # One group can be as large as all the rest, so a total that has a name must say what it is.
        totals = [label for label in likely if _is_whole(label) or label.isdigit()]
        if column == AREAS_IN_HEADER and len(votes) > 2:  # No group is as large as the rest to the last case.
            sizes = np.nansum(self._values, axis=0)
            totals += [
                one for one in likely if 2 * sizes[np.isin(self._labels[column], one)].sum() == sizes.sum()
            ]
        if likely and not totals:
            how = f"Added to the rest of {quoted(column)}, though it may be their total:"
            self._told[how, True] += likely
        if are_rates and votes and not totals:
            choices = tuple(Choice(f"keep {quoted(label)}", "where", f"{column}={label}") for label in votes)
            question = f"The values are rates, which cannot be added up, and {quoted(column)} has no total."
            raise OpenQuestion(question, choices, f"Keep one group with, for example, {choices[0].flag}.")
        return totals

    def _is_nested(self, column: str) -> bool:
        """Whether its labels are places inside the areas, rather than levels or places around them."""
        pairs = {one for one in zip(self._labels[column], self._areas, strict=True) if not _is_whole(one[0])}
        return len(dict(pairs)) > 0.7 * len(pairs) and not mentions(column, STRATUM)

    def _name_by_outer_places(self) -> None:
        """A row with no province, or for "All" counties of one of several states, is the outer place's."""
        for column, outer in self._labels.items():
            if column not in self._nested and mentions(column, AREA) and not mentions(column, STRATUM):
                several = len(set(outer)) > 1
                for strand, area in enumerate(self._areas):
                    if outer[strand] and (not area or (several and names_a_total(area))):
                        self._areas[strand], outer[strand] = outer[strand], ""

    def _joined(self, area: str, parts: dict[Key, Group]) -> dict[str, Group]:
        groups, columns = list(parts.values()), zip(self._labels, zip(*parts, strict=True), strict=True)
        if len(groups) == 1:
            return {area: groups[0]}
        differing = {name: labels for name, labels in columns if len(set(labels)) > 1}
        if not all(mentions(name, AREA) for name in differing):
            raise _several_strata(area, differing, self._draft)
        names = [", ".join(filter(None, labels)) for labels in zip(*differing.values(), strict=True)]
        named, by = dict(zip(names, groups, strict=True)), listed(differing)
        values = np.column_stack([added(self._values[:, group], np.False_, False) for group in groups])
        # A part that bears its area's own name may be all of it.
        as_parts = ["total" if name.casefold() == area.casefold() else name for name in names]
        agree = not (np.fmax.reduce(values, axis=1) > np.fmin.reduce(values, axis=1)).any()
        if agree and ("" in named or all(mentions(name, STRATUM) for name in differing)):
            how = f"Counted once, though listed under several of {by}:"
            joined = {area: groups[np.isnan(values).sum(axis=0).argmin()]}
        elif self._kind == "level" or not self._nested.issuperset(differing):
            how = f"Kept apart by {by}:"
            whole = next(filter(_is_whole, names), None)
            joined = {area if name == whole else f"{area} ({name})": group for name, group in named.items()}
        elif (is_total := totals_so_far(as_parts, values, COUNT)[-1]).any():
            how, joined = f"Used the total, and not its parts by {by}, for", {area: groups[is_total.argmax()]}
        else:
            # "King County, Washington" lies inside "Washington".
            outer = [one for one in names if "," not in one or one.rpartition(",")[2].strip() not in named]
            how = f"Added up the parts by {by}{'' if outer == names else ', less those inside another,'} of"
            joined = {area: [strand for name in outer for strand in named[name]]}
        if area == ONE_AREA:
            self._guesses.append(Guess(f"{how} {area_in_words(area)}."))
        else:
            self._told[how, False].append(area)
        return joined


def _is_whole(label: str) -> bool:
    return not label or names_a_total(label)


def _several_strata(area: str, differing: dict[str, tuple[str, ...]], draft: Draft) -> OpenQuestion:
    # The example is of rows that exist, with as many totals as possible.
    example = max(zip(*differing.values(), strict=True), key=lambda labels: sum(map(_is_whole, labels)))
    flags = " ".join(Choice("", "where", "=".join(one)).flag for one in zip(differing, example, strict=True))
    which, choices, if_diseases = [], [], ""
    for name, labels in differing.items():
        values = sorted(set(labels), key=lambda label: (not _is_whole(label), label.zfill(3)))
        which.append(f"{quoted(name)} ({listed(values, 6)})")
        choices += [Choice(f"keep {quoted(value)}", "where", f"{name}={value}") for value in values]
        choices.append(Choice("add them up", "sum_over", name))
        if could_be_pathogens(name, values, draft):
            choices.append(as_pathogens(name))
            if_diseases += f" If they are diseases, use {choices[-1].flag}."
    return OpenQuestion(
        f"Each date has several rows in {area_in_words(area)}, which differ in {' and '.join(which)}.",
        tuple(choices),
        f"Choose with, for example, {flags}. To add up a column's groups instead, name it with --sum-over."
        + if_diseases,
    )
