"""What users ask of the shipped catalogue."""

import functools
from typing import Literal

from dnacode._model.cell import Cell
from dnacode._model.constraints import GC, Constraints, integer
from dnacode._model.metrics import Metric
from dnacode.code import Code
from dnacode.errors import ParameterError

from . import store
from .entries import longest
from .fitting import code_for
from .tables import Catalog


@functools.cache
def shipped() -> Catalog:
    """For dnacode's own modules: the shipped catalogue. It is shared, so do not change it."""
    return store.load_shipped()


def _checked_cell(n: int, d: int, w: GC | str, rc: bool, metric: Metric) -> Cell:
    under_metric = "" if metric == Metric.HAMMING else f" under {metric}"
    n = integer(f"n in the catalogue{under_metric}", n, 1, longest(metric))
    d = integer("d in the catalogue", d, 1, n, "n")
    if isinstance(w, str) and w != "half":
        raise ParameterError(f'w must be a count, a (low, high) pair, None or "half", got {w!r:.60}')
    return Cell.of(Constraints(n, d, n // 2 if isinstance(w, str) else w, rc, metric=metric))


def size(
    n: int, d: int, w: GC | Literal["half"] = "half", *, rc: bool = False, metric: str = "hamming"
) -> int:
    """The number of words in the shipped code, without building it.

    Parameters
    ----------
    n : int
        The length of each word, from 1 to 32, or to 16 under an edit metric.
    d : int
        The minimum distance, from 1 to n.
    w : int, (int, int), None or "half"
        The number of Gs and Cs in a word, or its inclusive range. With None it may be any. By default it
        is n // 2.
    rc : bool
        Whether each word must be at least d from every word's reverse complement, its own included.
    metric : {"hamming", "levenshtein", "seqlev"}
        How distance is measured. The codes for the edit metrics are made for any GC-content, so give w=None.

    Returns
    -------
    int
        The size of ``lookup(n, d, w, rc=rc, metric=metric)``.

    Raises
    ------
    ParameterError
        If an argument has the wrong type or is outside the catalogue.

    Examples
    --------
    >>> size(6, 4), size(6, 4, 2), size(6, 4, None)
    (40, 30, 64)
    """
    return shipped().size(_checked_cell(n, d, w, rc, Metric.named(metric)))


def lookup(
    n: int, d: int, w: GC | Literal["half"] = "half", *, rc: bool = False, metric: str = "hamming"
) -> Code:
    """The shipped code, rebuilt from its recipe.

    Parameters
    ----------
    n : int
        The length of each word, from 1 to 32, or to 16 under an edit metric.
    d : int
        The minimum distance, from 1 to n.
    w : int, (int, int), None or "half"
        The number of Gs and Cs in a word, or its inclusive range. With None it may be any. By default it
        is n // 2.
    rc : bool
        Whether each word must be at least d from every word's reverse complement, its own included.
    metric : {"hamming", "levenshtein", "seqlev"}
        How distance is measured. The codes for the edit metrics are made for any GC-content, so give w=None.

    Returns
    -------
    Code
        A large code works out its words only as they are needed, so index it, iterate over it or save it.

    Raises
    ------
    ParameterError
        If an argument has the wrong type or is outside the catalogue.

    Examples
    --------
    >>> lookup(6, 4)
    <Code of 40 words: n=6, d=4, w=3>
    """
    return code_for(shipped(), _checked_cell(n, d, w, rc, Metric.named(metric)))
