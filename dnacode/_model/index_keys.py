"""Chooses the keys of the native index that finds the words near a query.

Cut each word into k blocks. At most r errors leave k - r of them untouched. So a hash table for each choice
of k - r blocks, keyed by their letters, finds every word within distance r of a query. A probe is one look-up
in one table. Insertions and deletions shift the blocks, so a table is then probed once for each way that its
blocks can lie in the query.

The verifier has its own search, and shares no key with this one.
"""

import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from dnacode._model.metrics import Metric
from dnacode._model.words import Packed, distances

#: For each block of a table: the mask of its positions, and how many places later it lies in the query.
Probe = tuple[tuple[int, int], ...]
#: The probes of each table.
Keys = Sequence[Sequence[Probe]]

# Round limits on the size of an index. They affect its speed and its memory, and never what it finds.
MAX_TABLES = 128
#: The probes for one query, in all tables together.
MAX_PROBES = 2000
#: Words times tables, at 14 bytes each. The fewest tables that can work, r + 1, are allowed even past this.
MAX_ENTRIES = 1 << 24

# Rough costs in nanoseconds. They are the same for every kernel, so that the choice of keys is too.
PROBE_COST = 40
#: To put one word into one table.
ENTRY_COST = 25
HAMMING_COMPARISON_COST = 0.8
EDIT_COMPARISON_COST_PER_LETTER = 0.75

#: Up to this radius, words are compared by a method whose cost does not grow with their length.
MOST_FEW_EDITS = 6
#: A screen takes so many words of a bucket at once, at a radius up to this.
SCREENED_WORDS, MAX_SCREENED_RADIUS = 256, 31

#: The most words that are sampled to see how alike the words are.
SAMPLE_SIZE = 1024
#: Word i of the sample is compared with word i times this arbitrary prime, so seldom with its neighbour.
SAMPLE_MULTIPLIER = 389
#: The chance that two random letters are equal.
RANDOM_AGREEMENT = 0.25


class IndexPlan(NamedTuple):
    """The keys of an index, and what it is expected to cost."""

    #: Rough nanoseconds for one query, with its share of building the tables.
    cost: float
    keys: Keys


def _shifts(
    blocks: Sequence[int], edits: int, previous_block: int = -1, previous_shift: int = 0
) -> Iterator[tuple[int, ...]]:
    """The shifts that some blocks can have, if they are the first that so many edits leave untouched.

    Each block that is passed over holds an edit, and to change the shift by s takes at least s edits.
    """
    if not blocks:
        yield ()
        return
    passed_over = blocks[0] - previous_block - 1
    changes = range(-edits, edits + 1) if passed_over else [0]
    for change in changes:
        edits_left = edits - max(passed_over, abs(change))
        if edits_left < 0:
            continue
        shift = previous_shift + change
        for later_shifts in _shifts(blocks[1:], edits_left, blocks[0], shift):
            yield (shift, *later_shifts)


def _block_masks(length: int, block_count: int) -> list[int]:
    """Cut the positions into runs of nearly equal length. Position p is bit p of a mask."""
    edges = [length * block // block_count for block in range(block_count + 1)]
    return [(1 << stop) - (1 << start) for start, stop in itertools.pairwise(edges)]


@functools.lru_cache(maxsize=256)
def keys(length: int, block_count: int, radius: int, has_indels: bool) -> Keys | None:
    """The keys over the first ``length`` letters, cut into so many blocks. None if they take too many probes.

    ``has_indels`` says that errors may be insertions and deletions as well as substitutions.
    """
    masks = _block_masks(length, block_count)
    tables = []
    probes_left = MAX_PROBES
    for blocks in itertools.combinations(range(block_count), block_count - radius):
        if has_indels:
            placements = list(itertools.islice(_shifts(blocks, radius), probes_left + 1))
        else:
            placements = [(0,) * len(blocks)]
        probes_left -= len(placements)
        if probes_left < 0:
            return None
        table_masks = [masks[block] for block in blocks]
        tables.append([tuple(zip(table_masks, shifts, strict=True)) for shifts in placements])
    return tables


def _agreement(words: Packed, n: int) -> float:
    """About the chance that two of the words have the same letter at a position."""
    if len(words) == 0:
        return 1.0
    sample = words[:: len(words) // SAMPLE_SIZE + 1]
    partners = sample[(np.arange(len(sample)) * SAMPLE_MULTIPLIER) % len(sample)]
    mismatches = int(distances(sample, partners).sum())
    return max(1 - mismatches / (n * len(sample)), RANDOM_AGREEMENT)


def screening_cost(words: float, n: int, metric: Metric, radius: int) -> float:
    """The cost of screening so many words under an edit metric, as in native/index/letter_planes.h."""
    if metric == Metric.SEQLEV:
        width, columns = 2 * radius + 1, 5 + 5 * radius // 2
        for_checks = 20 * width
    else:
        width, columns, for_checks = 2 * (radius // 2) + 1, 4 + 2 * radius, 0
    per_screen = 30 + (3 * width + 7) * min(columns, n) + for_checks
    return per_screen * (words / SCREENED_WORDS + 1)


def _bucket_cost(words: float, n: int, metric: Metric, radius: int) -> float:
    """The cost of comparing a query with so many words, as in native/index/index_tables.h."""
    if metric == Metric.HAMMING:
        return words * HAMMING_COMPARISON_COST
    one_by_one = words * n * EDIT_COMPARISON_COST_PER_LETTER
    if radius <= MOST_FEW_EDITS:
        one_by_one = words * (10 + (radius + 1) ** 2 // (1 if metric == Metric.SEQLEV else 2)) / 4
    if radius > MAX_SCREENED_RADIUS:
        return one_by_one
    return min(one_by_one, screening_cost(words, n, metric, radius))


def cheapest_index(words: Packed, n: int, metric: Metric, radius: int, queries: float) -> IndexPlan:
    """The cheapest index found for so many queries, each for the words within ``radius`` of it."""
    size = len(words)
    has_indels = metric != Metric.HAMMING
    agreement = _agreement(words, n)
    # Under seqlev the last letters of a word can be pushed off the end, at no cost to their block.
    length = n - radius if metric == Metric.SEQLEV else n

    # One table with an empty key compares each query with every word.
    best = IndexPlan(PROBE_COST + _bucket_cost(size, n, metric, radius), [[()]])
    fewest_blocks = radius + 1
    most_blocks = length if radius > 0 else 1  # with no errors, every cut gives the same key
    for block_count in range(fewest_blocks, most_blocks + 1):
        tables = math.comb(block_count, radius)
        takes_too_much_memory = block_count > fewest_blocks and tables * size > MAX_ENTRIES
        if tables > MAX_TABLES or takes_too_much_memory or tables * PROBE_COST > best.cost:
            break
        table_keys = keys(length, block_count, radius, has_indels)
        if table_keys is None:
            break
        cost = ENTRY_COST * size * tables / max(queries, 1)
        for probes in table_keys:
            key_letters = sum(mask.bit_count() for mask, _ in probes[0])
            # A product, unlike a power, is rounded alike on every platform.
            words_met = size * math.prod([agreement] * key_letters)
            cost += len(probes) * (PROBE_COST + _bucket_cost(words_met, n, metric, radius))
        if cost < best.cost:
            best = IndexPlan(cost, table_keys)
    return best
