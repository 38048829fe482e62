"""Downloads, from a server on loopback."""

import hashlib
import shutil
import ssl
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
import requests

from hubfront import InputError
from hubfront.download import fetch

BODY = b"t,v\n2021-01-01 00:00,1\n"
CHECKSUM = hashlib.sha256(BODY).hexdigest()


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setattr("pooch.os_cache", lambda name: tmp_path / "cache")
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            httpd.requests += 1
            trouble = httpd.troubles.pop(0) if httpd.troubles else 200
            self.send_response(
                404 if self.path != "/a.csv" else 200 if isinstance(trouble, str) else trouble
            )
            if trouble == "cut":
                self.send_header("Content-Length", len(BODY))
            if trouble == 429:
                self.send_header("Retry-After", "7")
            self.end_headers()
            self.wfile.write(BODY if trouble == 200 else BODY[:9])

    with HTTPServer(("127.0.0.1", 0), Handler) as httpd:
        httpd.requests, httpd.url = 0, f"http://127.0.0.1:{httpd.server_port}"
        httpd.troubles, httpd.pauses = [], []
        monkeypatch.setattr("hubfront.download.time.sleep", httpd.pauses.append)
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
    assert server.requests == 1


@pytest.mark.parametrize(
    ("troubles", "pauses"), [(["cut", 500], [1, 3]), ([429], [7]), (["cut with no length"], [1])]
)
def test_what_may_pass_is_tried_again(server, troubles, pauses):
    server.troubles += troubles
    assert fetch(f"{server.url}/a.csv", CHECKSUM).read_bytes() == BODY
    assert server.pauses == pauses


@pytest.mark.parametrize(("trouble", "words"), [("cut", "cut off"), (503, "status 503")])
def test_what_does_not_pass_leaves_nothing_in_the_cache(server, tmp_path, trouble, words):
    server.troubles += [trouble] * 9
    with pytest.raises(InputError, match=words):
        fetch(f"{server.url}/a.csv", CHECKSUM)
    assert server.requests == 4 and not list((tmp_path / "cache").iterdir())


def test_offline_the_message_says_which_file_to_put_where(server, tmp_path, monkeypatch):
    def offline(*_, **__):
        raise requests.ConnectionError

    monkeypatch.setattr("requests.get", offline)
    monkeypatch.setenv("HUBFRONT_DATA_DIR", str(tmp_path))
    with pytest.raises(InputError, match=f"no connection.*Get a.csv.*in {tmp_path}.*{CHECKSUM}"):
        fetch(f"{server.url}/a.csv", CHECKSUM)


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl, to make a certificate")
def test_a_certificate_that_is_not_trusted_is_named_as_the_cause(server, tmp_path, monkeypatch):
    command = (
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout key "
        "-out own.pem -subj /CN=own -addext subjectAltName=IP:127.0.0.1"
    )
    subprocess.run(command.split(), cwd=tmp_path, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(tmp_path / "own.pem", tmp_path / "key")
    server.socket = context.wrap_socket(server.socket, server_side=True)
    url = f"{server.url.replace('http', 'https')}/a.csv"
    with pytest.raises(InputError, match=r"not trusted: self.signed.*REQUESTS_CA_BUNDLE"):
        fetch(url, CHECKSUM)
    for wrong in ("absent.pem", "key"):
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / wrong))
        with pytest.raises(InputError, match=f"REQUESTS_CA_BUNDLE names .*{wrong}, which is no"):
            fetch(url, CHECKSUM)
    assert not server.pauses
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "own.pem"))
    assert fetch(url, CHECKSUM).read_bytes() == BODY
