"""Each limit refuses an input at its real size, in a process that is short of memory."""

import gzip
import random
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from miner.formats.read import limits

resource = pytest.importorskip("resource")

EVENT = '<event><string key="concept:name" value="{}"/></event>'
MEGABYTE = 1 << 20


def trace(events):
    return f"<log><trace>{events}</trace></log>"


def bomb(head, unit):
    return gzip.compress(head) + gzip.compress(unit * (8 * MEGABYTE // len(unit))) * 500


CASES = {
    "blank.xes.gz": ("decompression bomb", lambda: bomb(b"<log>", b" ")),
    "elements.xes.gz": ("decompression bomb", lambda: bomb(b"<log>", b"<trace/>")),
    "rows.csv.gz": ("decompression bomb", lambda: bomb(b"case,activity\n", b"1,a\n")),
    "deep.xes": ("nesting", lambda: trace("<list>" * 100_000)),
    "deep.json": ("nesting", lambda: "[" * 100_000),
    "deep.pnml": ("nesting", lambda: "<pnml><net>" + "<page>" * 100_000),
    "field.xes": ("one field", lambda: trace(EVENT.format("x" * 2 * MEGABYTE))),
    "endless.xes": ("one field", lambda: '<log a="' + "x" * 20 * MEGABYTE),
    "field.csv": ("one field", lambda: "case,activity\n1," + "x" * 2 * MEGABYTE),
    "line.csv": ("one line", lambda: "x" * 5 * MEGABYTE),
    "wide.csv": ("separators", lambda: "case,activity" + "," * 30_000),
    "long.xes": ("one case", lambda: trace(EVENT.format("a") * 100_001)),
    "long.csv": ("one case", lambda: "case,activity\n" + "1,a\n" * 5_000_000),
    "many.xes": ("activities", lambda: trace("".join(map(EVENT.format, range(10_001))))),
    "many.csv": (
        "activities",
        lambda: "case,activity\n" + "".join(f"{n},{n}\n" for n in range(10_001)),
    ),
    "many.json": ("variants", lambda: '{"variants": [' + "[1,[]]," * 2_100_000),
    "count.json": ("cases", lambda: '{"variants": [[1e30, ["a"]]]}'),
    "nodes.pnml": (
        "places and transitions",
        lambda: "<pnml><net>{}</net></pnml>".format(
            "".join(f'<place id="p{n}"/>' for n in range(10_001))
        ),
    ),
}

PROGRAM = """
import sys
from miner.formats.read import interpret_log, read_net
from rulekit import LimitError
try:
    (read_net if sys.argv[1].endswith(".pnml") else interpret_log)(sys.argv[1])
except LimitError as error:
    print(str(error).removeprefix(sys.argv[1]))
"""


def limit_message(path):
    def cap():
        if sys.platform == "linux":
            resource.setrlimit(resource.RLIMIT_DATA, (10**9, 10**9))

    command = [sys.executable, "-c", PROGRAM, path]
    root = Path(__file__).parents[3]
    return subprocess.check_output(command, text=True, cwd=root, preexec_fn=cap)


@pytest.mark.parametrize("name", CASES)
def test_an_input_past_a_limit_is_refused(save, name):
    limit, content = CASES[name]
    assert limit in limit_message(save(content(), name))


def test_a_zip_bomb_is_refused(tmp_path):
    path = tmp_path / "bomb.xlsx"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("[Content_Types].xml", "")
        with archive.open("xl/sharedStrings.xml", "w") as member:
            for _ in range(260):
                member.write(b" " * MEGABYTE)
    assert "decompression bomb" in limit_message(path)


def test_dense_data_after_an_ordinary_start_is_refused(refusal, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_DENSE", limits.UNPACKED_DENSE._replace(most=MEGABYTE))
    noise = random.Random(0).randbytes(MEGABYTE // 4).hex()
    content = gzip.compress(f"<log>{noise}{' ' * 30 * MEGABYTE}".encode())
    assert "bomb" in refusal(content, "log.xes.gz")


def test_inputs_at_a_limit_are_read(read):
    assert read("case,activity\n" + "1,a\n" * 100_000).log.events == 100_000
    assert read(trace(EVENT.format("é" * MEGABYTE)), "log.xes").log.activities == ("é" * MEGABYTE,)
