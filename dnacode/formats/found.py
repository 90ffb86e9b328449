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

#: Each first index is tried with each second, as for an i5 in two orientations, up to so many times.
MAX_PAIRINGS = 16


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
    if found.number and len(empty := np.flatnonzero(np.trim_zeros(sets[0].lengths, "b") == 0)):
        notes.append(
            f"{name}: {counted(len(empty), 'empty cell')}, from {sets[0].label(int(empty[0]))[1]} on"
        )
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
    if np.array_equal(first.origins(), second.origins()):
        rows = np.flatnonzero(first.lengths | second.lengths)
        return Dual(first.take(rows), second.take(rows))
    names = first.labels.names()
    if len(names) != first.labels.size:
        return None
    one, two = (
        {names[row]: at for at, row in enumerate(rows)} for rows in (first.origins(), second.origins())
    )
    if one.keys() != two.keys() or not len(one) == first.size == second.size:
        return None
    return Dual(first, second.take(np.array([two[name] for name in one])))


def _duals(parts: Sequence[_Part]) -> list[Dual]:
    duals = []
    for _, group in itertools.groupby(parts, lambda part: id(part.words.labels)):
        table = list(group)
        firsts, seconds = ([part for part in table if part.role == role] for role in (1, 2))
        pairs = list(itertools.product(firsts, seconds))
        if len(firsts) == len(seconds) or len(pairs) > MAX_PAIRINGS:
            pairs = list(zip(firsts, seconds, strict=False))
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


def _add(parts: Sequence[_Part], contents: Contents) -> None:
    """Add sets, each under a name of its own, and the duals among them."""
    seen = {words.name for words in contents.sets}
    for part in parts:
        names = itertools.chain([part.words.name], (f"{part.words.name} ({k})" for k in itertools.count(2)))
        part.words = dataclasses.replace(part.words, name=next(name for name in names if name not in seen))
        seen.add(part.words.name)
    contents.sets += [part.words for part in parts]
    contents.duals += _duals(parts)


def _pool(name: str, parts: Sequence[_Part]) -> list[_Part]:
    """Columns as one set; or as one i7 and one i5, if their cells hold both."""
    found = parts[0].found
    if len({id(part.found) for part in parts}) == len(parts):
        return [_Part(pooled(name, [part.words for part in parts]), found, 0)]
    halves = [[part.words for part in parts if part.role == role] for role in (1, 2)]
    if [words.size for words in halves[0]] != [words.size for words in halves[1]] or not all(
        p.role for p in parts
    ):
        raise FormatError(
            f"{found.column.origin}: some columns hold two indexes and some one; choose with --column"
        )
    first, second = (
        pooled(f"{name} {index}", half) for index, half in zip(("i7", "i5"), halves, strict=True)
    )
    return [_Part(first, found, 1), _Part(dataclasses.replace(second, labels=first.labels), found, 2)]


def _chosen(column: str, everything: Sequence[Found], kept: Sequence[Found], notes: list[str]) -> list[_Part]:
    if parts := _choose(column, everything, kept, notes):
        return parts
    origin, mark = everything[0].column.origin, "+" if "+" in column else ","
    for wanted in column.split(mark):
        if not (more := _choose(wanted, everything, kept, notes)):
            names = ", ".join(repr(_name(found, kept)) for found in kept[:20])
            raise ParameterError(
                f"{origin}: the column must be one that holds words ({names}), got {wanted!r:.60}"
            )
        parts += more
    if len({(id(part.found), part.role) for part in parts}) < len(parts):
        raise ParameterError(f"{origin}: the columns must differ, got {column!r:.60}")
    if mark == ",":
        return _pool(column, parts)
    if len(parts) != 2 or not _dual(parts[0].words, parts[1].words):
        raise ParameterError(f"{origin}: A+B must name two columns of one table, got {column!r:.60}")
    parts[0].role, parts[1].role = 1, 2
    return parts


def assemble(everything: Sequence[Found], origin: str, column: str | None, contents: Contents) -> None:
    """Fill in the sets and duals: all of them, or those that ``column`` asks for."""
    everything, notes = (
        [found for found in everything if found.column.variety or found.claims],
        contents.notes,
    )
    if not everything:
        raise FormatError(f"{origin}: found no DNA words in the file")
    kept = [found for found in everything if not _left_out(found, everything)] or list(everything)
    if column is not None:
        _add(_chosen(column, everything, kept, notes), contents)
    else:
        for name in (_name(found, everything) for found in everything if found not in kept):
            notes.append(f"left out {name!r}: an adapter or a constant, not a set")
        for _, group in itertools.groupby(kept, lambda found: id(found.column.labels)):
            table = list(group)
            parts = [part for found in table for part in _parts(found, kept, notes)]
            if table[0].in_grid:
                notes.append(f"read a grid of {counted(len(table), 'column')} as one set")
                parts = _pool(parts[0].words.name.rpartition(": ")[0] or "words", parts)
            _add(parts, contents)
            if len(table) > 1 and len(parts) > 1 and not contents.duals:
                notes.append(
                    "each column is judged alone: --column A+B takes two as dual indexes, A,B as one set"
                )
    contents.sets = [words.filled() for words in contents.sets]
    contents.notes = list(dict.fromkeys(notes))
