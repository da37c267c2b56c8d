"""What our miners say of their runs besides the nets: what rules did, and what was not used."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from miner.bench.job import Record
from miner.bench.standings import grouped, label
from miner.engine.accounts import Account


class Totals(NamedTuple):
    """The accounts of one miner's rules, summed."""

    miner: str
    rules: Mapping[str, Account]
    summed: int
    """The runs that have accounts. One that gave no net has none, nor has an earlier release's."""
    runs: int


def totals(runs: Iterable[Record]) -> list[Totals]:
    """For each miner and point of its grid that has accounts. A run is its names and its record."""
    found = []
    for miner, own in grouped(runs, label).items():
        if accounts := [run["rules"] for run in own if run.get("rules")]:
            found.append(Totals(miner, _summed(accounts), len(accounts), len(own)))
    return found


def _summed(accounts: Iterable[Mapping[str, Account]]) -> dict[str, Account]:
    sums: dict[str, Account] = {}
    for rules in accounts:
        for name, account in rules.items():
            total = sums.setdefault(name, Account(matched=0, scored=0, kept=0, gain=0.0))
            total["matched"] += account["matched"]
            total["scored"] += account["scored"]
            total["kept"] += account["kept"]
            total["gain"] += account["gain"]
    return sums


def unused_settings(runs: Sequence[Record]) -> Iterator[str]:
    """Each note on a setting that a search did not use, once for a miner with all its grid."""
    for miner, own in grouped(runs, lambda run: str(run["miner"])).items():
        for text, times in Counter(text for run in own for text in run.get("unused", ())).items():
            some = f", in {times} of its {len(own)} runs" if times < len(own) else ""
            yield f"Miner {miner}{some}. {text}"
