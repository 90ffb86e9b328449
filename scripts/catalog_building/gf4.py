"""Polynomials over GF(4), the field whose elements are 0, 1, 2 and 3.

The elements 2 and 3 are the roots of x^2 + x + 1, and elements add by XOR. A polynomial is an integer that
holds the coefficient of x^i in bits 2i and 2i + 1. So polynomials add by XOR too, and one of any degree
also serves as a word of any length.
"""

import functools
from collections.abc import Iterable, Iterator

from dnacode._math import gf2
from dnacode._model.planes import single_letter

Polynomial = int

ELEMENTS = (0, 1, 2, 3)
_INVERSE = {1: 1, 2: 3, 3: 2}


def degree(polynomial: Polynomial) -> int:
    """That of 0 is -1."""
    return (polynomial.bit_length() - 1) // 2


def shifted(polynomial: Polynomial, places: int) -> Polynomial:
    """The polynomial times x^places."""
    return polynomial << (2 * places)


def coefficients(polynomial: Polynomial) -> list[int]:
    """From that of x^0 up."""
    return [(polynomial >> (2 * power)) & 3 for power in range(degree(polynomial) + 1)]


def scaled(polynomial: Polynomial, element: int) -> Polynomial:
    """The polynomial times an element.

    >>> coefficients(scaled(0b11_10_01, 2))
    [2, 3, 1]
    """
    low_bit_of_each = gf2.all_ones(2 * (degree(polynomial) + 1)) // 3
    low, high = polynomial & low_bit_of_each, (polynomial >> 1) & low_bit_of_each
    times_two = ((low ^ high) << 1) | high
    return (0, polynomial, times_two, times_two ^ polynomial)[element]


def product(factors: Iterable[Polynomial]) -> Polynomial:
    result = 1
    for factor in factors:
        multiples = [scaled(result, element) for element in ELEMENTS]
        result = 0
        for power, coefficient in enumerate(coefficients(factor)):
            result ^= shifted(multiples[coefficient], power)
    return result


def _monic(polynomial: Polynomial) -> Polynomial:
    return scaled(polynomial, _INVERSE[polynomial >> (2 * degree(polynomial))])


def remainder(dividend: Polynomial, divisor: Polynomial) -> Polynomial:
    monic = _monic(divisor)
    multiples = [scaled(monic, element) for element in ELEMENTS]
    while degree(dividend) >= degree(divisor):
        leading = dividend >> (2 * degree(dividend))
        dividend ^= shifted(multiples[leading], degree(dividend) - degree(divisor))
    return dividend


def gcd(a: Polynomial, b: Polynomial) -> Polynomial:
    """The greatest common divisor, whose leading coefficient is 1."""
    while b:
        a, b = b, remainder(a, b)
    return _monic(a)


def modulus(length: int, twist: int) -> Polynomial:
    """x^length - twist. Multiplying by x modulo it rotates a word, and scales the letter that wraps."""
    return shifted(1, length) ^ twist


def _cyclotomic_cosets(odd: int) -> Iterator[set[int]]:
    """The sets of exponents modulo an odd number that multiplying by 4 keeps."""
    unseen = set(range(odd))
    while unseen:
        first = min(unseen)
        coset = {first * 4**power % odd for power in range(odd)}
        unseen -= coset
        yield coset


@functools.cache
def factors_of_modulus(length: int, twist: int) -> tuple[Polynomial, ...]:
    """The irreducible factors of ``modulus(length, twist)``, each as often as it occurs.

    >>> [coefficients(factor) for factor in factors_of_modulus(5, 1)]
    [[1, 1], [1, 2, 1], [1, 3, 1]]
    """
    if length % 2 == 0:
        # Squaring is additive here, and the square root of an element is its square.
        return 2 * factors_of_modulus(length // 2, scaled(twist, twist))
    # The modulus divides x^period - 1. The sum of x^i over a cyclotomic coset takes a value in GF(4) at
    # each of its roots, and these values tell the factors apart.
    period = length if twist == 1 else 3 * length
    factors = [modulus(length, twist)]
    for coset in _cyclotomic_cosets(period):
        coset_sum = sum(shifted(1, exponent) for exponent in coset)
        parts = (gcd(factor, coset_sum ^ value) for factor in factors for value in ELEMENTS)
        factors = [part for part in parts if part != 1]
    return tuple(sorted(factors))


def as_planes(word: Polynomial) -> int:
    """A word of up to 32 letters, with the elements 0, 1, 2 and 3 as A, T, C and G."""
    return sum(single_letter(letter, position) for position, letter in enumerate(coefficients(word)))
