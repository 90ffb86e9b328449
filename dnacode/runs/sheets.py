"""Describes the run that a file of samples stands for: its lanes, its masks and its allowances."""

import dataclasses

import numpy as np

from dnacode._model.words import MAX_LENGTH
from dnacode.errors import ParameterError
from dnacode.formats.cells.lines import Index
from dnacode.formats.masks import INDEX, Mask, index_cycles
from dnacode.formats.pools.samples import Samples
from dnacode.formats.roles.sample_sheets import AVITI_LANES, I5Reading, SheetRules

from .allowances import Allowance
from .description import PlacedIndex, Pool, Run
from .places import Place, Source, Stretch, Text, place_in, stretches_of

#: The number of the index that an instrument may read as its reverse complement.
I5 = 2
I5_WAYS = ("as-written", "reversed")


def is_turned(i5: object) -> bool | None:
    """What the keyword ``i5`` says, if it is given."""
    if i5 is None:
        return None
    if not isinstance(i5, str) or i5 not in I5_WAYS:
        raise ParameterError(f"i5 must be {' or '.join(I5_WAYS)}, got {i5!r:.60}")
    return i5 == "reversed"


def turns_i5(samples: Samples) -> bool:
    """Whether the sheet says that the instrument reads the reverse complement of the i5 that it holds."""
    return samples.rules is not None and samples.rules.i5_reading is I5Reading.REVERSE_COMPLEMENT


def lanes_of(samples: Samples) -> list[tuple[str, Index]]:
    """Each pool and its rows. A manifest may set its two lanes apart by its settings alone."""
    groups, rules = samples.first.groups(), samples.rules
    if rules is None or groups[0][0]:
        return groups
    first, second = (
        {
            number: (rules.lane_masks.get((lane, number)), rules.lane_allowances.get((lane, number)))
            for number in (1, 2)
        }
        for lane in AVITI_LANES
    )
    return groups if first == second else [(lane, groups[0][1]) for lane in AVITI_LANES]


def masks_in_lane(rules: SheetRules, lane: str, number: int) -> list[Mask]:
    """The masks of one index, in the order of ``rules.masks``. With no lane, the one that reads least."""
    lanes = [lane] if lane else AVITI_LANES
    choices = [
        [rules.lane_masks.get((each, number), both[number - 1]) for each in lanes] for both in rules.masks
    ]
    return [min(masks, key=lambda mask: _letters_read(mask, MAX_LENGTH)) for masks in choices]


def _letters_read(mask: Mask, length: int) -> int:
    cycles = index_cycles(mask)
    return length if cycles is None else min(length, cycles)


def _stretches(mask: Mask) -> list[Stretch]:
    stretches = []
    for read, segments in mask:
        source = Source(Text.READ if read.startswith("R") else Text.INDEX_READ, int(read[1]))
        stretches += stretches_of(source, segments, INDEX)
    return stretches


def _as_masked(mask: Mask, length: int, unmasked: Place) -> tuple[int, int, Place]:
    """For a word of that length: the first of its letters that is read, how many are, and where."""
    stretches, kept = _stretches(mask), _letters_read(mask, length)
    if not stretches:
        return 0, 0, unmasked
    place = place_in(stretches, kept)
    if place == Place(unmasked.source):
        return 0, kept, unmasked
    # Under N2I8, a word of 10 letters spells the whole read, and its last 8 are kept.
    spells_whole_read = len(stretches) == 1 and kept < length == mask[0].cycles
    start = place.skipped if spells_whole_read else 0
    return start, kept, dataclasses.replace(place, length_when_cut=index_cycles(mask))


def _masked(index: PlacedIndex, masks: list[Mask], mask_of_row: Index) -> PlacedIndex:
    cases, case_of_row = np.unique(mask_of_row * (MAX_LENGTH + 1) + index.words.lengths, return_inverse=True)
    starts, lengths, places = [], [], []
    for case in cases.tolist():
        mask, length = divmod(case, MAX_LENGTH + 1)
        start, kept, place = _as_masked(masks[mask], length, index.places[0])
        starts.append(start)
        lengths.append(kept)
        places.append(place)
    # A row that lacks the index needs no place of its own.
    used = [place for place, kept in zip(places, lengths, strict=True) if kept] or places
    places = [place if place in used else used[0] for place in places]
    words = index.words.from_letters(
        np.array(starts, np.int16)[case_of_row], np.array(lengths, np.int16)[case_of_row]
    )
    return dataclasses.replace(index, words=words).with_places(places, case_of_row)


def _turned(mask: Mask) -> Mask:
    """Where the i5 is written forward, so is its mask (Illumina's Knowledge article 7945)."""
    return tuple(read._replace(segments=read.segments[::-1]) if read.read == "I2" else read for read in mask)


def describe_pool(
    samples: Samples, name: str, rows: Index, allowance: Allowance, *, is_i5_turned: bool = False
) -> Pool:
    """Some rows of a file, as they are read in the lane of that name. They must be in order."""
    chosen = samples if len(rows) == samples.size else samples.take(rows)
    allowances, rules = allowance.of_rows(samples, name, rows), samples.rules
    indexes = []
    for at, (number, words) in enumerate(zip(samples.numbers, chosen.indexes, strict=True)):
        is_this_turned = is_i5_turned and number == I5
        if is_this_turned:
            words = words.reverse_complements()
        place = Place(Source(Text.INDEX_READ, number), skipped=words.leading_ns)
        if words.leading_ns:
            place = dataclasses.replace(place, length_when_cut=words.letters.shape[1])
        index = PlacedIndex(number, words, (place,), np.zeros(len(rows), np.uint16), allowances[:, at])
        if rules is not None and number <= I5 and len(rows):
            masks = [_turned(mask) if is_this_turned else mask for mask in masks_in_lane(rules, name, number)]
            index = _masked(index, masks, rules.masks_of_row[words.origins()])
        indexes.append(index)
    sample_of_row = chosen.first.origins() if samples.has_alternatives else rows
    return Pool(name, rows, sample_of_row, tuple(indexes))


def describe(samples: Samples, allowance: Allowance, *, is_i5_turned: bool | None = None) -> Run:
    """Each line of the file is a sample. Unless a mask says otherwise, each index starts its own read."""
    if is_i5_turned is None:
        is_i5_turned = turns_i5(samples)
    pools = (
        describe_pool(samples, name, rows, allowance, is_i5_turned=is_i5_turned)
        for name, rows in lanes_of(samples)
    )
    return Run(samples, tuple(pools))
