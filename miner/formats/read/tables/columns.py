"""Which column is the case and which the activity."""

from typing import NamedTuple

from miner.formats.read.events import OBJECT_CENTRIC, classifier_keys
from miner.formats.read.lifecycle import COMPLETE, START, meaning
from miner.formats.read.reading import Account, quoted
from miner.formats.read.tables.headers import is_word, known, missing, only, wished
from miner.formats.read.tables.table import Table
from rulekit.errors import InputError


class Columns(NamedTuple):
    """The positions of the columns that have each role. A case or an activity may take several."""

    case: list[int]
    activity: list[int]
    lifecycle: list[int]

    @property
    def taken(self) -> set[int]:
        return {*self.case, *self.activity, *self.lifecycle}


def choose_columns(table: Table, account: Account) -> Columns:
    """The columns that the options name, and for the other roles those that their headers do."""
    options, header = account.options, table.header
    case = _choose(table, "case", options.case)
    if options.classifier:
        keys = classifier_keys(account, {name: [name] for name in header})
        activity = [i for key in keys for i in wished(header, "classifier", key)]
    else:
        activity = _choose(table, "activity", options.activity)
    if case == activity:
        raise InputError(
            f"The column {quoted(header[case[0]])} cannot be both the case and the activity. "
            "Give --case and --activity."
        )
    if options.lifecycle_column is None:
        lifecycle = next(iter(known(header, "lifecycle")), [])[:1]
    elif is_word(header, options.lifecycle_column, "none"):
        lifecycle = []
    else:
        lifecycle = wished(header, "lifecycle-column", options.lifecycle_column)
    return Columns(case, activity, lifecycle)


def _choose(table: Table, role: str, wish: str | None) -> list[int]:
    header = table.header
    if wish is not None:
        return wished(header, role, wish)
    groups = known(header, role)
    if not groups:
        if any(name.startswith("ocel:") for name in header):
            raise InputError(OBJECT_CENTRIC)
        raise missing(header, role, f"No {role} column was found")
    if role == "activity":
        # Under a header like "event" there may be nothing but start and complete.
        others = ([i for i in group if not _holds_stages(table.sample(i))] for group in groups)
        groups = list(filter(None, others)) or groups
    return only(header, role, groups[0])


def _holds_stages(cells: list[str]) -> bool:
    words = {cell for cell in cells if cell.strip()}
    return all(len(word) > 1 for word in words) and set(map(meaning, words)) == {START, COMPLETE}
