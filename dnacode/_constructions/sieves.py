"""Compiles the laboratory filters of some claims into a sieve, which tests words and their prefixes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dnacode._extensions.barcodes import Sieve
from dnacode._model.constraints import Constraints, anchored_start, is_anchored
from dnacode._model.metrics import METRICS
from dnacode._model.words import ALPHABET, IUPAC, Packed, letter_sets, reverse_complement

from .temperatures import limited_sums

#: So many drawn words tell the number of all that pass to within a few percent.
_SAMPLE_SIZE = 2048


class _Placement(NamedTuple):
    """The part of a motif that lies within the word."""

    #: Its first position in the word, counted from 0.
    start: int
    codes: str


def _can_match(motif_part: str, flank_part: str) -> bool:
    """Whether some reading of a stretch of a flank spells a stretch of a motif."""
    return all(set(IUPAC[a]) & set(IUPAC[b]) for a, b in zip(motif_part, flank_part, strict=True))


def _placements(motif: str, claims: Constraints) -> Iterator[_Placement]:
    """Each part of a motif that would complete it, given the flanks."""
    n, (left, right) = claims.n, claims.flanks
    first_start = max(1 - len(motif), -len(left))
    last_start = min(n - 1, n + len(right) - len(motif))
    for start in range(first_start, last_start + 1):
        in_left, past_word = max(-start, 0), n - start
        before, within, after = motif[:in_left], motif[in_left:past_word], motif[past_word:]
        if _can_match(before, left[len(left) - in_left :]) and _can_match(after, right[: len(after)]):
            yield _Placement(max(start, 0), within)


def _forbidden_placements(claims: Constraints) -> Iterator[_Placement]:
    """Letters outside the alphabet, and runs that reach into a flank, are motifs too."""
    anywhere = [motif for motif in claims.avoid if not is_anchored(motif)]
    foreign_letters = [letter for letter in ALPHABET if letter not in claims.alphabet]
    for motif in [*anywhere, *map(reverse_complement, anywhere), *foreign_letters]:
        yield from _placements(motif, claims)
    for motif in filter(is_anchored, claims.avoid):
        if (start := anchored_start(motif, claims.n)) is not None:
            yield _Placement(start, motif.strip("^$"))
    if claims.max_run is not None and claims.max_run < claims.n + len("".join(claims.flanks)):
        for letter in ALPHABET:
            run = letter * (claims.max_run + 1)
            yield from (each for each in _placements(run, claims) if each.codes != run)


def _shortest_forbidden(longest_allowed: int | None, n: int) -> int:
    """A limit on runs or stems as the sieve takes it, with 0 for none."""
    return 0 if longest_allowed is None or longest_allowed >= n else longest_allowed + 1


def make_sieve(claims: Constraints) -> Sieve:
    """The compiled test of single words."""
    n = claims.n
    starts_of: dict[str, int] = {}
    for start, codes in _forbidden_placements(claims):
        low_bit_of_position = 1 << (2 * (n - 1 - start))
        starts_of[codes] = starts_of.get(codes, 0) | low_bit_of_position
    sieve = Sieve(
        n,
        *claims.gc_range,
        _shortest_forbidden(claims.max_run, n),
        _shortest_forbidden(claims.max_stem, n),
        METRICS.index(claims.metric),
        claims.least_d if claims.rc else 0,
        [(starts, letter_sets(codes)) for codes, starts in starts_of.items()],
    )
    for limited_sum in limited_sums(claims):
        sieve.limit_sum(*limited_sum)
    return sieve


def has_filters(claims: Constraints) -> bool:
    """Whether single words are limited by more than their GC-content."""
    return not claims.stated().keys().isdisjoint(("max_run", "avoid", "alphabet", "max_stem", "tm"))


class Census(NamedTuple):
    """About how many words a sieve lets through, and where they lie."""

    #: The words that pass, and those together with the prefixes that lead to none.
    passing: float
    with_dead_ends: float
    #: Some words that pass, sorted, and for each the share of all that are no later in alphabetical order.
    sample: Packed
    shares: NDArray[np.float64]

    @classmethod
    def of(cls, sieve: Sieve) -> "Census":
        words, weights = sieve.draw_with_weights(_SAMPLE_SIZE, seed=0)
        with_dead_ends = float(np.cumsum(weights)[-1]) / _SAMPLE_SIZE
        kept = np.flatnonzero(np.isin(words, sieve.passing(words)))
        kept = kept[words[kept].argsort(kind="stable")]
        totals = np.cumsum(weights[kept])
        total = float(totals[-1]) if len(kept) else 0.0
        return cls(total / _SAMPLE_SIZE, with_dead_ends, words[kept], totals / max(total, 1))

    def share_before(self, word: int, *, rounds_up: bool = True) -> float:
        """The share of the words that come before a packed word, to the next word of the sample."""
        place = int(self.sample.searchsorted(np.uint64(word)))
        if rounds_up:
            return float(self.shares[place]) if place < len(self.sample) else 1.0
        return float(self.shares[place - 1]) if place > 0 else 0.0
