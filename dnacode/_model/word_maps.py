"""The 48 maps that keep Levenshtein distance: a permutation of the letters, with or without a reversal."""

import functools
import itertools
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .words import ALPHABET, LOW_BITS, Packed, distinct, reverse_complements


class WordMap(NamedTuple):
    #: What A, C, G and T become.
    images: str
    reverses: bool = False

    def then(self, other: "WordMap") -> "WordMap":
        """The map that applies this one, and then the other."""
        return _product(self, other)

    @property
    def fixed_letters(self) -> list[int]:
        """The numbers of the letters that are their own images."""
        return [number for number, letter in enumerate(ALPHABET) if self.images[number] == letter]

    def apply(self, words: Packed, n: int) -> Packed:
        """The images of packed words. A permutation of four letters is an affine map of their two bits."""
        all_letters, low_bits = np.uint64(4**n - 1), LOW_BITS & np.uint64(4**n - 1)
        if self.reverses:
            words = reverse_complements(words, n) ^ all_letters
        of_a, of_c, of_g, _ = (np.uint64(ALPHABET.index(letter)) for letter in self.images)
        from_low_bits = (words & low_bits) * (of_a ^ of_c)
        from_high_bits = ((words >> np.uint64(1)) & low_bits) * (of_a ^ of_g)
        images: Packed = (low_bits * of_a) ^ from_low_bits ^ from_high_bits
        return images


@functools.cache
def _product(first: WordMap, second: WordMap) -> WordMap:
    images = first.images.translate(str.maketrans(ALPHABET, second.images))
    return WordMap(images, first.reverses != second.reverses)


IDENTITY = WordMap(ALPHABET)
REVERSE = WordMap(ALPHABET, reverses=True)
REVERSE_COMPLEMENT = WordMap("TGCA", reverses=True)
ALL_MAPS = tuple(
    WordMap("".join(images), reverses)
    for reverses in (False, True)
    for images in itertools.permutations(ALPHABET)
)


def mirror_maps(rc: bool, reverse: bool) -> list[WordMap]:
    return list(itertools.compress([REVERSE_COMPLEMENT, REVERSE], [rc, reverse]))


def generated_group(generators: Iterable[WordMap]) -> tuple[WordMap, ...]:
    """All the products of some maps, in the order of ALL_MAPS, so with the identity first."""
    generators = list(generators)
    group, fresh = {IDENTITY}, {IDENTITY}
    while fresh:
        fresh = {each.then(generator) for each in fresh for generator in generators} - group
        group |= fresh
    return tuple(each for each in ALL_MAPS if each in group)


def generators_of(group: Iterable[WordMap]) -> list[WordMap]:
    """A few maps whose products are the group."""
    generators: list[WordMap] = []
    for word_map in group:
        if word_map not in generated_group(generators):
            generators.append(word_map)
    return generators


def orbit_words(words: Packed, group: Iterable[WordMap], n: int) -> Packed:
    """All the images of some words, sorted, each once."""
    return distinct(np.concatenate([word_map.apply(words, n) for word_map in group]))


def first_of_orbits(words: Packed, group: Iterable[WordMap], n: int) -> Packed:
    """The first word of each orbit that has one of these words, sorted."""
    firsts = words
    for word_map in group:
        firsts = np.minimum(firsts, word_map.apply(words, n))
    return distinct(firsts)


def orbit_sizes(words: Packed, group: Sequence[WordMap], n: int) -> NDArray[np.uint8]:
    """The order of the group, over the number of its maps that leave each word as it is."""
    unchanged = np.zeros(len(words), np.uint8)
    for word_map in group:
        unchanged[word_map.apply(words, n) == words] += 1
    return np.uint8(len(group)) // unchanged
