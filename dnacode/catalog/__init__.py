"""Holds the largest code that dnacode has found for each n up to 32, each d and each GC-content.

There is one code with the reverse-complement constraint and one without it. Up to n = 16 there are codes
for the edit metrics too.
"""

from typing import TYPE_CHECKING

from dnacode._runtime.late_names import late_names

__all__ = ["lookup", "size"]

if TYPE_CHECKING:
    from .lookups import lookup, size
    from .lookups import shipped as shipped
else:
    __getattr__ = late_names(__name__, {"lookup": "lookups", "shipped": "lookups", "size": "lookups"})

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
