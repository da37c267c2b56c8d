"""Telling a file's format from its content."""

import re

from miner.formats.read.events import OBJECT_CENTRIC
from miner.formats.read.files import File
from miner.formats.read.reading import Account
from miner.formats.read.text import preview
from rulekit.errors import InputError

_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel workbook. Save it as .xlsx or CSV",
    b"SQLite format 3": "an SQLite database. Export its events as CSV",
    b"%PDF-": "a PDF document. Export the data itself",
    b"\x89PNG": "a picture. Export the data itself",
    b"BZh91AY": "compressed with bzip2. Unpack it first",
    b"\xfd7zXZ": "compressed with xz. Unpack it first",
    b"\x28\xb5\x2f\xfd": "compressed with zstd. Unpack it first",
    b"7z\xbc\xaf": "a 7z archive. Unpack it first",
    b"Rar!\x1a": "a RAR archive. Unpack it first",
    b"\x1f\x8b": "compressed several times over. Unpack it first",
    b"version https://git-lfs": "a Git LFS pointer. Fetch the file itself with `git lfs pull`",
}
_WEB_PAGE = re.compile(r"(<\?xml[^>]*>\s*)?<(!doctype\s+html|html|head|body)\b", re.IGNORECASE)


def kind_of(file: File, account: Account) -> str:
    """One of "xml", "json", "table", "xlsx" and "parquet". Other files are refused by name."""
    if file.head.startswith(b"PK\x03\x04"):
        return "xlsx"
    if file.head.startswith(b"PAR1\x15"):
        return "parquet"
    if file.head.startswith(b"SQLite") and re.search(b"event_map_type|event_object", file.head):
        raise InputError(OBJECT_CENTRIC)
    for magic, what in _FOREIGN.items():
        if file.head.startswith(magic):
            raise InputError(f"This file is {what}.")
    if file.head[257:262] == b"ustar":
        raise InputError("This file is a tar archive. Unpack it first.")
    text = preview(file, account).lstrip()
    if _WEB_PAGE.match(text):
        raise InputError(
            "This file is a web page (HTML), perhaps a login or an error page. "
            "Download the file itself."
        )
    if text.startswith("<") or (not text and len(file.head) > 1000 and file.suffix == ".xes"):
        return "xml"
    if not text:
        raise InputError(
            "The file is empty but for white space or NUL bytes. Export or download it again."
        )
    if "\0" in text:
        raise InputError(
            "This file holds NUL bytes, so it is damaged text or binary data of no known format. "
            "Give XES, CSV, xlsx or Parquet for a log and PNML for a net, or name a text file's "
            "encoding with --encoding."
        )
    if re.match(r'\{|\[\s*[\[\]{"]', text) or file.suffix == ".json":
        return "json"
    return "table"
