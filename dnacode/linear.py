"""Builds a DNA code from your own generator matrix over GF(4) or Z4.

The rows of the matrix generate a code, and adding one word to all of its words gives a coset. The DNA code
is made of those words of the coset that have the GC-content asked for.
"""

import dataclasses
from collections.abc import Iterable

from dnacode._constructions import coset_codes
from dnacode._constructions.coset_distance import has_distance, minimum_distance
from dnacode._constructions.cosets import Coset
from dnacode._model import planes
from dnacode._model.constraints import GC, Constraints, integer
from dnacode._model.words import MAX_PACKED_LENGTH
from dnacode.code import Code
from dnacode.errors import InfeasibleError, ParameterError, ParameterTypeError

__all__ = ["linear_code"]

#: The letter of each of the entries 0, 1, 2 and 3. In GF(4), 2 is a root of x^2 + x + 1 and 3 its square.
RINGS = {"GF4": "ATCG", "additive": "ATCG", "Z4": "ACTG"}
#: The compiled search takes a seed of 64 bits.
_MAX_SEED = 2**64 - 1


def _spell_row(row: object, ring: str, place: str) -> str:
    """A row of entries from 0 to 3 as a DNA word. An error calls the row ``place``."""
    if not isinstance(row, Iterable):
        raise ParameterTypeError(f"{place} must be a sequence of 0, 1, 2 and 3, got {row!r:.60}")
    if isinstance(row, str):
        row = "".join(row.replace(",", " ").split())

    entries = []
    for number, entry in enumerate(row, 1):
        if not isinstance(entry, str):
            entries.append(entry)
        elif entry and entry in "0123":
            entries.append(int(entry))
        else:
            raise ParameterError(f"entry {number} of {place} must be 0, 1, 2 or 3, got {entry!r:.60}")

    values = [integer(f"entry {number} of {place}", entry, 0, 3) for number, entry in enumerate(entries, 1)]
    return "".join(RINGS[ring][value] for value in values)


def _as_planes(word: str, n: int, place: str) -> int:
    if len(word) != n:
        raise ParameterError(f"{place} must have {n} entries, as row 1 has, got {len(word)}")
    return planes.parse([word], n, place)[0]


def _times_root(row: int) -> int:
    """A row over GF(4) times the entry 2, which sends 1 to 2, 2 to 3, and 3 to 1."""
    template, fill = planes.template_of(row), planes.fill_of(row)
    return planes.word_of(template ^ fill, template)


def _generated_code(matrix: object, ring: str) -> Coset:
    """Check a user's matrix and ring, and return the code that the rows generate."""
    if not isinstance(ring, str) or ring not in RINGS:
        raise ParameterError(f"ring must be one of {', '.join(RINGS)}, got {ring!r:.60}")
    if isinstance(matrix, str) or not isinstance(matrix, Iterable):
        raise ParameterTypeError(f"matrix must be a list of rows, got {matrix!r:.60}")
    words = [_spell_row(row, ring, f"row {number}") for number, row in enumerate(matrix, 1)]
    first_length = len(words[0]) if words else 0
    n = integer("the length of the matrix's rows", first_length, 1, MAX_PACKED_LENGTH)
    rows = [_as_planes(word, n, f"row {number}") for number, word in enumerate(words, 1)]
    if ring == "GF4":
        # A Coset only adds its rows, so their multiples must be among them.
        rows += [_times_root(row) for row in rows]
    return Coset(n, tuple(rows), z4=(ring == "Z4"))


def linear_code(
    matrix: Iterable[Iterable[int] | str],
    *,
    w: GC = None,
    d: int | None = None,
    rc: bool = False,
    ring: str = "GF4",
    offset: Iterable[int] | str | None = None,
    seed: int = 0,
) -> Code:
    """The words with GC-content w in a coset of the code that a matrix generates.

    The minimum distance is proved. The result is lazy: it makes each word when it is asked for.

    Parameters
    ----------
    matrix : iterable of rows
        The generator matrix. Each row has the same 1 to 32 entries from 0 to 3, as integers or as a string
        such as "100122" or "1, 0, 0, 1, 2, 2". In GF(4), 2 and 3 are the roots of x^2 + x + 1.
    w : int or (int, int), optional
        The number of Gs and Cs in each word, or its inclusive range. By default it is free.
    d : int, optional
        The minimum distance to prove and claim. By default it is that of the generated code.
    rc : bool
        Whether each word must also be d from every word's reverse complement, its own included. The
        reverse of each row must then be in the generated code.
    ring : {"GF4", "additive", "Z4"}
        How the rows generate the code. "GF4" takes their sums and multiples over GF(4), "additive" takes
        only their sums over GF(4), and "Z4" takes their sums modulo 4.
    offset : iterable of int or str, optional
        A row that is added to every word. The entries 0, 1, 2 and 3 are then A, T, C and G, or over Z4
        A, C, T and G. By default the offset is searched for, and over GF(4) so is the choice of the two
        entries that count as G and C at each position.
    seed : int
        The seed of that search, from 0 to 2^64 - 1.

    Returns
    -------
    Code
        The words, with a recipe that rebuilds them.

    Raises
    ------
    ParameterError
        If an argument breaks a rule, if the distance is less than d, or if ``rc`` is asked for and the
        code or the given coset lacks the symmetry for it.
    InfeasibleError
        If the search finds no coset that has words of GC-content w and, with ``rc``, is its own reverse
        complement.
    LimitError
        If proving the distance would take over 2^30 steps.

    Examples
    --------
    >>> hexacode = ["100122", "010212", "001221"]
    >>> linear_code(hexacode, w=3)
    <Code of 40 words: n=6, d=4, w=3>
    """
    code = _generated_code(matrix, ring)
    claims = Constraints(code.n, minimum_distance(code) if d is None else d, w, rc)
    if claims.rc and not code.code_equals_its_reverse():
        raise ParameterError("with rc, the reverse of each row must be in the code: reorder its columns")

    if offset is None:
        coset = coset_codes.best_slice(code, claims, integer("seed", seed, 0, _MAX_SEED))
        if coset is None:
            wanted = "is its own reverse complement and has" if claims.rc else "has"
            raise InfeasibleError(f"no coset found {wanted} words of GC-content w")
    else:
        offset_word = _spell_row(offset, ring, "offset")
        coset = dataclasses.replace(code, offset=_as_planes(offset_word, code.n, "offset"))

    if claims.rc and not coset.equals_its_reverse_complement():
        raise ParameterError("the coset is not its own reverse complement")
    if not has_distance(coset, claims.least_d):
        raise ParameterError(
            f"the code has minimum distance {minimum_distance(coset)}, less than d = {claims.d}"
        )
    return coset_codes.coset_code(coset, claims)
