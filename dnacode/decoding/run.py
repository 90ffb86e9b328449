"""Takes the blocks of some files of reads through the decoder and out to the files, in order."""

import dataclasses
import re
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dnacode._extensions.reads import Block, Labels
from dnacode._runtime.progress import Reporter
from dnacode.errors import ParameterError
from dnacode.formats.cell_text import spreadsheet_text

from .barcodes import Barcodes
from .hints import UnmatchedReads
from .matcher import NO_MATCH, TIE, Matcher, Results, Texts
from .outputs import Outputs
from .read_files import ReadFile, blocks_in_step, header_of, sequences_of
from .workers import Job, Workers

ASSIGNMENT_COLUMNS = ("read", "status", "sample", "distance", "start", "strand")
_FASTA_NAME = re.compile(r"\.(fasta|fa|fna|fas)(\.(gz|bz2|xz|zst))?$", re.IGNORECASE)
_FASTQ_NAME = re.compile(r"\.(fastq|fq)(\.(gz|bz2|xz|zst))?$", re.IGNORECASE)


@dataclasses.dataclass(frozen=True)
class Layout:
    """What is taken from which file, and what is written. A file is known by its place in the list."""

    #: For each index, the file in whose sequences it lies. Without them, the first file's headers have all.
    files_of_indexes: tuple[int, ...] | None
    #: The names of the outputs for the first file, and for the second if it is written too.
    templates: tuple[str, ...]
    trims: bool
    has_assignments: bool


class _DecodedBlock(NamedTuple):
    texts: list[Texts]
    results: Results
    #: For each read its sample; or after those, the output for unmatched reads and then that for tied ones.
    outputs: NDArray[np.int32]
    #: For each file that is written, its records sorted by output, and the bounds of each output's part.
    sorted_records: list[tuple[bytes, NDArray[np.int64]]]
    assignments: bytes


def _writes_qualities(template: str, source: ReadFile) -> bool:
    if not source.is_fastq and _FASTQ_NAME.search(template):
        raise ParameterError(
            f"{source.label} is FASTA and has no qualities, so name the outputs .fasta, not {template}"
        )
    return source.is_fastq and not _FASTA_NAME.search(template)


def _table_cell(name: str) -> str:
    text = spreadsheet_text(name)
    return '"' + text.replace('"', '""') + '"' if '"' in text else text


class Run:
    """The outputs are those of the first template, then those of the second, and last the assignments."""

    def __init__(
        self, barcodes: Barcodes, matcher: Matcher, layout: Layout, files: Sequence[ReadFile]
    ) -> None:
        self._barcodes, self._matcher, self._layout, self._files = barcodes, matcher, layout, files
        self._qualities = [_writes_qualities(*each) for each in zip(layout.templates, files, strict=False)]
        self._unmatched, self._tied = len(barcodes.names), len(barcodes.names) + 1
        #: The reads of each output so far.
        self.counts = np.zeros(len(barcodes.names) + 2, np.int64)
        if layout.has_assignments:
            # There is a label for each output, and then one for each strand and one for none.
            statuses = [
                *(f"\tmatched\t{_table_cell(name)}" for name in barcodes.names),
                "\tunmatched\t",
                "\ttied\t",
            ]
            self._labels = Labels([label.encode() for label in [*statuses, "\t+\n", "\t-\n", "\t\n"]])

    def _texts(self, blocks: list[Block]) -> list[Texts]:
        if self._layout.files_of_indexes is not None:
            return [sequences_of(blocks[file]) for file in self._layout.files_of_indexes]
        block, texts = blocks[0], []
        for number in self._barcodes.numbers:
            texts.append(Texts(block.data, *block.indexes_in_headers(number - 1)))
            for place in np.flatnonzero(texts[-1].lengths == 0)[:1].tolist():
                lacking = "no index" if number == 1 else f"no index {number} (--column chooses one index)"
                raise self._files[0].error(
                    place - len(block), f"its header has {lacking}: {header_of(block, place)}"
                )
        return texts

    def _kept(self, file: int, results: Results) -> NDArray[np.int32] | None:
        """What is left of each sequence of a file, once the barcodes in it are trimmed off."""
        indexes = [index for index, each in enumerate(self._layout.files_of_indexes or ()) if each == file]
        if not self._layout.trims or not indexes:
            return None
        kept = results["kept"][:, indexes]
        return np.column_stack([kept[:, :, 0].max(axis=1), kept[:, :, 1].min(axis=1)])

    def _assignments(self, block: Block, results: Results, outputs: NDArray[np.int32]) -> bytes:
        first_strand, blank = len(self.counts), -1
        has_place = (results["sample"] >= 0) & (results["start"] >= 0)
        fields = [
            outputs,
            np.where(results["sample"] == NO_MATCH, blank, results["distance"]),
            np.where(has_place, results["start"] + 1, blank),
            first_strand + np.where(has_place, results["is_on_other_strand"], 2),
        ]
        return block.as_rows(self._labels, np.column_stack(fields).astype(np.int32))

    def _decode(self, blocks: list[Block], texts: list[Texts], workers: Workers) -> _DecodedBlock:
        """A worker does this."""
        results = self._matcher.decode(texts, workers.raise_if_stopped)
        outputs = np.array(results["sample"])
        outputs[outputs == NO_MATCH], outputs[outputs == TIE] = self._unmatched, self._tied
        sorted_records = [
            blocks[file].by_output(outputs, len(self.counts), self._kept(file, results), writes_qualities)
            for file, writes_qualities in enumerate(self._qualities)
        ]
        assignments = self._assignments(blocks[0], results, outputs) if self._layout.has_assignments else b""
        return _DecodedBlock(texts, results, outputs, sorted_records, assignments)

    def _record(self, decoded: _DecodedBlock, outputs: Outputs, unmatched: UnmatchedReads) -> None:
        self.counts += np.bincount(decoded.outputs, minlength=len(self.counts))
        unmatched.add(decoded.texts, decoded.results)
        for file, (text, bounds) in enumerate(decoded.sorted_records):
            filled, view = np.flatnonzero(np.diff(bounds)), memoryview(text)
            for output, start, end in np.column_stack([filled, bounds[filled], bounds[filled + 1]]).tolist():
                outputs.write(file * len(self.counts) + output, view[start:end])
        if decoded.assignments:
            outputs.write(len(self._qualities) * len(self.counts), decoded.assignments)

    def go(self, workers: Workers, outputs: Outputs, unmatched: UnmatchedReads, show: Reporter) -> None:
        if self._layout.has_assignments:
            header = "\t".join(ASSIGNMENT_COLUMNS) + "\n"
            outputs.write(len(self._qualities) * len(self.counts), header.encode())
        jobs = deque[Job[_DecodedBlock]]()
        for blocks in blocks_in_step(self._files):
            jobs.append(workers.start(self._decode, blocks, self._texts(blocks), workers))
            if len(jobs) > workers.jobs_ahead:
                self._record(workers.result(jobs.popleft()), outputs, unmatched)
            show(self._files[0].share_read or 0, f"{self._files[0].count:,} reads")
        while jobs:
            self._record(workers.result(jobs.popleft()), outputs, unmatched)
