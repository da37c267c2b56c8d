"""From bytes to text: the one place that decides an encoding."""

import codecs
import re
from collections.abc import Iterator
from itertools import islice

from miner.formats.read.files import BLOCK, File
from miner.formats.read.options import text_codec
from miner.formats.read.reading import Account
from rulekit.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""")


def preview(file: File, account: Account) -> str:
    """The start of the text, good enough to tell its format."""
    encoding = account.options.encoding or _marked(file.head) or "utf-8"
    try:
        return file.head.decode(encoding, "replace").lstrip("\ufeff").rstrip("\0")
    except UnicodeError:
        return ""


def decoded(file: File, account: Account, *, guess: bool = False) -> Iterator[str]:
    """The text, piece by piece. With `guess`, unmarked text that is not UTF-8 is Windows-1252."""
    encoding = account.options.encoding or _marked(file.head) or _declared(file.head)
    account.evidence["encoding"] = "the file's first bytes" if encoding else "the default"
    if encoding is None and guess and _is_legacy(file):
        encoding, account.evidence["encoding"] = "cp1252", "the file is not UTF-8"
        account.notes.append(
            "The file is not UTF-8, so it was read as Windows-1252. "
            "If names look wrong, give --encoding."
        )
    account.understood["encoding"] = encoding = encoding or "utf-8"
    return decode(file, encoding)


def _marked(head: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    # UTF-16 without a mark: Latin letters and separators leave every other byte zero.
    head = head[:256].rstrip(b"\0")
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 4 and min(even, odd) <= max(even, odd) // 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _declared(head: bytes) -> str | None:
    match = _DECLARATION.match(head)
    if not match:
        return None
    name = match[1].decode()
    encoding = text_codec(name)
    if encoding is None:
        raise InputError(f"The file declares the unknown encoding {name!r}. Give --encoding.")
    # The declaration was legible as single bytes, so an editor has saved the file anew.
    return None if encoding.startswith(("utf-16", "utf-32")) else encoding


def _is_legacy(file: File) -> bool:
    """Whether next to nothing outside ASCII is valid UTF-8. A mixed file is refused later."""
    decoder = codecs.getincrementaldecoder("utf-8")("replace")
    foreign = invalid = 0
    for block in file.blocks():
        text = decoder.decode(block)
        if not text.isascii():
            foreign += len(text) - len(text.encode("ascii", "ignore"))
            invalid += text.count("\ufffd")
            if not invalid:
                return False
    cut = len(decoder.decode(b"", final=True))
    return invalid + cut > 0.95 * (foreign + cut)


def decode(file: File, encoding: str) -> Iterator[str]:
    """The text in a known encoding, piece by piece, without the NULs that may pad its end."""
    decoder = codecs.getincrementaldecoder(encoding)()
    number = padding = 0
    try:
        for number, block in enumerate(file.blocks()):
            text = decoder.decode(block)
            if body := text.rstrip("\0"):
                yield from ("\0" * min(BLOCK, padding - n) for n in range(0, padding, BLOCK))
                yield body if number else body.lstrip("\ufeff")
                padding = 0
            padding += len(text) - len(body)
        yield decoder.decode(b"", final=True)
    except UnicodeError as error:
        # Counting lines all along would slow every sound file down.
        line = 1 + sum(block.count(b"\n") for block in islice(file.blocks(), number))
        if isinstance(error, UnicodeDecodeError):
            line += error.object[: error.start].count(b"\n")
        raise InputError(
            f"Line {line:,} is not valid {encoding}. Name the file's encoding with --encoding "
            "(cp1252, cp1250, shift_jis, ...), or save it as UTF-8."
        ) from None
