"""Decides which of the columns found in a file are its sets, and which sets are dual indexes."""

import dataclasses
import itertools
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..errors import FormatError, ParameterError
from .cells import Column, counted
from .claims import Claims
from .layout import FIXED_PART, role_of
from .wordset import Contents, Dual, WordSet, pooled


@dataclasses.dataclass(eq=False)
class Found:
    """A column of words, and what its table says of it."""

    column: Column
    header: str = ""
    #: Its place in the table, from 1; 0 if the table has no other column.
    number: int = 0
    #: Its sheet, its section and its title, where there are several.
    table: tuple[str, ...] = ()
    lanes: dict[str, NDArray[np.bool_]] = dataclasses.field(default_factory=dict)
    #: 1 or 2 for each row, if the column holds both i7 and i5.
    reads: NDArray[np.uint8] | None = None
    #: Whether its few rows are all named as adapters or primers.
    adapters: bool = False
    #: Whether it is one column of a plate that is drawn as a grid.
    in_grid: bool = False
    claims: Claims | None = None

    @property
    def title(self) -> str:
        return self.header or (f"column {self.number}" if self.number else "")


@dataclasses.dataclass(eq=False)
class _Part:
    words: WordSet
    found: Found
    role: int


def _left_out(found: Found, everything: Sequence[Found]) -> bool:
    column = found.column
    if found.adapters:
        return any(not other.adapters for other in everything)
    beside = [other for other in everything if other is not found and other.column.labels is column.labels]
    if found.in_grid or not any(other.column.variety >= column.variety for other in beside):
        return False
    if FIXED_PART.search(found.header):
        few = column.variety == 1 or 4 * column.variety <= min(column.size, 16)
        return few and any(
            o.column.variety > column.variety or not FIXED_PART.search(o.header) for o in beside
        )
    is_index = not column.error and any(role_of(found.header) * role_of(o.header) == 2 for o in beside)
    return column.variety == 1 and any(other.column.variety > 1 for other in beside) and not is_index


def _name(found: Found, everything: Sequence[Found], index: str = "") -> str:
    """The shortest name that tells a set from the others in its file."""
    table = [
        part
        for depth, part in enumerate(found.table)
        if part and any(other.table[depth : depth + 1] != (part,) for other in everything)
    ]
    alone = all(other is found or other.table != found.table for other in everything)
    title = "" if alone and (index or not found.header) else found.title
    return ": ".join(filter(None, [*table, f"{title} {index}".strip()])) or "words"


def _parts(found: Found, everything: Sequence[Found], notes: list[str]) -> list[_Part]:
    name = _name(found, everything)
    sets = [dataclasses.replace(s, lanes=found.lanes, claims=found.claims) for s in found.column.finish(name)]
    notes.extend(f"{name}: {note}" if len(everything) > 1 else note for note in found.column.notes())
    if len(sets) == 2:
        notes.append("split cells that hold two indexes into i7 and i5")
    elif found.reads is not None and found.reads.min() < found.reads.max():
        sets = [sets[0].take(np.flatnonzero(found.reads == read)) for read in (1, 2)]
    else:
        return [_Part(sets[0], found, role_of(found.header))]
    return [
        _Part(dataclasses.replace(words, name=_name(found, everything, index)), found, role)
        for role, (index, words) in enumerate(zip(("i7", "i5"), sets, strict=True), 1)
    ]


def _dual(first: WordSet, second: WordSet) -> Dual | None:
    """Two sets as the indexes of the same samples, matched by row or else by name."""
    if first.labels is not second.labels:
        return None
    if first.rows is None and second.rows is None:
        rows = np.flatnonzero(first.lengths | second.lengths)
        return Dual(first.take(rows), second.take(rows))
    names = first.labels.names()
    if first.rows is None or second.rows is None or len(names) != first.labels.size:
        return None
    one, two = ({names[row]: at for at, row in enumerate(rows)} for rows in (first.rows, second.rows))
    if one.keys() != two.keys() or not len(one) == first.size == second.size:
        return None
    return Dual(first, second.take(np.array([two[name] for name in one])))


def _duals(parts: Sequence[_Part]) -> list[Dual]:
    duals = []
    for _, group in itertools.groupby(parts, lambda part: id(part.words.labels)):
        table = list(group)
        firsts, seconds = ([part for part in table if part.role == role] for role in (1, 2))
        pairs = (
            zip(firsts, seconds, strict=True)
            if len(firsts) == len(seconds)
            else itertools.product(firsts, seconds)
        )
        duals += [dual for one, two in pairs if (dual := _dual(one.words, two.words))]
    return duals


def _matches(wanted: str, found: Found, everything: Sequence[Found]) -> bool:
    names = found.title, str(found.number or 1), _name(found, everything), *found.table
    return wanted.casefold() in (name.casefold() for name in names if name)


def _choose(wanted: str, everything: Sequence[Found], kept: Sequence[Found], notes: list[str]) -> list[_Part]:
    wanted = wanted.strip()
    chosen = [found for found in everything if _matches(wanted, found, kept)]
    if chosen:
        chosen = [found for found in chosen if found in kept] or chosen
        return [
            part for found in chosen for part in _parts(found, kept if found in kept else everything, notes)
        ]
    return [
        part
        for found in kept
        for role, index in enumerate(("i7", "i5"), 1)
        if wanted.casefold() in (index, _name(found, kept, index).casefold())
        and (role_of(found.header) == role or not found.column.error)
        for part in _parts(found, kept, notes)
        if part.role == role
    ]


def _chosen(column: str, everything: Sequence[Found], kept: Sequence[Found], contents: Contents) -> None:
    if parts := _choose(column, everything, kept, contents.notes):
        contents.sets, contents.duals = [part.words for part in parts], _duals(parts)
        return
    origin, mark = everything[0].column.origin, "+" if "+" in column else ","
    for wanted in column.split(mark):
        if not (parts := _choose(wanted, everything, kept, contents.notes)):
            names = ", ".join(repr(_name(found, kept)) for found in kept[:20])
            raise ParameterError(
                f"{origin}: the column must be one that holds words ({names}), got {wanted!r:.60}"
            )
        contents.sets += [part.words for part in parts]
    if len({words.name for words in contents.sets}) < len(contents.sets):
        raise ParameterError(f"{origin}: the columns must differ, got {column!r:.60}")
    if mark == ",":
        contents.sets = [pooled(column, contents.sets)]
    elif len(contents.sets) == 2 and (dual := _dual(*contents.sets)):
        contents.duals = [dual]
    else:
        raise ParameterError(f"{origin}: A+B must name two columns of one table, got {column!r:.60}")


def assemble(everything: Sequence[Found], origin: str, column: str | None, contents: Contents) -> None:
    """Fill in the sets and duals: all of them, or those that ``column`` asks for."""
    everything = [found for found in everything if found.column.variety or found.claims]
    if not everything:
        raise FormatError(f"{origin}: found no DNA words in the file")
    kept = [found for found in everything if not _left_out(found, everything)] or everything
    if column is not None:
        _chosen(column, everything, kept, contents)
    else:
        for found in everything:
            if found not in kept:
                contents.notes.append(
                    f"left out {_name(found, everything)!r}: an adapter or a constant, not a set"
                )
        parts = [part for found in kept for part in _parts(found, kept, contents.notes)]
        contents.duals = _duals(parts)
        for (_, in_grid), group in itertools.groupby(parts, lambda p: (id(p.words.labels), p.found.in_grid)):
            sets = [part.words for part in group]
            if in_grid:
                contents.notes.append(f"read a grid of {counted(len(sets), 'column')} as one set")
                sets = [pooled(sets[0].name.rpartition(": ")[0] or "words", sets)]
            elif len(sets) > 1 and not contents.duals:
                contents.notes.append(
                    "each column is judged alone: --column A+B takes two as dual indexes, and A,B as one set"
                )
            contents.sets += sets
    contents.sets = [words.filled() for words in contents.sets]
    contents.notes = list(dict.fromkeys(contents.notes))
