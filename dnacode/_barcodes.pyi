from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .nearby import Keys
from .words import Letters, Packed

class Decoder:
    def __init__(
        self,
        heads: Packed,
        rows: Letters | None,
        n: int,
        metric: int,
        head_metric: int,
        radius: int,
        keys: Keys,
    ) -> None: ...
    def run(
        self, kernel: int, letters: Letters, starts: NDArray[np.int64], sizes: NDArray[np.int64]
    ) -> NDArray[np.int64]: ...

class Sieve:
    work: int
    def __init__(
        self,
        n: int,
        low: int,
        high: int,
        run: int,
        stem: int,
        metric: int,
        mirror_distance: int,
        motifs: Sequence[tuple[int, bytes]],
    ) -> None: ...
    def passing(self, words: Packed) -> Packed: ...
    def every_word(self, most: int, work: int) -> Packed | None: ...
    def draw(self, attempts: int, seed: int) -> Packed: ...
    def arrange(self, words: Packed, seed: int, work: int) -> Packed: ...

class Packing:
    work: int
    def __init__(
        self, words: Packed, n: int, d: int, metric: int, rc: bool, keys: Keys, kernel: int
    ) -> None: ...
    def members(self) -> NDArray[np.uint32]: ...
    def covers(self) -> NDArray[np.uint8]: ...
    def count_conflicts(self, words: Packed) -> NDArray[np.uint8]: ...
    def bar(self, words: Packed) -> None: ...
    def fill(self, ids: NDArray[np.uint32], work: int) -> None: ...
    def move_to(self, ids: NDArray[np.uint32]) -> None: ...
    def improve(self, seed: int, work: int, patience: int, depth: int) -> None: ...
    def balance(self, fixed: Packed, seed: int, work: int) -> None: ...
