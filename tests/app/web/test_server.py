import json
import socket
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest


def fetched(port, path, body=None, **headers):
    connection = HTTPConnection("127.0.0.1", port, timeout=60)
    try:
        connection.request("GET" if body is None else "POST", path, body, headers)
        response = connection.getresponse()
        return response.status, response.read().decode()
    finally:
        connection.close()


def test_the_server_keeps_to_its_own_page_and_outlives_a_slow_problem(serving, slow_problem):
    with serving("--timeout", "1") as address:
        host, port = urlsplit(address).hostname, urlsplit(address).port
        assert host == "127.0.0.1"
        assert "Check my answer" in fetched(port, "/")[1]
        assert fetched(port, "/", Host=f"localhost:{port}")[0] == 200
        assert fetched(port, "/../server.py")[0] == 404
        for headers in (
            {"Host": f"example.org:{port}"},
            {"Origin": "http://127.0.0.1:1"},
            {"Origin": "null"},
        ):
            assert fetched(port, "/reply", "{}", **headers)[0] == 403
        assert fetched(port, "/reply", " " * 100_001)[0] == 413
        assert fetched(port, "/reply", iter([b" " * 50_001] * 2))[0] == 413  # It does not state its length.

        slow = json.dumps({"ask": "solve", "keys": slow_problem})
        assert "stopped after 1 s" in fetched(port, "/reply", slow)[1]
        assert "no problem '7'" in fetched(port, "/reply", '{"ask": "read",\n"label": "7"}')[1]


def test_a_port_in_use_is_refused(command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, error = command("serve", "--no-browser", "--port", taken.getsockname()[1])
    assert status == 2 and "choose another with --port" in error


@pytest.mark.parametrize("name", ["serve", "site"])
def test_a_faulty_sheet_is_refused_before_students_see_it(command, tmp_path, name):
    (tmp_path / "sheet.toml").write_text('format = 2\n[[problem]]\nkind = "solve"\n')
    status, _, error = command(name, "sheet.toml", *(["-o", "out"] if name == "site" else ["--no-browser"]))
    assert status == 2 and "needs the key equation" in error and not (tmp_path / "out").exists()
