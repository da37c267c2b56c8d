"""HTML pages that work offline, made from the files in a package's folder `assets`."""

import hashlib
import json
from base64 import b64encode
from collections.abc import Iterable
from importlib.resources import files
from string import Template


def asset(package: str, name: str) -> str:
    return (files(package) / "assets" / name).read_text(encoding="utf-8")


def embedded(data: object) -> str:
    """JSON in ASCII. Without a "<", no name can end the element that holds it."""
    return json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")


def fill_page(package: str, scripts: Iterable[str], /, **fields: str) -> str:
    """The package's page.html, with its scripts inline and the hash that lets them run."""
    script = "".join(asset(package, name) for name in scripts)
    digest = b64encode(hashlib.sha256(script.encode()).digest()).decode()
    page = Template(asset(package, "page.html"))
    return page.substitute(fields, script=script, script_hash=digest)
