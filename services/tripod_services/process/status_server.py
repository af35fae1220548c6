"""/metrics, /healthz and /readyz on a thread of their own."""

import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from socketserver import ThreadingTCPServer

from prometheus_client import CollectorRegistry, generate_latest

from tripod.core.errors import TripodError
from tripod_services.process.settings import MetricsSettings

# What is wrong, or None.
Check = Callable[[], str | None]


class _Server(ThreadingTCPServer):
    """The host `::` means every address of both families, or of IPv4 on a machine that has no other."""

    allow_reuse_address = daemon_threads = True

    def __init__(self, host: str, port: int, handler: type[BaseHTTPRequestHandler]) -> None:
        if host == "::" and not socket.has_dualstack_ipv6():
            host = "0.0.0.0"
        self.address_family = socket.AF_INET6 if ":" in host else socket.AF_INET
        super().__init__((host, port), handler)

    def server_bind(self) -> None:
        if self.address_family == socket.AF_INET6:
            self.socket.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, False)
        super().server_bind()


@contextmanager
def status_server(
    settings: MetricsSettings, registry: CollectorRegistry, *, health: Check, readiness: Check
) -> Iterator[None]:
    checks = {"/healthz": health, "/readyz": readiness}

    def page(path: str) -> tuple[HTTPStatus, bytes]:
        if path == "/metrics":
            return HTTPStatus.OK, generate_latest(registry)
        if path not in checks:
            return HTTPStatus.NOT_FOUND, b"Try /metrics, /healthz or /readyz.\n"
        problem = checks[path]()
        return HTTPStatus.SERVICE_UNAVAILABLE if problem else HTTPStatus.OK, f"{problem or 'ok'}\n".encode()

    class Handler(BaseHTTPRequestHandler):
        timeout = 10

        def do_GET(self) -> None:
            status, body = page(self.path.partition("?")[0])
            with suppress(ConnectionError):  # the prober gave up
                self.send_response(status)
                self.send_header("Content-Type", "text/plain; version=0.0.4; charset=utf-8")
                self.send_header("Content-Length", str(len(body)))
                self.end_headers()
                self.wfile.write(body)

        def log_message(self, *arguments: object) -> None:
            """Scrapes and probes are not worth a line each."""

    try:
        server = _Server(settings.metrics_host, settings.metrics_port, Handler)
    except OSError as error:
        raise TripodError(
            "cannot_listen",
            f"Metrics cannot be served on {settings.metrics_host}:{settings.metrics_port} ({error.strerror}): "
            "choose another --metrics-port or --metrics-host.",
        ) from None
    with server:
        threading.Thread(target=server.serve_forever, name="status", daemon=True).start()
        try:
            yield
        finally:
            server.shutdown()
