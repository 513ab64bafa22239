"""What each release stored still opens. The formats are written out here, apart from their readers."""

import hashlib
import json
import zipfile

import pytest

from dashboard.application import create_app
from phasewatch.sources.download.copies import cache_folder
from tests.support import cli, national_csv, table


def test_a_cached_copy_of_format_1(server):
    name = "dpc-covid19-ita-andamento-nazionale.csv"
    about = {"format": 1, "url": f"{server.url}/dati-andamento-nazionale/{name}", "etag": '"old"'}
    cache_folder().mkdir()
    with zipfile.ZipFile(cache_folder() / f"{name}.zip", "w") as archive:
        archive.writestr("about.json", json.dumps(about))
        archive.writestr("data", national_csv(40))
    assert len(table("daily")) == 40 and server.log == []
    server.faults = [304]
    assert len(table("daily", "--refresh")) == 40


@pytest.mark.slow
def test_an_upload_of_release_0_1(saved):
    secret, fingerprint = "5e" * 32, "0123456789abcdef"
    path = cache_folder() / "uploads" / hashlib.sha256(f"{secret}/{fingerprint}".encode()).hexdigest()
    path.parent.mkdir(parents=True)
    path.write_bytes(b"mine.csv\n" + national_csv(40))
    client = create_app("demo").server.test_client()
    client.set_cookie("phasewatch-visitor", secret)
    exported = client.get(f"/export/daily.csv?upload={fingerprint}").data
    assert exported == cli("daily", "--source", saved(national_csv(40))).stdout_bytes
