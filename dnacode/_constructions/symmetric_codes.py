"""Stores a code under an edit metric as a group of the maps that keep it, and one word from each orbit.

A recipe writes a map as what A, C, G and T become, with " reversed" after that if it reverses the word. It
spells a few words out as ``words``. Many go under ``gaps``: the differences between the sorted packed words,
as 64-bit numbers with all their lowest bytes first, compressed by xz and written in Base64.
"""

import base64
import lzma
from collections.abc import Sequence

import numpy as np

from dnacode._model.constraints import Constraints, integer
from dnacode._model.word_maps import (
    ALL_MAPS,
    REVERSE_COMPLEMENT,
    WordMap,
    generated_group,
    generators_of,
    orbit_words,
)
from dnacode._model.words import MAX_PACKED_LENGTH, Packed, from_text, pack, to_text, unpack
from dnacode.code import Code, Recipe, make_code
from dnacode.errors import LimitError, ParameterError

from .orbit_codes import MAX_WORDS

_MOST_SPELLED_WORDS = 40
_BYTES_PER_WORD = 8


def _spelled(word_map: WordMap) -> str:
    return f"{word_map.images} reversed" if word_map.reverses else word_map.images


_MAP_OF_TEXT = {_spelled(word_map): word_map for word_map in ALL_MAPS}


def _compressed(words: Packed) -> str:
    gaps = np.diff(words, prepend=np.uint64(0)).astype("<u8")
    by_significance = gaps.view(np.uint8).reshape(-1, _BYTES_PER_WORD).T
    return base64.b64encode(lzma.compress(by_significance.tobytes(), preset=1)).decode()


def _decompressed(text: str, n: int) -> Packed:
    decompressor = lzma.LZMADecompressor(lzma.FORMAT_XZ)
    try:
        data = decompressor.decompress(base64.b64decode(text, validate=True), MAX_WORDS * _BYTES_PER_WORD)
    except lzma.LZMAError as error:
        raise ValueError(f"its gaps are damaged ({error})") from None
    if not decompressor.eof:
        raise ValueError(f"its gaps are cut short, or hold more than {MAX_WORDS:,} words")
    gaps = np.frombuffer(data, np.uint8).reshape(_BYTES_PER_WORD, -1).T.copy().view("<u8").ravel()
    words: Packed = np.cumsum(gaps, dtype=np.uint64)
    if len(words) and int(words.max()) >= 4**n:
        raise ValueError(f"its gaps give a word of more than {n} letters")
    return words


def symmetric_recipe(group: Sequence[WordMap], representatives: Packed, claims: Constraints) -> Recipe:
    """The recipe of some words' orbits. If the group has the reverse complement, ``rc`` halves each."""
    recipe: dict[str, object] = {
        "construction": "symmetric",
        "claims": claims.stated(),
        "maps": [_spelled(word_map) for word_map in generators_of(group)],
    }
    words = np.sort(representatives)
    if len(words) <= _MOST_SPELLED_WORDS:
        return recipe | {"words": to_text(unpack(words, claims.n))}
    return recipe | {"gaps": _compressed(words)}


def group_of(recipe: Recipe) -> tuple[WordMap, ...]:
    for text in recipe["maps"]:
        if text not in _MAP_OF_TEXT:
            raise ParameterError(f"a map must spell each letter once, got {text!r:.60}")
    return generated_group(_MAP_OF_TEXT[text] for text in recipe["maps"])


def from_recipe(recipe: Recipe) -> Code:
    """The words of the orbits in alphabetical order."""
    claims, group = Constraints(**recipe["claims"]), group_of(recipe)
    n = integer("n", claims.n, 1, MAX_PACKED_LENGTH)
    words = _decompressed(recipe["gaps"], n) if "gaps" in recipe else pack(from_text(recipe["words"], n))
    if len(words) * len(group) > MAX_WORDS:
        raise LimitError(f"the orbits may have more than the limit of {MAX_WORDS:,} words")
    words = orbit_words(words, group, n)
    if claims.rc and REVERSE_COMPLEMENT in group:
        words = words[words < REVERSE_COMPLEMENT.apply(words, n)]
    return make_code(words, claims, recipe)
