"""The sizes of lexicodes under the edit metrics, and the cells that each of those codes serves.

``scripts/edit_lexicode_table.py`` makes the table. ``lexicode(..., limit=size)`` gives the code of a row. A
scan that is cut short may give fewer words to an easier cell, so a bound is the best of all the rows that
serve.
"""

import csv
import functools
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dnacode._model.cell import Cell
from dnacode._model.metrics import Metric

TABLE = Path(__file__).with_name("edit_lexicodes.csv")
#: The last column is 1 for seqlev and 0 for Levenshtein distance.
ROW = np.dtype([(name, np.int32) for name in ("n", "d", "low", "high", "rc", "reverse", "size", "seqlev")])

Rows = NDArray[Any]


@functools.cache
def shipped() -> Rows:
    with open(TABLE, encoding="ascii") as file:
        _header, *rows = csv.reader(line for line in file if not line.startswith("#"))
    return np.array([tuple(map(int, row)) for row in rows], ROW)


def _fits_once_padded(rows: Rows, cell: Cell) -> NDArray[np.bool_]:
    """The same letters before or after two words change no edit distance.

    Under a mirror they come in pairs, one at each end, so that the images get the same pairs. No pair is its
    own image under both mirrors.
    """
    added = cell.n - rows["n"]
    fewest_gc, most_gc = (
        np.maximum(cell.low - rows["low"], 0),
        np.minimum(cell.high - rows["high"], added),
    )
    if not cell.mirrors:
        return np.asarray(fewest_gc <= most_gc)
    fewest_pairs, most_pairs = (fewest_gc + 1) // 2, most_gc // 2
    is_whole = added % 2 == 0 if len(cell.mirrors) == 1 else added == 0
    return np.asarray(is_whole & (fewest_pairs <= most_pairs))


def sizes_for(rows: Rows, cell: Cell) -> NDArray[np.int64]:
    """The words that each row gives to a cell, which may be none.

    A seqlev code is a Levenshtein code too.
    """
    serves = (rows["d"] >= cell.d) & (_fits_once_padded(rows, cell) | _fits_once_padded(rows, cell.swapped))
    for column, is_needed in (
        ("rc", cell.rc),
        ("reverse", cell.reverse),
        ("seqlev", cell.metric == Metric.SEQLEV),
    ):
        if is_needed:
            serves &= rows[column] == 1
    sizes = np.where(serves, rows["size"], 0).astype(np.int64)
    if cell.metric == Metric.LEVENSHTEIN and not cell.mirrors:
        # The images keep their Levenshtein distances, and can be added (Theorem 7).
        sizes[(rows["rc"] == 1) | (rows["reverse"] == 1)] *= 2
    return sizes
