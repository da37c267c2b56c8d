"""Running a command for a benchmark."""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

SHARED = Path(__file__).resolve().parents[3] / "shared"


def timed(*arguments):
    """Python's output, its wall time, and the peak MB of it and its workers together."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        begun, peak = time.perf_counter(), 0
        process = psutil.Popen([sys.executable, *map(str, arguments)], stdout=output, stderr=errors)
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.01 if time.perf_counter() - begun < 1 else 0.1)
        seconds = time.perf_counter() - begun
        output.seek(0), errors.seek(0)
        if process.returncode:
            raise subprocess.SubprocessError(errors.read())
        return output.read(), seconds, peak / 1e6


def discover(log, *options):
    """The JSON result of the command, with its "wall" time and "megabytes"."""
    output, seconds, megabytes = timed("-m", "miner", "discover", log, "--json", *options)
    return json.loads(output) | {"wall": seconds, "megabytes": megabytes}
