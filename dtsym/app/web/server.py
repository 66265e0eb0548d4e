"""Serves the page to this computer alone."""

import asyncio
import socket
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from typing import Any

import uvicorn
from starlette.applications import Starlette
from starlette.datastructures import Headers, MutableHeaders
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from dtsym.app.web.page_settings import page_files
from dtsym.app.web.worker_process import WorkerProcess
from dtsym.errors import InputError

_HOST = "127.0.0.1"
_USUAL_PORT = 8314
_LARGEST_REQUEST = 100_000  # bytes
_HEADERS = {"X-Content-Type-Options": "nosniff", "X-Frame-Options": "DENY", "Cache-Control": "no-cache"}
# Not from `mimetypes`, which on Windows may call a script plain text.
_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}


def serve(
    settings: dict[str, Any], sheet: str | None, port: int | None, announce: Callable[[str], None]
) -> None:
    """Until it is interrupted. `announce` takes the address, once the page can be opened."""
    with _listening(port) as listener:
        port = listener.getsockname()[1]
        config = uvicorn.Config(
            _application(settings, sheet, port), log_level="critical", ws="none", timeout_graceful_shutdown=1
        )
        announce(f"http://{_HOST}:{port}/")
        uvicorn.Server(config).run([listener])


def _listening(port: int | None) -> socket.socket:
    if port is None:
        # A browser keeps progress under the port, so any other is only a fall-back.
        with suppress(OSError):
            return socket.create_server((_HOST, _USUAL_PORT))
    if not 0 <= (port or 0) < 2**16:
        raise InputError(f"--port takes a number from 0 to 65535, not {port}")
    try:
        return socket.create_server((_HOST, port or 0))
    except OSError as error:
        reason = str(error.strerror).partition(" (")[0]
        raise InputError(f"cannot listen on port {port}: {reason}; choose another with --port") from None


def _application(settings: dict[str, Any], sheet: str | None, port: int | None) -> Starlette:
    worker, files = WorkerProcess(sheet), page_files(settings)

    async def file(request: Request) -> Response:
        name = request.path_params["name"] or "index.html"
        if name not in files:
            return _refusal(404, "there is no such page")
        return Response(
            files[name], media_type=_TYPES.get(name.rpartition(".")[2], "application/octet-stream")
        )

    async def reply(request: Request) -> Response:
        body = b""
        with suppress(ClientDisconnect):
            async for chunk in request.stream():
                if len(body := body + chunk) > _LARGEST_REQUEST:
                    return _refusal(413, f"the request is longer than {_LARGEST_REQUEST:,} bytes")
        working = asyncio.create_task(worker.reply(body, settings["seconds"]))
        leaving = asyncio.ensure_future(request.receive())  # The page hangs up to stop the work.
        try:
            await asyncio.wait([working, leaving], return_when=asyncio.FIRST_COMPLETED)
            return Response(working.result() if working.done() else b"", media_type="application/json")
        except TimeoutError:
            return _refusal(200, f"this takes too long, and was stopped after {settings['seconds']:g} s")
        except ConnectionError:
            return _refusal(200, "the process solving it died, perhaps for lack of memory")
        finally:
            working.cancel()
            leaving.cancel()

    @asynccontextmanager
    async def lifespan(_: Starlette) -> AsyncIterator[None]:
        await worker.started()
        try:
            yield
        finally:
            await worker.end()

    routes = [Route("/reply", reply, methods=["POST"]), Route("/{name:path}", file)]
    return Starlette(routes=routes, middleware=[Middleware(_OwnPageOnly, port=port)], lifespan=lifespan)


def _refusal(status: int, message: str) -> Response:
    return JSONResponse({"error": {"message": message}}, status)


class _OwnPageOnly:
    """Another site can make a browser call this port, but not with this Host and this Origin."""

    def __init__(self, app: ASGIApp, port: int | None) -> None:
        self.app = app
        self.hosts = [name if port == 80 else f"{name}:{port}" for name in (_HOST, "localhost")]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        app = self.app
        if scope["type"] == "http":
            headers = Headers(scope=scope)
            host = headers.get("host")
            if host not in self.hosts or headers.get("origin", f"http://{host}") != f"http://{host}":
                app = _refusal(403, "this server answers only its own page")
        await app(scope, receive, send_with_headers)
