"""Notices a bgzip file that was cut between two blocks, which gzip itself cannot.

The format is that of the SAM specification, section 4.1.
"""

import re

LONGEST_BLOCK = 1 << 16

#: A block's gzip header, which ends in its size less one.
_HEADER = re.compile(rb"\x1f\x8b\x08\x04.{6}\x06\x00BC\x02\x00(..)", re.DOTALL)
#: A block ends in the size of its text, which is 0 for the one that ends a file.
_END_OF_EMPTY_BLOCK = bytes(4)


def is_bgzip(head: bytes) -> bool:
    return bool(_HEADER.match(head))


def lacks_last_block(tail: bytes) -> bool:
    """``tail`` is the last ``LONGEST_BLOCK`` bytes of a gzip file, or all of a shorter one."""
    ends = (header.start() + int.from_bytes(header[1], "little") + 1 for header in _HEADER.finditer(tail))
    return len(tail) in ends and not tail.endswith(_END_OF_EMPTY_BLOCK)
