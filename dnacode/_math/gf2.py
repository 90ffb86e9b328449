"""Algebra over GF(2), the field of the two bits.

A vector is an integer with one coordinate in each bit, so vectors add by XOR. A basis is in echelon form
if each row has a pivot: one of its bits that is 0 in every later row.

There are two choices of pivot. Cosets of additive codes take each row's lowest bit, and the factors of
product codes take its highest. The basis decides the order of a code's words, and saved recipes rely on
that order, so neither choice may change.
"""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

#: Gives the pivot of a row: ``lowest_bit`` or ``highest_bit``.
PivotRule = Callable[[int], int]


def lowest_bit(vector: int) -> int:
    """The vector with every bit cleared but its lowest 1.

    >>> bin(lowest_bit(0b10110))
    '0b10'
    """
    return vector & -vector


def highest_bit(vector: int) -> int:
    """The vector with every bit cleared but its highest 1.

    >>> bin(highest_bit(0b10110))
    '0b10000'
    """
    return (1 << vector.bit_length()) >> 1


def all_ones(length: int) -> int:
    """The vector whose lowest ``length`` bits are 1."""
    return (1 << length) - 1


def dot(a: int, b: int) -> int:
    """The inner product: 1 if the vectors share an odd number of bits, and otherwise 0."""
    return (a & b).bit_count() % 2


def residue(vector: int, basis: Iterable[int], pivot: PivotRule = lowest_bit) -> int:
    """What is left of a vector when rows of an echelon basis are added to clear every pivot.

    Two vectors have the same residue exactly if their sum is in the span, so the span's own residue is 0.
    """
    for row in basis:
        if vector & pivot(row):
            vector ^= row
    return vector


def echelon_form(rows: Iterable[int], pivot: PivotRule = lowest_bit) -> list[int]:
    """A basis of the span of the rows: the residue of each by those before it, unless that is 0.

    >>> echelon_form([0b011, 0b101, 0b110]) == [0b011, 0b110]
    True
    """
    basis: list[int] = []
    for row in rows:
        remainder = residue(row, basis, pivot)
        if remainder:
            basis.append(remainder)
    return basis


def reduced_echelon_form(rows: Iterable[int]) -> list[int]:
    """The one ascending basis of the span in which each row's highest bit is 0 in all the other rows.

    The ``subset_sums`` of this basis list the span in ascending order.
    """
    basis: list[int] = []
    for row in sorted(echelon_form(rows, highest_bit)):
        basis.append(residue(row, basis, highest_bit))
    return basis


def null_space(rows: Sequence[int], linear_map: Callable[[int], int]) -> list[int]:
    """The vectors in the span of the rows that a linear map sends to 0, in reduced echelon form."""
    # Each row's image is written above the row. Elimination clears the highest bits first, so it leaves
    # the null space as the rows whose upper part is 0.
    width = max(rows, default=0).bit_length()
    augmented = [(linear_map(row) << width) | row for row in rows]
    return [row for row in reduced_echelon_form(augmented) if (row >> width) == 0]


def dual_basis(rows: Iterable[int], length: int) -> list[int]:
    """A basis of the vectors of that length whose inner product with every row is 0.

    >>> dual_basis([0b011, 0b110], 3)
    [7]
    """
    basis = reduced_echelon_form(rows)
    pivots = [highest_bit(row) for row in basis]
    checks = []
    for bit in (1 << place for place in range(length)):
        if bit not in pivots:
            checks.append(bit + sum(pivot for row, pivot in zip(basis, pivots, strict=True) if row & bit))
    return checks


def orthogonal_part(rows: NDArray[np.uint8], check: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """Rows that span the part of the span of ``rows`` that passes a parity check.

    Here a vector is an array of 0s and 1s, as a row of a generator matrix is.
    """
    fails = (rows & check).sum(axis=1) % 2 == 1
    if not fails.any():
        return rows
    failing = rows[fails]
    return np.vstack([rows[~fails], failing[1:] ^ failing[0]])


def subset_sums(rows: Iterable[int]) -> NDArray[np.uint64]:
    """Every sum of some of the rows. Entry i is the sum of those that the bits of i name.

    >>> subset_sums([1, 6]).tolist()
    [0, 1, 6, 7]
    """
    sums = np.zeros(1, np.uint64)
    for row in rows:
        sums = np.concatenate([sums, sums ^ np.uint64(row)])
    return sums


class SubsetSumTables:
    """The ``subset_sums`` of too many rows to list, kept as one table for every few rows."""

    def __init__(self, rows: Sequence[int], rows_per_table: int) -> None:
        self._tables = {
            first_row: subset_sums(rows[first_row : first_row + rows_per_table])
            for first_row in range(0, len(rows), rows_per_table)
        }

    def add_to(self, vectors: NDArray[np.uint64], indexes: NDArray[np.int64]) -> None:
        """Add to each vector, in place, the rows that the bits of its index name."""
        for first_row, table in self._tables.items():
            vectors ^= table[(indexes >> first_row) & (len(table) - 1)]


def polynomial_remainder(dividend: int, divisor: int) -> int:
    """The remainder of two polynomials, where bit i is the coefficient of x^i. The divisor is not 0."""
    while dividend.bit_length() >= divisor.bit_length():
        dividend ^= divisor << (dividend.bit_length() - divisor.bit_length())
    return dividend


def polynomial_gcd(a: int, b: int) -> int:
    """The greatest common divisor of two polynomials, by Euclid's algorithm."""
    while b:
        a, b = b, polynomial_remainder(a, b)
    return a
