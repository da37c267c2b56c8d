"""The HTML report: one file that works offline."""

from __future__ import annotations

import hashlib
import json
from base64 import b64encode
from importlib.resources import files
from string import Template
from typing import TYPE_CHECKING

from miner.report.content import content

if TYPE_CHECKING:
    from miner.result import Result

__all__ = ["render_report"]


def render_report(result: Result) -> bytes:
    """The page. It holds no times, so the same search gives the same bytes."""
    script = "".join(map(_asset, ["elements.js", "viewer.js", "plot.js", "report.js"]))
    page = Template(_asset("page.html")).substitute(
        style=_asset("report.css"),
        script=script,
        script_hash=b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        # Without a "<", no name can end the element that holds the data.
        data=json.dumps(content(result), separators=(",", ":")).replace("<", "\\u003c"),
    )
    return page.encode()


def _asset(name: str) -> str:
    return (files(__name__) / "assets" / name).read_text(encoding="utf-8")
