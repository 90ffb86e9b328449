"""Doubts about a list of samples other than collisions: what its demultiplexer would refuse or misread."""

import re

import numpy as np

from dnacode._runtime.wording import counted
from dnacode.formats.cells.lines import Index
from dnacode.formats.masks import index_cycles
from dnacode.formats.pools.samples import Samples
from dnacode.formats.remarks import Remarks
from dnacode.formats.roles.sample_sheets import Demultiplexer, SheetRules
from dnacode.formats.sequences import OLIGO_LENGTH
from dnacode.formats.wordset import PAD, WordSet, in_pool
from dnacode.runs.sheets import I5, lanes_of, masks_in_lane

from .oligos import shared_barcode
from .samples import ORDINALS, sample_entry

#: A kit of unique pairs has at least so many, and one repeat among so many is taken for a slip.
_FEWEST_PAIRS_IN_KIT = 24
#: Whole oligos share at least so many letters at each end, and have at least so many between those.
_SHORTEST_FLANK, _SHORTEST_BARCODE = 6, 6
#: A longer list is no order of oligos.
_MOST_OLIGOS = 100_000
#: Stands for the cycles of an index where a sheet leaves them open. It is more than any mask can give.
_ANY_NUMBER = 1 << 30


def _check_cycles(samples: Samples, rules: SheetRules, remarks: Remarks) -> None:
    """An index must fit the cycles that the sheet reads it in."""
    setting = "OverrideCycles" if rules.has_override_cycles else "the sheet"
    for words, number in zip(samples.indexes, samples.numbers, strict=True):
        if number > I5:
            continue
        read = np.full(words.size, _ANY_NUMBER)
        for lane, rows in lanes_of(samples):
            counts = [index_cycles(mask) for mask in masks_in_lane(rules, lane, number)]
            in_lane = np.array([_ANY_NUMBER if count is None else count for count in counts])
            read[rows] = np.minimum(read[rows], in_lane[rules.masks_of_row[words.origins()[rows]]])
        is_wrong = words.lengths > read
        if rules.has_override_cycles:
            is_wrong |= (words.lengths < read) & (read != _ANY_NUMBER)
        elif rules.demultiplexer is Demultiplexer.BCL_CONVERT:
            is_wrong |= (words.lengths > 0) & (words.lengths < read) & (read != _ANY_NUMBER)
        if len(rows := np.flatnonzero(is_wrong)):
            row = int(rows[0])
            remarks.warn(
                f"{setting} gives the {ORDINALS[number - 1]} index of {sample_entry(samples, row)} "
                f"{counted(read[row], 'cycle')}, but it has {counted(words.lengths[row], 'letter')} "
                f"({counted(len(rows), 'sample')} in all). Only letters that are read were compared, and "
                f"{rules.demultiplexer.value} may refuse the sheet. Mend the indexes or the cycles, or mask "
                "the rest; --slice FIRST:LAST judges those letters alone"
            )


def _unequal_pair(words: WordSet, rows: Index) -> tuple[int, int] | None:
    lengths = words.lengths[rows]
    if not len(rows) or lengths.min() == lengths.max():
        return None
    return int(rows[lengths.argmin()]), int(rows[lengths.argmax()])


def _check_lengths(samples: Samples, remarks: Remarks) -> None:
    """In a sheet, the indexes of a lane must be alike in length. In any table, all or none must be there."""
    rules, has_index = samples.rules, samples.has_index
    if rules is not None and rules.has_override_cycles:
        return
    for pool, rows in samples.first.groups():
        for at, words in enumerate(samples.indexes):
            pair = _unequal_pair(words, rows[has_index[rows]])
            if pair is None:
                continue
            shorter, longer = (sample_entry(samples, row) for row in pair)
            if not words.lengths[pair[0]]:
                problem = f"{shorter} has no {ORDINALS[at]} index, and {longer}{in_pool(pool)} has one"
            elif rules is not None and rules.demultiplexer is not Demultiplexer.BASES2FASTQ:
                problem = f"the indexes of {shorter} and {longer}{in_pool(pool)} differ in length"
            else:
                continue
            refusal = "" if rules is None else f", but {rules.demultiplexer.value} may refuse the lane"
            remarks.warn(
                f"{problem}. They were compared in the letters that both have{refusal}. "
                "Mend the cell if that is a mistake; otherwise give each sample its OverrideCycles, "
                "or judge by one index with --column NAME"
            )
            return


def _check_ambiguity_codes(samples: Samples, has_word_claims: bool, remarks: Remarks) -> None:
    """Codes that every word has in one place belong to a primer or a UMI. Any others are in doubt."""
    for words in samples.indexes:
        if not words.has_ambiguity_codes:
            continue
        is_code = words.letters > PAD
        is_shared = np.all((words.letters == words.letters.max(axis=0)) | (words.letters == PAD), axis=0)
        rows = np.flatnonzero(is_code[:, ~is_shared].any(axis=1))
        if len(rows) or has_word_claims:
            rows = rows if len(rows) else np.flatnonzero(is_code.any(axis=1))
            remarks.warn(
                f"{sample_entry(samples, int(rows[0]))} has an ambiguity code "
                f"({counted(len(rows), 'word')} in all). "
                "In telling samples apart it was taken to match each of its letters, "
                "and in other measures as the first of them, or if it is N as none. "
                "Mend it if it is a typo; --slice FIRST:LAST leaves it out"
            )
        else:
            remarks.note(f"{words.name}: took ambiguity codes that every word has as a primer's or a UMI's")


def _check_unique_pairs(samples: Samples, remarks: Remarks) -> None:
    """In a kit where nearly every index is in just one pair, a repeated one is likely a slip in copying."""
    if samples.size < _FEWEST_PAIRS_IN_KIT or samples.first.pools is not None or samples.has_alternatives:
        return
    indexes = [words.words() for words in samples.indexes]
    repeats = sum(samples.size - len(set(words)) for words in indexes)
    if not 0 < repeats <= samples.size // _FEWEST_PAIRS_IN_KIT:
        return
    for at, words in enumerate(indexes):
        first_rows: dict[str, int] = {}
        for row, word in enumerate(words):
            first = first_rows.setdefault(word, row)
            if first != row and samples.barcode(first) != samples.barcode(row):
                remarks.warn(
                    f"{sample_entry(samples, first)} and {sample_entry(samples, row)} have the same "
                    f"{ORDINALS[at]} index, while nearly all other pairs are unique in both. Look for a slip "
                    "in copying; if it is meant, --rule both says that one index may tell them apart"
                )
                return


def _shared_start(oligos: list[str]) -> int:
    """The number of letters that all start with. The first and the last in ABC order differ soonest."""
    first, last = min(oligos), max(oligos)
    return next((at for at, letter in enumerate(first) if letter != last[at]), len(first))


def _check_spacers(samples: Samples, words: WordSet, remarks: Remarks) -> None:
    """Oligos of several lengths may differ only in a spacer, before or after one and the same barcode."""
    if not 1 < words.size <= _MOST_OLIGOS or words.lengths.min() == words.lengths.max():
        return
    oligos = words.words()
    left = _shared_start(oligos)
    right = _shared_start([oligo[::-1] for oligo in oligos])
    length = int(words.lengths.min()) - left - right
    if min(left, right) < _SHORTEST_FLANK or length < _SHORTEST_BARCODE:
        return
    for pool, rows in words.groups():
        for part in slice(left, left + length), slice(-right - length, -right):
            first_rows: dict[str, int] = {}
            for row in rows.tolist():
                first = first_rows.setdefault(oligos[row][part], row)
                if len(oligos[first]) != len(oligos[row]):
                    remarks.warn(
                        f"{sample_entry(samples, first)} and {sample_entry(samples, row)}{in_pool(pool)} "
                        f"both have {oligos[row][part]} beside a flank, and may differ only in a spacer. "
                        "--slice FIRST:LAST judges the barcodes alone"
                    )
                    return


def _check_oligos(samples: Samples, words: WordSet, remarks: Remarks) -> None:
    """A code that makes claims is meant to be read whole."""
    if words.claims is not None or words.size > _MOST_OLIGOS or words.letters.shape[1] < OLIGO_LENGTH:
        return
    oligos = words.words()
    for pool, rows in words.groups():
        if found := shared_barcode([oligos[row] for row in rows.tolist()]):
            first, second = (sample_entry(samples, int(rows[at])) for at in (found.first, found.second))
            remarks.warn(
                f"{first} and {second}{in_pool(pool)} both have {found.letters} beside a flank, which may be "
                "their barcode, and differ elsewhere. --slice FIRST:LAST judges the barcodes alone"
            )
            return


def _note_names(samples: Samples, remarks: Remarks) -> None:
    if odd := next((name for name in samples.first.names() if re.search(r"[^A-Za-z0-9_-]", name)), ""):
        remarks.note(f"bcl2fastq takes only letters, digits, - and _ in a sample's ID, unlike {odd!r:.60}")


def check_samples(samples: Samples, has_word_claims: bool, has_rule: bool, remarks: Remarks) -> None:
    """``has_word_claims`` says whether anything is claimed of the words' letters or distances.

    ``has_rule`` says whether the user gave the rule for dual indexes.
    """
    if len(samples.indexes) == 2 and samples.rules is None and not samples.names_samples and not has_rule:
        _check_unique_pairs(samples, remarks)
    if len(samples.indexes) == 1 and not samples.has_alternatives:
        warnings_before = len(remarks.warnings)
        _check_spacers(samples, samples.first, remarks)
        if len(remarks.warnings) == warnings_before:
            _check_oligos(samples, samples.first, remarks)
    _check_ambiguity_codes(samples, has_word_claims, remarks)
    if samples.rules is not None:
        _check_cycles(samples, samples.rules, remarks)
        if samples.rules.demultiplexer is Demultiplexer.BCL2FASTQ:
            _note_names(samples, remarks)
    if samples.rules is not None or len(samples.indexes) > 1:
        _check_lengths(samples, remarks)
