"""Downloads, from a server on loopback."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from hubfront import InputError
from hubfront.series.download import fetch

BODY = b"t,v\n2021-01-01 00:00,1\n"
CHECKSUM = hashlib.sha256(BODY).hexdigest()


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setattr("pooch.os_cache", lambda name: tmp_path / "cache")
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            httpd.requests += 1
            self.send_response(200 if self.path == "/a.csv" else 404)
            self.end_headers()
            self.wfile.write(BODY)

    with HTTPServer(("127.0.0.1", 0), Handler) as httpd:
        httpd.requests, httpd.url = 0, f"http://127.0.0.1:{httpd.server_port}"
        threading.Thread(target=httpd.serve_forever, args=(0.01,), daemon=True).start()
        yield httpd
        httpd.shutdown()


def test_a_file_is_fetched_once_and_again_if_the_cache_is_damaged(server):
    for _ in range(2):
        path = fetch(f"{server.url}/a.csv", CHECKSUM)
    assert (path.read_bytes(), server.requests) == (BODY, 1)
    path.write_text("damaged")
    assert fetch(f"{server.url}/a.csv", CHECKSUM).read_bytes() == BODY


def test_the_data_folder_comes_first_and_goes_by_checksum(server, tmp_path, monkeypatch):
    (tmp_path / "a.csv").write_text("the right name, the wrong content")
    (tmp_path / "renamed").write_bytes(BODY)
    monkeypatch.setenv("HUBFRONT_DATA_DIR", str(tmp_path))
    assert fetch(f"{server.url}/a.csv", CHECKSUM) == tmp_path / "renamed"
    assert server.requests == 0


def test_a_wrong_file_is_not_kept(server, tmp_path):
    with pytest.raises(InputError, match="does not have the checksum"):
        fetch(f"{server.url}/a.csv", "0" * 64)
    assert not list((tmp_path / "cache").iterdir())


def test_a_failed_download_names_the_way_round(server):
    with pytest.raises(InputError, match=r"status 404.*HUBFRONT_DATA_DIR"):
        fetch(f"{server.url}/gone.csv", CHECKSUM)
