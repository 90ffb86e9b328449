"""Decides which of the columns found in a file are its sets, and which sets are dual indexes."""

import dataclasses
import itertools
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .._pairs import first_equal_rows
from ..errors import FormatError, ParameterError
from ..words import MAX_LENGTH
from .cells import Column, counted
from .claims import Claims
from .headers import FIXED_PART
from .wordset import Contents, Dual, Labels, WordSet, pooled

#: Each first index is tried with each second, as for an i5 in two orientations, up to so many times.
MAX_PAIRINGS = 16
#: The section of a v2 sample sheet that the demultiplexer reads. Others repeat its indexes, without lanes.
_DEMULTIPLEXED = "BCLConvert_Data"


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
    #: 1 if its header names the first index of a pair, 2 if the second.
    role: int = 0
    #: Its own names, where two lists stand side by side.
    names: Labels | None = None

    @property
    def title(self) -> str:
        return self.header or (f"column {self.number}" if self.number else "")


@dataclasses.dataclass(eq=False)
class _Part:
    words: WordSet
    found: Found
    role: int


def _left_out(found: Found, everything: Sequence[Found], sliced: bool) -> str:
    """Why a column is not a set, or nothing if it is one."""
    column = found.column
    beside = [other for other in everything if other is not found and other.column.labels is column.labels]
    beside_set = any(other.column.variety > 1 and not other.column.faulty for other in beside)
    if beside_set and not sliced and not found.role and column.degenerate == column.filled > 2:
        return "oligos with ambiguity codes, not a set"
    if not found.lanes and any(other.lanes and other.table[1:2] == (_DEMULTIPLEXED,) for other in everything):
        return f"the samples are judged by their lanes in [{_DEMULTIPLEXED}]" * (
            found.table[1] != _DEMULTIPLEXED
        )
    if any(not o.adapters for o in everything) if found.adapters else _is_constant(found, beside):
        return "an adapter or a constant, not a set"
    return ""


def _is_constant(found: Found, beside: Sequence[Found]) -> bool:
    column = found.column
    if found.in_grid or not any(other.column.variety >= column.variety for other in beside):
        return False
    if FIXED_PART.search(found.header):
        few = column.variety == 1 or 4 * column.variety <= min(column.size, 16)
        return few and any(
            o.column.variety > column.variety or not FIXED_PART.search(o.header) for o in beside
        )
    is_index = not column.faulty and any(found.role * other.role == 2 for other in beside)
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


def _parts(found: Found, everything: Sequence[Found], contents: Contents) -> list[_Part]:
    name, notes = _name(found, everything), contents.notes
    sets = [
        dataclasses.replace(words, lanes=found.lanes, claims=found.claims)
        for words in found.column.finish(name, contents.kept)
    ]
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
        return [_Part(sets[0], found, found.role)]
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


def _choose(
    wanted: str, everything: Sequence[Found], kept: Sequence[Found], contents: Contents
) -> list[_Part]:
    wanted = wanted.strip()
    chosen = [found for found in everything if _matches(wanted, found, kept)]
    if chosen:
        chosen = [found for found in chosen if found in kept] or chosen
        return [
            part
            for found in chosen
            for part in _parts(found, kept if found in kept else everything, contents)
        ]
    return [
        part
        for found in kept
        for role, index in enumerate(("i7", "i5"), 1)
        if wanted.casefold() in (index, _name(found, kept, index).casefold())
        and (found.role == role or not found.column.faulty)
        for part in _parts(found, kept, contents)
        if part.role == role
    ]


def _add(parts: Sequence[_Part], contents: Contents) -> None:
    """Add sets, each under a name of its own, and the duals among them."""
    seen = {words.name for words in contents.sets}
    for part in parts:
        names = itertools.chain([part.words.name], (f"{part.words.name} ({k})" for k in itertools.count(2)))
        part.words = dataclasses.replace(part.words, name=next(name for name in names if name not in seen))
        seen.add(part.words.name)
    contents.sets += [
        dataclasses.replace(part.words, labels=part.found.names) if part.found.names else part.words
        for part in parts
    ]
    contents.duals += _duals(parts)


def _are_combined(parts: Sequence[_Part]) -> bool:
    """Whether two columns are indexes used in combinations: in both, a word comes twice on average."""
    if len(parts) != 2 or any(part.role or not part.words.lengths.all() for part in parts):
        return False
    firsts = (first_equal_rows(np.ascontiguousarray(part.words.letters)) for part in parts)
    return all(2 * np.count_nonzero(first == np.arange(len(first))) <= len(first) for first in firsts)


def _pool(name: str, parts: Sequence[_Part]) -> list[_Part]:
    """Columns as one set; or as one i7 and one i5, if their cells hold both."""
    found = dataclasses.replace(parts[0].found, names=None)
    if len({id(part.found) for part in parts}) in (1, len(parts)):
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


def _chosen(
    column: str, everything: Sequence[Found], kept: Sequence[Found], contents: Contents
) -> list[_Part]:
    if parts := _choose(column, everything, kept, contents):
        return parts
    origin, mark = everything[0].column.origin, "+" if "+" in column else ","
    for wanted in column.split(mark):
        if not (more := _choose(wanted, everything, kept, contents)):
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
        raise FormatError("; ".join([f"{origin}: found no DNA words in the file", *notes[-1:]]))
    reasons = {found: _left_out(found, everything, len(contents.kept) < MAX_LENGTH) for found in everything}
    kept = [found for found in everything if not reasons[found]] or list(everything)
    if column is not None:
        _add(_chosen(column, everything, kept, contents), contents)
    else:
        notes += [f"left out {_name(f, everything)!r}: {reasons[f]}" for f in everything if f not in kept]
        for _, group in itertools.groupby(kept, lambda found: id(found.column.labels)):
            table = list(group)
            parts = [part for found in table for part in _parts(found, kept, contents)]
            if table[0].in_grid:
                notes.append(f"read a grid of {counted(len(table), 'column')} as one set")
                parts = _pool(parts[0].words.name.rpartition(": ")[0] or "words", parts)
            elif _are_combined(parts):
                notes.append("took the two columns as dual indexes, since the words of both repeat")
                parts[0].role, parts[1].role = 1, 2
            _add(parts, contents)
        if len(contents.sets) > 1 and not contents.duals:
            notes.append(
                "each set is judged alone: --column A takes only one, A,B several as one set, "
                "and A+B two columns as dual indexes"
            )
    contents.sets = [words.filled() for words in contents.sets]
    contents.notes = list(dict.fromkeys(notes))
