"""What the header of a column says of it."""

import re
from collections.abc import Sequence

from .cells import TELLING_LENGTH, resembles_word

_SEQUENCE = re.compile(
    r"seq|inde?x|indices|barcode|oligo|word|primer|adapt|(?<![a-z])(bc|idx|tags?|umi|mid|[ip][57])(?![a-z])",
    re.I,
)
#: Headers that promise words, even where the first rows have none.
PROMISE = re.compile(r"(index|barcode|i5|i7|sequence|seq)[ _]?[12]?([ _]?seq(uence)?)?", re.I)
#: Headers of names, the best first.
NAMES = [
    re.compile(pattern, re.I)
    for pattern in (r"sample[ _-]?(id)?", r"sample[ _-]?name", r"name|id", r".*name", r".*[ _-]id", r".*well")
]
READ = re.compile(r"(index)?[ _]?read[ _]?(number|no\.?)?|index[ _]?(type|kind)|direction|orientation", re.I)
LANE = re.compile(r"((flow[ _]?cell|seq\w*)[ _]?)?lane(s|\(s\))?([ _.-]?(number|num|no|nr|id)\.?)?", re.I)
FLOW_CELL = re.compile(r"flow[ _]?cell([ _]?id)?|fcid", re.I)
FIXED_PART = re.compile(
    r"adapt[eo]r|primer|linker|spacer|flank|overhang|enzyme|restriction|(?<![a-z])(pad|handle)(?![a-z])", re.I
)
_FIRST = re.compile(r"[ip]7(?!\d)|forward|\b(fwd?|f|left|i1|r1)\b|^index ?1?(?! ?\d)")
_SECOND = re.compile(r"[ip]5(?!\d)|reverse(?! ?comp)|\b(rev|rv|r)\b(?! comp)|\b(right|i2|r2)\b|^index ?2")
_NUMBERED = re.compile(r"(?:\w+ )?(?:barcode|bc|tag|index|idx)(?: seq\w*)? ?(\d)(?: ?seq\w*)?")


def _spaced(header: str) -> str:
    """A header as lower-case words: FwIndex and fw_index are both "fw index"."""
    return re.sub(r"[\W_]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)).strip().lower()


def names_sequences(cell: str) -> bool:
    """Whether a cell reads as the header of a column of words."""
    return bool(_SEQUENCE.search(cell)) and (len(cell) <= TELLING_LENGTH or not resembles_word(cell))


def role_of(header: str) -> int:
    """1 if a header names the first index of a pair, 2 if the second, 3 and up for further rounds, else 0."""
    text = _spaced(header[:200])
    if numbered := _NUMBERED.fullmatch(text):
        return int(numbered[1])
    return 2 if _SECOND.search(text) else 1 if _FIRST.search(text) else 0


def roles_of(headers: Sequence[str]) -> list[int]:
    """The role of each column of words. Three rounds of barcodes hold no pair."""
    roles = list(map(role_of, headers))
    return roles if max(roles) < 3 else [0] * len(roles)
