"""Says what ``--trim`` leaves of each read. Only those that have a sample are trimmed."""

from typing import NamedTuple

import numpy as np

from dnacode.runs.layout import Layout
from dnacode.runs.places import MATE, READ, Source
from dnacode.runs.structures import TEMPLATE, UMI, Structure, spans

from .batches import Batch, Int64s, Texts
from .lanes import Decoded


class Trimmed(NamedTuple):
    #: For the read and for its mate: for each record, the start and the end of each span that is kept.
    kept: dict[Source, Int64s]
    #: The parts of each record's UMI.
    umis: list[Texts]


def _without_barcodes(batch: Batch, decoded: Decoded, source: Source) -> Int64s:
    at_start, at_end = decoded.results["trimmed"][:, source.number - 1].T
    return np.column_stack([at_start, batch.texts(source).lengths - at_end])[:, None]


def _spans_of_files(batch: Batch, structures: dict[Source, Structure], kind: str) -> dict[Source, Int64s]:
    return {source: spans(each, kind, batch.texts(source).lengths) for source, each in structures.items()}


def _by_structure(batch: Batch, decoded: Decoded, layout: Layout) -> Trimmed:
    is_matched = decoded.results["sample"] >= 0
    straight = dict(zip(layout.files, layout.structures, strict=True))
    orders = [(straight, is_matched & ~decoded.is_exchanged)]
    if layout.has_either_mate:
        # The mate then plays the read's part, so its UMI comes first.
        exchanged = dict(zip([MATE, READ, *layout.index_files], layout.structures, strict=True))
        orders.append((exchanged, is_matched & decoded.is_exchanged))
    # Every read has the spans of all three cases, and those that are not its own are empty.
    kept: dict[Source, list[Int64s]] = {}
    for source in {READ, MATE} & straight.keys():
        whole = np.where(is_matched, 0, batch.texts(source).lengths)
        kept[source] = [np.column_stack([np.zeros_like(whole), whole])[:, None]]
    umis = []
    for structures, is_own in orders:
        for source, found in _spans_of_files(batch, structures, TEMPLATE).items():
            if source in kept:
                kept[source].append(np.where(is_own[:, None, None], found, 0))
        for source, found in _spans_of_files(batch, structures, UMI).items():
            data, starts, _ = batch.texts(source)
            for start, end in found.transpose(1, 2, 0):
                umis.append(Texts(data, starts + start, np.where(is_own, end - start, 0)))
    return Trimmed({source: np.concatenate(parts, axis=1) for source, parts in kept.items()}, umis)


def trimmed(batch: Batch, decoded: Decoded, layout: Layout) -> Trimmed:
    """A read structure keeps the template. Otherwise each barcode goes, with all before it."""
    if layout.structures:
        return _by_structure(batch, decoded, layout)
    mates = [source for source in (READ, MATE) if source in layout.files]
    return Trimmed({source: _without_barcodes(batch, decoded, source) for source in mates}, [])
