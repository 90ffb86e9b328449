"""Chooses the keys by which a pass buckets its words.

Cut a word into k blocks. At most r errors touch at most r of them, so two words within distance r
agree on k - r blocks, which insertions and deletions may have shifted. A key is one such choice of
blocks and shifts. More blocks make more keys and smaller buckets; the empty key compares all pairs.
"""

import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

#: (mask, shift) terms, as in native/pairs.h.
Key = tuple[tuple[int, int], ...]
#: (block, shift) of each block that a key holds.
Choice = tuple[tuple[int, int], ...]

PLANE = 64
MAX_KEYS = 20_000
#: Rough nanoseconds to bucket one word. Costs are the same for every kernel, and so are the results.
BUCKETING = 25.0


class Plan(NamedTuple):
    cost: float
    keys: Sequence[Key]


class Shape(NamedTuple):
    """What the cost of a pass depends on."""

    metric: str
    lengths: tuple[int, int]
    pairs: int
    #: The words that are bucketed for each key.
    words: int
    #: For each position that a key may use, the chance that two words agree there.
    agreement: Sequence[float] = ()

    @property
    def edits(self) -> bool:
        return self.metric in ("levenshtein", "seqlev")

    @property
    def pair_cost(self) -> float:
        """Rough nanoseconds to compare one pair."""
        length = max(self.lengths)
        if length > PLANE:
            return length * length / 16 if self.edits else length / 8
        lanes = 32 if length <= 16 else 16 if length <= 32 else 8
        steps = {"levenshtein": 10 + 8 * length, "seqlev": 18 * length}.get(self.metric, 6)
        return steps / lanes


def all_pairs(shape: Shape) -> Plan:
    """The plan that needs no bound on the distance."""
    return Plan(shape.pairs * shape.pair_cost, [()])


def _shifted_choices(blocks: int, radius: int, end: int | None) -> Iterator[Choice]:
    """Every way for the first ``blocks - radius`` untouched blocks to lie in the other word.

    Each block passed over has an edit, and a change of shift takes as many edits as its size.
    ``end`` is the shift after the last block, if it is known.
    """

    def extend(chosen: Choice, start: int, shift: int, edits: int) -> Iterator[Choice]:
        if len(chosen) == blocks - radius:
            if end is None or abs(end - shift) <= (edits if start < blocks else 0):
                yield chosen
            return
        yield from extend((*chosen, (start, shift)), start + 1, shift, edits)
        for gap, change in itertools.product(range(1, edits + 1), range(-edits, edits + 1)):
            block, left = start + gap, edits - max(gap, abs(change))
            if end is None or abs(end - shift - change) <= left:
                yield from extend((*chosen, (block, shift + change)), block + 1, shift + change, left)

    return extend((), 0, 0, radius)


@functools.lru_cache(maxsize=64)
def _edit_choices(blocks: int, radius: int, end: int | None) -> list[Choice]:
    return list(itertools.islice(_shifted_choices(blocks, radius, end), MAX_KEYS + 1))


def _key(choice: Choice, masks: Sequence[int]) -> Key:
    terms: dict[int, int] = {}
    for block, shift in choice:
        terms[shift] = terms.get(shift, 0) | masks[block]
    return tuple((mask, shift) for shift, mask in terms.items())


def _chance(chances: Sequence[float], chosen: int) -> float:
    """The mean, over the choices of so many blocks, of the chance that a pair agrees on them."""
    sums = [1.0] + [0.0] * chosen
    for chance in chances:
        for count in range(chosen, 0, -1):
            sums[count] += sums[count - 1] * chance
    return sums[chosen] / math.comb(len(chances), chosen)


def cheapest(shape: Shape, radius: int) -> Plan:
    """The cheapest plan found that meets every pair within ``radius``."""
    agreement, end = shape.agreement, None
    if shape.metric == "levenshtein" and max(shape.lengths) <= PLANE:
        end = shape.lengths[1] - shape.lengths[0]
    elif shape.edits:  # these letters are aligned wherever the alignment ends, and stay in the plane
        agreement = agreement[: max(min(*shape.lengths, PLANE) - radius, 0)]
    places = [place for place, chance in enumerate(agreement) if shape.edits or chance < 0.95]
    best, cuts = all_pairs(shape).cost, None
    key_cost = 5000 + shape.words * (BUCKETING + 24 * shape.pair_cost)
    for count in range(radius + 1, len(places) + 1):
        keys = math.comb(count, radius)
        if keys > MAX_KEYS or keys * key_cost >= best or (cuts and not radius):
            break
        if shape.edits:
            keys = len(_edit_choices(count, radius, end))
            blocks = [places[len(places) * i // count : len(places) * (i + 1) // count] for i in range(count)]
        else:  # dealt out, since neighbouring letters often vary together
            blocks = [places[i::count] for i in range(count)]
        if keys > MAX_KEYS:
            break
        chance = _chance([math.prod(agreement[place] for place in block) for block in blocks], count - radius)
        cost = keys * (key_cost + chance * shape.pairs * shape.pair_cost)
        if cost < best:
            best, cuts = cost, blocks
    if cuts is None:
        return all_pairs(shape)
    masks = [sum(1 << place for place in block) for block in cuts]
    if shape.edits:
        return Plan(best, [_key(choice, masks) for choice in _edit_choices(len(cuts), radius, end)])
    return Plan(best, [((sum(chosen), 0),) for chosen in itertools.combinations(masks, len(cuts) - radius)])
