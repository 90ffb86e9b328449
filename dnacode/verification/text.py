"""The report as a person reads it."""

from collections.abc import Iterator, Sequence

from ..formats.cells import counted
from ..formats.output import one_line
from ..words import ALPHABET
from .report import CrossReport, DualReport, Pair, Report, SetReport

CLOSEST_SHOWN = 3
#: The positions in one row of the table of letters, and the longest words that get the table.
POSITIONS_IN_ROW, MAX_TABLED = 24, 48
#: A shared start or end this long is pointed out; few words share a shorter one by chance.
TELLING_FLANK = 3
_RULES = {"both": "both indexes do", "either": "either index does"}
_METRICS = {"hamming": "Hamming", "levenshtein": "Levenshtein", "seqlev": "sequence-Levenshtein"}


def _field(label: str, *lines: str) -> Iterator[str]:
    for place, line in enumerate(lines):
        yield f"  {'' if place else label:<20}{line}"


def _span(low: int | None, high: int | None) -> str:
    return f"{low}" if low == high else f"{low}-{high}"


def _safe(distance: int | None, mismatches: int | None) -> str:
    return "any" if distance is None else "none, not even 0" if mismatches is None else str(mismatches)


def _closest(pairs: Sequence[Pair]) -> Iterator[str]:
    return _field("closest pairs", *map(str, pairs[:CLOSEST_SHOWN]))


def _claim(name: str, value: object) -> str:
    if isinstance(value, tuple):
        value = (":" if name == "w" else ",").join(map(str, value))
    return name if value is True else f"{name}={value}"


def _letters(counts: Sequence[Sequence[int]]) -> Iterator[str]:
    shares = [[round(100 * count / sum(position)) for count in position] for position in counts]
    if len(shares) > MAX_TABLED:
        yield from _field(
            "letters", f"each is {min(map(min, shares))}-{max(map(max, shares))} % of a position"
        )
        return
    for start in range(0, len(shares), POSITIONS_IN_ROW):
        part = shares[start : start + POSITIONS_IN_ROW]
        rows = [" " + "".join(f"{start + place + 1:4}" for place in range(len(part)))]
        rows += [letter + "".join(f"{row[at]:4}" for row in part) for at, letter in enumerate(ALPHABET)]
        yield from _field("" if start else "% at each position", *rows)


def _distances(found: SetReport, paired: bool) -> Iterator[str]:
    if found.min_distance is None:
        yield from _field("minimum distance", "none: there is no pair to compare")
        return
    how = [_METRICS[found.metric]]
    how += ["over the shared prefix"] * (len(found.lengths) > 1 and found.metric == "hamming")
    how += ["within a lane"] * (len(found.lanes) > 1)
    how += ["between different words"] * (paired and found.distinct < found.size)
    power = "some words cannot be told apart"
    if found.corrects is not None:
        power = f"corrects {counted(found.corrects, 'error')}, detects {found.detects}"
    lines = [f"{found.min_distance} ({', '.join(how)}): {power}"]
    if len(found.lengths) > 1 and found.min_distance_same_length is not None:
        lines.append(f"{found.min_distance_same_length} between words of the same length")
    yield from _field("minimum distance", *lines)
    if not paired and found.metric == "hamming":
        yield from _field("safe mismatches", _safe(found.min_distance, found.corrects))
    yield from _closest(found.closest)


def _set(found: SetReport, paired: bool) -> Iterator[str]:
    if not found.size:
        yield f"{found.name}: no words"
        return
    shortest, longest = min(found.lengths), max(found.lengths)
    different = f" ({found.distinct:,} different)" * (found.distinct < found.size)
    lanes = f", in {counted(len(found.lanes), 'lane')}" * (len(found.lanes) > 1)
    name = f"{found.name}: " * (found.name != "words")
    yield f"{name}{counted(found.size, 'word')}{different} of length {_span(shortest, longest)}{lanes}"
    if shortest < longest:
        yield from _field("mixed lengths", ", ".join(f"{size:,} of {n}" for n, size in found.lengths.items()))
    if found.claims:
        yield from _field("claims", " ".join(_claim(*claim) for claim in found.claims.items()))
    yield from _distances(found, paired)
    yield from _field(
        "reverse complements", f"minimum distance {found.min_rc_distance}, a word's own included"
    )
    if found.min_reverse_distance is not None:
        yield from _field("reverses", f"minimum distance {found.min_reverse_distance}")
    low, high = (round(100 * (count or 0) / longest) for count in (found.gc_min, found.gc_max))
    shares = f" ({_span(low, high)} %)" * (shortest == longest)
    yield from _field("GC-content", f"{_span(found.gc_min, found.gc_max)} letters{shares}")
    yield from _field("longest run", str(found.max_run))
    left, right = found.shared_flanks
    if max(len(left), len(right)) >= TELLING_FLANK:
        hint = f": --slice {len(left) + 1}:{longest - len(right)} leaves them out" * (shortest == longest)
        yield from _field("shared flanks", f"{left}...{right}{hint}")
    yield from _letters(found.letter_counts)


def _dual(found: DualReport) -> Iterator[str]:
    yield f"{found.name}: {counted(found.size, 'pair')} of indexes"
    if found.min_distance is not None:
        yield from _field("minimum distance", f"{found.min_distance}, in the index that differs more")
    both, either = (_safe(found.min_distance, found.safe_mismatches[rule]) for rule in ("both", "either"))
    yield from _field(
        "safe mismatches",
        f"{both} if samples collide only when both indexes do",
        f"{either} if they collide when either index does",
    )
    yield from _closest(found.closest)


def _across(found: CrossReport) -> Iterator[str]:
    yield f"{found.name}, against the other file's {found.other}"
    yield from _field("minimum distance", str(found.min_distance).lower())
    rule = f", if samples collide when {_RULES[found.rule]}" if found.rule else ""
    safe = _safe(found.min_distance, found.safe_mismatches)
    yield from _field("safe mismatches", f"{safe} between the two files{rule}")
    yield from _closest(found.closest)


def _verdict(report: Report) -> Iterator[str]:
    yield from (f"note: {note}" for note in report.notes)
    if report.ok:
        claimed = any(found.claims.keys() - {"metric"} for found in report.sets)
        yield "OK: every claim holds" if claimed else "OK: no duplicates (nothing else was claimed)"
        return
    yield f"FAILED: {counted(report.violation_count, 'violation')}"
    judged: list[SetReport | CrossReport] = [*report.sets, *report.against]
    for found in judged:
        name = f"{found.name}: " * (len(report.sets) > 1)
        for kind, count in found.violation_counts.items():
            shown = [violation for violation in found.violations if violation.kind == kind]
            yield from (f"  {name}{violation}" for violation in shown)
            if count > len(shown):
                yield f"  and {count - len(shown):,} more of this kind"


def describe(report: Report) -> str:
    """A paragraph for each set, then the verdict. Users' names hold no control code."""
    paired = {name for dual in report.duals for name in dual.sets}
    paragraphs = [_set(found, found.name in paired) for found in report.sets]
    paragraphs += [*map(_dual, report.duals), *map(_across, report.against), _verdict(report)]
    return "\n\n".join("\n".join(map(one_line, lines)) for lines in paragraphs)
