"""The local server. It gives only its page and what it makes: no part of a request names a file."""

import asyncio
import datetime as dt
import logging
import socket
import zlib
from collections.abc import AsyncIterator, Awaitable, Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager, suppress
from functools import partial
from importlib import resources
from importlib.resources.abc import Traversable

import uvicorn
from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.middleware.trustedhost import TrustedHostMiddleware
from starlette.requests import Request as Call
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from fy_satpy.errors import FengYunError, FileError
from fy_satpy.pipeline.jobs import as_our_error
from fy_satpy.pipeline.parsing import parse_start
from fy_satpy.pipeline.request import Request
from fy_satpy.rendering import words
from fy_satpy.rendering.figure import Style
from fy_satpy.viewer import commands
from fy_satpy.viewer.folder import Folder, Frame, NotFoundError
from fy_satpy.viewer.layers import Layers
from fy_satpy.viewer.tiles import Tile

LOG = logging.getLogger(__name__)

_HOST = "127.0.0.1"
_SECONDS_BETWEEN_LOOKS = 1.5
_LONGEST_NAME = 200
_ABANDONED = 499
_COLOURS = ("--range", "--cmap")
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
_TYPES = {"html": "text/html", "js": "text/javascript", "css": "text/css"}

Answer = bytes | dict[str, object]


def _page_files() -> dict[str, Traversable]:
    page, leaflet = resources.files(__package__) / "page", resources.files("xstatic.pkg.leaflet") / "data"
    files = [*page.iterdir(), leaflet / "leaflet.js", leaflet / "leaflet.css"]
    return {"/": page / "index.html", **{f"/page/{file.name}": file for file in files}}


async def _send(file: Traversable, call: Call) -> Response:
    return Response(file.read_bytes(), headers=_HEADERS, media_type=_TYPES[file.name.rpartition(".")[2]])


def _given(call: Call, name: str, default: str | None = None) -> str:
    text = str(call.path_params.get(name) or call.query_params.get(name) or default or "")
    if not 0 < len(text) <= _LONGEST_NAME:
        raise FengYunError(f"Give `{name}`, in at most {_LONGEST_NAME} characters.")
    return text


def _degrees(call: Call, name: str, limit: int) -> float:
    with suppress(ValueError):
        if abs(number := float(_given(call, name))) <= limit:
            return number
    raise FengYunError(f"`{name}` is a number of degrees from {-limit} to {limit}.")


def _tile(call: Call) -> Tile:
    return Tile.parse(*(call.path_params[key] for key in "zxy"))


class Viewer:
    def __init__(self, files: Sequence[str], request: Request, style: Style, look: commands.Flags) -> None:
        self._files, self._request, self._style, self._look = files, request, style, look
        self._folder, self._layers = Folder(files, request), Layers(request, style)
        self._turn = asyncio.Lock()
        """Satpy is not safe for threads, so requests take turns, in the order in which they came."""
        self._worker = ThreadPoolExecutor(1)
        """Always the same thread, since dask and PROJ set themselves up anew for each."""

    def _frame(self, call: Call) -> Frame:
        time = _given(call, "time", "latest")
        when = None if time == "latest" else parse_start(time.replace(" ", "+") if "T" in time else time)
        return self._folder.contents.frame(_given(call, "product"), when, call.query_params.get("satellite"))

    def tile(self, call: Call) -> Answer:
        tile = _tile(call)
        return self._layers.tile(self._frame(call), tile)

    def lines(self, call: Call) -> Answer:
        return self._layers.lines(_tile(call))

    def legend(self, call: Call) -> Answer:
        return self._layers.legend(self._frame(call))

    def value(self, call: Call) -> Answer:
        lon, lat = _degrees(call, "lon", 360), _degrees(call, "lat", 90)
        return self._layers.value(self._frame(call), lon, lat)

    def command(self, call: Call) -> Answer:
        sides = {"west": 360, "south": 90, "east": 540, "north": 90}
        bounds = [_degrees(call, side, limit) for side, limit in sides.items()]
        frame, files = self._frame(call), self._files
        first, last = commands.times_of(frame)
        others = (other for other in self._folder.contents.frames(frame.product) if other != frame)
        if any(first <= other.observations[0].end_time and other.time <= last for other in others):
            own = (file.hdf.location.outermost.path for one in frame.observations for file in one.files)
            files = list(dict.fromkeys(own))
        look = {
            flag: values for flag, values in self._look.items() if flag not in _COLOURS or self._layers.is_styled(frame)
        }
        return {**commands.for_screen(files, self._request, frame, bounds, look)}

    def products(self, call: Call) -> Answer:
        return {"products": [[name, words.product_title(name, "zh")] for name in self._folder.contents.products]}

    def frames(self, call: Call) -> Answer:
        contents, zone = self._folder.contents, self._style.zone or dt.UTC
        product = _given(call, "product") if call.query_params.get("product") else contents.favourite
        listed = [
            {
                "time": f"{frame.time.isoformat()}Z",
                "local": frame.time.replace(tzinfo=dt.UTC).astimezone(zone).isoformat(" "),
                "satellite": frame.satellite,
                "stamp": zlib.crc32(" ".join(frame.token).encode()),
            }
            for frame in (contents.frames(product) if product else ())
        ]
        return {"version": self._folder.version, "product": product, "lang": self._style.lang, "frames": listed}

    async def _version(self, call: Call) -> Response:
        return JSONResponse({"version": self._folder.version}, headers=_HEADERS)

    def in_turn(self, answer: Callable[[Call], Answer]) -> Callable[[Call], Awaitable[Response]]:
        def respond(call: Call) -> Response:
            with as_our_error():
                made = answer(call)
                if isinstance(made, bytes):
                    return Response(made, headers=_HEADERS, media_type="image/png")
                return JSONResponse(made, headers=_HEADERS)

        async def endpoint(call: Call) -> Response:
            async with self._turn:
                if await call.is_disconnected():
                    return Response(status_code=_ABANDONED)
                try:
                    return await asyncio.wrap_future(self._worker.submit(respond, call))
                except FengYunError as error:
                    status = 404 if isinstance(error, NotFoundError) else 422 if isinstance(error, FileError) else 400
                    status = 500 if str(error).startswith("unexpected") else status
                    return JSONResponse({"error": str(error)}, status, _HEADERS)

        return endpoint

    async def _refresh(self) -> None:
        listing = await asyncio.to_thread(self._folder.look)
        if self._folder.has_changed(listing):
            async with self._turn:
                await asyncio.wrap_future(self._worker.submit(self._folder.update, listing))

    async def _follow(self) -> None:
        while True:
            await asyncio.sleep(_SECONDS_BETWEEN_LOOKS)
            try:
                with as_our_error():
                    await self._refresh()
            except FengYunError as error:
                LOG.warning("The folder could not be read: %s", error)

    @asynccontextmanager
    async def _life(self, app: Starlette) -> AsyncIterator[None]:
        following = asyncio.create_task(self._follow())
        try:
            yield
        finally:
            following.cancel()

    def serve(self, listener: socket.socket) -> None:
        """Answer until the process is told to end. What came before the first look at the folder has waited."""
        self._folder.update(self._folder.look())
        answers = {
            "/tiles/{product}/{time}/{z}/{x}/{y}.png": self.tile,
            "/lines/{z}/{x}/{y}.png": self.lines,
            **{f"/{one.__name__}": one for one in (self.value, self.legend, self.frames, self.products, self.command)},
        }
        routes = [Route(path, self.in_turn(answer)) for path, answer in answers.items()]
        routes += [Route(path, partial(_send, file)) for path, file in _page_files().items()]
        routes.append(Route("/version", self._version))
        hosts = Middleware(TrustedHostMiddleware, allowed_hosts=[_HOST, "localhost"], www_redirect=False)
        app = Starlette(routes=routes, middleware=[hosts], lifespan=self._life)
        config = uvicorn.Config(app, log_config=None, ws="none", proxy_headers=False, timeout_graceful_shutdown=2)
        with self._worker:
            uvicorn.Server(config).run([listener])


def listen(port: int) -> tuple[socket.socket, str]:
    """Return a socket on the loopback interface, and its address."""
    try:
        listener = socket.create_server((_HOST, port), backlog=256)
    except OSError as error:
        raise FengYunError(f"Port {port} cannot be used ({error.strerror}). Give another, or --port 0.") from error
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener, f"http://{_HOST}:{listener.getsockname()[1]}/"
