"""Killed and racing processes, a full disk, and a port in use."""

import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import ROOT, cli, national_csv, refusal

# Dies when the new file is half written.
KILLED_WHILE_WRITING = """
import os, signal
from phasewatch.cli import main
def die(descriptor):
    os.ftruncate(descriptor, os.fstat(descriptor).st_size // 2)
    os.kill(os.getpid(), signal.SIGKILL)
os.fsync = die
main()
"""


def killed(*arguments):
    process = subprocess.run([sys.executable, "-c", KILLED_WHILE_WRITING, *arguments], capture_output=True)
    assert process.returncode == -signal.SIGKILL, process.stderr


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
def test_a_kill_while_writing_leaves_the_last_good_cache_and_export(server, tmp_path):
    server.body, export = national_csv(40), tmp_path / "daily.csv"
    cli("daily", "-o", export)
    good = export.read_bytes()
    killed("daily", "--smoothing", "trailing", "-o", export)
    assert export.read_bytes() == good

    server.body = national_csv(50)
    killed("daily", "--refresh")
    server.faults = [500] * 3
    result = cli("daily", "--refresh")
    assert result.stdout_bytes == good
    assert "the server answered 500. Using the copy" in result.stderr


@pytest.mark.slow
def test_processes_that_refresh_at_once_leave_one_whole_copy(server, tmp_path):
    server.body = national_csv(3000)
    command = [sys.executable, "-m", "phasewatch", "daily", "--refresh"]
    racing = [subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) for _ in range(3)]
    outputs = {process.communicate()[0] for process in racing}
    asked = len(server.log)
    assert outputs == {cli("daily").stdout_bytes}
    assert len(server.log) == asked
    assert len(list((tmp_path / "cache").iterdir())) == 1


@pytest.mark.slow
def test_a_port_in_use_is_explained(server):
    command = [sys.executable, ROOT / "app.py", "--source", "demo", "--port", str(server.server_port)]
    refused = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert refused.returncode == 2
    assert f"Port {server.server_port} is in use" in refused.stderr


@pytest.mark.slow
def test_a_tilde_that_names_no_user_is_part_of_the_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cli("daily", "--source", "demo", "--area", "Simulated Coast", "-o", "~x.csv")
    assert (tmp_path / "~x.csv").exists()
    assert "is the source file" in refusal(
        "daily", "--source", "~x.csv", "--indicator", "count", "-o", "~x.csv"
    )


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
@pytest.mark.parametrize(
    "arguments", [["feeds"], ["report", "--source", "demo"], ["feeds", "-o", "/dev/full"]]
)
def test_a_full_disk_gets_a_message(arguments):
    with Path("/dev/full").open("wb") as full:
        ended = subprocess.run(
            [sys.executable, "-m", "phasewatch", *arguments], stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert ended.returncode == 2
    assert "No space left" in ended.stderr.splitlines()[-1] and "Traceback" not in ended.stderr
