"""Compiles a loop with numba, and keeps the machine code for later runs."""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import cast

import numpy as np
from numba import njit

from phasewatch.methods.robust.constants import Constants

FILE_FAULTS = (OSError, EOFError, pickle.UnpicklingError)


def compiled(loop: Callable[..., None]) -> Callable[..., None]:
    """For a function that fills in arrays. What it calls must be in this folder."""
    # numba renews kept code when the function's own file changes, but not when a file that it calls does.
    # It files the code under the function's name, so that name is made to depend on all of them.
    sources = b"".join(file.read_bytes() for file in sorted(Path(__file__).parent.glob("*.py")))
    loop.__qualname__ += f"_{hashlib.sha256(sources).hexdigest()[:12]}"
    anew = njit(loop, nogil=True, error_model="numpy")
    try:
        kept = njit(loop, cache=True, nogil=True, error_model="numpy")
    except RuntimeError:  # No folder can be written to, so every process compiles it anew.
        return anew

    def run(*arguments: object) -> None:
        """numba reads and writes its files before it calls the loop, so a failure leaves the arrays alone."""
        with suppress(*FILE_FAULTS):
            return kept(*arguments)
        with suppress(*FILE_FAULTS):
            # Code that was compiled but could not be saved is ready. A damaged file must first be dropped.
            if not kept.signatures:
                kept.recompile()
            return kept(*arguments)
        return anew(*arguments)

    return run


def as_record(constants: Constants) -> Constants:
    """With the same attributes in compiled code. A record is passed by its address, which compiles sooner."""
    return cast(Constants, np.array(constants[:], [(name, float) for name in constants._fields])[()])
