"""XES, streamed: only the variants stay in memory."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from miner.formats.read import limits
from miner.formats.read.events import LIFECYCLE, Event, classifier_keys, keep_lifecycle, unnamed
from miner.formats.read.markup import Parser, document_kind, local
from miner.formats.read.reading import Account, counted
from miner.formats.read.xes_scan import scan
from rulekit.errors import InputError
from rulekit.logs.log import Trace

_END = "</trace>"


def read_xes(text: Iterable[str], account: Account) -> Counter[Trace]:
    """The traces of an XES document. Runs of plain traces bypass the XML parser."""
    account.ignore(
        "case", "timestamp", "timestamp_format", because="XES has its own cases, in file order"
    )
    document = _Document(account)
    for piece in _pieces(text):
        document.take(piece)
    document.parser.close()
    account.understood |= {"activity": " + ".join(document.keys), "order": "as in the file"}
    if document.strays:
        account.notes.append(f"Left out {counted(document.strays, 'event')} outside any trace.")
    return keep_lifecycle(document.cases, account, classified=LIFECYCLE in document.keys)


def _pieces(text: Iterable[str]) -> Iterator[str]:
    """The same text, cut after the end of a trace wherever one is near."""
    rest = ""
    for block in text:
        rest += block
        cut = rest.rfind(_END)
        if cut >= 0 or len(rest) > limits.FIELD.most // 2:
            cut = cut + len(_END) if cut >= 0 else len(rest)
            yield rest[:cut]
            rest = rest[cut:]
    yield rest


class _Document:
    """The state of one pass over a document."""

    def __init__(self, account: Account) -> None:
        self.parser = Parser(self._start, self._end)
        self.cases: Counter[tuple[Event, ...]] = Counter()
        self.keys: tuple[str, ...] = ()
        self.strays = 0
        self._account = account
        self._classifiers: dict[str, list[str]] = {}
        self._known: dict[tuple[str, ...], Event] = {}
        self._activities: set[str] = set()
        self._depth = 0
        self._trace: list[Event] | None = None
        self._event: dict[str, str] | None = None
        self._event_line = 0
        self._last_end: int | None = None
        self._between_traces = False

    def take(self, text: str) -> None:
        """Read the next piece: by the scan where that applies, else by the parser."""
        found = scan(text, self.keys) if self._between_traces else None
        if found is None:
            self.parser.feed(text)
            # The same letters inside a comment or a nested element do not end a trace.
            ended = self._last_end == self.parser.fed - len(_END)
            self._between_traces = ended and text.endswith(_END)
            return
        for trace, count in found.items():
            self.cases[tuple(map(self._shared, trace))] += count
        self.parser.skip(text)

    def _shared(self, values: tuple[str, ...]) -> Event:
        """The one event object for these values of the keys and of the lifecycle transition."""
        event = self._known.get(values)
        if event is None:
            event = self._known[values] = ("+".join(values[:-1]), values[-1])
            self._activities.add(event[0])
            limits.ACTIVITIES.check(len(self._activities))
        return event

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        depth = self._depth = self._depth + 1
        value = attributes.get("value", "")
        if len(value) > limits.FIELD.most:
            raise limits.FIELD.error()
        if depth == 4 and self._event is not None:
            self._event[attributes.get("key", "")] = value
        elif depth == 3 and self._trace is not None:
            if local(tag) == "event":
                self._event, self._event_line = {}, self.parser.line
        elif depth == 2:
            self._start_in_log(local(tag), attributes)
        elif depth == 1 and local(tag) != "log":
            raise InputError(
                f"This file is {document_kind(local(tag))}, not an XES event log. "
                "Give a log as XES, CSV, xlsx or Parquet."
            )
        else:
            limits.NESTING.check(depth)

    def _start_in_log(self, name: str, attributes: dict[str, str]) -> None:
        if name == "trace":
            self._trace = []
            self.keys = self.keys or classifier_keys(self._account, self._classifiers)
        elif name == "classifier":
            keys = re.findall(r"'([^']+)'|(\S+)", attributes.get("keys", ""))
            self._classifiers[attributes.get("name", "")] = [a or b for a, b in keys]
        elif name == "event":
            self.strays += 1
        elif name == "events":
            raise InputError("This is an object-centric log. Flatten it on one object type first.")

    def _end(self, tag: str) -> None:
        depth = self._depth = self._depth - 1
        if depth > 2 or self._trace is None:
            return
        if self._event is not None:
            self._trace.append(self._classify(self._event))
            self._event = None
            limits.TRACE.check(len(self._trace))
        elif depth == 1:
            self.cases[tuple(self._trace)] += 1
            self._trace, self._last_end = None, self.parser.position

    def _classify(self, event: dict[str, str]) -> Event:
        for key in self.keys:
            if not event.get(key):
                place = f"The event on line {self._event_line:,}"
                raise unnamed(place, key, event, self._classifiers)
        return self._shared((*map(event.__getitem__, self.keys), event.get(LIFECYCLE, "")))
