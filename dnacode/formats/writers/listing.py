"""What one run writes: words with their names, and perhaps their pools. Every writer takes this."""

import dataclasses
import itertools
from collections.abc import Iterable, Iterator, Sequence

from dnacode._model.metrics import Metric
from dnacode._model.words import numbered_names
from dnacode.code import Code, constraints_of, own_names

from .names import checked_names, distinct_names

Row = list[str | int]


@dataclasses.dataclass(frozen=True)
class Listing:
    #: A ``Code``, whose claims can be saved too; or any words. Those of several indexes read ``i7+i5``.
    words: Sequence[str]
    #: Distinct names. Without them the words are numbered.
    own_names: list[str] | None = None
    flanks: tuple[str, str] = ("", "")
    #: The pool of each word, counted from 1.
    pools: list[int] | None = None
    metric: Metric = Metric.HAMMING

    @classmethod
    def of(cls, code: Code) -> "Listing":
        return cls(code, own_names(code), constraints_of(code).flanks, metric=constraints_of(code).metric)

    @property
    def code(self) -> Code | None:
        return self.words if isinstance(self.words, Code) else None

    @property
    def size(self) -> int:
        return self.words.size if isinstance(self.words, Code) else len(self.words)

    @property
    def longest(self) -> int:
        """The letters of the longest word."""
        return self.words.n if isinstance(self.words, Code) else max(map(len, self.words), default=0)

    @property
    def index_count(self) -> int:
        if self.code is not None or not self.words:
            return 1
        return self.words[0].count("+") + 1

    @property
    def needs_columns(self) -> bool:
        """Whether a bare list of the words would lose what belongs together."""
        return self.pools is not None or self.index_count > 1

    def names(self) -> Iterator[str]:
        return numbered_names(self.size) if self.own_names is None else iter(self.own_names)

    def renamed(self, names: Iterable[str] | None) -> "Listing":
        """With a user's names. Where one is empty, the word keeps the name that it has."""
        if names is None:
            return self
        given = checked_names(names, self.size)
        if self.own_names is not None:
            given = [new or old for new, old in zip(given, self.own_names, strict=True)]
        return dataclasses.replace(self, own_names=distinct_names(given))

    def header(self) -> list[str]:
        """The titles of the columns of ``rows``."""
        if self.index_count == 1:
            sequences = ["sequence"]
        elif self.index_count == 2:
            sequences = ["i7", "i5"]
        else:
            sequences = [f"index{number}" for number in range(1, self.index_count + 1)]
        return ["name", *sequences] if self.pools is None else ["name", "pool", *sequences]

    def rows(self, *, with_flanks: bool = False) -> Iterator[Row]:
        left, right = self.flanks if with_flanks else ("", "")
        pools = self.pools or itertools.repeat(None)
        for name, pool, word in zip(self.names(), pools, self.words, strict=False):
            sequences = (left + word + right).split("+")
            yield [name, *sequences] if pool is None else [name, pool, *sequences]
