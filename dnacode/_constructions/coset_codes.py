"""Makes a ``Code`` of a coset: chooses the coset, and writes and reads its recipe.

The code is a slice of the coset, which means those of its words that have the GC-content claimed.
"""

import dataclasses
import random
from collections.abc import Iterator

from dnacode._extensions.additive import slice_code
from dnacode._math import gf2
from dnacode._model import planes
from dnacode._model.constraints import Constraints, integer
from dnacode._model.words import MAX_PACKED_LENGTH
from dnacode._runtime.kernels import kernel_number
from dnacode.code import Code, Recipe, make_code

from .cosets import Coset, CosetWords

#: The default work of looking for the best slice, as a rough cost in nanoseconds.
SLICE_WORK = 100_000_000
#: The number of offsets that are tried over Z4, and how many of the first have no G or C. Chosen by trial.
Z4_OFFSETS = 16
Z4_OFFSETS_WITHOUT_GC = 2

_RING_IS_Z4 = {"additive": False, "Z4": True}


def coset_recipe(coset: Coset, claims: Constraints) -> Recipe:
    """The recipe of a coset's slice. It spells the offset and the rows as DNA words."""
    return {
        "construction": "coset",
        "claims": claims.stated(),
        "ring": "Z4" if coset.z4 else "additive",
        "offset": planes.spell([coset.offset], coset.n)[0],
        "rows": planes.spell(coset.basis.rows, coset.n),
    }


def coset_of(recipe: Recipe) -> Coset:
    """The coset that a recipe names."""
    n = integer("n", recipe["claims"]["n"], 1, MAX_PACKED_LENGTH)
    offset, *rows = planes.parse([recipe["offset"], *recipe["rows"]], n, "offset and rows")
    return Coset(n, tuple(rows), offset, z4=_RING_IS_Z4[recipe["ring"]])


def coset_code(coset: Coset, claims: Constraints) -> Code:
    """The slice of a coset as a lazy code. Its distance is claimed, and not checked."""
    low, high = claims.gc_range
    return make_code(CosetWords(coset, low, high, claims.rc), claims, coset_recipe(coset, claims))


def from_recipe(recipe: Recipe) -> Code:
    """The code of a recipe, with the same words in the same order."""
    return coset_code(coset_of(recipe), Constraints(**recipe["claims"]))


def _some_z4_cosets(code: Coset, rc: bool, generator: random.Random) -> Iterator[Coset]:
    """A few cosets of a code over Z4. With ``rc``, only those that are their own reverse complements."""
    n = code.n
    for attempt in range(Z4_OFFSETS):
        template = 0 if attempt < Z4_OFFSETS_WITHOUT_GC else generator.getrandbits(n)
        offset = planes.word_of(template, 0)
        if rc:
            # The offset is made a palindrome. Every other time, its right half is then complemented.
            offset |= planes.reverse(offset, n)
            if attempt % 2 == 1:
                offset ^= planes.word_of(0, gf2.all_ones(n // 2))
        coset = dataclasses.replace(code, offset=offset)
        if not rc or coset.equals_its_reverse_complement():
            yield coset


def best_slice(code: Coset, claims: Constraints, seed: int, work: int = SLICE_WORK) -> Coset | None:
    """The coset of a code with the largest slice that was found, or None if none was suitable.

    Over GF(4) it also chooses, at each position, which two letters count as G and C. With ``rc`` the code
    must equal its reverse, and only a coset that is its own reverse complement is suitable.
    """
    low, high = claims.gc_range
    if code.z4:
        cosets = _some_z4_cosets(code, claims.rc, random.Random(seed))
        return max(cosets, key=lambda coset: CosetWords(coset, low, high, claims.rc).size, default=None)
    basis = gf2.echelon_form(code.rows)
    rows, offset, size, _ = slice_code(code.n, low, high, claims.rc, basis, seed, work, kernel_number(), None)
    return Coset(code.n, tuple(rows), offset) if size > 0 else None
