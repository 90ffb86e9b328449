"""The arguments of ``design``, checked, with the user's own barcodes read in."""

import dataclasses
import functools
from typing import Any

import numpy as np

from dnacode._constructions.temperatures import range_in_reach
from dnacode._model.chemistry import Chemistry, chemistry_named
from dnacode._model.constraints import (
    GC,
    Constraints,
    EmptyRangeError,
    counts_within,
    gc_content,
    gc_counts,
    gc_range,
    integer,
    positive,
)
from dnacode._model.metrics import Metric
from dnacode._model.words import MAX_PACKED_LENGTH
from dnacode._runtime.wording import counted
from dnacode.errors import ParameterError
from dnacode.formats.reading import Slice, Words
from dnacode.formats.remarks import Remarks
from dnacode.verification.results import SetReport

from .own_barcodes import OwnBarcodes, judged, read_own_barcodes
from .unfiltered import MAX_COUNT


class _DefaultGC(str):
    """Lets ``design`` tell its default from the same percentages given by the user."""

    __slots__ = ()


DEFAULT_GC: str = _DefaultGC("40-60%")
MAX_POOLS = 1000
#: The filters that judge a word by itself, other than w.
FILTERS = ("max_run", "avoid", "alphabet", "max_stem", "tm")
STRETCH_LIMITS = ("max_shared", "max_complement")


@dataclasses.dataclass(frozen=True, eq=False)
class Request:
    """One of n, d and count may be None."""

    n: int | None
    d: int | None
    w: GC | str
    #: The size of the set, or of each pool, with the included words.
    count: int | None
    #: The claims that are the same at any length.
    filters: Constraints
    include: OwnBarcodes | None
    #: All that may be chosen from. ``design`` calls it ``pool``.
    stock: OwnBarcodes | None
    #: How many disjoint pools are wanted; None for a single set.
    pools: int | None
    chemistry: Chemistry | None
    seed: int
    effort: float
    #: What reading the user's files has to tell them.
    remarks: Remarks
    #: Whether d is 1 only because a limit on shared stretches stands in its place.
    has_no_distance: bool = False

    @property
    def least_d(self) -> int:
        """Where d is left to be found, the words must still differ."""
        return 1 if self.d is None else self.d

    @property
    def limits_stretches(self) -> bool:
        return any(getattr(self.filters, name) is not None for name in STRETCH_LIMITS)

    @property
    def pool_count(self) -> int:
        return self.pools or 1

    @property
    def total(self) -> int | None:
        """The words that are wanted in all pools together."""
        return None if self.count is None else self.count * self.pool_count

    @property
    def included_count(self) -> int:
        return 0 if self.include is None else self.include.size

    @property
    def divides_stock(self) -> bool:
        """Whether it asks for index pairs, or for pools from one stock that need not suit each other."""
        if self.limits_stretches:
            return False
        return self.stock is not None and (self.stock.has_pairs or self.pools is not None)

    def lengths(self) -> list[int]:
        """The lengths that would do, from the shortest. Those that can keep within w are preferred."""
        if self.n is not None:
            return [self.n]
        if isinstance(self.w, str):
            lengths = range(self.least_d, MAX_PACKED_LENGTH + 1)
            return [n for n in lengths if counts_within(self.w, n)] or list(lengths)
        least_gc, _ = gc_range(gc_content(self.w, MAX_PACKED_LENGTH), MAX_PACKED_LENGTH)
        return list(range(max(self.least_d, least_gc), MAX_PACKED_LENGTH + 1))

    def gc_at(self, n: int) -> GC:
        """w in letters. A range of counts may reach past a short word's length."""
        if isinstance(self.w, tuple | list):
            low, high = gc_range(gc_content(self.w, MAX_PACKED_LENGTH), n)
            return gc_content((low, min(high, n)), n)
        return gc_counts(self.w, n)

    def claims(self, n: int, d: int) -> Constraints:
        """What each new word must meet."""
        return dataclasses.replace(self.filters, n=n, d=d, w=self.gc_at(n))

    @functools.cached_property
    def include_reports(self) -> dict[int, SetReport]:
        """The included words of each length, judged by the filters. A count of Gs and Cs is for length n."""
        if self.include is None:
            return {}
        reports = {}
        for length in self.include.lengths:
            w = self.gc_at(length) if length == self.n or isinstance(self.w, str) else None
            claims = dataclasses.replace(
                self.filters, n=length, w=w, rc=False, max_shared=None, max_complement=None
            )
            words = self.include.words.take(np.flatnonzero(self.include.words.lengths == length))
            reports[length] = judged(words, claims)
        return reports

    @functools.cached_property
    def greatest_included_d(self) -> int:
        """The most that d can be, given the included words."""
        if self.include is None:
            return MAX_PACKED_LENGTH
        report, *others = self.include_reports.values()
        if others:
            claims = Constraints(MAX_PACKED_LENGTH, metric=self.filters.metric)
            report = judged(self.include.words, claims, of_any_length=True)
        distances = [report.min_distance, report.min_rc_distance if self.filters.rc else None]
        return min((each for each in distances if each is not None), default=MAX_PACKED_LENGTH)

    def whole_claims(self, n: int, d: int) -> Constraints:
        """What holds of the included words of length n too: the filters that they break are not claimed."""
        claims, report = self.claims(n, d), self.include_reports.get(n)
        if self.has_no_distance:
            claims = dataclasses.replace(claims, d=None)
        if report is None:
            return claims
        free = Constraints(n)
        changes = {name: getattr(free, name) for name in FILTERS if name in report.violation_counts}
        if "w" in report.violation_counts:
            low, high = claims.gc_range
            changes["w"] = min(low, report.gc_min or 0), max(high, report.gc_max or 0)
        return dataclasses.replace(claims, **changes)


def _check_pairs(request: Request, stock: OwnBarcodes) -> None:
    if request.limits_stretches:
        raise ParameterError(
            "max_shared and max_complement do not go with index pairs; --column takes one index"
        )
    if any(request.filters.flanks):
        raise ParameterError("flanks do not go with index pairs, whose indexes have different ones")
    if request.include is None:
        return
    ours, theirs = (
        [int(words.lengths[0]) for words in each.samples.indexes] for each in (stock, request.include)
    )
    if ours != theirs:
        raise ParameterError(
            f"the pool has index pairs of lengths {'+'.join(map(str, ours))}, so the included barcodes must "
            f"too, got {'+'.join(map(str, theirs))}; --column NAME takes one index of the pool"
        )


def _check(request: Request) -> None:
    n, d, count = request.n, request.d, request.count
    if [n, d, count].count(None) > 1:
        raise ParameterError(
            "design needs at least two of n (length), d (distance) and count; or max_shared and one of them"
        )
    if d is not None:
        integer("d", d, 1, n or MAX_PACKED_LENGTH, "n" if n else "")
    gc_counts(request.w, n or MAX_PACKED_LENGTH)
    if count is not None and count < request.included_count:
        raise ParameterError(
            f"count is the size of the whole set, so it must be at least the {request.included_count:,} "
            f"words included, got {count:,}"
        )
    if request.pools is not None:
        if request.include is not None:
            raise ParameterError("include extends one set, so it does not go with pools")
        if count is None and request.limits_stretches:
            raise ParameterError("pools needs count, the size of each, if stretches are limited")
        if count is None and request.stock is None:
            raise ParameterError("pools needs count, the size of each, unless there is a pool to divide")
        integer("pools times count", request.total or 1, 1, MAX_COUNT)
    if request.stock is not None and request.stock.has_pairs:
        _check_pairs(request, request.stock)


def _note_other_lengths(request: Request) -> None:
    if request.include is None or request.include.lengths == [request.n]:
        return
    others = int(np.count_nonzero(request.include.words.lengths != request.n))
    how = "over the letters that both have" if request.filters.metric == Metric.HAMMING else "whole"
    request.remarks.note(
        f"include: {counted(others, 'word')} of another length than {request.n} will be compared with new "
        f"words {how}; --slice cuts words, and --flanks strips the constant ends of an order sheet"
    )


def temperatures_in_reach(claims: Constraints) -> str:
    """For a message: the range of melting temperatures that the length and the simpler filters allow."""
    reach = range_in_reach(dataclasses.replace(claims, tm=None))
    if reach is None:
        return "no word passes the other filters"
    conditions = f"{claims.sodium_mm} mM sodium and {claims.oligo_nm} nM oligo"
    return (
        f"words of {counted(claims.n, 'letter')} with this GC-content, these runs and this alphabet melt at "
        f"{reach[0]:.1f} to {reach[1]:.1f} degrees, with {conditions}"
    )


def _checked_filters(filters: dict[str, Any], n: int | None, w: GC | str) -> Constraints:
    try:
        return Constraints(MAX_PACKED_LENGTH, **filters)
    except EmptyRangeError as error:
        if n is None:
            raise
        other_filters: dict[str, Any] = filters | {"tm": None}
        others = Constraints(n, None, gc_counts(w, n), **other_filters)
        raise ParameterError(f"{error}; {temperatures_in_reach(others)}") from None


def make_request(
    n: int | None,
    d: int | None,
    w: GC | str,
    *,
    count: int | None,
    include: Words | None,
    pool: Words | None,
    pools: int | None,
    chemistry: str | None,
    column: str | int | None,
    slice: Slice | None,
    seed: int,
    effort: float,
    **filters: Any,
) -> Request:
    """Check the arguments of ``design``, and read its files."""
    n = None if n is None else integer("n", n, 1, MAX_PACKED_LENGTH)
    d = None if d is None else integer("d", d, 1)
    count = None if count is None else integer("count", count, 1, MAX_COUNT)
    pools = None if pools is None else integer("pools", pools, 1, MAX_POOLS)
    seed, effort = integer("seed", seed, 0), positive("effort", effort)
    checked, named, remarks = _checked_filters(filters, n, w), chemistry_named(chemistry), Remarks()
    included, stock = read_own_barcodes(include, pool, n, checked.flanks, column, slice, remarks)
    if n is None and (own := stock or included) is not None:
        n = own.lengths[-1]
    if stock is not None and pools is not None and count is None and d is None:
        count = max(stock.size // pools, 1)
    request = Request(n, d, w, count, checked, included, stock, pools, named, seed, effort, remarks)
    if d is None and checked.max_shared is not None:
        request = dataclasses.replace(request, d=1, has_no_distance=True)
    if request.divides_stock and w is DEFAULT_GC:
        request = dataclasses.replace(request, w=None)  # a kit is used as it was bought
    _check(request)
    _note_other_lengths(request)
    return request
