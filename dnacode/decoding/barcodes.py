"""Turns the samples of a file into the tables that decoding needs."""

import dataclasses
import itertools
import math
from collections import Counter

import numpy as np
from numpy.typing import NDArray

from dnacode._model.words import IUPAC, Letters, to_text
from dnacode._runtime.wording import counted
from dnacode.errors import FormatError, LimitError, ParameterError
from dnacode.formats.cells.lines import Index
from dnacode.formats.lanes import parse_lanes
from dnacode.formats.pools.samples import Contents, Samples
from dnacode.formats.remarks import Remarks
from dnacode.formats.wordset import PAD, SYMBOLS, WordSet, stack
from dnacode.formats.writers.names import distinct_names
from dnacode.verification.allowances import Allowance

Int32s = NDArray[np.int32]
#: In a row that lacks an index.
NO_WORD = -1
#: The most words to decode with. It is a round limit on memory, since the index holds every word.
MAX_WORDS = 1 << 25
#: The most words that the ambiguity codes of one sample may spell.
MAX_READINGS = 256


@dataclasses.dataclass(frozen=True, eq=False)
class Barcodes:
    """Samples, each with one or more rows. A row is one way to read a sample: a word of each index."""

    names: list[str]
    #: The different words of each index, shortest first, as one array for each length.
    words: list[list[Letters]]
    #: Which index read each index is, counted from 1.
    numbers: tuple[int, ...]
    #: For each row, its sample, and the number of its word in each index. The rows are sorted by those words.
    samples: Int32s
    rows: Int32s
    #: For each row and index, the errors that a sample sheet allows, if it says.
    stated_allowances: Int32s | None = None
    #: The metric that the file claims, if any.
    metric: str | None = None

    @property
    def index_count(self) -> int:
        return len(self.words)

    def lengths(self, index: int) -> list[int]:
        return [group.shape[1] for group in self.words[index]]

    def word(self, index: int, number: int) -> str:
        for group in self.words[index]:
            if 0 <= number < len(group):
                return to_text(group[number : number + 1])[0]
            number -= len(group)
        return ""

    def described(self, row: int) -> str:
        """A row's sample and its barcode."""
        words = "+".join(self.word(index, number) for index, number in enumerate(self.rows[row].tolist()))
        return f"{self.names[self.samples[row]]} ({words.rstrip('+') or 'no index'})"


def _numbered_words(letters: Letters, lengths: NDArray[np.int16]) -> tuple[list[Letters], Int32s]:
    """The different words, by length, and the number of each row's."""
    groups: list[Letters] = []
    numbers = np.full(len(letters), NO_WORD, np.int32)
    for n in filter(None, np.unique(lengths).tolist()):
        rows = np.flatnonzero(lengths == n)
        as_strings = np.ascontiguousarray(letters[rows, :n]).view(f"V{n}").ravel()
        distinct, places = np.unique(as_strings, return_inverse=True)
        numbers[rows] = places + sum(map(len, groups))
        groups.append(distinct.view(np.uint8).reshape(-1, n))
    return groups, numbers


def _tables(columns: list[tuple[Letters, NDArray[np.int16]]]) -> tuple[list[list[Letters]], Int32s, Index]:
    """The words of each index, the sorted rows, and the order that sorts them."""
    numbered = [_numbered_words(letters, lengths) for letters, lengths in columns]
    rows = np.column_stack([numbers for _, numbers in numbered])
    order = np.lexsort(rows.T[::-1])
    return [groups for groups, _ in numbered], np.ascontiguousarray(rows[order]), order


def of_letters(letters: Letters) -> Barcodes:
    """Each word is a sample, and has no name."""
    words, rows, order = _tables([(letters, np.full(len(letters), letters.shape[1], np.int16))])
    return Barcodes([""] * len(letters), words, (1,), order.astype(np.int32), rows)


def _only_samples(contents: Contents) -> Samples:
    sure = [samples for samples in contents.samples if not samples.doubt] or contents.samples
    if len(sure) > 1:
        names = ", ".join(repr(samples.name) for samples in sure[:20])
        raise FormatError(f"{contents.origin} holds several sets ({names}): choose one with --column")
    if not sure or not sure[0].has_index.any():
        raise FormatError(f"{contents.origin} holds no barcode")
    (samples,) = sure
    claims = samples.first.claims
    if claims is not None and claims.size != samples.size:
        contents.remarks.faults.append(f"it claims {claims.size:,} words and holds {samples.size:,}")
    if contents.remarks.faults:
        raise FormatError(f"{contents.origin} was edited or cut short: {contents.remarks.faults[-1]}")
    if samples.size > MAX_WORDS:
        raise LimitError(f"a set to decode with may have {MAX_WORDS:,} words, got {samples.size:,}")
    return samples


def _chosen_pool(
    samples: Samples, lane: str | int | None, origin: str, remarks: Remarks
) -> tuple[str, Index]:
    """With no lane given, all pools must have the same samples."""
    pools = dict(samples.first.groups())
    if list(pools) == [""]:
        if lane is not None:
            remarks.note(f"{origin} names no lanes, so all of its samples are sought")
        return "", pools[""]
    listed = ", ".join(list(pools)[:20])
    if lane is not None:
        wanted = {str(lane), f"pool {lane}", f"round {lane}", f"run {lane}"}
        if len(numbers := parse_lanes(str(lane)) or ()) == 1:
            wanted.add(numbers[0])
        for name, rows in pools.items():
            if name in wanted:
                return name, rows
        raise ParameterError(f"{origin} has no lane or pool {str(lane)!r:.60}; it has {listed}")
    names = samples.first.names()
    contents = {
        frozenset((names[row], samples.barcode(row)) for row in rows.tolist()) for rows in pools.values()
    }
    if len(contents) > 1:
        raise ParameterError(f"{origin} has different samples in its lanes or pools ({listed}): give --lane")
    return next(iter(pools.items()))


def _readings(samples: Samples, row: int) -> list[tuple[str, ...]]:
    """The words that a row's ambiguity codes may spell, index by index."""
    words = [index.word(row) for index in samples.indexes]
    if math.prod(len(IUPAC[code]) for code in "".join(words)) > MAX_READINGS:
        raise LimitError(
            f"{samples.barcode(row)} ({samples.first.label(row)[1]}) has ambiguity codes that spell over "
            f"{MAX_READINGS} words. UMIs are not decoded: --slice FIRST:LAST takes the barcode alone"
        )
    spelled = [map("".join, itertools.product(*(IUPAC[code] for code in word))) for word in words]
    return list(itertools.product(*spelled))


def _definite(samples: Samples) -> tuple[Index, list[tuple[Letters, NDArray[np.int16]]]]:
    """A row for each reading of the ambiguity codes: the row that it comes from, and its words."""
    is_ambiguous = np.logical_or.reduce([(words.letters > PAD).any(axis=1) for words in samples.indexes])
    plain = np.flatnonzero(~is_ambiguous)
    spelled = [
        (row, words) for row in np.flatnonzero(is_ambiguous).tolist() for words in _readings(samples, row)
    ]
    origins = np.concatenate([plain, np.array([row for row, _ in spelled], np.intp)])
    columns = []
    for index, words in enumerate(samples.indexes):
        width = words.letters.shape[1]
        added = [[SYMBOLS.index(letter) for letter in each[index].ljust(width)] for _, each in spelled]
        letters = stack([words.letters[plain], np.array(added, np.uint8).reshape(len(spelled), width)])
        columns.append((letters, words.lengths[origins]))
    return origins, columns


def _named_samples(words: WordSet, remarks: Remarks) -> tuple[list[str], Int32s]:
    """The names, and each row's place among them. Rows that share a name or a line are one sample."""
    keys = [name or origin for name, origin in zip(words.names(), words.origins().tolist(), strict=True)]
    numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
    if len(numbers) < len(set(words.origins().tolist())):
        places = Counter(key for key, _ in set(zip(keys, words.origins().tolist(), strict=True)))
        shared = sorted(str(key) for key, count in places.items() if count > 1)
        remarks.note(
            f"rows with one name count as one sample: {counted(len(shared), 'name')}, such as {shared[0]}"
        )
    names = distinct_names([key if isinstance(key, str) else "" for key in numbers])
    return names, np.array([numbers[key] for key in keys], np.int32)


def of_contents(contents: Contents, lane: str | int | None) -> Barcodes:
    """The samples of one lane of a file."""
    everyone = _only_samples(contents)
    pool, chosen = _chosen_pool(everyone, lane, contents.origin, contents.remarks)
    stated = Allowance().of_rows(everyone, pool, chosen) if Allowance().is_from_sheet(everyone) else None
    samples = everyone.take(chosen)
    used = [index for index, words in enumerate(samples.indexes) if words.lengths.any()]
    if not used:
        raise FormatError(
            f"{contents.origin}: the samples of that lane have no barcodes, so all reads are theirs"
        )
    names, sample_of_row = _named_samples(samples.first, contents.remarks)
    origins, columns = _definite(samples)
    words, rows, order = _tables([columns[index] for index in used])
    claims = everyone.first.claims
    return Barcodes(
        names,
        words,
        tuple(samples.numbers[index] for index in used),
        sample_of_row[origins[order]],
        rows,
        None if stated is None else np.ascontiguousarray(stated[origins[order]][:, used], np.int32),
        None if claims is None else claims.constraints.metric,
    )
