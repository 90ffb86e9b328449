"""The ways to measure the distance between two words."""

import enum

from dnacode.errors import ParameterError


class Metric(enum.StrEnum):
    """Users give and get the plain strings. The order is that of native/common/metric.h."""

    HAMMING = "hamming"
    LEVENSHTEIN = "levenshtein"
    SEQLEV = "seqlev"

    @classmethod
    def named(cls, name: object) -> "Metric":
        """The metric of a user's argument."""
        if not isinstance(name, str) or name not in METRICS:
            raise ParameterError(f"metric must be one of {', '.join(METRICS)}, got {name!r:.60}")
        return cls(name)

    def is_as_hamming(self, d: int) -> bool:
        """Whether words of one length are d apart in it just if they are so in Hamming distance.

        Between words of one length, a single edit can only be a substitution, unless an end is free.
        """
        return self == Metric.HAMMING or d == 1 or (self == Metric.LEVENSHTEIN and d == 2)


#: Their names.
METRICS = tuple(metric.value for metric in Metric)
