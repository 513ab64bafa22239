import subprocess

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from phasewatch.methods.notes import BITS, WORDING, Note, has, in_words, noted
from tests.support.edited import output_with

LAST_NOTE = """
import numpy as np
from phasewatch.methods.notes import REPAIRS, WORDING, Note, in_words, noted, only

last = list(Note)[-1]
WORDING[last] = "the last"
notes = noted(Note.MISSING, np.array([True, False, False])) | noted(last, np.array([True, True, False]))
print(*in_words(only(notes, REPAIRS)), sep="|")
"""


def grown_to(size):
    more = "".join(f"    EXTRA_{number} = auto()\n" for number in range(size - len(Note)))
    return lambda text: text.replace("\n\nWORDING =", f"{more}\n\nWORDING =")


@pytest.mark.slow
@pytest.mark.parametrize("size", [len(Note) + 1, 33, 64])
def test_a_further_note_is_kept(tmp_path, size):
    shown = output_with(tmp_path, "methods/notes.py", grown_to(size), LAST_NOTE)
    assert shown == "no usable report: left out; the last|the last|\n"


@pytest.mark.slow
def test_more_notes_than_bits_fail_on_import(tmp_path, capfd):
    with pytest.raises(subprocess.CalledProcessError):
        output_with(tmp_path, "methods/notes.py", grown_to(65), "import phasewatch.methods.notes")
    assert "uint128" in capfd.readouterr().err


@pytest.mark.slow
@given(st.lists(st.sets(st.sampled_from(Note))))
def test_any_mix_of_notes_is_read_back(days):
    notes = np.zeros(len(days), dtype=BITS)
    for note in Note:
        where = np.array([note in day for day in days], dtype=bool)
        notes |= noted(note, where)
        assert has(notes, note).tolist() == where.tolist()
    assert in_words(notes).tolist() == ["; ".join(WORDING[n] for n in Note if n in day) for day in days]
