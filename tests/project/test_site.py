"""What `publish` does to a folder."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import ROOT, cli, refusal, table

ONE = '[[series]]\nname = "cases"\nsource = "exports/cases.csv"\nindicator = "Legionellosis"\n'
# It dies, as if killed, just before the nth change to the disk.
KILLED = """
import os, sys
from phasewatch.cli import main

left, site = int(sys.argv[1]), sys.argv[-1]

def before(event, arguments):
    global left
    writes = event == "open" and arguments[1] in ("w", "x")
    changes = writes or event in ("os.rename", "os.remove", "os.rmdir")
    if changes and str(arguments[0]).startswith(site) and (left := left - 1) < 0:
        os._exit(9)

sys.addaudithook(before)
main(sys.argv[2:])
"""


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def reachable(site):
    """Each file that a reader can get to from the index. A link that leads nowhere is an error."""
    found, waiting = {}, [site / "index.html"]
    while waiting:
        if (path := waiting.pop().resolve()) not in found:
            found[path] = path.read_bytes()
            links = re.findall(r'href="([^"#:]+)"', found[path].decode())
            waiting += [path.parent / link for link in links]
    return found


@pytest.fixture
def site(tmp_path):
    return tmp_path / "site"


@pytest.mark.slow
def test_the_example_gives_an_index_a_page_for_each_area_and_the_tables_of_status(site):
    options = ("--project", ROOT / "example/phasewatch.toml")
    cli("publish", *options, "-o", site)
    files = {path.name: content.decode() for path, content in reachable(site).items()}
    assert len([name for name in files if name.startswith("simulated-")]) == 7
    status = cli("status", "--source", "demo", "--indicator", "flu-admissions").stdout
    assert set(status.splitlines()) <= set(files["respiratory.csv"].splitlines())
    assert len(files["signals.csv"].splitlines()) == len(table("signals", *options)) + 1
    assert (
        "These data are simulated" in files["simulated-coast.html"]
        and "Simulated Health" in files["index.html"]
    )
    assert not [
        name for name, text in files.items() if re.search(rf"<script|https?://(?!www.w3.org)|{ROOT}", text)
    ]


@pytest.mark.slow
def test_earlier_issues_stay_as_they_were_and_so_do_other_files(project, site):
    cli("publish", *project(ONE), "--as-of", "2025-07-06", "-o", site)
    for name in ("CNAME", "issues/notes.txt", "issues/2025-07-06/areas/mine.html"):
        (site / name).write_text("mine")
    before = contents(site)
    cli("publish", *project(f"title = 'New'\n{ONE}"), "-o", site)
    del before["index.html"]
    assert before.items() <= contents(site).items()
    assert (site / "issues/2025-07-06/areas/north.html").resolve() in reachable(site)
    after = contents(site)
    assert "has an issue of 2025-07-13" in refusal(
        "publish", *project(ONE), "--as-of", "2025-07-06", "-o", site
    )
    assert contents(site) == after


@pytest.mark.slow
def test_a_draft_of_the_same_day_is_replaced_but_one_of_another_day_is_kept(project, site):
    cli("publish", *project(f"suppress_below = 0\n{ONE}"), "-o", site)
    (site / "issues/2025-07-13/mine.txt").write_text("mine")
    cli("publish", *project(ONE), "-o", site)
    assert list(contents(site / "issues/2025-07-13")) == ["mine.txt"]
    same = contents(site)
    cli("publish", *project(ONE), "-o", site)
    assert contents(site) == same

    (manifest,) = site.glob("issues/*/issue.json")
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"published": "2025-07-14"}))
    cli("publish", *project(f"title = 'Corrected'\n{ONE}"), "-o", site)
    assert manifest.exists() and "as published on 14 Jul 2025" in (site / "index.html").read_text("utf-8")


def test_somebody_elses_index_is_left_alone(project, site):
    site.mkdir()
    (site / "index.html").write_text("Home")
    assert "not phasewatch's" in refusal("publish", *project(ONE), "-o", site)
    assert contents(site) == {"index.html": b"Home"}


@pytest.mark.slow
def test_a_run_that_fails_changes_nothing_and_one_series_that_fails_is_named(project, site, tmp_path):
    cli("publish", *project(), "-o", site)
    before = contents(site)
    (tmp_path / "exports/cases.csv").write_text("Service unavailable")
    assert "'cases' failed" in refusal("publish", *project(ONE), "-o", site) and contents(site) == before
    cli("publish", *project(), "-o", site, status=2)
    assert "Missing from this issue: Notifiable diseases." in (site / "index.html").read_text("utf-8")
    del before["index.html"]
    assert before.items() <= contents(site).items()


@pytest.mark.slow
def test_a_history_keeps_each_weeks_release(project, site, tmp_path):
    cli("publish", *project(f"history = 'h.sqlite'\n{ONE}"), "-o", site)
    assert (tmp_path / "h.sqlite").exists() and "h.sqlite" not in (site / "index.html").read_text("utf-8")


@pytest.mark.slow
def test_any_name_of_an_area_is_text_and_has_a_page_of_its_own(site, saved):
    names = ["../../up", "<b>A&B</b>", "a b", "A-B", "CON", "東京"]
    rows = [
        f'2024-01-{day:02},"{name}",{day + 10 * place}'
        for day in range(10, 30)
        for place, name in enumerate(names)
    ]
    cli("publish", "--source", saved("\n".join(["date,area,new_cases", *rows])), "--kind", "new", "-o", site)
    pages = [path for path in reachable(site) if path.parent.name == "areas"]
    assert len(pages) == len(names) and all(
        re.fullmatch(r"(?!con\.)[a-z0-9-]+\.html", one.name) for one in pages
    )
    assert "<b>A" not in (site / "index.html").read_text("utf-8")


@pytest.mark.slow
@pytest.mark.parametrize("step", [0, 4, 8, 9, 10, 11, 13])
def test_a_killed_run_leaves_a_whole_site(project, site, step):
    """The second run replaces a draft, so it writes, renames and deletes."""
    cli("publish", *project(ONE), "-o", site)
    last = reachable(site)
    options = ["publish", *map(str, project(f"title = 'New'\n{ONE}")), "-o", str(site)]
    assert (
        subprocess.run([sys.executable, "-c", KILLED, str(step), *options], capture_output=True).returncode
        == 9
    )
    left = reachable(site)
    assert left == last or all(b"New" in page for path, page in left.items() if path.suffix == ".html")
    cli(*options)
    assert len(reachable(site)) == len(last) and not list(Path(site).glob(".phasewatch-*"))
