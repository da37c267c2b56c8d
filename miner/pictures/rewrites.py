"""Pictures of the sides of a rewrite, and of the steps of its proof."""

import re
from collections.abc import Collection, Mapping, Sequence

from miner.pictures.comparison import stacked
from miner.pictures.drawing import FONT, digraph, escaped, extent
from miner.pictures.graphviz import run_graphviz
from rulekit.proofs.proof import Side, is_set, is_starred, places
from rulekit.proofs.reading import Line
from rulekit.rules.notation import bare
from rulekit.rules.rewriting import Rewrite

_PLAIN, _CHANGED = ("#26303b", "#ffffff"), ("#c2410c", "#ffdfc2")
"""The line and the filling of a node."""


def both_sides(rule: Rewrite) -> str:
    """One SVG with the left side above the right. Nodes that come or go are marked."""
    left, right = bare(rule.left), bare(rule.right)
    marks = {t: drawn.mark for t, drawn in rule.left.items()}
    marks |= {t: drawn.mark or "silent" for t, drawn in rule.right.items() if t not in marks}
    changed = _nodes(left) ^ _nodes(right)
    return stacked(
        [
            (f"{rule.name}: left", _side(left, changed, marks)),
            (f"{rule.name}: right", _side(right, changed, marks)),
        ]
    )


def proof_steps(lines: Sequence[Line]) -> str:
    """One SVG with each numbered step above the side that it gives. New nodes are marked."""
    panels, known = [], set[str]()
    for number, line in enumerate(lines, 1):
        if line.side is not None:
            new = set() if line.law == "premise" else _nodes(line.side) - known
            panels.append((f"{number}. {line.text}", _side(line.side, new, {})))
            known = _nodes(line.side)
    return stacked(panels)


def _nodes(side: Side) -> set[str]:
    return {*side, *places(side)}


def _side(side: Side, changed: Collection[str], marks: Mapping[str, str | None]) -> str:
    """A set of places has a double ring, a group is a stack, and a silent transition is dark."""
    arcs = [
        arc
        for t, (inputs, outputs, _) in side.items()
        for arc in (*((p, t) for p in sorted(inputs)), *((t, p) for p in sorted(outputs)))
    ]
    ids = {node: f"n{i}" for i, node in enumerate(dict.fromkeys(n for arc in arcs for n in arc))}
    statements = [
        "graph [rankdir=LR ranksep=0.36 nodesep=0.25 pad=0.12]",
        f'node [fontname="{FONT}" fontsize=11 fixedsize=true style=filled]',
    ]
    for node, name in ids.items():
        (line, fill), ink, mark = (
            _CHANGED if node in changed else _PLAIN,
            _PLAIN[0],
            marks.get(node),
        )
        if mark == "silent":
            fill, ink = line, _PLAIN[1]
        caption = node if mark in (None, "silent") else f"{node} [{mark}]"
        width = max(26, extent([caption])[0] + 12) / 72
        shape = "box" if node in side else "doublecircle" if is_set(node) else "circle"
        shape = "box3d" if node in side and is_starred(node) else shape
        statements.append(
            f"{name} [shape={shape} width={width:.3f} height={0.4 if node in side else width:.3f} "
            f'color="{line}" fillcolor="{fill}" fontcolor="{ink}" label="{escaped(caption)}"]'
        )
    for tail, head in arcs:
        line, _ = _CHANGED if tail in changed or head in changed else _PLAIN
        statements.append(f'{ids[tail]} -> {ids[head]} [arrowsize=0.7 color="{line}"]')
    svg = run_graphviz(digraph("\n".join(statements)), "dot", "svg").decode()
    return re.sub(r"<!--.*?-->\n|<title>.*?</title>\n", "", svg[svg.index("<svg") :], flags=re.S)
