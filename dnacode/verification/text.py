"""The report as a person reads it."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from dnacode._model.metrics import Metric
from dnacode._model.words import ALPHABET
from dnacode._runtime.wording import counted
from dnacode.formats.cell_text import one_line
from dnacode.formats.roles.sample_sheets import MOST_MISMATCHES

from .results import CrossReport, DualReport, Pair, SetReport, corrected

if TYPE_CHECKING:
    from .report import Report

CLOSEST_SHOWN, REMARKS_SHOWN = 3, 10
#: The positions in one row of the table of letters, and the longest words that get the table.
POSITIONS_IN_ROW, MAX_TABLED = 24, 48
#: A shared start or end this long is pointed out; few words share a shorter one by chance.
TELLING_FLANK = 3
#: The kinds of violation which mean that samples cannot be told apart.
_COLLISIONS = {"duplicate", "mismatches", "no_index"}
_RULES = {"both": "both indexes do", "either": "either index does"}
_METRICS = {"hamming": "Hamming", "levenshtein": "Levenshtein", "seqlev": "sequence-Levenshtein"}


def _field(label: str, *lines: str) -> Iterator[str]:
    for place, line in enumerate(lines):
        yield f"  {'' if place else label:<20}{line}"


def _span(low: int | None, high: int | None) -> str:
    return f"{low}" if low == high else f"{low}-{high}"


def _safe(distance: int | None, mismatches: int | None, program: str = "") -> str:
    if distance is None:
        return "any"
    if mismatches is None:
        return "none, not even 0"
    if program and mismatches > MOST_MISMATCHES:
        return f"{MOST_MISMATCHES} (the most that {program} takes)"
    return str(mismatches)


def _closest(pairs: Sequence[Pair]) -> Iterator[str]:
    return _field("closest pairs", *map(str, pairs[:CLOSEST_SHOWN]))


def _claim(name: str, value: object) -> str:
    if isinstance(value, tuple):
        value = (":" if name in ("w", "tm") else ",").join(map(str, value))
    return name if value is True else f"{name}={value}"


def _letters(counts: Sequence[Sequence[int]]) -> Iterator[str]:
    shares = [[round(100 * count / max(sum(position), 1)) for count in position] for position in counts]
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


def _distances(found: SetReport, paired: bool, program: str) -> Iterator[str]:
    if found.min_distance is None:
        yield from _field("minimum distance", "none: there is no pair to compare")
        return
    how = [_METRICS[found.metric]]
    if len(found.lengths) > 1 and found.metric == Metric.HAMMING:
        how.append("over the shared prefix")
    if len(found.lanes) > 1:
        how.append("within a lane or pool")
    if paired and found.distinct < found.size:
        how.append("between different words")
    power = "some words cannot be told apart"
    if found.corrects is not None:
        power = f"corrects {counted(found.corrects, 'error')}, detects {found.detects}"
    lines = [f"{found.min_distance} ({', '.join(how)}): {power}"]
    if len(found.lengths) > 1 and found.min_distance_same_length is not None:
        lines.append(f"{found.min_distance_same_length} between words of the same length")
    yield from _field("minimum distance", *lines)
    if not paired and found.metric == Metric.HAMMING:
        yield from _field("safe mismatches", _safe(found.min_distance, found.corrects, program))
    yield from _closest(found.closest)


def _set(found: SetReport, paired: bool, program: str) -> Iterator[str]:
    if not found.size:
        yield f"{found.name}: no words"
        return
    shortest, longest = min(found.lengths), max(found.lengths)
    different = f" ({found.distinct:,} different)" if found.distinct < found.size else ""
    lanes = f", in {len(found.lanes):,} lanes or pools" if len(found.lanes) > 1 else ""
    name = "" if found.name == "words" else f"{found.name}: "
    yield f"{name}{counted(found.size, 'word')}{different} of length {_span(shortest, longest)}{lanes}"
    if shortest < longest:
        yield from _field("mixed lengths", ", ".join(f"{size:,} of {n}" for n, size in found.lengths.items()))
    if found.claims:
        yield from _field("claims", " ".join(_claim(*claim) for claim in found.claims.items()))
    if not found.is_listed:
        if found.min_distance is not None:
            yield from _field("minimum distance", f"at least {found.min_distance}, proved from its structure")
        return
    yield from _distances(found, paired, program)
    yield from _field(
        "reverse complements", f"minimum distance {found.min_rc_distance}, a word's own included"
    )
    if found.min_reverse_distance is not None:
        yield from _field("reverses", f"minimum distance {found.min_reverse_distance}")
    low, high = (round(100 * (count or 0) / longest) for count in (found.gc_min, found.gc_max))
    shares = f" ({_span(low, high)} %)" if shortest == longest else ""
    yield from _field("GC-content", f"{_span(found.gc_min, found.gc_max)} letters{shares}")
    yield from _field("longest run", str(found.max_run))
    if (binding := found.binding) is not None:
        yield from _field(
            "longest stretches",
            f"{binding.longest_shared} shared, {binding.longest_complement} complementary",
        )
        conditions = f"{binding.sodium_mm} mM sodium and {binding.oligo_nm} nM oligo"
        yield from _field(
            "melts at", f"{binding.tm_min:.1f} to {binding.tm_max:.1f} degrees Celsius, with {conditions}"
        )
    left, right = found.shared_flanks
    if max(len(left), len(right)) >= TELLING_FLANK:
        hint = ""
        if shortest == longest:
            hint = f": --slice {len(left) + 1}:{longest - len(right)} leaves them out"
        yield from _field("shared flanks", f"{left}...{right}{hint}")
    yield from _letters(found.letter_counts)


def _dual(found: DualReport, program: str) -> Iterator[str]:
    yield f"{found.name}: {counted(found.size, 'pair' if len(found.sets) == 2 else 'combination')} of indexes"
    if found.min_distance is not None:
        yield from _field("minimum distance", f"{found.min_distance}, in the index that differs more")
    both, either = (
        _safe(found.min_distance, found.safe_mismatches[rule], program) for rule in ("both", "either")
    )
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


def _violations(report: "Report") -> Iterator[str]:
    judged: list[SetReport | CrossReport] = [*report.sets, *report.against]
    paired = {name for dual in report.duals for name in dual.sets}
    for found in judged:
        for kind, count in found.violation_counts.items():
            is_of_samples = kind in _COLLISIONS | {"chemistry", "kit"} and found.name in paired
            name = f"{found.name}: " if len(report.sets) > 1 and not is_of_samples else ""
            shown = [violation for violation in found.violations if violation.kind == kind]
            for violation in shown:
                yield f"  {name}{violation}"
            if count > len(shown):
                yield f"  and {count - len(shown):,} more of this kind"


def _safe_mismatches(report: "Report") -> tuple[bool, int | None]:
    """Whether any samples meet at all, and the most mismatches that are safe for all of them."""
    paired = {name for dual in report.duals for name in dual.sets}
    distances = [dual.min_distance for dual in report.duals]
    distances += [found.min_distance for found in report.sets if found.name not in paired]
    distances += [found.min_distance for found in report.against]
    measured = [distance for distance in distances if distance is not None]
    return bool(measured), corrected(min(measured, default=None))


def _what_to_do(report: "Report", kinds: set[str]) -> Iterator[str]:
    _, safe = _safe_mismatches(report)
    if kinds & {"duplicate", "mismatches"}:
        advice = "Give one sample of each pair another barcode, or sequence the two apart"
        if "duplicate" not in kinds and safe is not None:
            advice += ". Or allow fewer mismatches when you demultiplex"
        yield f"{advice}. --pairs FILE lists every pair."
    if "no_index" in kinds:
        yield "Give each sample that has no index one, or a lane to itself."
    if "kit" in kinds:
        yield "Write every i5 in the same orientation."
    if "chemistry" in kinds:
        yield (
            "Add or exchange samples; 'dnacode design --pool FILE --chemistry NAME' chooses a set that works."
        )
    if kinds & {"size", "claims"}:
        yield "The file was edited or cut short: copy it again."
    elif "structure" in kinds:
        yield "Claim less of the code; or, if the claims are its file's, copy the file again."
    elif kinds - _COLLISIONS - {"kit", "chemistry"}:
        yield "Replace those words, or claim less of them."


def _headline(report: "Report", kinds: set[str]) -> str:
    if kinds & _COLLISIONS:
        return f"FAILED: some samples cannot be told apart ({counted(report.violation_count, 'violation')})"
    if kinds:
        return f"FAILED: {counted(report.violation_count, 'violation')}"
    if report.warnings:
        return "WARNING: no samples are sure to collide, but settle this before you rely on the file"
    is_claimed = any(found.claims.keys() - {"metric", "mismatches"} for found in report.sets)
    apart = "the samples can be told apart"
    if any(len(found.lanes) > 1 for found in report.sets):
        apart += " within each lane or pool"
    return f"OK: every claim holds, and {apart}" if is_claimed else f"OK: {apart}"


def _verdict(report: "Report", program: str) -> Iterator[str]:
    judged: list[SetReport | CrossReport] = [*report.sets, *report.against]
    kinds = {kind for found in judged for kind in found.violation_counts}
    yield _headline(report, kinds)
    yield from _violations(report)
    for advice in _what_to_do(report, kinds):
        yield f"What to do: {advice}"
    for warning in report.warnings[:REMARKS_SHOWN]:
        yield f"Warning: {warning}."
    if len(report.warnings) > REMARKS_SHOWN:
        yield f"--json lists {len(report.warnings) - REMARKS_SHOWN:,} more warnings."
    for assumption in report.assumptions:
        yield f"Assumed: {assumption}."
    samples_meet, safe = _safe_mismatches(report)
    if (
        report.verdict == "ok"
        and samples_meet
        and all(found.metric == Metric.HAMMING for found in report.sets)
    ):
        if safe:
            condition = ", if samples collide only when all of their indexes do" if report.duals else ""
            if program and safe > MOST_MISMATCHES:
                safe, condition = MOST_MISMATCHES, f", which is the most that {program} takes"
            yield f"Up to {counted(safe, 'mismatch', 'mismatches')} may be allowed{condition}."
        elif not any(found.claims.get("mismatches") for found in report.sets):
            yield "Allow no mismatches when you demultiplex: with 1, some samples would collide."


def _remarks(report: "Report") -> Iterator[str]:
    for unjudged in report.unjudged[:REMARKS_SHOWN]:
        yield f"not judged: {unjudged}"
    if len(report.unjudged) > REMARKS_SHOWN:
        yield f"not judged: {len(report.unjudged) - REMARKS_SHOWN:,} more groups, which --json lists"
    for note in report.notes:
        yield f"note: {note}"


def describe(report: "Report", program: str) -> str:
    """The verdict, a paragraph for each set, and the notes. Users' names hold no control code.

    ``program`` is the demultiplexer that the file is a sheet for, if it is one.
    """
    paired = {name for dual in report.duals for name in dual.sets}
    paragraphs = [_verdict(report, program), *(_dual(found, program) for found in report.duals)]
    paragraphs += [_set(found, found.name in paired, program) for found in report.sets]
    paragraphs += [*map(_across, report.against), _remarks(report)]
    texts = ("\n".join(map(one_line, lines)) for lines in paragraphs)
    return "\n\n".join(text for text in texts if text)
