"""Compares a sheet's indexes with those of its kit."""

from dnacode._model.words import reverse_complement
from dnacode._runtime.wording import counted, some_of
from dnacode.formats.kits import Kit
from dnacode.formats.pools.samples import Samples
from dnacode.formats.remarks import Remarks

from .results import Violation, Violations
from .samples import sample_entry

#: The samples that a message names.
_NAMED = 4


def _named(samples: Samples, rows: list[int]) -> str:
    return some_of([str(sample_entry(samples, row)) for row in rows[:_NAMED]], len(rows))


def _check_flipped_i5s(
    samples: Samples,
    flipped: list[int],
    forward: list[int],
    kit: Kit,
    violations: Violations,
    remarks: Remarks,
) -> None:
    """A flipped i5 may be right for the instrument. A mixture within one sheet cannot be."""
    if forward:
        entries = (sample_entry(samples, row) for row in flipped)
        problem = (
            "has the reverse complement of the kit's i5, "
            f"while {counted(len(forward), 'other')} have it as the kit does"
        )
        violations.add(
            "kit", len(flipped), (Violation("kit", f"{entry} {problem}", (entry,)) for entry in entries)
        )
        return
    text = f"every i5 is the reverse complement of the kit's, as in {_named(samples, flipped[:1])}"
    if kit.other_i5s:
        remarks.note(f"{text}; the kit lists that orientation too")
    else:
        remarks.warn(
            f"{text}. That is right for bcl2fastq on an instrument that reads the i5 backwards, "
            "and wrong for "
            "BCL Convert on a NextSeq 1000/2000 or a NovaSeq X. If it is right for yours, leave out --kit"
        )


def _check_pairs(samples: Samples, kit: Kit, remarks: Remarks) -> None:
    """In a kit of unique pairs, each i7 comes in one well with its own i5. Another means a slipped column."""
    if samples.numbers != (1, 2) or not kit.pairs:
        return
    i7s, i5s = ({pair[at] for pair in kit.pairs} for at in (0, 1))
    pairs = zip(*(words.words() for words in samples.indexes), strict=True)
    rows = [
        row for row, (i7, i5) in enumerate(pairs) if i7 in i7s and i5 in i5s and (i7, i5) not in kit.pairs
    ]
    if rows:
        remarks.warn(
            f"the kit pairs the i7 with another i5 in {counted(len(rows), 'sample')}: "
            f"{_named(samples, rows)}. Look for a column that has slipped; "
            "if they were combined so, leave out --kit"
        )


def check_against_kit(samples: Samples, kit: Kit, violations: Violations, remarks: Remarks) -> None:
    _check_pairs(samples, kit, remarks)
    everything = set().union(*kit.sequences.values())
    for words, number in zip(samples.indexes, samples.numbers, strict=True):
        known = kit.sequences.get(number, everything)
        # A sheet may hold fewer letters of an index than the kit does.
        lengths = set(words.lengths.tolist())
        as_listed = {word[:length] for word in known for length in lengths}
        complements = [reverse_complement(word) for word in known]
        as_flipped = {part for word in complements for n in lengths for part in (word[:n], word[-n:])}
        forward: list[int] = []
        flipped: list[int] = []
        foreign: list[int] = []
        for row, word in enumerate(words.words()):
            if not word or (word in as_listed and word in as_flipped):
                continue
            (forward if word in as_listed else flipped if word in as_flipped else foreign).append(row)
        if flipped and number == 2:
            _check_flipped_i5s(samples, flipped, forward, kit, violations, remarks)
        elif flipped:
            remarks.warn(
                f"{counted(len(flipped), 'sample')} have the reverse complement of the kit's index "
                f"in {words.name!r}: "
                f"{_named(samples, flipped)}. Mend them; if they are meant so, leave out --kit"
            )
        if foreign:
            remarks.warn(
                f"the kit lacks {words.name!r} of {counted(len(foreign), 'sample')}: "
                f"{_named(samples, foreign)}. "
                "Look for a typo; if they are from another kit, add that to the file of --kit"
            )
