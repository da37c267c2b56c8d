import hashlib
import io
import os
import pickle
import subprocess
import sys

import pytest
from PIL import Image

from miner.formats.write import FORMATS, render
from rulekit import InputError, Net
from rulekit.testing import play, random_net

DIGESTS = """
import hashlib, pickle, sys
from miner.formats.write import FORMATS, render
net, logs = pickle.load(sys.stdin.buffer)
print(*(hashlib.sha256(render(net, s, log=log)).hexdigest() for s in FORMATS for log in logs))
"""


def test_equal_nets_give_equal_bytes_in_a_quiet_process_with_no_graphviz_on_the_path():
    net = random_net(5, 12)
    reordered = Net(dict(reversed(net.wiring.items())), net.source, net.sink)
    logs = None, play(net, 30, seed=1, noise=0.3)
    mine = [hashlib.sha256(render(net, s, log=log)).hexdigest() for s in FORMATS for log in logs]
    other = subprocess.run(
        [sys.executable, "-c", DIGESTS],
        input=pickle.dumps((reordered, logs)),
        env=os.environ | {"PYTHONHASHSEED": "7", "PATH": ""},
        capture_output=True,
    )
    assert other.stderr == b""
    assert other.stdout.decode().split() == mine


def test_png_and_pdf_are_what_they_say(awkward):
    image = Image.open(io.BytesIO(render(awkward, ".PNG")))
    darkest, lightest = image.convert("L").getextrema()
    assert (image.format, darkest < 60, lightest) == ("PNG", True, 255)
    pdf = render(awkward, ".pdf")
    assert pdf.startswith(b"%PDF-") and b"CreationDate" not in pdf
    assert pdf[int(pdf.split()[-2]) :].startswith(b"xref")


@pytest.mark.parametrize("suffix", FORMATS)
def test_only_pictures_show_frequencies(suffix):
    net = random_net(0, 3)
    same = render(net, suffix, frequencies={"a": 1234}) == render(net, suffix)
    assert same == (suffix in (".pnml", ".bpmn"))


def test_an_unknown_format_gets_the_nearest():
    with pytest.raises(InputError, match=r"Did you mean '\.pnml'"):
        render(Net.initial(), ".pmnl")
