"""The four phases, and arrays of calls."""

from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike, NDArray

from phasewatch.core.arrays import Bools
from phasewatch.core.texts import Texts, texts_at

Calls = NDArray[np.int8]


class Phase(IntEnum):
    """A name. Its code is only a place in a table, which keeps arrays of calls small and quick."""

    NO_DATA = 0
    GROWING = 1
    CONTROLLED = 2
    TOO_FEW_CASES = 3

    @property
    def word(self) -> str:
        return self.name.lower().replace("_", "-")

    @property
    def code(self) -> np.int8:
        """For building `Calls`: NumPy would widen the member itself to 64 bits."""
        return np.int8(self)


OPPOSITES = {Phase.GROWING: Phase.CONTROLLED, Phase.CONTROLLED: Phase.GROWING}


def phase_words(calls: ArrayLike) -> Texts:
    return texts_at((phase.word for phase in sorted(Phase)), calls)


def is_call(calls: Calls) -> Bools:
    """Where the phase is growing or controlled, and not a reason why neither can be said."""
    return (calls == Phase.GROWING.code) | (calls == Phase.CONTROLLED.code)


def opposite(calls: Calls) -> Calls:
    """Growing for controlled, and the reverse. The other phases stay as they are."""
    return np.array([OPPOSITES.get(phase, phase) for phase in sorted(Phase)], dtype=np.int8)[calls]


def switches(calls: Calls) -> NDArray[np.intp]:
    """The places in one sequence where a call directly follows its opposite."""
    return np.flatnonzero(is_call(calls[1:]) & (calls[1:] == opposite(calls[:-1]))) + 1
