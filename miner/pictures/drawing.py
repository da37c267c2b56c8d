"""Pictures of nets, sound or not."""

import re
import textwrap
from collections.abc import Collection, Mapping
from typing import NamedTuple
from unicodedata import east_asian_width

from miner.pictures.graphviz import run_graphviz
from miner.pictures.layout import Edge, Layout, Shape, arrange
from rulekit.nets.net import Net
from rulekit.nets.structure import flow_order

FONT = "Helvetica,Arial,sans-serif"
SHARP = 144
"""The dots per inch of a PNG."""

_INK, _PAPER, _SHADE, _MARK, _MARK_FILL = "#26303b", "#ffffff", "#bcd9f7", "#c2410c", "#ffdfc2"
_FONT_SIZE, _LINE_HEIGHT, _LINE_LENGTH, _MOST_LINES = 11, 14, 18, 6
_MOST_INCHES = {"png": 100, "pdf": 199}  # what image viewers and PDF readers still open
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Sketch(NamedTuple):
    """What a drawing shows, in an order that is the same for equal nets."""

    captions: dict[str, list[str]]
    shapes: dict[str, Shape]
    arcs: list[Edge]

    def layout(self) -> Layout:
        return arrange(self.shapes, self.arcs)


def sketch(
    net: Net,
    *,
    frequencies: Mapping[str, int] | None = None,
    names: bool = False,
) -> Sketch:
    """Each node's lines of text and its size, from the source onwards, and the arcs."""
    order = dict.fromkeys([*flow_order(net), *sorted(net.nodes)])
    captions, shapes = {}, {}
    for node in order:
        activity = net.label(node) if net.is_transition(node) else None
        lines = [] if activity is None else wrap(activity)
        if frequencies is not None and activity is not None:
            lines.append(f"{frequencies.get(activity, 0):,}×")
        if names:
            lines += wrap(node if activity is None else f"({node})")
        width, height = extent(lines)
        if net.is_place(node):
            across = max(22, width + 10, height + 10)
            shapes[node] = Shape(across, across, round=True)
        elif lines:
            shapes[node] = Shape(max(30, width + 16), max(30, height + 10))
        else:
            shapes[node] = Shape(10, 26)
        captions[node] = lines
    return Sketch(captions, shapes, [(n, m) for n in order for m in net.postset(n)])


def to_dot(
    net: Net,
    *,
    shaded: Collection[str] = (),
    marked: Collection[str] = (),
    frequencies: Mapping[str, int] | None = None,
    names: bool = False,
    caption: str = "",
) -> str:
    """The net in Graphviz's language, without positions.

    `shaded` nodes are blue and `marked` ones orange. `frequencies` puts a count under each
    activity, and `names` shows the names of the nodes. The `caption` stands below.
    """
    plan = sketch(net, frequencies=frequencies, names=names)
    return digraph(_statements(net, plan, shaded, marked, caption))


def to_svg(
    net: Net,
    *,
    shaded: Collection[str] = (),
    marked: Collection[str] = (),
    frequencies: Mapping[str, int] | None = None,
    names: bool = False,
    caption: str = "",
) -> str:
    """The net as one `<svg>` element, fit for a file or a page. The options are `to_dot`'s."""
    plan = sketch(net, frequencies=frequencies, names=names)
    source = digraph(_statements(net, plan, shaded, marked, caption, plan.layout()))
    svg = run_graphviz(source, "nop2", "svg").decode()
    return re.sub(r"<!--.*?-->\n|<title>.*?</title>\n", "", svg[svg.index("<svg") :], flags=re.S)


def to_image(
    net: Net,
    kind: str,
    *,
    marked: Collection[str] = (),
    frequencies: Mapping[str, int] | None = None,
    caption: str = "",
) -> bytes:
    """The net as a "png" or a "pdf"."""
    plan = sketch(net, frequencies=frequencies)
    return image_of(_statements(net, plan, (), marked, caption, plan.layout()), kind)


def image_of(statements: str, kind: str, dpi: int = SHARP) -> bytes:
    """A "png" or a "pdf" of a graph in which everything has its position."""
    page = f'size="{_MOST_INCHES[kind]}" margin=0' + (f" dpi={dpi}" if kind == "png" else "")
    data = run_graphviz(digraph(f"graph [{page}]\n{statements}"), "nop2", kind)
    # Blanks in place of the date keep the offsets that a PDF lists at its end.
    return re.sub(rb"/CreationDate \([^)]*\)", lambda date: b" " * len(date[0]), data)


def digraph(statements: str) -> str:
    return "digraph net {\n" + textwrap.indent(statements, "  ") + "\n}\n"


def printable(text: str) -> str:
    """The text, with a visible sign in place of each character that XML cannot hold."""
    return _UNPRINTABLE.sub(lambda c: chr(0x2400 + ord(c[0])) if c[0] < " " else "\ufffd", text)


def wrap(text: str, length: int = _LINE_LENGTH) -> list[str]:
    """The lines in which a box shows a name. A very long name is cut short."""
    length = max(length, len(text) // 3 if len(text) <= 3 * _LINE_LENGTH else 2 * _LINE_LENGTH)
    longest_word = max(map(len, text.split()), default=0)
    length = max(length, min(longest_word, 2 * _LINE_LENGTH))
    return textwrap.wrap(printable(text), length, max_lines=_MOST_LINES, placeholder="…") or [" "]


def extent(lines: list[str]) -> tuple[int, int]:
    """The width and height of lines of text, estimated so that no installed font matters."""
    widest = max(map(ems, lines), default=0)
    return 2 * round(widest * _FONT_SIZE / 2), len(lines) * _LINE_HEIGHT


def ems(line: str) -> float:
    """The width of a line in units of its font's size."""
    return sum(map(_ems, line))


def _ems(character: str) -> float:
    if east_asian_width(character) in "WF" or character in "MW@%m":
        return 1.2 if character > "~" else 0.95
    return 0.32 if character in " .,:;'|!()/\\fijltI" else 0.74 if character.isupper() else 0.6


def _statements(
    net: Net,
    plan: Sketch,
    shaded: Collection[str],
    marked: Collection[str],
    caption: str,
    layout: Layout | None = None,
) -> str:
    ids = {node: f"n{i}" for i, node in enumerate(plan.shapes)}
    lines = [
        "graph [rankdir=LR ranksep=0.36 nodesep=0.25 pad=0.12 outputorder=edgesfirst]",
        f'node [fontname="{FONT}" fontsize={_FONT_SIZE} fixedsize=shape '
        f'style=filled color="{_INK}"]',
        f'edge [arrowsize=0.7 color="{_INK}"]',
    ]

    def at(point: tuple[float, float]) -> str:
        assert layout
        return f"{point[0]:.1f},{layout.height - point[1]:.1f}"

    for node, (width, height, _) in plan.shapes.items():
        look = _look(net, node, node in shaded, node in marked)
        rows = plan.captions[node] or (["●"] if node == net.source else [])
        label = "\\n".join(map(escaped, rows))
        look += f' width={width / 72:.3f} height={height / 72:.3f} label="{label}"'
        if layout:
            look += f' pos="{at(layout.centres[node])}"'
        lines.append(f"{ids[node]} [{look}]")
    for tail, head in plan.arcs:
        look = f'color="{_MARK}" ' if tail in marked or head in marked else ""
        if layout:
            *spline, tip = map(at, layout.routes[tail, head])
            look += f'pos="e,{tip} {" ".join(spline)}"'
        lines.append(f"{ids[tail]} -> {ids[head]}" + (f" [{look.strip()}]" if look else ""))
    if caption:
        where = f' pos="{at((layout.width / 2, layout.height + _LINE_HEIGHT))}"' if layout else ""
        words = f'label="{escaped(printable(caption))}"'
        lines.append(f'caption [shape=plain fixedsize=false style="" {words}{where}]')
    return "\n".join(lines)


def _look(net: Net, node: str, shaded: bool, marked: bool) -> str:
    if net.is_transition(node) and net.label(node) is None:
        fill, font = _MARK if marked else "#2f6fb5" if shaded else _INK, _PAPER
    else:
        fill, font = _MARK_FILL if marked else _SHADE if shaded else _PAPER, _INK
    form = "circle" if net.is_place(node) else "box"
    look = f'shape={form} fillcolor="{fill}" fontcolor="{font}"'
    if marked:
        look += f' color="{_MARK}"'
    if marked or node == net.sink:
        look += f" penwidth={3 if node == net.sink else 2}"
    return look


def escaped(line: str) -> str:
    """Graphviz reads backslashes and HTML entities in a label."""
    return line.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
