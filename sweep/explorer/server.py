"""Serves the explorer from a thread of its own, on loopback only."""

import asyncio
import concurrent.futures
import contextlib
import socket
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from sweep.errors import InputError, quietly
from sweep.explorer.slices import Explorable, Explored

if TYPE_CHECKING:
    from bokeh.document import Document
    from tornado.routing import Router

ADDRESS = "127.0.0.1"


@dataclass(frozen=True)
class Explorer:
    """It shows itself in a notebook, and serves until it is stopped or Python ends."""

    url: str
    stop: Callable[[], None]

    def _repr_html_(self) -> str:
        return f'<iframe src="{self.url}" style="width: 100%; height: 820px; border: 0"></iframe>'


def _for_friends_only(application: "Router", hosts: list[str]) -> "Router":
    """Another site's page must get nothing, nor one whose name has been pointed at this machine.

    The guard stands in front of Bokeh, and a request reaches Bokeh only by matching it.
    """
    from tornado.httputil import HTTPServerRequest
    from tornado.routing import AnyMatches, Matcher, Rule, RuleRouter
    from tornado.web import Application, ErrorHandler

    class Friends(Matcher):
        def match(self, request: HTTPServerRequest) -> dict[str, Any] | None:
            origin = request.headers.get("Origin", f"http://{hosts[0]}").removeprefix("http://")
            return {} if request.host in hosts and origin in hosts else None

    refusing = Application([(".*", ErrorHandler, {"status_code": 403})])
    return RuleRouter([Rule(Friends(), application), Rule(AnyMatches(), refusing)])


async def _serve(
    source: Explored,
    sockets: list[socket.socket],
    started: concurrent.futures.Future[Callable[[], object]],
) -> None:
    """Serve until stopped. `started` gets the function that stops it, from any thread."""
    from bokeh.server.tornado import BokehTornado
    from tornado.httpserver import HTTPServer
    from tornado.ioloop import IOLoop

    from sweep.explorer.page import Page

    hosts = [f"{name}:{sockets[0].getsockname()[1]}" for name in (ADDRESS, "localhost")]

    def open_page(document: "Document") -> None:
        request = getattr(document.session_context, "request", None)
        query = {
            key: [value.decode(errors="replace") for value in values]
            for key, values in getattr(request, "arguments", {}).items()
        }
        Page(source, document, query)

    application = BokehTornado({"/": open_page}, extra_websocket_origins=hosts, use_index=False)
    application.initialize(IOLoop.current())
    application.start()
    server = HTTPServer(_for_friends_only(application, hosts))
    server.add_sockets(sockets)
    stopping, loop = asyncio.Event(), asyncio.get_running_loop()
    started.set_result(lambda: loop.call_soon_threadsafe(stopping.set))
    await stopping.wait()
    server.stop()
    if hasattr(application, "stop_async"):  # from Bokeh 3.10
        await application.stop_async()
    else:
        application.stop()


def explore(source: Explorable, *, port: int = 0) -> Explorer:
    """Start an interactive page with a chart of a study and a slider for each input.

    The page is served to this computer only.

    Parameters
    ----------
    source : str, path, dict or Dataset
        A config, a results folder, or a Dataset of results. With a Dataset, the inputs that are
        constants cannot be changed.
    port : int, default 0
        The port on which the page is served. With 0, any free port is used.

    Returns
    -------
    Explorer
        The running page. Open its `url` in a browser, or display it in a notebook that runs on this
        computer. Call its `stop()` when you have finished.

    Raises
    ------
    InputError
        If the study has no axis to explore, or the port is taken.

    Examples
    --------
    >>> import sweep
    >>> inputs = {"b": 300, "d": 500, "As": [1000, 1500, 2000], "fc": [30, 40], "fy": 420}
    >>> explorer = sweep.explore({"model": "aci318_flexure", "inputs": inputs})
    >>> explorer.url
    'http://127.0.0.1:.../'
    >>> explorer.stop()
    """
    from tornado.netutil import bind_sockets

    study = Explored.of(source)
    controls = study.first_controls()
    with quietly(), contextlib.suppress(InputError):  # the page says why a view is refused
        study.data(controls)  # compiles, before a page waits for it
    try:
        sockets = bind_sockets(port, ADDRESS)
    except (OSError, OverflowError) as error:
        raise InputError(f"cannot listen on port {port}: {error}.") from None
    started: concurrent.futures.Future[Callable[[], object]] = concurrent.futures.Future()

    def serve() -> None:
        try:
            asyncio.run(_serve(study, sockets, started))
        except Exception as error:
            started.set_exception(error)

    thread = threading.Thread(target=serve, daemon=True)
    thread.start()
    ask_to_stop = started.result()

    def stop() -> None:
        if thread.is_alive():
            ask_to_stop()
            thread.join(10)

    return Explorer(f"http://{ADDRESS}:{sockets[0].getsockname()[1]}/", stop)
