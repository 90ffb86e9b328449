"""Says where in a read its barcode is sought."""

import dataclasses
import enum

from dnacode._model.constraints import Constraints, flag, integer
from dnacode._model.words import MAX_LENGTH
from dnacode.errors import ParameterError

#: No read that can be decoded is longer.
MAX_READ_LENGTH = 1 << 28
#: A flank may have one error for every so many of its letters, not counting Ns.
LETTERS_PER_FLANK_ERROR = 5


class Extent(enum.IntEnum):
    """What part of a text a barcode is compared with. The native enum is the same."""

    START = 0
    WHOLE = 1
    ANY_STRETCH = 2


@dataclasses.dataclass(frozen=True)
class Placement:
    """By default the barcode starts at the read's first letter."""

    extent: Extent = Extent.START
    #: The letters between a barcode at a fixed place and its end of the read.
    skipped: int = 0
    #: Whether it is the barcode's end that is known: by the read's end, or by a right flank alone.
    is_from_far_end: bool = False
    flanks: tuple[str, str] | None = None
    has_both_strands: bool = False
    margin: int = 1

    @classmethod
    def checked(
        cls,
        start: object,
        end: object,
        flanks: object,
        anywhere: object,
        both_strands: object,
        margin: object,
    ) -> "Placement":
        """From a user's keywords, of which at most one says where."""
        given = {"start": start, "end": end, "flanks": flanks, "anywhere": flag("anywhere", anywhere) or None}
        named = [name for name, value in given.items() if value is not None]
        if len(named) > 1:
            raise ParameterError(f"give only one place for the barcode, got {' and '.join(named)}")
        plain = cls(
            has_both_strands=flag("both_strands", both_strands),
            margin=integer("margin", margin, 1, MAX_LENGTH),
        )
        if start is not None:
            return dataclasses.replace(plain, skipped=integer("start", start, 1, MAX_READ_LENGTH) - 1)
        if end is not None:
            skipped = integer("end", end, 1, MAX_READ_LENGTH) - 1
            return dataclasses.replace(plain, skipped=skipped, is_from_far_end=True)
        if flanks is not None:
            left, right = Constraints(1, flanks=flanks).flanks  # type: ignore[arg-type]
            if not (left + right).strip("N"):
                raise ParameterError("at least one of the flanks must have a letter other than N")
            extent = Extent.WHOLE if left and right else Extent.START
            return dataclasses.replace(plain, extent=extent, is_from_far_end=not left, flanks=(left, right))
        return dataclasses.replace(plain, extent=Extent.ANY_STRETCH) if named else plain

    @property
    def is_fixed(self) -> bool:
        return self.extent is Extent.START and self.flanks is None

    def metric_in_use(self, metric: str) -> str:
        """The free end of seqlev has a meaning only where just one end of the barcode is known."""
        return "levenshtein" if metric == "seqlev" and self.extent is not Extent.START else metric

    def __str__(self) -> str:
        if self.flanks is not None:
            left, right = self.flanks
            where = (
                f"between {left} and {right}"
                if left and right
                else f"after {left}"
                if left
                else f"before {right}"
            )
        elif self.extent is Extent.ANY_STRETCH:
            where = "anywhere in the read"
        elif self.is_from_far_end:
            where = f"up to letter {self.skipped + 1} from the read's end"
        else:
            where = f"from letter {self.skipped + 1} of the read"
        return f"{where}, on either strand" if self.has_both_strands else where


def flank_allowance(flank: str) -> int:
    return len(flank.replace("N", "")) // LETTERS_PER_FLANK_ERROR
