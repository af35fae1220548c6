"""Putting the HTTP application together, and running it."""

import logging
import signal
import socket
from importlib.metadata import version

import uvicorn
from fastapi import FastAPI
from fastapi.exceptions import RequestValidationError
from fastapi.middleware.gzip import GZipMiddleware
from fastapi_offline import FastAPIOffline

from tripod.core.errors import TripodError
from tripod_services.gateway import isochrones
from tripod_services.gateway.api import operating, planning
from tripod_services.gateway.gateway import Gateway
from tripod_services.gateway.map_page import add_map_page
from tripod_services.gateway.openapi import describe_api
from tripod_services.gateway.problems import confess, explain
from tripod_services.gateway.settings import GatewaySettings

log = logging.getLogger(__name__)

DRAIN_SECONDS = 20


def create_app(gateway: Gateway) -> FastAPI:
    app = FastAPIOffline(
        title="Tripod",
        version=version("tripod-router"),
        description="Journeys on public transport and streets. The map page is at [/](./).",
        lifespan=gateway.lifespan,
        redoc_url=None,
        swagger_ui_parameters={"validatorUrl": None},  # or the page would send the document's address to swagger.io
        exception_handlers={RequestValidationError: explain, TripodError: explain, Exception: confess},
    )
    app.state.gateway = gateway
    app.add_middleware(GZipMiddleware, minimum_size=4096, compresslevel=2)
    app.include_router(planning)
    app.include_router(isochrones.router)
    app.include_router(operating)
    add_map_page(app)
    app.openapi = lambda: describe_api(app, gateway.planner)  # type: ignore[method-assign]
    return app


def _listen(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        reason = str(error.strerror).partition(" (")[0]
        message = f"Nothing can be served on {host}:{port} ({reason}): choose another --port or --host."
        raise TripodError("cannot_listen", message) from None
    # Connections inherit this. Without it a reply's body waits some 40 ms for its headers to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def run(settings: GatewaySettings) -> None:
    """Serve until SIGINT or SIGTERM, then finish the requests under way."""
    app = create_app(Gateway(settings))
    server = uvicorn.Server(
        uvicorn.Config(app, log_config=None, access_log=False, timeout_graceful_shutdown=DRAIN_SECONDS)
    )
    with _listen(settings.host, settings.port) as listener:
        # uvicorn raises the signal again once it has stopped, which by default would spoil the exit status.
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, server.handle_exit)
        host = f"[{settings.host}]" if ":" in settings.host else settings.host
        log.info(
            "Listening", extra={"map": f"http://{host}:{settings.port}/", "api": f"http://{host}:{settings.port}/docs"}
        )
        server.run([listener])
