import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from phasewatch.core.phases import Phase, is_call, opposite, phase_words, switches
from tests.support.edited import output_of, output_with

EVERY_RESULT = """
from phasewatch import detect, load
from phasewatch.analysis.backtest import backtest_table
from phasewatch.analysis.withdrawals import withdrawn_calls
from phasewatch.output.figures.monitor import monitor_figure

demo = load("demo")
print(backtest_table(detect(demo)._run).to_csv())
for method in ("paper", "robust"):
    result = detect(demo, method=method, area=demo.areas[-1])
    print(result.phases.to_csv(), result.daily.to_csv(), result.status.to_csv())
    withdrawn, changes = withdrawn_calls(result._run, "bllr")
    print([vars(call) | {"phase": call.phase.word} for call in withdrawn], changes)
    print(monitor_figure(result._run))
"""


@given(st.lists(st.sampled_from(Phase)))
def test_the_helpers_agree_with_the_names(phases):
    calls, words = np.array(phases, dtype=np.int8), [phase.word for phase in phases]
    other = {"growing": "controlled", "controlled": "growing"}
    assert phase_words(calls).tolist() == words
    assert is_call(calls).tolist() == [word in other for word in words]
    assert phase_words(opposite(calls)).tolist() == [other.get(word, word) for word in words]
    assert switches(calls).tolist() == [
        row for row in range(1, len(words)) if other.get(words[row - 1]) == words[row]
    ]


@pytest.mark.slow
def test_no_result_depends_on_which_code_a_phase_has(tmp_path):
    def renumbered(text):
        return re.sub(r"(?m)^(    [A-Z_]+ = )(\d)$", lambda line: line[1] + "3201"[int(line[2])], text)

    same = output_with(tmp_path, "core/phases.py", renumbered, EVERY_RESULT) == output_of(EVERY_RESULT)
    assert same
