"""Constructs the classical codes over GF(4) that a random search does not find.

The constructions are those of MacWilliams and Sloane, The Theory of Error-Correcting Codes. None states a
distance, since each code's is proved afterwards. Every code is given as a ``Coset`` with no offset.
"""

from collections.abc import Sequence

from dnacode._constructions.cosets import Coset
from dnacode._math import gf2
from dnacode._model.planes import fill_of, template_of, word_of

from . import gf4
from .gf4 import Polynomial


def _linear_code(words: Sequence[Polynomial], length: int, n: int, punctured: int) -> Coset:
    """The code that words of a length generate over GF(4), cut down to length n.

    Its last positions are punctured, and as many of its first as are still too many are shortened.
    """
    shortened = length - punctured - n
    rows = gf2.echelon_form(gf4.scaled(word, element) for word in words for element in (1, 2))
    # A row's pivot is its lowest bit, so these rows span the words that are 0 at the shortened positions.
    kept = [row >> (2 * shortened) for row in rows if gf2.lowest_bit(row) >> (2 * shortened)]
    return Coset(n, tuple(gf2.echelon_form(gf4.as_planes(row & gf2.all_ones(2 * n)) for row in kept)))


def constacyclic(generator: Polynomial, n: int, punctured: int = 0) -> Coset:
    """The multiples of a polynomial that have n + ``punctured`` letters, without those last ones.

    If the generator divides x^length - twist, this is the constacyclic code of that length, shortened.
    """
    length = n + punctured
    words = [gf4.shifted(generator, places) for places in range(length - gf4.degree(generator))]
    return _linear_code(words, length, n, punctured)


def quadratic_residue_generator(prime: int) -> Polynomial:
    """The generator of the quadratic-residue code whose length is an odd prime."""
    residues = {number**2 % prime for number in range(1, prime)}
    residue_sum = sum(gf4.shifted(1, residue) for residue in residues)
    # That sum takes one value at the roots of unity whose exponents are residues, and another at the rest.
    all_roots_but_1 = sum(gf4.shifted(1, power) for power in range(prime))
    divisors = (gf4.gcd(all_roots_but_1, residue_sum ^ value) for value in gf4.ELEMENTS)
    return next(divisor for divisor in divisors if divisor != 1)


def quasi_twisted(
    blocks: Sequence[Polynomial], block_length: int, twist: int, n: int, punctured: int = 0
) -> Coset:
    """The code that one word generates when all of its blocks are rotated together, cut down to length n."""
    modulus = gf4.modulus(block_length, twist)
    words = []
    for _ in range(block_length):
        blocks = [gf4.remainder(gf4.shifted(block, 1), modulus) for block in blocks]
        words.append(sum(gf4.shifted(block, number * block_length) for number, block in enumerate(blocks)))
    return _linear_code(words, len(blocks) * block_length, n, punctured)


def _joined(left: int, right: int, right_length: int) -> int:
    template = (template_of(left) << right_length) | template_of(right)
    return word_of(template, (fill_of(left) << right_length) | fill_of(right))


def construction_x(code: Coset, subcode: Coset, tails: Coset) -> Coset:
    """Each word of a code, followed by a tail that says in which coset of the subcode it lies.

    The distance is at least that of the subcode, or the sum of the other two if that is less. If there
    are too few tails, only some of the cosets are kept. With tails of one letter it extends the code.
    """
    inner_rows = gf2.echelon_form(subcode.rows)
    outer_rows = gf2.echelon_form([*inner_rows, *code.rows])[len(inner_rows) :]
    rows = [_joined(row, 0, tails.n) for row in inner_rows]
    rows += [_joined(row, tail, tails.n) for row, tail in zip(outer_rows, tails.rows, strict=False)]
    return Coset(code.n + tails.n, tuple(rows))


def u_u_plus_v(u_code: Coset, v_code: Coset) -> Coset:
    """The words (u | u + v). The distance is twice that of the first code, or that of the second if less."""
    n = u_code.n
    rows = [_joined(u, u, n) for u in u_code.rows] + [_joined(0, v, n) for v in v_code.rows]
    return Coset(2 * n, tuple(rows))


def whole_space(n: int) -> Coset:
    bits = [1 << position for position in range(n)]
    return Coset(n, (*(word_of(0, bit) for bit in bits), *(word_of(bit, 0) for bit in bits)))
