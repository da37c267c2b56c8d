"""CSV, LaTeX and plots, with names that would be something else there."""

import csv
import io
import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

from miner.bench.latex import escaped, render_table
from miner.bench.plots import plots
from miner.formats.write.spreadsheet import to_csv
from tests.miner.bench.tables import compared

HOSTILE = [
    r"\input{/dev/null} \end{table}",
    "[1em] 50% & $x_1^2$ #3 ~{a",
    '*star} <b>|"q" --- !`',
    "^^5cbye",
    "two\n\nparagraphs\r\x00\x1b\u202e\udc80",
    "Prüfung łódź 审批 🙂 þ",
]


def test_no_text_is_a_formula_or_breaks_its_row():
    formulas = ["=1+1", "+1", "-1", "@a", "\t1", "\r=1", " =1", "'=1", "\n-x"]
    plain = ["a\rb", "a\r\nb", 'a,"b', "a=b", "'a", ""]
    rows = [{"=head": text, "n": -0.5} for text in formulas + plain]
    head, *lines = csv.reader(io.StringIO(to_csv(["=head", "n"], rows).decode(), newline=""))
    assert head == ["'=head", "n"]
    assert lines == [[f"'{t}", "-0.5"] for t in formulas] + [[t, "-0.5"] for t in plain]


def test_the_table_marks_the_best_and_what_differs_from_it():
    scores = {"a": [0.9 - i / 100 for i in range(8)], "b": [0.5] * 8, "c": [1] + [None] * 7}
    table = render_table("trial", 0, compared(scores)).decode()
    rows = [line.split(" & ")[:4] for line in table.splitlines() if " & " in line]
    assert rows == [
        ["Miner", "Counted", "Rank", r"F1$\uparrow$"],
        ["a", "8/8", "1.1", r"\textbf{0.865}"],
        ["b", "8/8", "2.1", r"0.500\rlap{$^\dagger$}"],
        ["c", "1/8", "2.8", "1.000"],
    ]
    assert "too few logs" in render_table("trial", 0, compared({"a": [1], "b": [0]})).decode()


@pytest.mark.parametrize("name", HOSTILE)
def test_a_name_gives_latex_only_commands_that_show_a_character(name):
    rest = re.sub(
        r"\\[#$%&_{}]|\\text(backslash|ascii(circum|tilde|grave)|less|greater|bar)\{\}"
        r"|\\texttt\{\\char34\}|\\glyph\{[^ -~]\}\{\w+\}|\{[\[*]?\}",
        "",
        escaped(name),
    )
    assert rest.isprintable()
    assert not set(rest) & set("\\{}#$%&_^~[*")


@pytest.mark.skipif(not all(map(shutil.which, ["pdflatex", "pdftotext"])), reason="needs LaTeX")
def test_latex_shows_hostile_names_as_text(tmp_path):
    letters = "".join(map(chr, range(0xA0, 0x180)))
    scores = {name: [1 / number] * 9 for number, name in enumerate([*HOSTILE, letters], 1)}
    (tmp_path / "results.tex").write_bytes(render_table(HOSTILE[1], 0.5, compared(scores)))
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs}"
        r"\begin{document}\input{results}\end{document}"
    )
    for command in ("pdflatex -halt-on-error -no-shell-escape paper", "pdftotext -raw paper.pdf"):
        subprocess.run(command.split(), cwd=tmp_path, check=True, stdin=subprocess.DEVNULL)
    text = (tmp_path / "paper.txt").read_text("utf-8")
    for shown in (HOSTILE[0], "[1em] 50% & $x", "*star} <b>|", "5cbye", "[U+5BA1]", "[U+001B]"):
        assert shown in text


def test_plots_take_any_name_and_repeat_to_the_byte():
    found = compared({name: [1 / number] * 6 for number, name in enumerate(HOSTILE, 1)})
    drawn = plots(found, [], {})
    assert [plot.name for plot in drawn] == ["critical-difference", "differences", "ranks", "time"]
    for plot in drawn:
        assert ElementTree.fromstring(plot.svg).tag.endswith("svg")
        assert plot.pdf.startswith(b"%PDF")
        assert b"/Type3" not in plot.pdf
    once = [found.standings.rows[0] | {"iteration": 1}]
    few = compared({"a": [1], "b": [0.5]})
    assert plots(few, [], {}) == plots(few, once, {})  # a single step is not drawn
