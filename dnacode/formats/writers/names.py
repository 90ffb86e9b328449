"""Gives each word the one name that it has in every file."""

import re
from collections import Counter
from collections.abc import Iterable

from dnacode._model.words import numbered_names
from dnacode.errors import ParameterError, ParameterTypeError
from dnacode.formats.cell_text import file_text


def checked_names(given: object, size: int) -> list[str]:
    """A user's list of names, with one for each word."""
    listed = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else None
    if listed is None or not all(isinstance(name, str) for name in listed):
        raise ParameterTypeError(f"names must be a list of strings, got {given!r:.60}")
    if len(listed) != size:
        raise ParameterError(f"names must have one for each of the {size:,} words, got {len(listed):,}")
    return listed


def distinct_names(given: list[str]) -> list[str]:
    """Names of which no two are equal. A word with no name is numbered, and a repeat gets a suffix.

    >>> distinct_names(["", "w1", "x", "x"])
    ['w1_2', 'w1', 'x', 'x_2']
    """
    defaults = numbered_names(len(given))
    names = [file_text(name) if name else default for name, default in zip(given, defaults, strict=True)]
    taken = set(names)
    if len(taken) == len(names):
        return names
    uses = Counter[str]()
    own_names_first = sorted(range(len(given)), key=lambda row: not given[row])
    for row in own_names_first:
        name = names[row]
        uses[name] += 1
        if uses[name] > 1:
            while f"{name}_{uses[name]}" in taken:
                uses[name] += 1
            names[row] = f"{name}_{uses[name]}"
            taken.add(names[row])
    return names


def without_spaces(names: list[str]) -> list[str]:
    """Names for FASTA, in which a name ends at its first space.

    >>> without_spaces(["lib 1", "lib 2"])
    ['lib_1', 'lib_2']
    """
    if not any(" " in name for name in names):
        return names
    return distinct_names([re.sub(" +", "_", name.strip(" ")) for name in names])
