"""Looks at the reads that matched no sample, for what the user may have got wrong."""

import functools
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from dnacode._model.words import reverse_complement, to_text
from dnacode.verification.letters import shared_flanks
from dnacode.verification.pairs import Side

from .barcodes import NO_WORD, Barcodes
from .counts import Unmatched
from .matcher import NO_MATCH, Matcher, Results, Texts
from .placement import Extent, Placement

#: The first so many unmatched reads are counted by their sequences, and so many of those sequences are shown.
MOST_EXAMINED, SHOWN = 20_000, 10
#: So many unmatched reads are searched for barcodes elsewhere, in up to so many letters at each end.
_MOST_SEARCHED, _SEARCHED_LETTERS = 1000, 200
#: A place is suggested if this share of those have a barcode there, and at least so many.
_TELLING_SHARE, _TELLING_COUNT = 0.25, 3
#: Against more words, nearly every sequence looks like one.
_MOST_WORDS = 20_000
#: A shifted barcode is named if the letters that agree would do so by chance for one sequence in so many, or
#: fewer.
_ONE_IN = 50
#: So many letters that all barcodes share at an end are taken for a flank.
_TELLING_FLANK = 4
_ORDINALS = ("first", "second", "third")


class UnmatchedReads:
    """Is shown each block of reads in turn, and remembers a little of the first unmatched ones."""

    def __init__(self, barcodes: Barcodes, placement: Placement, is_in_read: bool) -> None:
        self._barcodes, self._placement, self._is_in_read = barcodes, placement, is_in_read
        self._sequences = Counter[tuple[bytes, ...]]()
        self._ends_of_reads: list[bytes] = []
        self.examined = 0

    def _windows(self, texts: Texts, index: int, reads: np.ndarray, results: Results) -> list[bytes]:
        """What stands where the barcode should. Between flanks, that is known for the first index alone."""
        placement, lengths = self._placement, texts.lengths[reads]
        if placement.flanks is not None:
            starts, ends = results["start"][reads], results["end"][reads]
        else:
            starts = np.minimum(placement.skipped, lengths)
            ends = np.minimum(starts + self._barcodes.lengths(index)[-1], lengths)
            if placement.is_from_far_end:
                starts, ends = lengths - ends, lengths - starts
        data, offsets = np.frombuffer(texts.data, np.uint8), texts.starts[reads]
        bounds = zip((offsets + starts).tolist(), (offsets + ends).tolist(), strict=True)
        return [data[start:end].tobytes() for start, end in bounds]

    def add(self, texts: Sequence[Texts], results: Results) -> None:
        if self.examined == MOST_EXAMINED:
            return
        reads = np.flatnonzero(results["sample"] == NO_MATCH)[: MOST_EXAMINED - self.examined]
        self.examined += len(reads)
        for read in reads[: _MOST_SEARCHED - len(self._ends_of_reads)].tolist():
            text = texts[0].text(read)
            is_long = len(text) > 2 * _SEARCHED_LETTERS
            self._ends_of_reads.append(
                text[:_SEARCHED_LETTERS] + text[-_SEARCHED_LETTERS:] if is_long else text
            )
        if len(reads) and self._placement.extent is not Extent.ANY_STRETCH:
            shown = texts if self._placement.flanks is None else texts[:1]
            windows = [self._windows(each, index, reads, results) for index, each in enumerate(shown)]
            for place in np.flatnonzero(results["is_on_other_strand"][reads]).tolist():
                windows[0][place] = reverse_complement(
                    windows[0][place].decode("ascii", "replace").upper()
                ).encode()
            self._sequences.update(zip(*windows, strict=True))

    @functools.cached_property
    def _owners(self) -> list[dict[str, str]]:
        """For each index, each word and the first sample that has it."""
        barcodes, owners = self._barcodes, list[dict[str, str]]()
        for index, groups in enumerate(barcodes.words):
            words = [word for group in groups for word in to_text(group)]
            in_order = sorted(zip(barcodes.samples.tolist(), barcodes.rows[:, index].tolist(), strict=True))
            owners.append(
                {words[word]: barcodes.names[sample] for sample, word in in_order[::-1] if word != NO_WORD}
            )
        return owners

    def _owner(self, index: int, sequence: str) -> str | None:
        """The sequence may run on past a short barcode."""
        parts = (
            sequence[-n:] if self._placement.is_from_far_end else sequence[:n]
            for n in self._barcodes.lengths(index)
        )
        return next((self._owners[index][part] for part in parts if part in self._owners[index]), None)

    def _of_shifted(self, index: int, sequence: str) -> str | None:
        owners = self._owners[index]
        for shift in range(len(sequence)):
            if 4 ** (len(sequence) - shift) < _ONE_IN * len(owners):
                break
            letters = "1 letter" if shift == 1 else f"{shift} letters"
            for word, name in owners.items():
                if shift == 0 and word.startswith(sequence):
                    return f"the first {len(sequence)} letters of {name}'s barcode"
                if shift > 0 and word.startswith(sequence[shift:]):
                    return f"{name}'s barcode, shifted {letters} later"
                if (
                    shift > 0
                    and word[shift:]
                    and sequence.startswith(word[shift:])
                    and len(word) >= len(sequence)
                ):
                    return f"{name}'s barcode, shifted {letters} earlier"
        return None

    def _of_one_index(self, index: int, sequence: str) -> str | None:
        if name := self._owner(index, sequence):
            return f"{name}'s barcode"
        if name := self._owner(index, reverse_complement(sequence)):
            return f"the reverse complement of {name}'s barcode"
        return self._of_shifted(index, sequence)

    def _of_swapped(self, first: str, second: str) -> str | None:
        for one, other in [(second, first), (reverse_complement(second), reverse_complement(first))]:
            name = self._owner(0, one)
            if name is not None and self._owner(1, other) is not None:
                return f"a swapped pair: the indexes have changed places, and the second is {name}'s first"
        return None

    def _hint(self, sequences: list[str]) -> str:
        if not any(sequences):
            return "the read is too short" if self._placement.flanks is None else "the flanks were not found"
        if len(self._barcodes.rows) > _MOST_WORDS:
            return ""
        if len(sequences) == 1:
            return self._of_one_index(0, sequences[0]) or ""
        if all(self._owner(index, each) for index, each in enumerate(sequences)):
            owners = " and ".join(str(self._owner(index, each)) for index, each in enumerate(sequences))
            return f"known indexes in a pair that no sample has, those of {owners}"
        if len(sequences) == 2 and (swapped := self._of_swapped(*sequences)):
            return swapped
        parts = (
            (ordinal, self._of_one_index(index, sequences[index]))
            for index, ordinal in enumerate(_ORDINALS[: len(sequences)])
        )
        return "; ".join(f"the {ordinal} index is {hint}" for ordinal, hint in parts if hint)

    def commonest(self) -> list[Unmatched]:
        listed = []
        for windows, count in self._sequences.most_common(SHOWN):
            sequences = [window.decode("ascii", "replace").upper() for window in windows]
            listed.append(
                Unmatched("+".join(sequences) if any(sequences) else "(none)", count, self._hint(sequences))
            )
        return listed

    def other_places(self) -> Iterator[str]:
        """Where many unmatched reads have a barcode of the first index, with no error."""
        barcodes, texts = self._barcodes, self._ends_of_reads
        if not self._is_in_read or barcodes.index_count > 1 or len(barcodes.rows) > _MOST_WORDS or not texts:
            return
        lengths = np.array([len(text) for text in texts], np.int64)
        searched = Texts(b"".join(texts), lengths.cumsum() - lengths, lengths)
        everywhere = Placement(Extent.ANY_STRETCH, has_both_strands=True)
        found = Matcher.of_barcodes(barcodes, np.zeros_like(barcodes.rows), "hamming", everywhere).decode(
            [searched]
        )
        places = Counter[str]()
        for result, length in zip(
            found[found["sample"] >= 0], lengths[found["sample"] >= 0].tolist(), strict=True
        ):
            before, after = int(result["start"]), length - int(result["end"])
            strands = " --both-strands" if result["is_on_other_strand"] else ""
            if strands:
                before, after = after, before
            places.update([f"--start {before + 1}{strands}", f"--end {after + 1}{strands}"])
        for flags, count in places.most_common(1):
            if count >= max(_TELLING_SHARE * len(texts), _TELLING_COUNT):
                share = count / len(texts)
                yield f"At least {share:.0%} of the unmatched reads looked at would match with {flags}."
                return
        yield from self._of_shared_ends()

    def _of_shared_ends(self) -> Iterator[str]:
        """An order sheet may hold each barcode between flanks that the reads lack."""
        words, *of_other_lengths = self._barcodes.words[0]
        if len(words) < 2 or of_other_lengths:
            return
        left, right = shared_flanks([Side(words, np.arange(len(words), dtype=np.uint32))])
        if max(len(left), len(right)) >= _TELLING_FLANK:
            yield (
                f"Every barcode has the ends {left}...{right}. If the reads do not, "
                f"--slice {len(left) + 1}:{words.shape[1] - len(right)} leaves them out."
            )
