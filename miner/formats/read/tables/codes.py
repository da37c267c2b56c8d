"""Columns of repeated values, kept as small integers."""

import unicodedata
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Coded = NDArray[np.int32]

_UNSEEN = str.maketrans("\xa0\u202f", "  ", "\u200b\ufeff")


def tidy(cell: str) -> str:
    """The cell without the differences that a person cannot see."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(_UNSEEN))
    return cell.strip()


class Codes(dict[str, int]):
    """A number for each cell. Cells that tidy alike share one, and a blank cell has 0."""

    def __init__(self) -> None:
        super().__init__({"": 0})
        self.texts = [""]

    def __missing__(self, cell: str) -> int:
        text = tidy(cell)
        code = self[cell] = self.setdefault(text, len(self.texts))
        if code == len(self.texts):
            self.texts.append(text)
        return code

    def of(self, cells: Sequence[str]) -> Coded:
        return np.fromiter(map(self.__getitem__, cells), np.int32, len(cells))


def joined(columns: list[list[str]], glue: str) -> list[str]:
    """Several columns as one, which is blank wherever a part is."""
    if len(columns) == 1:
        return columns[0]
    rows = zip(*(map(str.strip, column) for column in columns), strict=True)
    return [glue.join(parts) if all(parts) else "" for parts in rows]
