"""``demultiplex``: from its arguments to the counts."""

import contextlib
import dataclasses
import os
import warnings
from collections.abc import Callable, Sequence

import numpy as np

from dnacode._model.constraints import flag, integer, metric_name
from dnacode._runtime.files import Path, path_text
from dnacode._runtime.kernels import core_count
from dnacode._runtime.progress import progress
from dnacode._runtime.wording import counted
from dnacode.errors import ParameterError, ParameterTypeError
from dnacode.formats.kits import make_kit
from dnacode.formats.reading import Slice, Words, is_path, load
from dnacode.formats.remarks import Remarks
from dnacode.verification.judge import strip_flanks

from . import barcodes as tables
from .barcodes import Barcodes, Int32s
from .counts import ReadCounts
from .file_names import NAME, checked_template, file_names
from .hints import UnmatchedReads
from .matcher import Matcher
from .outputs import Outputs
from .placement import Extent, Placement
from .read_files import STANDARD_INPUT, ReadFile
from .run import Layout, Run
from .safety import Collision, SafetyCheck
from .workers import Workers

#: A round limit, far past any sensible value.
MAX_WORKERS = 4096
#: It is given "note" or "warning", and a message.
Teller = Callable[[str, str], None]


@dataclasses.dataclass(frozen=True)
class Request:
    """The arguments of ``demultiplex``, not yet checked."""

    barcodes: Words
    reads: Path
    mates: Path | None
    output: Path | None
    paired_output: Path | None
    assignments: Path | None
    start: int | None
    end: int | None
    flanks: tuple[str, str] | None
    anywhere: bool
    from_header: bool
    index_reads: Path | Sequence[Path] | None
    both_strands: bool
    metric: str | None
    max_errors: int | Sequence[int] | None
    margin: int
    trim: bool
    lane: str | int | None
    column: str | int | None
    slice: Slice | None
    kit: Words | None
    workers: int | None

    @property
    def index_files(self) -> list[str]:
        given = self.index_reads
        if isinstance(given, str | os.PathLike):
            return [path_text(given)]
        if not isinstance(given, list | tuple | None):
            raise ParameterTypeError(f"index_reads must be a path or a list of them, got {given!r:.60}")
        return [path_text(path) for path in given or ()]

    @property
    def read_files(self) -> list[str]:
        return [path_text(path) for path in (self.reads, self.mates) if path is not None] + self.index_files

    @property
    def is_in_read(self) -> bool:
        return not flag("from_header", self.from_header) and not self.index_files


def _check_places(request: Request, placement: Placement) -> None:
    """A position may be counted within an index read or a header's index too."""
    if request.from_header and request.index_files:
        raise ParameterError("give only one place for the barcode, got the header and index reads")
    if not request.is_in_read and not placement.is_fixed:
        raise ParameterError(
            "a barcode in a header or an index read is not sought between flanks, or anywhere"
        )
    if flag("trim", request.trim) and not request.is_in_read:
        raise ParameterError("--trim takes a barcode off the read, and here it lies elsewhere")
    if request.trim and request.output is None:
        raise ParameterError("--trim needs -o, since no read is written without it")


def _templates(request: Request) -> tuple[str, ...]:
    if request.paired_output is not None and (request.mates is None or request.output is None):
        raise ParameterError("-p names the files for the mates, so it needs a file of mates, and -o")
    if request.output is None:
        return ()
    if request.mates is None:
        return (checked_template(request.output, "-o"),)
    if request.paired_output is None:
        raise ParameterError(f"the mates need files too: add -p '{NAME}_2.fastq.gz'")
    return checked_template(request.output, "-o"), checked_template(request.paired_output, "-p")


def _files_of_indexes(request: Request, placement: Placement, barcodes: Barcodes) -> tuple[int, ...] | None:
    count, first_index_file = barcodes.index_count, 1 if request.mates is None else 2
    if request.from_header:
        return None
    if given := len(request.index_files):
        if given != count and given < max(barcodes.numbers):
            raise ParameterError(
                f"the samples have {count} indexes, so --index-reads needs {count} files; "
                "--column chooses one index"
            )
        numbers = range(1, count + 1) if given == count else barcodes.numbers
        return tuple(first_index_file + number - 1 for number in numbers)
    if count == 1:
        return (0,)
    if count == 2 and request.mates is not None:
        return 0, 1
    if count == 2 and placement.extent is Extent.ANY_STRETCH:
        return 0, 0
    raise ParameterError(
        f"the samples have {count} indexes, so say where they are: --from-header, --index-reads, or for two, "
        "a file of mates or --anywhere. --column chooses one index"
    )


def _load_barcodes(request: Request, placement: Placement) -> tuple[Barcodes, Remarks]:
    kit = None if request.kit is None else make_kit(load(request.kit))
    contents = load(request.barcodes, request.column, request.slice, kit)
    strip_flanks(contents, placement.flanks or ("", ""), None)
    if not isinstance(request.lane, str | None):
        integer("lane", request.lane, 1)
    return tables.of_contents(contents, request.lane), contents.remarks


def _given_allowances(max_errors: int | Sequence[int], barcodes: Barcodes) -> Int32s:
    given = list(max_errors) if isinstance(max_errors, list | tuple) else [max_errors] * barcodes.index_count
    if len(given) != barcodes.index_count:
        raise ParameterError(
            f"max_errors must be one number, or one for each of the {barcodes.index_count} indexes, "
            f"got {max_errors!r:.60}"
        )
    checked = [
        integer("max_errors", each, 0, barcodes.lengths(index)[0], "the shortest barcode's length")
        for index, each in enumerate(given)
    ]
    return np.tile(np.array(checked, np.int32), (len(barcodes.rows), 1))


def _collision_warning(collision: Collision, barcodes: Barcodes, cap: int, placement: Placement) -> str:
    pair = f"{barcodes.described(collision.first_row)} and {barcodes.described(collision.second_row)}"
    views = ["shifts"] if placement.extent is Extent.ANY_STRETCH else []
    views += ["the other strand"] if placement.has_both_strands else []
    allowing = f", allowing for {' and '.join(views)}" if views else ""
    distance = f"are at distance {' and '.join(map(str, collision.distances))}{allowing}"
    if cap == 0:
        return f"samples collide: {pair} {distance}, so even their reads with no error may be tied"
    return (
        f"samples collide at the allowance in use: {pair} {distance}, so their reads may be tied, or go to "
        f"the wrong one. --max-errors {cap - 1} is safe"
    )


def _allowances(
    request: Request, barcodes: Barcodes, check: SafetyCheck
) -> tuple[Int32s, str, int, Collision | None]:
    """The allowances, where they come from, and any collision with the least allowance at which it occurs."""
    if request.max_errors is not None:
        allowances, source = _given_allowances(request.max_errors, barcodes), "as given"
    elif barcodes.stated_allowances is not None:
        allowances, source = barcodes.stated_allowances, "as the sample sheet's program would"
    else:
        safe, collision = check.largest_safe()
        return np.full_like(barcodes.rows, safe), "the most at which no samples collide", 0, collision
    return allowances, source, *check.first_collision(allowances)


def _prepare_matcher(
    request: Request, barcodes: Barcodes, placement: Placement, tell: Teller
) -> tuple[Matcher, str, tuple[int, ...]]:
    """The matcher, its metric, and its greatest allowance in each index."""
    metric = (barcodes.metric or "hamming") if request.metric is None else metric_name(request.metric)
    with progress("checking the barcodes") as show:
        allowances, source, cap, collision = _allowances(
            request, barcodes, SafetyCheck(barcodes, metric, placement, show)
        )
    most = tuple(allowances.max(axis=0).tolist())
    noun, plural = ("mismatch", "mismatches") if metric == "hamming" else ("edit", "edits")
    allowed = (
        counted(most[0], noun, plural) if len(set(most)) == 1 else f"{' and '.join(map(str, most))} {plural}"
    )
    where = (
        str(placement) if request.is_in_read else "in the header" if request.from_header else "in index reads"
    )
    each = " in each index" if len(most) > 1 and len(set(most)) == 1 else ""
    tell(
        "note",
        f"seeking {counted(len(barcodes.names), 'sample')} {where}, with up to {allowed}{each} ({source})",
    )
    if collision is not None:
        tell("warning", _collision_warning(collision, barcodes, cap, placement))
    return Matcher.of_barcodes(barcodes, allowances, metric, placement), metric, most


def _output_files(barcodes: Barcodes, templates: Sequence[str], tell: Teller) -> list[list[str]]:
    """For each template, the file of each sample, and then those of the unmatched and the tied reads."""
    if not templates:
        return []
    names = file_names(barcodes.names, templates)
    changed = [(old, new) for old, new in zip(barcodes.names, names, strict=False) if old != new]
    if changed:
        example = f"{changed[0][0]!r} to {changed[0][1]}"
        tell("note", f"{counted(len(changed), 'name')} had to be changed for a file, such as {example}")
    return [[template.replace(NAME, name) for name in names] for template in templates]


def conduct(request: Request, tell: Teller) -> ReadCounts:
    """``demultiplex``, which tells its notes and warnings before it decodes a read."""
    placement = Placement.checked(
        request.start, request.end, request.flanks, request.anywhere, request.both_strands, request.margin
    )
    _check_places(request, placement)
    templates = _templates(request)
    worker_count = (
        core_count() if request.workers is None else integer("workers", request.workers, 1, MAX_WORKERS)
    )
    inputs = [
        path_text(each) for each in (request.barcodes, request.kit) if is_path(each)
    ] + request.read_files
    if inputs.count(STANDARD_INPUT) > 1:
        raise ParameterError("only one file may be standard input")
    given_warnings: list[str] = []

    def tell_and_keep(kind: str, message: str) -> None:
        given_warnings.extend([message] if kind == "warning" else [])
        tell(kind, message)

    barcodes, remarks = _load_barcodes(request, placement)
    layout = Layout(
        _files_of_indexes(request, placement, barcodes),
        templates,
        request.trim,
        request.assignments is not None,
    )
    with contextlib.ExitStack() as stack:
        files = [stack.enter_context(ReadFile(path)) for path in request.read_files]
        for note in remarks.notes:
            tell("note", note)
        for warning in remarks.warnings:
            tell_and_keep("warning", warning)
        files_by_template = _output_files(barcodes, templates, tell)
        paths = [path for each in files_by_template for path in each]
        if request.assignments is not None:
            paths.append(
                "/dev/stdout" if request.assignments == STANDARD_INPUT else path_text(request.assignments)
            )
        workers = stack.enter_context(Workers(worker_count))
        outputs = stack.enter_context(Outputs(paths, inputs, workers))
        matcher, metric, max_errors = _prepare_matcher(request, barcodes, placement, tell_and_keep)
        run, unmatched = (
            Run(barcodes, matcher, layout, files),
            UnmatchedReads(barcodes, placement, request.is_in_read),
        )
        with progress("decoding") as show:
            run.go(workers, outputs, unmatched, show)

    if not run.counts.any():
        tell_and_keep("warning", f"{files[0].label} holds no reads")
    *of_samples, unmatched_count, tied_count = run.counts.tolist()
    return ReadCounts(
        dict(zip(barcodes.names, of_samples, strict=True)),
        unmatched_count,
        tied_count,
        max_errors,
        metric,
        unmatched.commonest(),
        unmatched.examined,
        list(unmatched.other_places()),
        given_warnings,
        dict(zip(barcodes.names, map(list, zip(*files_by_template, strict=True)), strict=False)),
    )


def demultiplex(
    barcodes: Words,
    reads: Path,
    mates: Path | None = None,
    *,
    output: Path | None = None,
    paired_output: Path | None = None,
    assignments: Path | None = None,
    start: int | None = None,
    end: int | None = None,
    flanks: tuple[str, str] | None = None,
    anywhere: bool = False,
    from_header: bool = False,
    index_reads: Path | Sequence[Path] | None = None,
    both_strands: bool = False,
    metric: str | None = None,
    max_errors: int | Sequence[int] | None = None,
    margin: int = 1,
    trim: bool = False,
    lane: str | int | None = None,
    column: str | int | None = None,
    slice: Slice | None = None,
    kit: Words | None = None,
    workers: int | None = None,
) -> ReadCounts:
    """Give each read of a file to the sample whose barcode it has, count them, and write each sample's reads.

    Unless a keyword says where, the barcode starts at the read's first letter. A tie is never guessed.
    Doubts, such as samples that collide at the allowance in use, are given as Python warnings before it
    starts.

    Parameters
    ----------
    barcodes : path, Code, iterable of str or dict
        Anything that ``verify`` reads, with its names, indexes, lanes and allowances.
    reads : path
        FASTQ or FASTA, plain or compressed, or "-" for standard input.
    mates : path, optional
        The second reads of the pairs. Where samples have two indexes in their reads, these have the second.
    output : path, optional
        The files for the reads, such as "{name}.fastq.gz". The names "unmatched" and "tied" take the rest.
    paired_output : path, optional
        The same for the mates.
    assignments : path, optional
        A tab-separated file, with a row for each read.
    start : int, optional
        The barcode starts at this letter, counted from 1.
    end : int, optional
        The barcode ends at this letter, counted from 1 at the read's last.
    flanks : (str, str), optional
        The barcode lies between these, of which one may be empty. Each may have an error for every five
        letters.
    anywhere : bool
        The barcode may be any stretch of the read.
    from_header : bool
        The indexes are in the header's comment, as in "1:N:0:ACGTACGT+TTGACCAA".
    index_reads : path or list of paths, optional
        The indexes are the reads of these files, one for each.
    both_strands : bool
        Seek the barcode in the read's reverse complement too.
    metric : {"hamming", "levenshtein", "seqlev"}, optional
        How distance is measured. It is "hamming" unless the file says otherwise.
    max_errors : int or sequence of int, optional
        The errors that are allowed in an index, or in each in turn. By default it is what a sample sheet
        says, or else the most that is safe for where the barcode is sought.
    margin : int
        A read is tied unless the runner-up is at least so much further.
    trim : bool
        Cut the barcode off the reads that are written, with all between it and its end of the read.
    lane : str or int, optional
        The lane or the pool whose samples are sought.
    column : str or int, optional
        The set to take from the file of barcodes, as in ``verify``.
    slice : (int, int), optional
        The first and the last letter to keep of each barcode, counted from 1.
    kit : path or dict, optional
        The sequences of indexes that the file gives by name.
    workers : int, optional
        The number of threads. By default there is one for each core. It does not affect the results.

    Returns
    -------
    ReadCounts
        The reads of each sample by its name, and those that were unmatched or tied.

    Raises
    ------
    ParameterError
        If an argument breaks a rule.
    FormatError
        If a file is malformed or cut short, or two are out of step. No output is then left.
    OSError
        If a file cannot be read or written.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("reads.fastq").write_text("@a\\nAACGGTT\\n+\\nIIIIIII\\n")
    >>> barcodes = {"liver": "AACC", "lung": "CCAA"}
    >>> counts = demultiplex(barcodes, "reads.fastq", output="{name}.fastq", trim=True)
    >>> counts["liver"], Path("liver.fastq").read_text().split()
    (1, ['@a', 'GTT', '+', 'III'])
    """
    request = Request(**locals())

    def tell(kind: str, message: str) -> None:
        if kind == "warning":
            warnings.warn(message, stacklevel=2)

    return conduct(request, tell)
