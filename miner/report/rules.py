"""The accounts of a spec's rules, as every table shows them."""

from collections.abc import Mapping
from math import isfinite

from miner.engine.accounts import Account

COLUMNS = ("matched", "scored", "kept", "gain")


def kept_and_others(rules: Mapping[str, Account]) -> tuple[list[str], list[str]]:
    """The rules that were kept, the highest gain first, and the others, the most tried first."""

    def standing(name: str) -> tuple[float, ...]:
        account = rules[name]
        gain = round(account["gain"], 9) if isfinite(account["gain"]) else 0.0
        return -gain, -account["kept"], -account["scored"], -account["matched"]

    names = sorted(rules, key=standing)
    return [n for n in names if rules[n]["kept"]], [n for n in names if not rules[n]["kept"]]


def figures(account: Account) -> list[str]:
    """A text for each of `COLUMNS`."""
    counts = account["matched"], account["scored"], account["kept"]
    gain = f"{account['gain']:+.4f}" if round(account["gain"], 9) else "0"
    return [*(f"{count:,}" for count in counts), gain]


def tabled(rules: Mapping[str, Account]) -> dict[str, list[list[str]]]:
    """The rows of the report's two tables."""
    kept, others = ([[n, *figures(rules[n])] for n in names] for names in kept_and_others(rules))
    return {"kept": kept, "others": others}
