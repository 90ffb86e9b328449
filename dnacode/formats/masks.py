"""The masks by which a sample sheet says which cycles of a run hold its indexes."""

import re
from collections.abc import Sequence
from typing import NamedTuple

#: The kind of the cycles that hold an index.
INDEX = "I"

_ILLUMINA_READ = re.compile(r"(?:([RI][12]):)?((?:[YINU](?:[0-9]{1,3}|\*))+)")
_AVITI_READ = re.compile(r"(?:([RI][12]):)?((?:[YN](?:[0-9]{1,3}|\*)?)+)")
_SEGMENT = re.compile(r"([YINU])([0-9]+|\*)?")


class Segment(NamedTuple):
    """Cycles in a row that are of one kind."""

    kind: str
    #: None stands for all the cycles that the other segments of the read leave.
    length: int | None


class ReadMask(NamedTuple):
    """The segments of one read, which is R1, I1, I2 or R2."""

    read: str
    segments: tuple[Segment, ...]

    @property
    def cycles(self) -> int | None:
        """None if that is left open."""
        return _total([segment.length for segment in self.segments])

    def __str__(self) -> str:
        return "".join(f"{kind}{'*' if length is None else length}" for kind, length in self.segments)


#: The reads from which one index is taken. Nearly always there is one, and none if the index is not read.
Mask = tuple[ReadMask, ...]


def _total(lengths: list[int | None]) -> int | None:
    return None if None in lengths else sum(filter(None, lengths))


def index_cycles(mask: Mask) -> int | None:
    """How many cycles hold the index. None if that is left open."""
    return _total([length for read in mask for kind, length in read.segments if kind == INDEX])


def whole_read(number: int, cycles: int | None = None) -> Mask:
    """The mask of an index that is read from the first cycle of its own read."""
    return (ReadMask(f"I{number}", (Segment(INDEX, cycles),)),)


def _segments(text: str) -> tuple[Segment, ...]:
    """A letter with no number stands for one cycle."""
    return tuple(
        Segment(kind, None if length == "*" else int(length or 1)) for kind, length in _SEGMENT.findall(text)
    )


def _are_definite(masks: list[ReadMask]) -> bool:
    return all(str(mask).count("*") <= 1 for mask in masks)


def parse_override_cycles(text: str, sequenced: Sequence[str] = ()) -> dict[str, ReadMask] | None:
    """The mask of each read, or None if the text cannot be understood. ``sequenced`` are the run's reads.

    >>> {read: str(mask) for read, mask in parse_override_cycles("Y151;I8U9;Y*").items()}
    {'R1': 'Y151', 'I1': 'I8U9', 'R2': 'Y*'}
    """
    parts = [_ILLUMINA_READ.fullmatch(part) for part in re.split(r"\s*[;,]\s*", text.upper().strip(" ;,"))]
    labels, texts = [part[1] for part in parts if part], [part[2] for part in parts if part]
    if len(texts) < len(parts):
        return None
    if not any(labels) and len(texts) == len(sequenced) and INDEX not in texts[0]:
        labels = list(sequenced)
    elif not any(labels):
        first = [] if INDEX in texts[0] else ["R1"]
        last = ["R2"] if len(texts) > 1 and "Y" in texts[-1] and INDEX not in texts[-1] else []
        labels = first + ["I1", "I2", "R2"][: len(texts) - len(first) - len(last)] + last
    masks = [ReadMask(label, _segments(each)) for label, each in zip(labels, texts, strict=False) if label]
    return {mask.read: mask for mask in masks} if _are_definite(masks) else None


def parse_aviti_mask(text: str, number: int) -> Mask | None:
    """The mask of the index with that number, or None if the text cannot be understood.

    >>> [(mask.read, str(mask)) for mask in parse_aviti_mask("R1:N4Y8N*-I2:Y*", 1)]
    [('R1', 'N4I8N*'), ('I2', 'I*')]
    """
    parts = [_AVITI_READ.fullmatch(part.strip()) for part in text.upper().split("-")]
    masks = [
        ReadMask(part[1] or f"I{number}", _segments(part[2].replace("Y", INDEX))) for part in parts if part
    ]
    return tuple(masks) if len(masks) == len(parts) and _are_definite(masks) else None
