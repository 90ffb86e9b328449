"""Chooses the parts of a centred coset that make the largest code with rc. See ``centred_codes``.

The words whose centre is all A equal their reverse, so the search for a slice finds the labelling of the
outer positions and the offset. What is left to choose is the labelling of the centre, and the parts.
"""

import dataclasses
import functools
import itertools
import random
from collections.abc import Callable, Iterator, Sequence

from dnacode._constructions.centred_codes import (
    LONGEST_CENTRE,
    CentredCoset,
    centred_code,
    go_together,
)
from dnacode._constructions.cosets import Coset
from dnacode._extensions.additive import slice_code
from dnacode._math import gf2
from dnacode._model.cell import Cell
from dnacode._model.planes import letter_at, single_letter, template_of, word_of
from dnacode._runtime.kernels import kernel_number
from dnacode._runtime.work import MILLISECOND
from dnacode.code import Code
from dnacode.verification.proofs.cosets import centred_fault

from .involutions import mirrored_codes

SLICE_WORK = 4 * MILLISECOND
#: The labellings of the centre that are tried, among those that give the most words the right GC-content,
#: and the random orders in which parts are then chosen.
LABELLINGS, ORDERS = 12, 8

#: The new letters for A, T, C and G.
Labelling = Sequence[int]
_UNCHANGED = (0, 1, 2, 3)
#: One labelling for each choice of the two letters that become C and G.
_CLASS_CHOICES = [(0, 1, 2, 3), (2, 3, 0, 1), (0, 2, 1, 3), (2, 0, 3, 1), (0, 2, 3, 1), (2, 0, 1, 3)]
_WITHIN_CLASSES = [(0, 1, 2, 3), (1, 0, 2, 3), (0, 1, 3, 2), (1, 0, 3, 2)]


def centred_codes(code: Coset, n: int, generator: random.Random) -> Iterator[CentredCoset]:
    """A code, arranged for each of its kinds of involution, and shortened at random to length n."""
    excess = code.n - n
    for centred in mirrored_codes(code, generator):
        # The centre loses as many positions as it can, and the rest go in pairs.
        lost = min(excess, centred.centre_length)
        lost -= (excess - lost) % 2
        cut, centre_length = centred.coset, centred.centre_length - lost
        if lost < 0 or centre_length > LONGEST_CENTRE:
            continue
        for remaining in range(centred.centre_length, centre_length, -1):
            cut = cut.shortened(centred.outer_pairs + generator.randrange(remaining))
        while cut.n > n:
            right = generator.randrange((cut.n - centre_length) // 2)
            cut = cut.shortened(cut.n - 1 - right).shortened(right)
        yield CentredCoset(Coset(n, tuple(gf2.reduced_echelon_form(cut.rows))), centre_length)


def _relabelled_word(word: int, labellings: Sequence[Labelling]) -> int:
    return sum(single_letter(each[letter_at(word, bit)], bit) for bit, each in enumerate(labellings))


@functools.lru_cache(maxsize=1024)
def _gc_contents_of_centres(labellings: tuple[Labelling, ...]) -> dict[int, int]:
    """What the GC-content of each centre becomes."""
    plane = range(2 ** len(labellings))
    centres = (word_of(template, fill) for template in plane for fill in plane)
    return {centre: template_of(_relabelled_word(centre, labellings)).bit_count() for centre in centres}


def _relabelled(coset: Coset, labellings: Sequence[Labelling]) -> Coset:
    """Every labelling of four letters is affine, so it gives a coset again."""
    zero = _relabelled_word(0, labellings)
    rows = tuple(_relabelled_word(row, labellings) ^ zero for row in coset.rows)
    return Coset(coset.n, rows, _relabelled_word(coset.offset, labellings))


def _labelling_between(old_rows: list[int], new_rows: list[int], position: int) -> Labelling:
    """The linear labelling that turned some rows into others at a position."""
    changes = {
        (letter_at(a, position), letter_at(b, position)) for a, b in zip(old_rows, new_rows, strict=True)
    }
    linear = ((0, *others) for others in itertools.permutations((1, 2, 3)))
    return next(each for each in linear if all(each[old] == new for old, new in changes))


def _with_outer_letters_chosen(centred: CentredCoset, cell: Cell, generator: random.Random) -> CentredCoset:
    pairs, length = centred.outer_pairs, centred.centre_length
    outer = Coset(cell.n, centred.rows_without_centre)
    for _ in range(length):
        outer = outer.punctured(pairs)
    gc_in_centre = generator.randint(0, length)
    low, high = (min(max(w - gc_in_centre, 0), outer.n) for w in (cell.low, cell.high))
    rows, seed = gf2.echelon_form(outer.rows), generator.getrandbits(64)
    new_rows, offset, _, _ = slice_code(
        outer.n, low, high, True, rows, seed, SLICE_WORK, kernel_number(), None
    )

    right = [_labelling_between(rows, new_rows, position) for position in range(pairs)]
    code = _relabelled(centred.coset, [*right, *[_UNCHANGED] * length, *reversed(right)])
    places = [*range(pairs), *range(pairs + length, cell.n)]
    spread_offset = sum(single_letter(letter_at(offset, bit), place) for bit, place in enumerate(places))
    return CentredCoset(Coset(cell.n, code.rows, spread_offset), length)


def _words_of_part(centred: CentredCoset, cell: Cell) -> Callable[[int, int], float]:
    """A function that tells about how many words a part gives, if its centre is given that GC-content."""
    outer_counts = {}
    for centre, part in centred.parts.items():
        outer_counts[centre] = part.gc_counts()[template_of(centre).bit_count() :]

    def words(centre: int, gc_content: int) -> float:
        count = sum(outer_counts[centre][max(cell.low - gc_content, 0) : max(cell.high - gc_content + 1, 0)])
        return count / 2 if centred.images[centre] == centre else count

    return words


def _greedy_choice(
    sizes: dict[int, float], images: dict[int, int], length: int, generator: random.Random
) -> list[int]:
    """Centres that go together, taken in a random order that favours the large parts."""
    chosen: list[int] = []
    for centre in sorted(sizes, key=lambda each: -sizes[each] * generator.random()):
        both_ways = (pair for other in [centre, *chosen] for pair in ((centre, other), (other, centre)))
        if all(go_together(a, b, images[b], length) for a, b in both_ways):
            chosen.append(centre)
    return chosen


def best_parts(centred: CentredCoset, cell: Cell, size_to_beat: int, generator: random.Random) -> Code | None:
    """The largest code that is found among the parts, if it seems to beat a size."""
    length = centred.centre_length
    if length == 0 or centred.outer_pairs == 0:
        return None
    centred = _with_outer_letters_chosen(centred, cell, generator)
    images, words_of_part = centred.images, functools.cache(_words_of_part(centred, cell))

    def sizes_under(labellings: Sequence[Labelling]) -> dict[int, float]:
        gc_contents = _gc_contents_of_centres(tuple(map(tuple, labellings)))
        return {centre: words_of_part(centre, gc_contents[centre]) for centre in images}

    class_choices = list(itertools.product(_CLASS_CHOICES, repeat=length))
    generator.shuffle(class_choices)
    class_choices.sort(key=lambda choice: -sum(sizes_under(choice).values()))
    if sum(sizes_under(class_choices[0]).values()) <= size_to_beat:
        return None

    best_size: float = size_to_beat
    best = None
    for choice in generator.choices(class_choices[: 2**length], k=LABELLINGS):
        within = generator.choices(_WITHIN_CLASSES, k=length)
        labellings = [[then[letter] for letter in first] for first, then in zip(choice, within, strict=True)]
        renamed = {centre: _relabelled_word(centre, labellings) for centre in images}
        sizes = {renamed[centre]: size for centre, size in sizes_under(labellings).items()}
        new_images = {renamed[centre]: renamed[image] for centre, image in images.items()}
        for _ in range(ORDERS):
            chosen = _greedy_choice(sizes, new_images, length, generator)
            size = sum(sizes[centre] for centre in chosen)
            if size > best_size:
                best_size, best = size, (labellings, sorted(chosen))
    if best is None:
        return None
    labellings, chosen = best
    outside = [_UNCHANGED] * centred.outer_pairs
    coset = _relabelled(centred.coset, [*outside, *labellings, *outside])
    code = centred_code(CentredCoset(coset, length), chosen, cell.claims)
    # Where a part has several images, the recipe's may not be those for which the parts were chosen.
    return code if centred_fault(code.recipe or {}, dataclasses.replace(cell.claims, d=1)) is None else None
