"""Gets words from a file of any kind, a code or a list."""

import os
import re
from collections.abc import Iterable

import numpy as np

from ..code import Code, constraints_of, make_code
from ..constraints import Constraints, integer
from ..errors import FormatError, ParameterError, ParameterTypeError
from ..progress import progress
from ..storage import stored
from ..words import MAX_LENGTH, Letters
from .cells import Column
from .claims import Claims
from .fasta import is_fasta, read_fasta
from .found import Found, assemble
from .output import Path, path_text
from .records import listed, read_json, read_workbook
from .sheets import TableReader
from .source import Source, opened
from .wordset import Contents, Dual, Labels, WordSet, check_size

#: A path, a code, strings, or rows of letters as ``Code.to_numpy`` gives them.
Words = Path | Iterable[str] | Letters

_FASTQ = re.compile(r"@.*\n+[A-Za-z.]+\n+\+")


def _read_plain(source: Source) -> Found:
    column = Column(source.name, Labels())
    for number, lines in source.blocks():
        column.labels.extend("line", range(number, number + len(lines)))
        column.extend(lines)
        if column.error:
            break
    return Found(column)


def _find(source: Source, contents: Contents) -> list[Found]:
    tables = TableReader(source.name, contents.notes)
    if source.is_workbook:
        read_workbook(source, tables)
        return tables.found
    if _FASTQ.match(source.head):
        raise FormatError(f"{source.name}: this is FASTQ, which holds reads; give the list of barcodes")
    source.survey()
    if source.is_plain:
        return [_read_plain(source)]
    if source.is_json:
        return read_json(source, tables, contents.faults)
    if re.search(r'^\s*\{\s*"dnacode":', source.head[:4096], re.M):
        raise FormatError(f"{source.name}: text stands before the JSON of this export; remove it")
    if is_fasta(source.head):
        return [read_fasta(source, contents)]
    tables.read(source.lines())
    return tables.found


def _of_letters(letters: Letters, claims: Claims | None = None) -> Contents:
    size, n = letters.shape
    labels = Labels().extend("word", range(1, size + 1))
    return Contents(sets=[WordSet("words", letters, np.full(size, n, np.int16), labels, claims=claims)])


def _load(words: Words, column: str | None, contents: Contents) -> Contents:
    if isinstance(words, str | os.PathLike):
        with progress("reading") as show, opened(words, show) as source:
            assemble(_find(source, contents), source.name, column, contents)
        return contents
    if column is not None:
        raise ParameterError(f"column applies only to a file, got {column!r:.60}")
    if isinstance(words, Code):
        check_size(words.size, words.n, "the code")
        return _of_letters(words.to_numpy(), Claims(constraints_of(words), words.size, words.recipe))
    if isinstance(words, np.ndarray) and words.ndim == 2 and words.dtype.kind in "iu":
        check_size(len(words), integer("the length of the words", words.shape[1], 1, MAX_LENGTH), "the array")
        if words.size and not 0 <= words.min() <= words.max() <= 3:
            raise ParameterError(f"an array of letters must hold 0 to 3, got {words.min()} to {words.max()}")
        return _of_letters(words.astype(np.uint8, order="C"))
    if isinstance(words, bytes) or not isinstance(words, Iterable) or getattr(words, "ndim", 1) != 1:
        raise ParameterTypeError(f"words must be a path, a Code or a list of strings, got {words!r:.60}")
    if isinstance(words, dict):
        found = listed(list(words.values()), "words", [str(name).replace("\0", " ") for name in words])
    else:
        found = listed(list(words), "words")
    if not found.column.size:
        return _of_letters(np.zeros((0, 0), np.uint8))
    assemble([found], "words", None, contents)
    return contents


def load(words: Words, column: str | int | None = None, slice: tuple[int, int] | None = None) -> Contents:
    """Every set in a file, a code or a list; or those of ``column``, cut down to ``slice``."""
    if not isinstance(column, str | None):
        column = str(integer("column", column, 1))
    if slice is None:
        return _load(words, column, Contents())
    if not isinstance(slice, tuple | list) or len(slice) != 2:
        raise ParameterTypeError(f"slice must be a (first, last) pair, counted from 1, got {slice!r:.60}")
    first = integer("the slice's first letter", slice[0], 1, MAX_LENGTH)
    last = integer("the slice's last letter", slice[1], first, MAX_LENGTH)
    contents = _load(words, column, Contents(range(first - 1, last)))
    contents.sets = [each.sliced(first, last) for each in contents.sets]
    contents.duals = [Dual(*(each.sliced(first, last) for each in dual)) for dual in contents.duals]
    return contents


def load_set(words: Words, column: str | int | None = None, slice: tuple[int, int] | None = None) -> WordSet:
    """The one set in a file, a code or a list. An export that was cut short or added to is refused."""
    return only_set(load(words, column, slice), words)


def only_set(contents: Contents, words: Words) -> WordSet:
    """The second half of ``load_set``, for a caller that wants the notes too."""
    origin = path_text(words) if isinstance(words, str | os.PathLike) else "words"
    if len(contents.sets) > 1:
        names = ", ".join(repr(each.name) for each in contents.sets[:20])
        raise FormatError(f"{origin} holds several sets ({names}): choose one with column= or --column")
    found = contents.sets[0]
    if found.claims and found.claims.size != found.size:
        contents.faults.append(f"it claims {found.claims.size:,} words and holds {found.size:,}")
    if contents.faults:
        raise FormatError(f"{origin} was edited or cut short: {contents.faults[-1]}")
    return found


def read_words(
    words: Words, column: str | int | None = None, slice: tuple[int, int] | None = None
) -> list[str]:
    """The words of anything that ``verify`` reads, of whatever lengths, in upper case and undecorated."""
    return load_set(words, column, slice).words()


def read(path: Path, *, column: str | int | None = None, slice: tuple[int, int] | None = None) -> Code:
    """The code in any file that ``verify`` reads, with the claims and the recipe that the file carries.

    Reading does not check the claims, other than size and length. ``column`` chooses one of several
    sets, by name or number, and ``slice=(first, last)`` keeps those letters, counted from 1.
    """
    words = load_set(path_text(path), column, slice)
    claims = words.claims or Claims(Constraints(int(words.lengths[0])), words.size)
    n = claims.constraints.n
    if len(odd := np.flatnonzero(words.lengths != n)):
        row = int(odd[0])
        raise FormatError(
            f"{path_text(path)}: {words.label(row)[1]}: the words of a Code have one length, here {n}, but "
            f"{words.word(row)} has {words.lengths[row]}; verify takes mixed lengths, and slice= cuts them"
        )
    return make_code(stored(words.letters.reshape(words.size, n)), claims.constraints, claims.recipe)
