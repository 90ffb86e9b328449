"""Plans one scan of the search for close pairs, so that it need not compare every pair.

Cut a word into k blocks. At most r errors touch at most r of them. So two words within distance r agree on
k - r blocks, which insertions and deletions may have shifted. A key is one such choice of blocks and shifts.
For each key, a scan sorts the words into buckets by their letters there, and compares only the words that
share a bucket. More blocks make more keys and smaller buckets. The empty key compares all pairs.
"""

import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from dnacode._model.metrics import Metric

#: A metric; or, for pairs of indexes, the mismatches in the index that differs more.
Measure = Metric | Literal["dual"]
#: Terms of (mask, shift). The positions in the mask must equal those ``shift`` further along the other word.
Key = tuple[tuple[int, int], ...]
#: The (block, shift) of each block that a key holds.
ShiftedBlocks = tuple[tuple[int, int], ...]
#: The positions in each block.
Blocks = list[list[int]]

#: The native scan holds this many first letters of a word as bits. A key can use only those.
KEYED_LETTERS = 64
#: A round limit on the keys of one scan. It affects the scan's speed, and never what it finds.
MAX_KEYS = 20_000
#: A position at which two words agree this often, as in a shared flank, is of no use in a key.
USELESS_AGREEMENT = 0.95

# Rough costs in nanoseconds. They are the same for every kernel, so that the plans and the results are too.
#: To put one word into its bucket.
BUCKETING_COST = 25.0
#: To start on one key.
KEY_SETUP_COST = 5000
#: Besides its bucketing, a word costs about as much as this many comparisons for each key.
OVERHEAD_COMPARISONS = 24
#: Up to this radius, the native scan has a quick test of whether two words may be within it.
MAX_REACH_RADIUS = 6


class ScanPlan(NamedTuple):
    """The keys of a scan, and its rough cost in nanoseconds."""

    cost: float
    keys: Sequence[Key]

    @property
    def compares_all_pairs(self) -> bool:
        return self.keys == [()]


class Workload(NamedTuple):
    """What the cost of a scan depends on."""

    metric: Measure
    #: The lengths of the words on the two sides.
    lengths: tuple[int, int]
    pairs: int
    #: The words that are bucketed for each key.
    words: int
    #: For each position that a key may use, the chance that two words agree there.
    agreement: Sequence[float] = ()

    @property
    def has_indels(self) -> bool:
        """Whether the metric counts insertions and deletions."""
        return self.metric in (Metric.LEVENSHTEIN, Metric.SEQLEV)

    @property
    def pair_cost(self) -> float:
        """Rough nanoseconds to compare one pair. All the numbers here are rough costs."""
        length = max(self.lengths)
        if length > KEYED_LETTERS:  # such words are compared one pair at a time
            return length * length / 16 if self.has_indels else length / 8

        if self.metric == Metric.LEVENSHTEIN:
            vector_cost = 10 + 8 * length
        elif self.metric == Metric.SEQLEV:
            vector_cost = 18 * length
        else:
            vector_cost = 6

        # A vector of 512 bits holds one bit for each letter of each word.
        if length <= 16:
            pairs_per_vector = 32
        elif length <= 32:
            pairs_per_vector = 16
        else:
            pairs_per_vector = 8
        return vector_cost / pairs_per_vector

    def pair_cost_within(self, radius: int) -> float:
        """The same, where only distances up to a small radius matter, so that most pairs are passed over."""
        length = max(self.lengths)
        if not self.has_indels or radius > MAX_REACH_RADIUS or length > KEYED_LETTERS:
            return self.pair_cost
        reaches = (radius + 1) ** 2 / (1 if self.metric == Metric.SEQLEV else 2)
        whole_table = 18 * length if self.metric == Metric.SEQLEV else 10 + 8 * length
        return self.pair_cost * min((15 + 5 * reaches) / whole_table, 1)


def all_pairs(workload: Workload) -> ScanPlan:
    """The plan that compares every pair, and so needs no limit on the distance."""
    return ScanPlan(workload.pairs * workload.pair_cost, [()])


def _each_edit_choice(block_count: int, radius: int, final_shift: int | None) -> Iterator[ShiftedBlocks]:
    """Every way for the first ``block_count - radius`` untouched blocks to lie in the other word.

    Each block that is passed over holds an edit, and to change the shift by s takes at least s edits.
    ``final_shift`` is the shift after the last block, if it is known.
    """

    def can_finish(shift: int, edits_left: int) -> bool:
        return final_shift is None or abs(final_shift - shift) <= edits_left

    def extend(chosen: ShiftedBlocks, next_block: int, shift: int, edits: int) -> Iterator[ShiftedBlocks]:
        if len(chosen) == block_count - radius:
            # If the last block is untouched, no later block can hold an edit.
            later_edits = edits if next_block < block_count else 0
            if can_finish(shift, later_edits):
                yield chosen
            return
        yield from extend((*chosen, (next_block, shift)), next_block + 1, shift, edits)
        for passed_over, change in itertools.product(range(1, edits + 1), range(-edits, edits + 1)):
            block = next_block + passed_over
            new_shift = shift + change
            edits_left = edits - max(passed_over, abs(change))
            if can_finish(new_shift, edits_left):
                yield from extend((*chosen, (block, new_shift)), block + 1, new_shift, edits_left)

    return extend((), 0, 0, radius)


@functools.lru_cache(maxsize=64)
def _edit_choices(block_count: int, radius: int, final_shift: int | None) -> list[ShiftedBlocks]:
    """``_each_edit_choice`` as a list, which is cut off as soon as it has too many."""
    return list(itertools.islice(_each_edit_choice(block_count, radius, final_shift), MAX_KEYS + 1))


def _final_shift(workload: Workload) -> int | None:
    """The shift at the end of two words. It is known if both ends must meet, and the keys reach them."""
    if workload.metric == Metric.LEVENSHTEIN and max(workload.lengths) <= KEYED_LETTERS:
        return workload.lengths[1] - workload.lengths[0]
    return None


def _usable_positions(workload: Workload, radius: int) -> list[int]:
    """The positions that are shared out among the blocks."""
    if not workload.has_indels:
        return [position for position, chance in enumerate(workload.agreement) if chance < USELESS_AGREEMENT]
    count = len(workload.agreement)
    if _final_shift(workload) is None:
        # These letters are aligned wherever the alignment ends, and no shift takes them out of a key's reach.
        count = min(count, min(*workload.lengths, KEYED_LETTERS) - radius)
    return list(range(count))


def _cut_into_blocks(positions: list[int], block_count: int, has_indels: bool) -> Blocks:
    if has_indels:  # a block is a run of positions, so that an edit touches only one block
        edges = [len(positions) * block // block_count for block in range(block_count + 1)]
        return [positions[start:stop] for start, stop in itertools.pairwise(edges)]
    # The positions are dealt out like cards, since neighbouring letters often vary together.
    return [positions[block::block_count] for block in range(block_count)]


def _chance_to_share_a_bucket(blocks: Blocks, blocks_per_key: int, agreement: Sequence[float]) -> float:
    """The chance that a pair agrees on all the blocks of a key, as a mean over the choices of blocks."""
    # sums[k] is the sum of that chance over every choice of k of the blocks so far.
    sums = [1.0] + [0.0] * blocks_per_key
    for block in blocks:
        chance = math.prod(agreement[position] for position in block)
        for k in range(blocks_per_key, 0, -1):
            sums[k] += sums[k - 1] * chance
    return sums[blocks_per_key] / math.comb(len(blocks), blocks_per_key)


def _key_of(choice: ShiftedBlocks, masks: Sequence[int]) -> Key:
    """Blocks with the same shift are joined into one term."""
    mask_of_shift: dict[int, int] = {}
    for block, shift in choice:
        mask_of_shift[shift] = mask_of_shift.get(shift, 0) | masks[block]
    return tuple((mask, shift) for shift, mask in mask_of_shift.items())


def _keys(workload: Workload, blocks: Blocks, radius: int) -> list[Key]:
    masks = [sum(1 << position for position in block) for block in blocks]
    if workload.has_indels:
        choices = _edit_choices(len(blocks), radius, _final_shift(workload))
        return [_key_of(choice, masks) for choice in choices]
    # Nothing is shifted, so each key has one term.
    return [((sum(chosen), 0),) for chosen in itertools.combinations(masks, len(blocks) - radius)]


def cheapest(workload: Workload, radius: int) -> ScanPlan:
    """The cheapest plan found that compares every pair within ``radius``."""
    positions = _usable_positions(workload, radius)
    pair_cost = workload.pair_cost_within(radius)
    key_cost = KEY_SETUP_COST + workload.words * (BUCKETING_COST + OVERHEAD_COMPARISONS * pair_cost)
    unkeyed = ScanPlan(workload.pairs * pair_cost, [()])
    best_cost = unkeyed.cost
    best_blocks = None
    for block_count in range(radius + 1, len(positions) + 1):
        key_count = math.comb(block_count, radius)
        if key_count > MAX_KEYS or key_count * key_cost >= best_cost:
            break
        if workload.has_indels:
            key_count = len(_edit_choices(block_count, radius, _final_shift(workload)))
            if key_count > MAX_KEYS:
                break
        blocks = _cut_into_blocks(positions, block_count, workload.has_indels)
        chance = _chance_to_share_a_bucket(blocks, block_count - radius, workload.agreement)
        cost = key_count * (key_cost + chance * workload.pairs * pair_cost)
        if cost < best_cost:
            best_cost, best_blocks = cost, blocks
            if radius == 0:  # with no errors, every cut gives the same key
                break
    if best_blocks is None:
        return unkeyed
    return ScanPlan(best_cost, _keys(workload, best_blocks, radius))
