"""Reads the sizes that the exhaustive search has proved. ``scripts/exhaustive_table.py`` makes the table."""

import csv
import functools
from pathlib import Path

from dnacode._model.constraints import mirrors_of

from .problem import Problem

TABLE = Path(__file__).with_name("exhaustive.csv")


def standard_form(problem: Problem) -> Problem:
    """The one problem that the table lists, of those whose codes correspond word for word."""
    if problem.mirrors == ("reverse",) and problem.n % 2 == 0:
        problem = problem._replace(mirrors=("rc",))  # Proposition 12
    return min(problem, problem.swapped)


@functools.cache
def sizes() -> dict[Problem, int]:
    table = {}
    with open(TABLE, encoding="ascii") as file:
        _header, *rows = csv.reader(line for line in file if not line.startswith("#"))
    for n, d, low, high, rc, reverse, size in (map(int, row) for row in rows):
        table[Problem(n, d, low, high, mirrors_of(rc == 1, reverse == 1))] = size
    return table


def size(problem: Problem) -> int | None:
    """The size of the largest code, if the table has it."""
    return sizes().get(standard_form(problem))
