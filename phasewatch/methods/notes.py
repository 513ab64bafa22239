"""What was repaired or skipped on a date, as one bit per kind of event."""

from enum import Flag, auto

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from phasewatch.core.arrays import Bools
from phasewatch.core.texts import Texts, texts_at

Notes = NDArray[np.unsignedinteger]


class Note(Flag):
    MISSING = auto()
    NEGATIVE_KEPT = auto()
    CORRECTION = auto()
    GLITCH = auto()
    SPREAD = auto()
    AFTER_GAP = auto()
    RECOUNT = auto()
    NO_EVIDENCE = auto()
    PROVISIONAL = auto()
    MISSED = auto()
    CATCH_UP = auto()
    DIP = auto()
    SURGE = auto()
    FROZEN = auto()
    INCOMPLETE = auto()
    TOO_EARLY = auto()
    SHORTFALL = auto()


WORDING = {
    Note.MISSING: "no usable report: left out",
    Note.NEGATIVE_KEPT: "negative correction, as when a recount removes earlier cases: kept as published",
    Note.CORRECTION: "negative correction, as when a recount removes earlier cases: left out",
    Note.GLITCH: "glitch in the running total: repaired",
    Note.SPREAD: "one report covers several periods: shared among them",
    Note.AFTER_GAP: "first total after a long gap: left out",
    Note.RECOUNT: "recount in the running total: left out",
    Note.NO_EVIDENCE: "no evidence: a mean is missing or not above zero",
    Note.PROVISIONAL: "provisional: the centred mean still lacks later days",
    Note.MISSED: "zero taken for a missed report: left out",
    Note.CATCH_UP: "late report: taken to cover earlier days too",
    Note.DIP: "far below what was expected, as on a holiday or in an incomplete period: given little weight",
    Note.SURGE: "far above what was expected, as in a backlog: given little weight",
    Note.FROZEN: "the same value again, as in a stuck feed: left out",
    Note.TOO_EARLY: "too early to call: reports are arriving, but show no clear trend yet",
    Note.SHORTFALL: "under half of what was expected, as in a sharp fall or an incomplete week: kept",
    Note.INCOMPLETE: "the last period may be incomplete: kept as published",
}
# The other notes describe the method's own limits, or a value that was kept, and not a repair.
REPAIRS = ~(Note.NO_EVIDENCE | Note.PROVISIONAL | Note.TOO_EARLY | Note.SHORTFALL)
# Wide enough for every note. NumPy has no such type past 64 notes, and then refuses this line.
BITS = np.dtype(f"uint{max(8, 2 ** (len(Note) - 1).bit_length())}")


def noted(note: Note, where: Bools) -> Notes:
    return np.multiply(where, note.value, dtype=BITS)


def only(notes: Notes, wanted: Note) -> Notes:
    return np.bitwise_and(notes, wanted.value)


def has(notes: Notes, note: Note) -> Bools:
    return only(notes, note) > 0


def in_words(notes: Notes) -> Texts:
    places, distinct = pd.factorize(notes.ravel())
    wording = ["; ".join(WORDING[note] for note in Note(bits)) for bits in distinct.tolist()]
    return texts_at(wording, places)
