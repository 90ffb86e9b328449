"""Reads the sizes that the exhaustive search has proved. ``scripts/exhaustive_table.py`` makes the table."""

import csv
import functools
from pathlib import Path

from dnacode._model.cell import Cell

TABLE = Path(__file__).with_name("exhaustive.csv")


def standard_form(cell: Cell) -> Cell:
    """The one cell that the table lists, of those whose codes correspond word for word."""
    if cell.mirrors == ("reverse",) and cell.n % 2 == 0:
        cell = cell.under("rc")  # Proposition 12
    return min(cell, cell.swapped)


@functools.cache
def sizes() -> dict[Cell, int]:
    table = {}
    with open(TABLE, encoding="ascii") as file:
        _header, *rows = csv.reader(line for line in file if not line.startswith("#"))
    for n, d, low, high, rc, reverse, size in (map(int, row) for row in rows):
        table[Cell(n, d, low, high, rc == 1, reverse == 1)] = size
    return table


def size(cell: Cell) -> int | None:
    """The size of the largest code, if the table has it."""
    return sizes().get(standard_form(cell))
