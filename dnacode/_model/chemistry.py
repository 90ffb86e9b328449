"""Which letters give a signal on each kind of Illumina sequencer, and what a pool needs in each cycle.

The rules are those of Illumina's Knowledge articles 1241, 1931, 3339 and 8422, and its Index Adapters
Pooling Guide.
"""

import enum
import re
from typing import NamedTuple

from dnacode.errors import ParameterError


class Signal(enum.IntEnum):
    """What the letters that a pool has in one cycle give, from the best to the worst."""

    BOTH_CHANNELS = 0
    #: One channel, which is enough.
    ENOUGH = 1
    #: One channel, which Illumina says to avoid.
    DISCOURAGED = 2
    FAILS = 3


class Chemistry(NamedTuple):
    name: str
    #: The letters that light each of the two channels.
    channels: tuple[str, str]
    #: What it means if the first channel alone is lit, and if the second alone is.
    alone: tuple[Signal, Signal]

    def signal(self, letters: str) -> Signal:
        """The signal of a cycle in which the pool has these letters.

        >>> [CHEMISTRIES["xleap"].signal(letters).name for letters in ("C", "GT", "AG", "G")]
        ['BOTH_CHANNELS', 'ENOUGH', 'DISCOURAGED', 'FAILS']
        """
        lit = [at for at, channel in enumerate(self.channels) if set(channel) & set(letters)]
        if len(lit) == 2:
            return Signal.BOTH_CHANNELS
        return self.alone[lit[0]] if lit else Signal.FAILS


CHEMISTRIES = {
    chemistry.name: chemistry
    for chemistry in (
        Chemistry("four-channel", ("AC", "GT"), (Signal.FAILS, Signal.FAILS)),
        Chemistry("two-channel", ("AC", "AT"), (Signal.ENOUGH, Signal.ENOUGH)),
        Chemistry("xleap", ("AC", "CT"), (Signal.DISCOURAGED, Signal.ENOUGH)),
        Chemistry("iseq", ("AT", "CT"), (Signal.ENOUGH, Signal.ENOUGH)),
    )
}
#: What a sheet may call each instrument, and the chemistries that it can run. The first pattern that fits
#: holds. The MiSeq i100 has two channels and a dark G, but which letters light which channel was not
#: confirmed.
_CHEMISTRIES_OF_INSTRUMENTS = (
    ("i100|nextseq(1k2k|1000|2000)", ("two-channel", "xleap")),
    ("novaseqx", ("xleap",)),
    ("nextseq(5|/)|novaseq6|miniseq", ("two-channel",)),
    ("nextseq|novaseq", ("two-channel", "xleap")),
    ("miseq|hiseq", ("four-channel",)),
    ("iseq", ("iseq",)),
)
#: For the help of the command.
INSTRUMENTS = (
    "four-channel (MiSeq, HiSeq), two-channel (MiSeq i100, MiniSeq, NextSeq, NovaSeq 6000), "
    "xleap (NovaSeq X, NextSeq 1000/2000 with XLEAP) or iseq"
)


def chemistries_of(instrument: str) -> tuple[str, ...]:
    """The names of those that an instrument can run. There are none if it is not known.

    >>> chemistries_of("MiSeq"), chemistries_of("MiSeq i100 Plus")
    (('four-channel',), ('two-channel', 'xleap'))
    """
    name = re.sub(r"[\s_-]", "", instrument.lower())
    return next((names for pattern, names in _CHEMISTRIES_OF_INSTRUMENTS if re.search(pattern, name)), ())


def chemistry_named(name: object) -> Chemistry | None:
    """The chemistry of a keyword argument, which may be None."""
    if name is None:
        return None
    if not isinstance(name, str) or name.lower() not in CHEMISTRIES:
        raise ParameterError(f"chemistry must be {INSTRUMENTS}, got {name!r:.60}")
    return CHEMISTRIES[name.lower()]
