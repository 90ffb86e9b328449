"""Makes a code with rc from a coset that equals its reverse complement only outside a few middle positions.

The letters of a word at those positions are its centre, and the words of the coset that have one centre are
a part. Taking the reverse complement of the other letters alone turns each part into a part, its image. A
true reverse complement differs from a word of that image only in its centre. So some of the parts make a
code with rc, if their centres lose no distance by that. A part that is its own image gives one word of each
pair, and any other gives all of its words.
"""

import dataclasses
import functools

from dnacode._math import gf2
from dnacode._model import planes
from dnacode._model.constraints import Constraints, integer
from dnacode._model.planes import fill_of, template_of, word_of
from dnacode.code import Code, Recipe, make_code

from . import coset_codes
from .cosets import Coset, SliceWords, pieces_of_pairs

#: A centre of four letters would have 256 parts.
LONGEST_CENTRE = 3


def _reverse_complement(word: int, n: int) -> int:
    return planes.reverse(word, n) ^ gf2.all_ones(n)


def _distance(a: int, b: int) -> int:
    return (template_of(a ^ b) | fill_of(a ^ b)).bit_count()


@functools.cache
def go_together(a: int, b: int, image_of_b: int, length: int) -> bool:
    """Whether the words with centre a keep their distance from the reverse complements of those with b."""
    if image_of_b == a:
        return a == b  # or else part a holds the very words of which part b holds the images
    return _distance(a, _reverse_complement(b, length)) >= _distance(a, image_of_b)


@dataclasses.dataclass(frozen=True)
class CentredCoset:
    """An additive coset, seen as its parts. Centres are planes of ``centre_length`` letters."""

    coset: Coset
    centre_length: int

    @property
    def outer_pairs(self) -> int:
        return (self.coset.n - self.centre_length) // 2

    @property
    def centre_mask(self) -> int:
        positions = gf2.all_ones(self.centre_length) << self.outer_pairs
        return word_of(positions, positions)

    def centre_of(self, word: int) -> int:
        return (word & self.centre_mask) >> self.outer_pairs

    @functools.cached_property
    def rows_without_centre(self) -> tuple[int, ...]:
        """A basis of the code's words whose centre is all A. Every part is a coset of their code."""
        return tuple(gf2.null_space(self.coset.rows, self.centre_of))

    @functools.cached_property
    def parts(self) -> dict[int, Coset]:
        """The parts by their centres."""
        # Each row is written below its centre, so that elimination goes through the centres first.
        stacked = [(self.centre_of(row) << 64) | row for row in self.coset.rows]
        moves = [row & gf2.all_ones(64) for row in gf2.echelon_form(stacked, gf2.highest_bit) if row >> 64]
        offsets = [self.coset.offset ^ move for move in gf2.subset_sums(moves).tolist()]
        return {self.centre_of(each): Coset(self.coset.n, self.rows_without_centre, each) for each in offsets}

    @functools.cached_property
    def images(self) -> dict[int, int]:
        """The centre of each part's image. A part that has no image among the parts is left out.

        If parts differ only in their centres, any of them will do as an image. The order of the rows decides.
        """
        n, outside = self.coset.n, ~self.centre_mask
        basis = gf2.echelon_form(self.rows_without_centre)
        if any(gf2.residue(planes.reverse(row, n), basis) for row in basis):
            return {}
        centre_by_residue = {
            gf2.residue(part.offset & outside, basis): centre for centre, part in self.parts.items()
        }
        images = {}
        for centre, part in self.parts.items():
            residue = gf2.residue(_reverse_complement(part.offset, n) & outside, basis)
            if residue in centre_by_residue:
                images[centre] = centre_by_residue[residue]
        return images

    def pieces(self, centre: int) -> list[Coset]:
        """Cosets that between them hold the words that a part gives."""
        part = self.parts[centre]
        return pieces_of_pairs(part, self.outer_pairs) if self.images.get(centre) == centre else [part]


def centred_code(centred: CentredCoset, centres: list[int], claims: Constraints) -> Code:
    """The words of some parts that have the GC-content claimed. The distance is claimed, and not checked."""
    if not set(centres) <= centred.parts.keys():
        raise ValueError("no word of the coset has one of its centres")
    recipe = {
        **coset_codes.coset_recipe(centred.coset, claims),
        "construction": "centred",
        "centres": planes.spell(centres, centred.centre_length),
    }
    as_written = CentredCoset(coset_codes.coset_of(recipe), centred.centre_length)
    pieces = [piece for centre in centres for piece in as_written.pieces(centre)]
    return make_code(SliceWords(claims.n, pieces, *claims.gc_range), claims, recipe)


def parse(recipe: Recipe) -> tuple[CentredCoset, list[int]]:
    coset = coset_codes.coset_of(recipe)
    length = integer("the length of a centre", len(recipe["centres"][0]), 1, min(LONGEST_CENTRE, coset.n))
    centres = planes.parse(recipe["centres"], length, "centres")
    if coset.z4 or (coset.n - length) % 2 == 1 or len(set(centres)) < len(centres):
        raise ValueError("its centres must be distinct, and be the middles of the words of an additive code")
    return CentredCoset(coset, length), centres


def from_recipe(recipe: Recipe) -> Code:
    """The code of a recipe, with the same words in the same order."""
    return centred_code(*parse(recipe), Constraints(**recipe["claims"]))
