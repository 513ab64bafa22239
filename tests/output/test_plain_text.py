"""A user's text steers no terminal, and a closed output is an error like any other."""

import io
import os
import subprocess
import sys
import zipfile

import pandas as pd
import pytest

from tests.support import cli, dated, wave

NAME = "No\x1b[31mrth\u202e\x9b"
COMMANDS = [("status",), ("forecast", "--format", "hub"), ("phases", "--format", "json"), ("report",)]


@pytest.mark.parametrize("command", [*COMMANDS, ("status", "--format", "xlsx")], ids=" ".join)
def test_no_file_holds_an_escape_code_or_an_override(command, saved):
    counts = pd.concat({NAME: dated(wave().round()), "South": dated(wave().round())}, names=["area", "date"])
    made = cli(*command, "--source", saved(counts.rename("new_cases").to_csv())).stdout_bytes
    text = (
        zipfile.ZipFile(io.BytesIO(made)).read("xl/sharedStrings.xml") if "xlsx" in command else made
    ).decode()
    assert "No[31mrth" in text and not set(text) & set("\x1b\u202e\x9b")


@pytest.mark.slow
@pytest.mark.parametrize("is_closed", [True, False], ids=["closed", "a pipe that nobody reads"])
def test_an_output_that_is_gone_gives_a_message_and_status_2(is_closed):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(
        [sys.executable, "-m", "phasewatch", "phases", "--source", "demo", "--method", "paper"],
        stdout=writing,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=(lambda: os.close(1)) if is_closed else None,
    )
    os.close(writing)
    assert done.returncode == 2 and "closed" in done.stderr and "Traceback" not in done.stderr
