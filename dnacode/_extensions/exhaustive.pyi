"""The exhaustive search of a small cell. See native/exhaustive/exhaustive.h."""

from collections.abc import Callable

#: The greatest length of a word.
LONGEST: int

def largest_code(
    n: int,
    d: int,
    low: int,
    high: int,
    rc: bool,
    reverse: bool,
    size_to_beat: int,
    limit: int,
    kernel: int,
    callback: Callable[[float], None] | None,
) -> tuple[list[int], bool, int]:
    """The largest code that was found, whether the search came to its end, and the work done.

    The words are planes, and there are none unless they beat ``size_to_beat``. Work is in rough nanoseconds,
    and ``limit`` is how much of it the call may do. ``callback`` is called now and then, and may raise.
    """
