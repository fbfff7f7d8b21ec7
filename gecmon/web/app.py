"""The application: the routes, the login and the headers. It is read-only."""

import asyncio
import re
import threading
from base64 import b64encode
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import lru_cache
from hashlib import sha256
from pathlib import Path
from typing import Any, Protocol

from tornado.http1connection import HTTP1Connection
from tornado.web import Application, RequestHandler

from gecmon.logs import log
from gecmon.store import interruption
from gecmon.web import replies
from gecmon.web.access import Access
from gecmon.web.api import ROUTES
from gecmon.web.query import Query, RefusalError
from gecmon.web.replies import Reply
from gecmon.web.right_of_way import RightOfWay
from gecmon.web.view import View

_STATIC = Path(__file__).parent / "static"
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_STATUS = "/api/v1/status"
_PARALLEL_QUERIES = 2
_compressed_once = lru_cache(maxsize=2)(Reply.compressed)  # every scrape of a snapshot gets the same body


def _content_policy() -> str:
    """The page's own inline scripts are admitted by their hashes, and no others."""
    inline = re.findall(rb"<script>(.*?)</script>", (_STATIC / "index.html").read_bytes(), re.S)
    hashes = "".join(f" 'sha256-{b64encode(sha256(script).digest()).decode()}'" for script in inline)
    return (
        f"default-src 'self'; script-src 'self'{hashes}; style-src 'self' 'unsafe-inline'; "
        "img-src 'self' data: blob:; base-uri 'none'"
    )


_HEADERS = {
    "Content-Security-Policy": _content_policy(),
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
    "Server": "gecmon",
}


class Publisher(Protocol):
    @property
    def view(self) -> View | None: ...

    def trouble(self) -> str | None:
        """Why the daemon is not alive and well, if it is not."""

    def is_ready(self) -> bool: ...

    def is_current(self) -> bool: ...


class App(Application):
    """Scrapes, probes and files are answered at once. The present status has a thread, and other queries queue."""

    def __init__(self, publisher: Publisher, access: Access, right_of_way: RightOfWay) -> None:
        self.publisher, self.access, self.right_of_way = publisher, access, right_of_way
        self.for_status = ThreadPoolExecutor(1, "status")
        self.for_queries = ThreadPoolExecutor(_PARALLEL_QUERIES, "api")
        files = {f"/static/{path.relative_to(_STATIC)}": path for path in _STATIC.rglob("*") if path.suffix in _TYPES}
        files["/"] = _STATIC / "index.html"
        routes: list[Any] = [("/healthz", _Health), ("/readyz", _Readiness), ("/metrics", _Metrics)]
        routes += [(re.escape(url), _Query) for url in ROUTES]
        routes += [(re.escape(url), _File, {"file": path}) for url, path in files.items()]
        super().__init__(routes, default_handler_class=_Handler)

    def current_view(self) -> View:
        view = self.publisher.view
        if view is None or not self.publisher.is_current():
            raise RefusalError("there is no current snapshot; see the daemon's log", 503)
        return view

    def close(self) -> None:
        for pool in (self.for_status, self.for_queries):
            pool.shutdown(wait=False, cancel_futures=True)


class _Handler(RequestHandler):
    """By itself, it answers an address that leads nowhere."""

    SUPPORTED_METHODS = ("GET", "HEAD")
    application: App
    needs_login = True

    async def answer(self) -> Reply:
        return replies.text("not found\n", 404)

    async def get(self) -> None:
        if self.needs_login and not self.application.access.admits(self.request.headers.get("Authorization", "")):
            self.set_header("WWW-Authenticate", 'Basic realm="gecmon", charset="UTF-8"')
            return self._send(replies.text("give the token as a Bearer, or as the password with any user name\n", 401))
        try:
            reply = await self.answer()
        except RefusalError as error:
            reply = replies.as_json({"error": str(error)}, error.status)
        except (interruption.Abandoned, asyncio.CancelledError):
            reply = replies.as_json({"error": "the request was given up"}, 503)
        except Exception:
            log.exception("a request failed", path=self.request.path)
            reply = replies.as_json({"error": "the request failed; see the daemon's log"}, 500)
        return self._send(reply)

    head = get

    @property
    def takes_gzip(self) -> bool:
        return replies.accepts_gzip(self.request.headers.get("Accept-Encoding", ""))

    def _send(self, reply: Reply) -> None:
        reply = reply.compressed() if self.takes_gzip else reply
        self.set_status(reply.status)
        self.set_header("Content-Type", reply.content_type)
        if reply.worth_compressing:
            self.add_header("Vary", "Accept-Encoding")
        if reply.gzipped:
            self.set_header("Content-Encoding", "gzip")
        self.finish(reply.body or None)

    def set_default_headers(self) -> None:
        for name, value in _HEADERS.items():
            self.set_header(name, value)

    def compute_etag(self) -> None:
        """Only files have one."""

    def write_error(self, status_code: int, **_: Any) -> None:
        if status_code == 405:
            self.set_header("Allow", "GET, HEAD")
        self._send(replies.text("gecmon is read-only\n" if status_code == 405 else "bad request\n", status_code))


class _Health(_Handler):
    needs_login = False

    async def answer(self) -> Reply:
        trouble = self.application.publisher.trouble()
        return replies.text(f"{trouble or 'ok'}\n", 503 if trouble else 200)


class _Readiness(_Handler):
    needs_login = False

    async def answer(self) -> Reply:
        return replies.text("ready\n") if self.application.publisher.is_ready() else replies.text("not ready\n", 503)


class _Metrics(_Handler):
    async def answer(self) -> Reply:
        self.add_header("Vary", "Accept")
        reply = Reply(*self.application.current_view().exposition.render(self.request.headers.get("Accept", "")))
        return _compressed_once(reply) if self.takes_gzip else reply


class _File(_Handler):
    def initialize(self, file: Path) -> None:
        self._file = file

    async def answer(self) -> Reply:
        body, content_type = self._file.read_bytes(), f"{_TYPES[self._file.suffix]}; charset=utf-8"
        self.set_header("Cache-Control", "no-cache")
        self.set_header("ETag", f'W/"{sha256(body).hexdigest()[:32]}"')
        return Reply(b"", content_type, 304) if self.check_etag_header() else Reply(body, content_type)


class _Query(_Handler):
    def initialize(self) -> None:
        self._abandoned, self._displaced = threading.Event(), threading.Event()

    def prepare(self) -> None:
        """Tornado does not report a hang-up that comes right behind the request."""
        connection = self.request.connection
        if isinstance(connection, HTTP1Connection) and connection.stream.closed():
            self._abandon()

    async def answer(self) -> Reply:
        arguments = self.request.query_arguments.items()
        given = {name: values[-1].decode(errors="replace") for name, values in arguments if values[-1]}
        app, loop = self.application, asyncio.get_running_loop()
        try:
            if self.request.path == _STATUS and "at" not in given:
                return await loop.run_in_executor(app.for_status, self._work, given, self._abandoned)
            return await loop.run_in_executor(app.for_queries, self._work_in_turn, given)
        finally:
            self._abandon()  # if the server stops meanwhile

    def _work_in_turn(self, given: dict[str, str]) -> Reply:
        """It is displaced only once, so that even the longest query ends."""
        right_of_way = self.application.right_of_way
        right_of_way.give_way()
        with suppress(interruption.Abandoned), right_of_way.displaceable(self._displaced):
            return self._work(given, self._displaced)
        right_of_way.give_way()
        return self._work(given, self._abandoned)

    def _work(self, given: dict[str, str], stop: threading.Event) -> Reply:
        with interruption.until(stop):
            interruption.stop_if_abandoned()
            answer = ROUTES[self.request.path](Query(self.application.current_view(), given))
            reply = replies.text(answer, kind="html") if isinstance(answer, str) else replies.as_json(answer)
        return reply.compressed() if self.takes_gzip else reply

    def on_connection_close(self) -> None:
        self._abandon()

    def _abandon(self) -> None:
        self._abandoned.set()
        self._displaced.set()
