"""Damaged files end in a result or in our own error. FUZZ_ROUNDS makes the run longer."""

import gzip
import io
import os
import random
import zipfile

import openpyxl
import polars as pl
import pytest

from miner.formats.read import files, interpret_log, read_net
from rulekit import InputError

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "300"))
CSV = b'case,activity,time\n1,"a,b",13/01/2020 10:00\n2,c,14/01/2020 9:00 PM\n1,c,1/2/2020\n'
ISO = b"case;activity;time;lifecycle\n1;a;2020-01-01T10:00:00.5+01:00;start\n1;a;2020-01-02;\n"
TRACE = b'<trace><event><string key="concept:name" value="a"/></event></trace>\n'
XES = b'<?xml version="1.0" encoding="UTF-8"?><log>' + TRACE * 4 + b"</log>"
PNML = (
    b'<pnml><net><page><place id="i"><initialMarking><text>1</text></initialMarking></place>'
    b'<place id="o"/><transition id="t"><name><text>a</text></name></transition>'
    b'<arc source="i" target="t"/><arc source="t" target="o"/></page></net></pnml>'
)
SPLINTERS = [b"\0", b"\xff", b'"', b"<", b"&", b"\r", b"\n", b",", b"-", b"9" * 20, b"\xc2\xb2"]


def damage(content, rng):
    data = bytearray(content)
    for _ in range(rng.randint(1, 3)):
        start, other = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        patch = rng.choice([b"", rng.randbytes(1), rng.choice(SPLINTERS), data[other : other + 12]])
        data[start : start + rng.choice([0, len(patch), len(patch), 5])] = patch
    return bytes(data)


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def parquet():
    content = io.BytesIO()
    pl.read_csv(ISO, separator=";").write_parquet(content)
    return content.getvalue()


SAMPLES = {
    "log.csv": lambda: CSV,
    "iso.csv": lambda: ISO,
    "wide.csv": lambda: CSV.decode().encode("utf-16"),
    "log.xes": lambda: XES,
    "log.xes.gz": lambda: gzip.compress(XES, mtime=0),
    "log.zip": lambda: zipped({"log.xes": XES}),
    "log.json": lambda: b'{"variants": [[2, ["a", "b"]], [1, []]]}',
    "log.parquet": parquet,
    "net.pnml": lambda: PNML,
}


def refusals(save, name, contents):
    """How many of the contents were refused. Any other exception fails the test."""
    refused = 0
    for content in contents:
        try:
            (read_net if name.endswith(".pnml") else interpret_log)(save(content, name))
        except InputError as error:
            assert name in str(error) and len(str(error)) < 2000
            refused += 1
    return refused


@pytest.mark.parametrize("name", SAMPLES)
def test_damaged_files(save, monkeypatch, name):
    monkeypatch.setattr(files, "BLOCK", 50)
    rng, sample = random.Random(name), SAMPLES[name]()
    assert refusals(save, name, [sample]) == 0
    assert refusals(save, name, (damage(sample, rng) for _ in range(ROUNDS))) > 0


def test_damage_inside_a_workbook(save):
    book, content, rng = openpyxl.Workbook(), io.BytesIO(), random.Random(0)
    for row in (["case", "activity", "time"], [1, "a", 2.5], [1, "b", 1]):
        book.active.append(row)
    book.save(content)
    with zipfile.ZipFile(content) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    victims = rng.choices([*parts, *["xl/worksheets/sheet1.xml"] * 9], k=ROUNDS // 3)
    damaged = (zipped(parts | {name: damage(parts[name], rng)}) for name in victims)
    assert 0 < refusals(save, "log.xlsx", damaged) < len(victims)
