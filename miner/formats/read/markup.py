"""A streaming XML parser that expands no entity, fetches nothing and keeps to the limits."""

from collections.abc import Callable
from xml.parsers import expat

from miner.formats.read import limits
from rulekit.errors import InputError, LimitError

_ROOTS = {
    "log": "an XES event log",
    "pnml": "a Petri net (PNML)",
    "definitions": "a BPMN model",
    "WorkflowLog": "an MXML log",
    "ptml": "a process tree (PTML)",
    "html": "a web page (HTML)",
    "svg": "a picture (SVG)",
}


def local(tag: str) -> str:
    """An element's name without its namespace prefix."""
    return tag.rpartition(":")[2]


def document_kind(root: str) -> str:
    """What a document with this root element is, for a message."""
    return _ROOTS.get(root, f"XML with the root <{root[:40]}>")


class Parser:
    """Feeds text to expat, and turns its faults into input errors with a line number."""

    def __init__(
        self,
        start: Callable[[str, dict[str, str]], object],
        end: Callable[[str], object],
        text: Callable[[str], object] | None = None,
    ) -> None:
        self._expat = expat.ParserCreate("utf-8")
        self._expat.buffer_text = True
        self._expat.StartElementHandler = start
        self._expat.EndElementHandler = end
        self._expat.CharacterDataHandler = text
        self._expat.StartDoctypeDeclHandler = self._doctype
        self._skipped_lines = 0
        self.fed = 0

    @property
    def line(self) -> int:
        return self._expat.CurrentLineNumber + self._skipped_lines

    @property
    def position(self) -> int:
        """Where the current element starts, among the bytes fed so far."""
        return self._expat.CurrentByteIndex

    def skip(self, text: str) -> None:
        """Count the lines of text that is not fed."""
        self._skipped_lines += text.count("\n")

    def feed(self, text: str) -> None:
        if not self.fed:  # Editors leave blank lines before the declaration, which XML forbids.
            self.skip(text[: len(text) - len(text.lstrip())])
            text = text.lstrip()
        data = text.encode(errors="replace")
        self.fed += len(data)
        try:
            self._expat.Parse(data)
            # An unfinished tag is scanned again with every block, and may be four bytes a letter.
            limits.FIELD.check((self.fed - self.position) // 8)
        except expat.ExpatError as error:
            raise InputError(
                f"Line {self.line:,} is not well-formed XML ({expat.ErrorString(error.code)}). "
                "Mend it there, or export the file again."
            ) from None
        except LimitError as error:
            raise LimitError(f"Line {self.line:,}: {error}") from None

    def close(self) -> None:
        try:
            self._expat.Parse(b"", True)
        except expat.ExpatError:
            raise InputError(
                f"The file is cut off at line {self.line:,}, before its XML ends. "
                "Download or export it again."
            ) from None

    def _doctype(self, name: str, system: str | None, public: str | None, inner: int) -> None:
        if name.lower() != "html" and (inner or system):
            raise InputError(
                f"Line {self.line:,} has a DOCTYPE with entities or an external definition, which "
                "are never expanded or fetched. Remove the DOCTYPE."
            )
