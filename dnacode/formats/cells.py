"""From cells of text to words: what is a word, what is decoration, and what is a typo."""

import collections
import re
import unicodedata
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..errors import DnacodeError, FormatError, LimitError
from ..words import IUPAC, LETTER_OF_ASCII, MAX_LENGTH, Letters
from .wordset import PAD, Labels, WordSet, check_size, stack

#: Shorter strings of A, C, G and T are often something else: a plate's row, "cat", "tag".
TELLING_LENGTH = 4

_PRIME = "['`\u2032\u2019\u00b4]"
_DASH = "[-\u2010-\u2015]"
_QUOTES = "\"'\u2018\u2019\u201c\u201d"
_LETTERS = "(?:[ACGT]{3}[ ])++[ACGT]{1,3}+|[ACGT]++"
_OPENING = rf"""(?:[=\[](?=[{_QUOTES}]))? [\s{_QUOTES},;]*+
    (?P<five>5(?:{_PRIME}\s*+{_DASH}?|{_DASH})\s*+)? (?P<start>\^)?"""
_CELL = re.compile(
    rf"""{_OPENING} (?P<first>{_LETTERS}) (?P<first_n>N*+)
    (?: \s*+ (?P<joint>[-+_/]) \s*+ (?P<second>{_LETTERS}) (?P<second_n>N*+) )?
    (?P<end>\$)? (?P<three>\s*+{_DASH}?\s*+3{_PRIME})? (?P<suffix>-[0-9]++)?
    [\s{_QUOTES},;]*+ (?:(?<=[{_QUOTES}])\])? (?:(?<=\s)\#.*)?""",
    re.VERBOSE | re.IGNORECASE,
)
_ENDS = re.compile(rf"^{_OPENING} | (?:\$|{_DASH}?3{_PRIME}|-[0-9]{{1,3}})$", re.VERBOSE)
#: As order sheets write them: /5Phos/, /iSp18/, /3AmMO/, and a star for a phosphorothioate bond.
_MODIFICATION = re.compile(r"/[35i][\w-]{1,30}/|(?<=[A-Za-z])\*(?=[A-Za-z])")
_IUPAC = "".join(IUPAC)
_TO_LETTERS = str.maketrans(dict.fromkeys(IUPAC.keys() - set("ACGT"), "A"))
#: A cell this long may be a whole oligo, with a barcode somewhere in it.
OLIGO_LENGTH = 18
_DECORATIONS = {
    "five": "5'- and -3'",
    "three": "5'- and -3'",
    "start": "^ and $",
    "end": "^ and $",
    "suffix": "a suffix such as -1",
    "first_n": "trailing Ns",
    "second_n": "trailing Ns",
}


def _decorations(match: re.Match[str]) -> set[str]:
    return {kind for group, kind in _DECORATIONS.items() if match[group]}


def _unmodified(cell: str) -> str:
    return _MODIFICATION.sub("", cell) if "/" in cell or "*" in cell else cell


def word_length(cell: str) -> int:
    """The length of the word in a cell, or 0 if it holds none."""
    match = _CELL.fullmatch(_unmodified(cell))
    return len(match["first"].replace(" ", "")) if match else 0


def _core(cell: str) -> str:
    text = re.split(r"\s#", _unmodified(cell), maxsplit=1)[0]
    return _ENDS.sub("", re.sub(rf"[{_QUOTES}]\]$", "", text.strip()).rstrip('",;')).upper()


def resembles_word(cell: str, share: float = 0.7) -> bool:
    """Whether a cell is a word of telling length, or would be but for a few letters."""
    core = _core(cell[: 4 * MAX_LENGTH])
    plain = sum(map(core.count, "ACGTUN"))
    return len(core) >= TELLING_LENGTH and plain >= len(core) * (share if core.strip(_IUPAC) else 0.5)


def _fault(cell: str, start: int = 0) -> str:
    """What is wrong with a cell, from this position of its word on."""
    core = _core(cell)
    first, plus, second = core.partition("+")
    bad = re.compile("[^ACGT+]").search(first.rstrip("N").ljust(len(first), "A") + plus + second, start)
    if not bad or not first.rstrip("N") or 2 * sum(map(core.count, "ACGTUN")) < len(core):
        return f"{cell.strip()!r:.70} is not a word of A, C, G and T; mend it, or begin its line with #"
    letter = bad[0]
    kind = "the ambiguity code " if letter in IUPAC else "the letter " if letter.isalpha() else ""
    hint = "; write T for U" if letter == "U" else ""
    if not letter.isascii():  # it may look just like one of the four
        hint = f"; it is {unicodedata.name(letter, 'not ASCII')}"
    elif letter in IUPAC and len(core) >= OLIGO_LENGTH:
        hint = "; --slice FIRST:LAST takes a barcode out of a longer oligo"
    return f"{cell.strip()!r:.70} has {kind}{letter!r} at position {bad.start() + 1}, not A, C, G or T{hint}"


def _encode(text: bytes, size: int) -> tuple[Letters, NDArray[np.int16]] | int:
    """Lines of A, C, G and T as padded rows and their lengths; or the first row that is too long."""
    if len(text) == size:
        return np.zeros((size, 0), np.uint8), np.zeros(size, np.int16)
    raw = np.frombuffer(text, np.uint8)
    width = len(raw) // size - 1
    if len(raw) % size == 0 and width <= MAX_LENGTH and (raw[width :: width + 1] == ord("\n")).all():
        codes = np.frombuffer(text.translate(LETTER_OF_ASCII.tobytes(), b"\n"), np.uint8)
        return codes.reshape(size, width), np.full(size, width, np.int16)
    lengths = np.diff(np.flatnonzero(raw == ord("\n")), prepend=-1) - 1
    if lengths.max() > MAX_LENGTH:
        return int((lengths > MAX_LENGTH).argmax())
    letters = np.full((size, lengths.max()), PAD, np.uint8)
    letters[np.arange(lengths.max()) < lengths[:, None]] = LETTER_OF_ASCII[raw[raw != ord("\n")]]
    return letters, lengths.astype(np.int16)


class Column:
    """Gathers cells, a batch at a time, one for each row of ``labels``. An empty cell is an empty word.

    The first fault waits in ``error``, since the column may turn out not to be wanted. Ambiguity codes
    in an oligo wait until ``finish``, since a slice may leave them out.
    """

    def __init__(self, origin: str, labels: Labels) -> None:
        self.origin, self.labels = origin, labels
        self.error: DnacodeError | None = None
        self.size = 0
        #: The number of oligos with ambiguity codes, and for each position the first (row, cell) with one.
        self.degenerate = 0
        self._ambiguous: dict[int, tuple[int, str]] = {}
        self._values: set[str] = set()
        self._width = 0
        self._blocks: tuple[list[tuple[Letters, NDArray[np.int16]]], ...] = ([], [])
        self._stripped: collections.Counter[str] = collections.Counter()
        self._joined: dict[str, list[int]] = collections.defaultdict(list)
        #: For each index, (row, length) of the shortest word that had one N after it.
        self._single_n: dict[int, tuple[int, int]] = {}
        self._with_n: tuple[list[int], ...] = ([], [])

    @property
    def variety(self) -> int:
        """The number of different cells that are not empty, counted up to about 16."""
        return len(self._values)

    @property
    def faulty(self) -> bool:
        """Whether some cell is not a word."""
        return bool(self.error or self.degenerate)

    @property
    def filled(self) -> int:
        """The number of words gathered."""
        return sum(int(np.count_nonzero(lengths)) for _, lengths in self._blocks[0])

    def extend(self, cells: Sequence[str]) -> None:
        """Add a batch, whose rows ``labels`` already has."""
        for start in range(0, len(cells), 256):
            if len(self._values) >= 16:
                break
            self._values.update(filter(None, (cell.strip().upper() for cell in cells[start : start + 256])))
        if cells and not self.error:
            try:
                self._extend(cells)
            except DnacodeError as error:
                self.error = error
        self.size += len(cells)

    def _at(self, row: int) -> str:
        return f"{self.origin}: {self.labels[row][1]}"

    def _extend(self, cells: Sequence[str]) -> None:
        if plain := self._alike(cells):
            texts = [plain, b"\n" * len(cells)]
        else:
            halves = zip(*(self._parse(row, cell) for row, cell in enumerate(cells, self.size)), strict=True)
            texts = [("\n".join(words) + "\n").encode() for words in halves]
        for text, blocks in zip(texts, self._blocks, strict=True):
            block = _encode(text, len(cells))
            if isinstance(block, int):
                raise LimitError(
                    f"{self._at(self.size + block)}: a word may have {MAX_LENGTH} letters, "
                    f"got {len(text.splitlines()[block]):,}"
                )
            self._width = max(self._width, block[0].shape[1])
            check_size(self.size + len(cells), self._width, self.origin)
            blocks.append(block)

    def _alike(self, cells: Sequence[str]) -> bytes | None:
        """The words as lines, if every cell is decorated just as the first is, or not at all."""
        text, match = "\n".join(cells) + "\n", _CELL.fullmatch(cells[0])
        if not match or match["joint"] or match["first_n"]:
            match = None
        elif match["first"] != cells[0]:
            before, after = cells[0][: match.start("first")], cells[0][match.end("first") :]
            text, joint = f"{after}\n{text}{before}", f"{after}\n{before}"
            if text.count(joint) != len(cells) + 1 or "\n\n" in (text := text.replace(joint, "\n")):
                return None
            text = text[1:]
        lines = text.encode("ascii", "replace")
        if lines.translate(None, b"ACGTacgt") != b"\n" * len(cells):
            return None
        self._stripped.update(dict.fromkeys(_decorations(match) if match else (), len(cells)))
        return lines

    def _parse(self, row: int, cell: str) -> tuple[str, str]:
        match = _CELL.fullmatch(bare := _unmodified(cell))
        if bare != cell:
            self._stripped["modifications such as /5Phos/ and *"] += 1
        if not match:
            return self._oligo(row, cell) if cell.strip().strip(_QUOTES).strip() else "", ""
        words = match["first"].replace(" ", ""), (match["second"] or "").replace(" ", "")
        for kind in _decorations(match):
            self._stripped[kind] += 1
        if " " in match["first"]:
            self._stripped["spaces between triplets"] += 1
        if match["joint"]:
            self._joined[match["joint"]].append(row)
        for index, run in enumerate(match.group("first_n", "second_n")):
            if run:
                self._with_n[index].append(row)
                if len(run) == 1 and len(words[index]) < self._single_n.get(index, (0, MAX_LENGTH + 1))[1]:
                    self._single_n[index] = row, len(words[index])
        return words

    def _oligo(self, row: int, cell: str) -> str:
        """A word with ambiguity codes, for which A stands until ``finish`` refuses or a slice drops them."""
        core = _core(cell)
        if core.strip(_IUPAC) or not core.strip("N") or not resembles_word(cell):
            raise FormatError(f"{self._at(row)}: {_fault(cell)}")
        self.degenerate += 1
        for code in re.finditer("[^ACGT]", core := core.rstrip("N")):
            self._ambiguous.setdefault(code.start(), (row, cell))
        return core.translate(_TO_LETTERS)

    def finish(self, name: str, kept: range) -> list[WordSet]:
        """The words; or, where cells hold two indexes, the i7 and the i5. Raises the waiting fault.

        Only the positions ``kept`` hold true letters.
        """
        if faults := [(row, at, cell) for at, (row, cell) in self._ambiguous.items() if at in kept]:
            row, at, cell = min(faults)
            raise FormatError(f"{self._at(row)}: {_fault(cell, at)}")
        if self.error:
            raise self.error
        sets = []
        for blocks in self._blocks:
            lengths = np.concatenate([lengths for _, lengths in blocks] or [np.zeros(0, np.int16)])
            sets.append(WordSet(name, stack([letters for letters, _ in blocks]), lengths, self.labels))
        for index, (row, length) in self._single_n.items():
            # One N that stands where all the other words have a letter is no padding.
            others = np.delete(sets[index].lengths, self._with_n[index])
            if others.any() and others[others > 0].min() > length:
                raise FormatError(
                    f"{self._at(row)}: '{sets[index].word(row)}N' has the ambiguity code 'N' "
                    f"at position {length + 1}, not A, C, G or T"
                )
        for joint, rows in self._joined.items():
            # Among single words, a plus is a slip within a word of their length, and any other sign is.
            if 0 < 2 * len(rows) <= np.count_nonzero(sets[0].lengths):
                first, second = (words.word(rows[0]) for words in sets)
                if joint != "+" or len(first + second) <= sets[0].lengths.max():
                    raise FormatError(
                        f"{self._at(rows[0])}: '{first}{joint}{second}' has '{joint}' "
                        f"at position {len(first) + 1}, not A, C, G or T"
                    )
        return sets if sets[1].lengths.any() else sets[:1]

    def notes(self) -> list[str]:
        """What was stripped."""
        return [
            f"stripped {kind} from {counted(count, 'word')}" for kind, count in sorted(self._stripped.items())
        ]


def counted(count: int, noun: str) -> str:
    """Such as "1 word" or "1,024 words"."""
    return f"{count:,} {noun}{'s' * (count != 1)}"
