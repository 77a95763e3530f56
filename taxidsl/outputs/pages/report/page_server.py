"""Serves one page, which may be replaced at any time, to this machine alone."""

import re
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from socketserver import ThreadingTCPServer

_LOOPBACK = "127.0.0.1"
# Another site can point its own name at 127.0.0.1, but its requests still carry that name. Any port will
# do, for the sake of a forwarded one.
_OWN_HOST = re.compile(r"(127\.0\.0\.1|localhost)(:[0-9]{1,5})?", re.IGNORECASE)
_HEADERS = {
    "Content-Type": "text/html; charset=utf-8",
    "Cache-Control": "no-store",
    "Content-Security-Policy": "frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class PageServer(ThreadingTCPServer):
    """Serves the latest page. An open page polls its `ETag` to learn that there is a newer one."""

    daemon_threads = True
    allow_reuse_address = sys.platform != "win32"  # there it would let two programs share the port

    def __init__(self, port: int) -> None:
        self.shown = "", b""
        try:
            super().__init__((_LOOPBACK, port), _Request)
        except OSError as error:
            raise OSError(error.errno, error.strerror, f"{_LOOPBACK}:{port}") from None

    @property
    def url(self) -> str:
        return f"http://{_LOOPBACK}:{self.server_address[1]}/"

    def show(self, version: str, page: str) -> None:
        self.shown = f'"{version}"', page.encode()

    @contextmanager
    def serving(self) -> Iterator[None]:
        threading.Thread(target=self.serve_forever, args=(0.1,), daemon=True).start()
        try:
            yield
        finally:
            self.shutdown()


class _Request(BaseHTTPRequestHandler):
    server: PageServer
    timeout = 30

    def handle(self) -> None:
        with suppress(ConnectionError):  # a tab was closed or reloaded
            super().handle()

    def do_GET(self) -> None:
        hosts = self.headers.get_all("Host", [])
        if len(hosts) != 1 or not _OWN_HOST.fullmatch(hosts[0]):
            self.send_error(HTTPStatus.FORBIDDEN)
        elif self.path.partition("?")[0] != "/":
            self.send_error(HTTPStatus.NOT_FOUND)
        else:
            self._send_page()

    def do_HEAD(self) -> None:
        self.do_GET()

    def _send_page(self) -> None:
        version, page = self.server.shown
        self.send_response(HTTPStatus.OK)
        for name, value in {**_HEADERS, "ETag": version, "Content-Length": str(len(page))}.items():
            self.send_header(name, value)
        self.end_headers()
        if self.command == "GET":
            self.wfile.write(page)

    def log_message(self, format: str, *args: object) -> None:
        """Logs nothing: the page asks several times a second, which would bury the file's errors."""
