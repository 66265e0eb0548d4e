"""The commands that give students the page: `serve` and `site`."""

import sys
from collections.abc import Mapping
from contextlib import suppress
from math import isfinite
from pathlib import Path
from typing import Any

from dtsym.app.cli.console import DONE, complain, show
from dtsym.app.cli.options import apply_limits
from dtsym.topics.catalogue_entry import Argument

_SECONDS = 30
_SHEET = Argument("sheet", "A problem sheet in TOML, for the page to list.", positional=True)
_TIMEOUT = Argument("timeout", f"Seconds allowed for a problem; {_SECONDS} by default, 0 for no limit.")

SERVE = (
    _SHEET,
    Argument("port", "Listen on this port of 127.0.0.1; 0 for any that is free.", "whole"),
    Argument("no_browser", "Only print the address.", "flag"),
    _TIMEOUT,
)
SITE = (
    _SHEET,
    Argument("output", "The folder to write: a new one, or an earlier site.", required=True),
    Argument("pyodide", "Copy Pyodide from this folder, so that the site needs no other host."),
    _TIMEOUT,
)


def serve(options: Mapping[str, Any]) -> int:
    import threading
    import webbrowser

    from dtsym.app.web import server

    def announce(address: str) -> None:
        show(f"The page is at {address}  Press Ctrl-C to stop.")
        sys.stdout.flush()
        if not options.get("no_browser"):
            # Opening some browsers waits for them to close.
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    settings = _settings(options)
    with suppress(KeyboardInterrupt):
        server.serve(settings, options.get("sheet"), options.get("port"), announce)
    return DONE


def site(options: Mapping[str, Any]) -> int:
    from dtsym.app.web.static_site import PYODIDE, write_site

    folder, pyodide = Path(options["output"]), Path(options["pyodide"]) if "pyodide" in options else None
    written = write_site(_settings(options), options.get("sheet"), folder, pyodide)
    needs = "It needs no other host" if pyodide else f"It loads Pyodide {PYODIDE} from that project's CDN"
    show(f"Wrote {folder} ({written.size / 1e6:.1f} MB). Put it on any web host. {needs}.")
    if pyodide and not written.is_compiled:
        complain(f"this Pyodide runs another Python, so a first visit is slower than with Pyodide {PYODIDE}")
    return DONE


def _settings(options: Mapping[str, Any]) -> dict[str, Any]:
    from dtsym.app.web.page_settings import settings_of

    seconds = apply_limits({"timeout": options.get("timeout", _SECONDS)})
    return settings_of(options.get("sheet"), seconds if isfinite(seconds) else 0)
