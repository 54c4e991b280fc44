"""Put the Dash app together."""

import re
from concurrent.futures import ThreadPoolExecutor
from typing import Any, cast

from dash import Dash, dcc
from dash.development.base_component import Component
from flask import Flask

from hantadash.solvers.warm_up import warm_up
from hantadash.web.asset_folder import assets_folder
from hantadash.web.callbacks import CHANNELS, register_callbacks, stores
from hantadash.web.config import Config
from hantadash.web.jobs.scheduler import Jobs
from hantadash.web.jobs.store import Store
from hantadash.web.layout.prerender import prerendered
from hantadash.web.layout.shell import INDEX, shell
from hantadash.web.middleware.compression import ENCODINGS, compress_replies
from hantadash.web.middleware.guards import guard, under_prefix
from hantadash.web.middleware.static import PLOTLY_ROUTE, compressed_plotly, serve_static

_POLYFILLS = re.compile(r"<script[^>]*/polyfill@[^>]*></script>")


def _is_plain(layout: Any) -> bool:
    """Whether it has only components that are known to work without the polyfills."""
    if isinstance(layout, list | tuple):
        return all(map(_is_plain, layout))
    if not isinstance(layout, Component):
        return True
    known = isinstance(layout, dcc.Store | dcc.Download | dcc.Markdown)
    is_html = type(layout).__module__.startswith("dash.html.")
    return known or (is_html and _is_plain(getattr(layout, "children", None)))


class _Page(Dash):
    def _is_extended(self) -> bool:
        """Whether it has callbacks or components that a developer has added."""
        ours = {f"{channel}-reply.data" for channel in CHANNELS}
        on_server = {output for output, entry in self.callback_map.items() if "callback" in entry}
        return on_server != ours or callable(self.layout) or not _is_plain(self.layout)

    def interpolate_index(self, *unused: Any, **parts: Any) -> str:
        # Dash's polyfills slow every redraw by a tenth. The page needs none, but dcc.Graph does.
        if not self._is_extended():
            parts["scripts"] = _POLYFILLS.sub("", parts["scripts"])
        # Asked for at once, they need not wait for the modules that import them.
        modules = sorted(assets_folder().glob("js/**/*.js"))
        for path in (module.relative_to(assets_folder()).as_posix() for module in modules):
            parts["css"] += f'<link rel="modulepreload" href="assets/{path}">'
        return str(super().interpolate_index(**parts))


def create_app() -> Dash:
    """The app, with its solver ready. It leaves no thread or process, so it is safe to fork."""
    config = Config.from_environment()
    with ThreadPoolExecutor(1) as helper:
        for encoding in ENCODINGS:
            helper.submit(compressed_plotly, encoding)
        warm_up()
    server = Flask(__name__, static_folder=None)
    app = _Page(
        __name__,
        server=cast(Any, server),
        title="Hantadash",
        update_title=None,
        index_string=INDEX,
        assets_folder=str(assets_folder()),
        assets_path_ignore=["js"],  # main.mjs imports these as modules
        prevent_initial_callbacks=True,
        requests_pathname_prefix=config.prefix,
        routes_pathname_prefix="/",
        shared_storage=None,
        enable_mcp=False,
        add_log_handler=False,
    )
    app.layout = [prerendered(shell(config.prefix + PLOTLY_ROUTE)), *stores()]
    jobs = server.extensions["jobs"] = Jobs(Store(config.redis_url), config)
    register_callbacks(app, jobs)
    server.add_url_rule("/healthz", "healthz", lambda: ("ok\n", {"Content-Type": "text/plain"}))
    guard(app, server)
    compress_replies(server)  # Flask runs it last, on what serve_static has left alone
    serve_static(app, server, fresh_assets=config.fresh_assets)
    under_prefix(server, config.prefix)
    return app
