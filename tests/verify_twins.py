"""Slow twins of the verifier's measures, on strings, straight from the definitions."""

import itertools
import re

from rapidfuzz.distance import Levenshtein

CODES = dict(zip("ACGTRYSWKMBDHVN", "A C G T AG CT CG AT GT AC CGT AGT ACT ACG ACGT".split(), strict=True))  # noqa: SIM905


def rc(word):
    return word[::-1].translate(str.maketrans("ACGT", "TGCA"))


def hamming(a, b):
    return sum(x != y for x, y in zip(a, b, strict=False))


def seqlev(a, b):
    row = [Levenshtein.distance(a, b[:end]) for end in range(len(b) + 1)]
    return min(row + [Levenshtein.distance(a[:end], b) for end in range(len(a))])


METRICS = {"hamming": hamming, "levenshtein": Levenshtein.distance, "seqlev": seqlev}


def overlaps_word(start, stop, word, flanks):
    return start < len(flanks[0]) + len(word) and stop > len(flanks[0])


def longest_run(word, flanks=("", "")):
    runs = re.finditer("A+|C+|G+|T+", word.join(flanks))
    return max(len(run[0]) for run in runs if overlaps_word(*run.span(), word, flanks))


def holds_motif(word, motif, flanks):
    whole, pattern = word.join(flanks), "".join(f"[{CODES[code]}]" for code in motif)
    return any(
        re.fullmatch(pattern, strand)
        for start in range(len(whole))
        if overlaps_word(start, start + len(motif), word, flanks)
        for strand in (whole[start : start + len(motif)], rc(whole[start : start + len(motif)]))
    )


def longest_stem(word):
    stretches = itertools.combinations(range(len(word) + 1), 2)
    return max(
        (stop - start for start, stop in stretches if rc(word[start:stop]) in word[stop + 3 :]), default=0
    )


def random_word(rng, n):
    return "".join(rng.choices("ACGT", k=n))


def random_words(rng, size, n):
    """Different words, for a size well below 4 ** n."""
    words = {}
    while len(words) < size:
        words[random_word(rng, n)] = None
    return list(words)


def mutated(rng, word, edits):
    """The word after some substitutions, insertions and deletions, cut or filled to its length."""
    letters = list(word)
    for _ in range(edits):
        at = rng.randrange(len(letters) + 1)
        letters[at : at + rng.randint(0, 1)] = random_word(rng, rng.randint(0, 1))
    return ("".join(letters) + random_word(rng, len(word)))[: len(word)]
