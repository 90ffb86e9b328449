"""Judges a code that is too large to list, by the structure that its recipe gives it.

The length, the size, the GC-content and the distances are proved for every word. As a check on the proof
itself, a stretch of the words is also judged pair by pair.
"""

import dataclasses
from typing import Any

from dnacode._model.constraints import Constraints, counts_within
from dnacode._model.metrics import Metric
from dnacode._model.words import Packed
from dnacode._runtime.progress import Reporter
from dnacode.code import Code, make_code, source_of
from dnacode.formats.reading import UnlistedCode, load
from dnacode.formats.remarks import Remarks
from dnacode.runs.allowances import Allowance

from .findings import Findings
from .pairs import SHOWN
from .report import Report
from .results import SetReport, Violation, Violations, corrected
from .sets import SetJudge

#: The claims that a structure can prove.
PROVABLE_CLAIMS = frozenset({"n", "d", "w", "rc", "reverse"})
#: The words that are judged pair by pair.
SAMPLE_SIZE = 1 << 13


def sample_of(code: Code) -> Packed:
    """Some words from within the code."""
    start = code.size // 3
    return source_of(code).packed(start, min(start + SAMPLE_SIZE, code.size))


def _claims_to_prove(stated: dict[str, Any], allowance: Allowance, n: int) -> Constraints:
    """With no claim of a distance, the words must still differ."""
    claims = {name: value for name, value in stated.items() if name in PROVABLE_CLAIMS}
    if isinstance(claims.get("w"), str):
        counts = counts_within(claims["w"], n)
        claims["w"] = (counts[0], counts[-1]) if counts else None  # if none, the sample fails already
    if stated.get("metric", Metric.HAMMING) != Metric.HAMMING:
        claims.pop("d", None)
    claims["d"] = max(claims.get("d", 1), 2 * allowance.of_index(0) + 1)
    claims["n"] = n
    return Constraints(**claims)


def _as_proved(sample: SetReport, size: int, claims: Constraints, is_proved: bool) -> SetReport:
    """The report of the whole code. It keeps none of the sample's measures, which would flatter it."""
    d = claims.d if is_proved else None
    low, high = claims.gc_range if is_proved and claims.w is not None else (None, None)
    return dataclasses.replace(
        sample,
        size=size,
        distinct=size,
        lengths={claims.n: size},
        min_distance=d,
        min_distance_same_length=d,
        min_rc_distance=d if claims.rc else None,
        min_reverse_distance=d if claims.reverse else None,
        corrects=corrected(d),
        detects=None if d is None else d - 1,
        closest=[],
        gc_min=low,
        gc_max=high,
        gc_counts=[],
        max_run=None,
        letter_counts=[],
        shared_flanks=("", ""),
        is_listed=False,
    )


def judge_structure(
    unlisted: UnlistedCode, given: dict[str, Any], allowance: Allowance, is_strict: bool, show: Reporter
) -> Report:
    """``given`` has the user's claims, which add to the code's own or replace them."""
    from .proofs.recipes import structure_fault  # slow to load, and seldom needed

    code, remarks, violations = unlisted.code, Remarks(), Violations(SHOWN)
    stated = unlisted.claims.constraints.stated() | given
    if unlisted.claims.size != code.size:
        message = f"the file claims {unlisted.claims.size:,} words and its recipe gives {code.size:,}"
        violations.add("size", 1, [Violation("size", message)])

    claims = _claims_to_prove(stated, allowance, code.n)
    fault = structure_fault(code.recipe or {}, claims)
    if fault is not None:
        violations.add("structure", 1, [Violation("structure", f"the claims are not proved: {fault}")])

    (words,) = load(make_code(sample_of(code), Constraints(code.n))).sets
    sample = SetJudge(words, stated, violations, Findings(remarks, lists_pairs=False), show).report()

    remarks.note(
        "the code is too large to list, so it was judged by the structure of its recipe, and "
        f"{words.size:,} of its words pair by pair. The distances given are those proved; "
        "the true ones may be greater"
    )
    if unprovable := sorted(stated.keys() - PROVABLE_CLAIMS):
        remarks.warn(
            f"the claim of {' and '.join(unprovable)} was checked on {words.size:,} words only. "
            "To settle it, verify a list of the words that you will use"
        )
    whole = _as_proved(sample, code.size, claims, is_proved=fault is None)
    return Report([whole], [], [], remarks.notes, [], remarks.warnings, _is_strict=is_strict)
