"""An invention's findings as a spec, and as a page with pictures."""

import json
from base64 import b64encode
from collections.abc import Iterable, Iterator
from html import escape
from pathlib import Path
from textwrap import wrap

from miner.invention.findings import Findings, Invented
from miner.pictures.rewrites import both_sides, proof_steps
from miner.report.pages import fill_page
from miner.spec.files import VERSION
from rulekit import Role
from rulekit.rules.rewriting import Rewrite

_WIDTH = 100


def as_spec(found: Findings, folder: Path) -> str:
    head = _comment(found.verdict, "", "Invented by", found.command)
    keys = [f"version = {VERSION}", f"extends = {_quoted(found.extends(folder))}"]
    keys.append(f"description = {_quoted(f'With {len(found.rules)} invented rules.')}")
    return "\n".join([*head, *keys, *(line for rule in found.rules for line in _table(rule)), ""])


def _table(rule: Invented) -> Iterator[str]:
    yield from ("", "[[add_rules]]")
    for key in "name", "doc", "role", "left", "right":
        yield f"{key} = {_quoted(getattr(rule, key))}"
    yield from _comment("Its gain on each log, with a 95% interval:")
    for log, gain in rule.gains.items():
        yield from _comment(f"  {gain}  {log}{', which suggested it' * (log == rule.suggested_by)}")
    yield from _comment("Its proof:", *(f"  {i}. {s.text}" for i, s in enumerate(rule.proof, 1)))


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _comment(*texts: str) -> list[str]:
    """No name can end the comment: what is not printable becomes a space."""
    plain = ("".join(c if c.isprintable() else " " for c in text) for text in texts)
    options = {"subsequent_indent": "    ", "break_on_hyphens": False, "break_long_words": False}
    return [f"# {line}".rstrip() for t in plain for line in wrap(t, _WIDTH - 2, **options) or [""]]  # type: ignore[arg-type]


def as_page(found: Findings) -> str:
    rows = [
        [name + " (test)" * log.test, *(f"{figure:.4f}" for figure in log[:4])]
        for name, log in found.logs.items()
    ]
    titles = ["log", "value before", "value after", "F1 before", "F1 after"]
    return fill_page(
        "miner.invention",
        [],
        verdict=escape(found.verdict),
        funnel=escape(found.funnel),
        command=escape(found.command),
        notes="".join(f'<p class="note">{escape(note)}</p>' for note in found.notes),
        logs=_grid(titles, rows) if rows else "",
        rules="".join(map(_section, found.rules)),
    )


def _section(rule: Invented) -> str:
    sides = both_sides(Rewrite(rule.name, rule.left, rule.right, Role(rule.role)))
    rows = [
        [log + " (suggested it)" * (log == rule.suggested_by), *(f"{x:+.4f}" for x in gain)]
        for log, gain in rule.gains.items()
    ]
    return (
        f"<h2>{escape(rule.name)} <small>{escape(rule.role)}, proved</small></h2>"
        f"<p>{escape(rule.doc)}</p>"
        f'<div class="beside">{_image(sides, f"{rule.left} becomes {rule.right}")}'
        f"{_grid(['log', 'gain', '95% from', 'to'], rows)}</div>"
        f"<details><summary>The proof, in {len(rule.proof)} steps</summary>"
        f"{_image(proof_steps(rule.proof), ' '.join(line.text for line in rule.proof))}</details>"
    )


def _image(svg: str, text: str) -> str:
    data = b64encode(svg.encode()).decode()
    return f'<img alt="{escape(text)}" src="data:image/svg+xml;base64,{data}">'


def _grid(titles: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    def line(tag: str, cells: Iterable[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

    return f"<table>{line('th', titles)}{''.join(line('td', row) for row in rows)}</table>"
