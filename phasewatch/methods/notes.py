"""What was repaired or skipped on a date, as one bit per kind of event."""

from enum import Flag, auto

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from phasewatch.core.arrays import Bools
from phasewatch.core.texts import Texts, texts_at
from phasewatch.core.translation import N_, _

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
    Note.MISSING: N_("no usable report: left out"),
    Note.NEGATIVE_KEPT: N_("negative correction, as when a recount removes earlier cases: kept as published"),
    Note.CORRECTION: N_("negative correction, as when a recount removes earlier cases: left out"),
    Note.GLITCH: N_("glitch in the running total: repaired"),
    Note.SPREAD: N_("one report covers several periods: shared among them"),
    Note.AFTER_GAP: N_("first total after a long gap: left out"),
    Note.RECOUNT: N_("recount in the running total: left out"),
    Note.NO_EVIDENCE: N_("no evidence: a mean is missing or not above zero"),
    Note.PROVISIONAL: N_("provisional: the centred mean still lacks later days"),
    Note.MISSED: N_("zero taken for a missed report: left out"),
    Note.CATCH_UP: N_("late report: taken to cover earlier days too"),
    Note.DIP: N_(
        "far below what was expected, as on a holiday or in an incomplete period: given little weight"
    ),
    Note.SURGE: N_("far above what was expected, as in a backlog: given little weight"),
    Note.FROZEN: N_("the same value again, as in a stuck feed: left out"),
    Note.TOO_EARLY: N_("too early to call: reports are arriving, but show no clear trend yet"),
    Note.SHORTFALL: N_("under half of what was expected, as in a sharp fall or an incomplete week: kept"),
    Note.INCOMPLETE: N_("the last period may be incomplete: kept as published"),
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
    wording = ["; ".join(_(WORDING[note]) for note in Note(bits)) for bits in distinct.tolist()]
    return texts_at(wording, places)
