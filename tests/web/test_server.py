"""The server: the token, TLS, formats, and clients that dawdle."""

import base64
import gzip
import json
import socket
import ssl
import subprocess
import threading
import time
from contextlib import ExitStack, closing
from http.client import HTTPConnection, HTTPSConnection
from types import SimpleNamespace

import pytest
from prometheus_client import CollectorRegistry, Gauge
from prometheus_client.exposition import choose_encoder
from structlog.testing import capture_logs

from gecmon.config.schema import ServerSettings
from gecmon.errors import ConfigError, GecmonError
from gecmon.logs import configure_logging
from gecmon.store.interruption import stop_if_abandoned
from gecmon.web import api, server
from gecmon.web.access import OPEN, Access, read_access
from gecmon.web.exposition import Exposition
from gecmon.web.replies import accepts_gzip, as_json
from tests.support.certificates import issue_certificate
from tests.support.running import wait_for

TOKEN = "sé=cr:et=x"
BEARER = {"Authorization": f"Bearer {TOKEN}".encode()}
STYLES = "/static/page.css"
OPENMETRICS = "application/openmetrics-text;version=1.0.0;q=0.5,text/plain;version=0.0.4;q=0.3"


def basic(login):
    return {"Authorization": "Basic " + base64.b64encode(login.encode()).decode()}


def gauge(value, name="made_up"):
    registry = CollectorRegistry()
    Gauge(name, "A test.", registry=registry).set(value)
    return registry


@pytest.fixture
def serve():
    view = SimpleNamespace(exposition=Exposition(gauge(1)))
    daemon = SimpleNamespace(view=view, trouble=lambda: None, is_ready=lambda: True, is_current=lambda: True)
    with ExitStack() as stack:

        def start(access=OPEN, listen="127.0.0.1:0"):
            running = server.Server(listen, daemon, access)
            stack.callback(running.stop)
            return running

        yield start


@pytest.fixture(scope="module")
def certificates(program, tmp_path_factory):
    def issue(name):
        certificate, key = issue_certificate(program("openssl"), folder, name)
        return ServerSettings(tls_cert_file=certificate, tls_key_file=key)

    folder = tmp_path_factory.mktemp("tls")
    return issue("old"), issue("new")


def port_of(running):
    return int(running.url.rpartition(":")[2])


def connect(running, trusting=None):
    if trusting is None:
        return HTTPConnection("127.0.0.1", port_of(running), timeout=30)
    context = ssl.create_default_context(cafile=trusting.tls_cert_file)
    return HTTPSConnection("127.0.0.1", port_of(running), timeout=30, context=context)


def ask(running, path="/metrics", headers=None, trusting=None):
    with closing(connect(running, trusting)) as connection:
        connection.request("GET", path, headers=headers or {})
        reply = connection.getresponse()
        return SimpleNamespace(status=reply.status, headers=reply.headers, body=reply.read())


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        (BEARER, 200),
        ({"Authorization": f"bearer  {TOKEN}".encode()}, 200),
        (basic(f"anyone:{TOKEN}"), 200),
        (basic(f":{TOKEN}"), 200),
        ({}, 401),
        (basic(f"{TOKEN}:"), 401),
        ({"Authorization": f"Bearer {TOKEN[:-1]}".encode()}, 401),
        ({"Authorization": f"Digest {TOKEN}".encode()}, 401),
        ({"Authorization": "Bearer"}, 401),
        ({"Authorization": b"Basic \xff"}, 401),
        ({"Authorization": "Basic ="}, 401),
    ],
)
def test_the_token_is_a_bearer_or_a_password(serve, headers, status):
    assert ask(serve(Access(TOKEN)), headers=headers).status == status


def test_only_the_probes_need_no_token(serve):
    running = serve(Access(TOKEN))
    assert [ask(running, path).status for path in ("/healthz", "/readyz")] == [200, 200]
    for path in ("/", "/static/page.css", "/healthz/../metrics", "/nothing", *api.ROUTES):
        reply = ask(running, path)
        assert (reply.status, reply.headers["WWW-Authenticate"].split()[0]) == (401, "Basic")


def test_a_reload_takes_a_new_certificate_and_token(serve, certificates, tmp_path):
    old, new = certificates
    running = serve(read_access(old))
    assert running.url.startswith("https://")
    assert ask(running, trusting=old).status == 200
    with pytest.raises(ConnectionError):
        ask(running)

    (tmp_path / "token").write_text(TOKEN + "\n")
    running.use(read_access(new.model_copy(update={"token_file": tmp_path / "token"})))
    assert [ask(running, headers=headers, trusting=new).status for headers in ({}, BEARER)] == [401, 200]
    with pytest.raises(ssl.SSLCertVerificationError):
        ask(running, trusting=old)


def test_turning_tls_on_ends_the_plain_connections(serve, certificates):
    running = serve()
    with closing(connect(running)) as plain:
        plain.request("GET", "/healthz")
        plain.getresponse().read()
        running.use(read_access(certificates[0]))
        assert plain.sock.recv(1) == b""


def test_an_unusable_certificate_is_refused_with_its_cause(certificates, program, tmp_path):
    old, new = certificates
    locking = ["pkey", "-in", old.tls_key_file, "-aes128", "-passout", "pass:secret", "-out", tmp_path / "locked"]
    subprocess.run([program("openssl"), *locking], check=True)
    for key, cause in {
        new.tls_key_file: "mismatch",
        old.tls_cert_file: "not both PEM",
        tmp_path / "locked": "has a passphrase",
        tmp_path / "absent": "absent",
        None: "needs both",
    }.items():
        with pytest.raises(ConfigError, match=cause):
            read_access(old.model_copy(update={"tls_key_file": key}))


def test_it_warns_of_listening_beyond_loopback_with_no_token(serve, certificates):
    def warnings(access, listen):
        configure_logging("debug")
        with capture_logs() as logged:
            serve(access, listen)
        return " ".join(entry["event"] for entry in logged)

    assert "no token" in warnings(OPEN, "0.0.0.0:0")
    assert "in the clear" in warnings(Access(TOKEN), "0.0.0.0:0")
    assert not warnings(Access(TOKEN, read_access(certificates[0]).tls), "0.0.0.0:0")
    assert not warnings(OPEN, "localhost:0")


def test_a_taken_port_is_a_clear_error(serve):
    with pytest.raises(GecmonError, match=r"cannot listen on 127\.0\.0\.1:\d+: Address already in use"):
        serve(listen=f"127.0.0.1:{port_of(serve())}")


def test_the_scraper_chooses_the_format(serve):
    running = serve()
    plain, modern = ask(running), ask(running, headers={"Accept": OPENMETRICS, "Accept-Encoding": "gzip"})
    assert plain.headers["Content-Type"] == "text/plain; version=0.0.4; charset=utf-8"
    assert modern.headers["Content-Type"].startswith("application/openmetrics-text; version=1.0.0")
    assert (gzip.decompress(modern.body) if modern.headers["Content-Encoding"] else modern.body).endswith(b"# EOF\n")
    assert b"made_up 1.0\n" in plain.body


def test_a_format_that_was_asked_for_is_ready_in_the_next_snapshot():
    first, families = Exposition(gauge(1)), gauge(2)
    first.render(OPENMETRICS)
    second = Exposition(families, first)
    families.collect = None  # encoding anything now would fail
    assert b"made_up 2.0\n" in second.render(OPENMETRICS)[0]


@pytest.mark.parametrize("accept", ["", OPENMETRICS])
def test_a_body_that_reuses_the_last_one_is_what_the_library_would_write(accept, monkeypatch):
    monkeypatch.setattr("gecmon.web.exposition.PROCESS_COLLECTOR", gauge(0, "of_the_process"))
    encode, exposition = choose_encoder(accept)[0], None
    for values in ({"same": 1, "changes": 1, "goes": 1}, {"same": 1, "comes": 1, "changes": 2}):
        families = CollectorRegistry()
        for name, value in values.items():
            Gauge(name, "A test.", registry=families).set(value)
        exposition = Exposition(families, exposition)
        body, _ = exposition.render(accept)
        Gauge("of_the_process", "A test.", registry=families)
        assert body == encode(families)


def test_files_are_compressed_guarded_and_sent_once(serve):
    running = serve()
    reply = ask(running, STYLES, {"Accept-Encoding": "gzip"})
    assert gzip.decompress(reply.body) == ask(running, STYLES).body
    assert reply.headers["Content-Security-Policy"].startswith("default-src 'self'")
    assert (reply.headers["X-Content-Type-Options"], reply.headers["Cache-Control"]) == ("nosniff", "no-cache")
    again = ask(running, STYLES, {"If-None-Match": reply.headers["ETag"], "Accept-Encoding": "gzip"})
    assert (again.status, again.body) == (304, b"")
    assert ask(running).headers["Cache-Control"] == "no-store"


@pytest.mark.parametrize("tls", [False, True])
def test_hundreds_of_idle_and_slow_clients_do_not_block_a_scrape(serve, certificates, monkeypatch, tls):
    monkeypatch.setattr(server, "MOST_CONNECTIONS", 250)
    trusting = certificates[0] if tls else None
    running = serve(read_access(trusting) if tls else OPEN)
    half_a_handshake, half_a_body = b"\x16\x03\x01\x02\x00\x01", b"GET / HTTP/1.0\r\nContent-Length: 9\r\n\r\nx"
    openings = [b"", half_a_handshake] if tls else [b"", b"GET /metrics HTTP/1.1\r\nHo", half_a_body]
    threads = threading.active_count()
    with ExitStack() as stack:
        clients = []
        for count in range(300):
            clients.append(stack.enter_context(socket.create_connection(("127.0.0.1", port_of(running)), 30)))
            clients[-1].sendall(openings[count % len(openings)])
        assert ask(running, trusting=trusting).status == 200
        assert threading.active_count() <= threads
        assert clients[0].recv(1) == b""  # it made room
        clients[-1].setblocking(False)
        with pytest.raises(BlockingIOError):
            clients[-1].recv(1)


@pytest.fixture
def slow_queries(monkeypatch):
    """Each says when it begins and ends, and reads on until it is let go."""
    seen, let_go = [], set()

    def series(query):
        seen.append(name := query.given["name"])
        try:
            while name not in let_go:
                stop_if_abandoned()
                time.sleep(0.005)
        finally:
            seen.append(f"{name} ended")
        return [name]

    monkeypatch.setitem(api.ROUTES, "/api/v1/series", series)
    monkeypatch.setitem(api.ROUTES, "/api/v1/status", lambda query: {})
    with ExitStack() as stack:

        def start(running, count):
            clients = [stack.enter_context(closing(connect(running))) for _ in range(count)]
            for number, client in enumerate(clients):
                client.request("GET", f"/api/v1/series?name={number}")
                wait_for(lambda: len(seen) == min(number + 1, 2))  # noqa: B023
            return clients, seen, let_go

        yield start


def test_slow_queries_block_neither_a_scrape_nor_the_status_nor_an_earlier_answer(serve, slow_queries):
    running = serve()
    clients, _, let_go = slow_queries(running, 30)
    assert [ask(running, path).status for path in ("/metrics", "/api/v1/status")] == [200, 200]
    let_go.add("0")
    assert clients[0].getresponse().read() == b'["0"]'


def test_an_abandoned_query_stops_or_never_begins(serve, slow_queries):
    running = serve()
    clients, seen, let_go = slow_queries(running, 3)
    clients[2].close()
    ask(running)  # by its answer the server has seen that
    clients[0].close()
    let_go.add("next")
    assert ask(running, "/api/v1/series?name=next").status == 200
    assert seen == ["0", "1", "0 ended", "next", "next ended"]


def test_a_hang_up_right_behind_the_request_stops_the_query_too(serve, slow_queries):
    running = serve()
    _, seen, let_go = slow_queries(running, 0)
    for number in range(20):
        with closing(connect(running)) as client:
            client.connect()
            ask(running)  # by its answer the server waits for this client's request
            client.request("GET", f"/api/v1/series?name={number}")
    let_go.add("next")
    try:
        assert ask(running, "/api/v1/series?name=next").status == 200
        wait_for(lambda: all(f"{name} ended" in seen for name in seen if name.isdigit()))
    finally:
        let_go.update(map(str, range(20)))


@pytest.mark.parametrize(
    ("header", "taken"),
    [("gzip", True), ("br, GZIP;q=0.5", True), ("*", True), ("gzip;q=0, br", False), ("x-gzipped", False), ("", False)],
)
def test_who_takes_gzip(header, taken):
    assert accepts_gzip(header) is taken


@pytest.mark.parametrize("rows", [0, 1, 200, 401])
def test_a_long_list_is_encoded_as_a_whole_one_would_be(rows):
    assert as_json(list(range(rows))).body == json.dumps(list(range(rows))).encode()


@pytest.mark.parametrize("count", [0, 1, 200, 401])
def test_the_rows_of_a_table_read_back_as_they_were(count):
    rows = [{"time": "2024", "whole": n, "float": float(n), "small": n / 3e9, "unknown": None} for n in range(count)]
    assert repr(json.loads(as_json(iter(rows)).body)) == repr(rows)
