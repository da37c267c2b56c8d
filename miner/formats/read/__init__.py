"""Reading logs and nets from files and from other libraries' objects."""

from miner.formats.read.cases import Cases
from miner.formats.read.logs import interpret_log, read_log
from miner.formats.read.nets import read_net
from miner.formats.read.options import ReadOptions
from miner.formats.read.reading import Reading

__all__ = ["Cases", "ReadOptions", "Reading", "interpret_log", "read_log", "read_net"]
