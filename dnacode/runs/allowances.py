"""The mismatches that are allowed and the rule for dual indexes: from the user, or else from the sheet."""

import dataclasses
import enum
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from dnacode._model.constraints import integer
from dnacode._model.metrics import Metric
from dnacode._model.words import MAX_LENGTH
from dnacode._runtime.wording import counted
from dnacode.errors import ParameterError
from dnacode.formats.cells.lines import Index
from dnacode.formats.pools.samples import Samples
from dnacode.formats.roles.arrangements import MAX_INDEXES
from dnacode.formats.roles.sample_sheets import Demultiplexer

Mismatches = int | Iterable[int] | None


class Rule(enum.StrEnum):
    """When two samples with several indexes collide."""

    BOTH = "both"
    EITHER = "either"


@dataclasses.dataclass(frozen=True)
class Allowance:
    """What the user asked for. Where that is None, a sheet's own settings hold."""

    #: For each index in turn. The last holds for any further ones.
    mismatches: tuple[int, ...] | None = None
    rule: Rule | None = None

    @classmethod
    def checked(cls, mismatches: Mismatches, rule: str | None) -> "Allowance":
        if rule is not None and (not isinstance(rule, str) or rule not in tuple(Rule)):
            raise ParameterError(f"rule must be one of {', '.join(Rule)}, got {rule!r:.60}")
        counts = None
        if mismatches is not None:
            given = list(mismatches) if isinstance(mismatches, tuple | list) else [mismatches]
            if not 1 <= len(given) <= MAX_INDEXES:
                raise ParameterError(
                    f"mismatches must be from 1 to {MAX_INDEXES} numbers, got {mismatches!r:.60}"
                )
            counts = tuple(integer("mismatches", count, 0, MAX_LENGTH // 2) for count in given)
        return cls(counts, None if rule is None else Rule(rule))

    def is_from_sheet(self, samples: Samples) -> bool:
        """Whether the sheet decides. One for bcl2fastq cannot: that program takes a flag."""
        rules = samples.rules
        return (
            self.mismatches is None
            and rules is not None
            and rules.demultiplexer is not Demultiplexer.BCL2FASTQ
        )

    def is_claimed(self, samples: Samples) -> bool:
        return self.mismatches is not None or self.is_from_sheet(samples)

    def of_index(self, index: int) -> int:
        """The user's allowance for an index, counted from 0."""
        return 0 if self.mismatches is None else self.mismatches[min(index, len(self.mismatches) - 1)]

    def of_rows(self, samples: Samples, pool: str, rows: Index) -> NDArray[np.uint8]:
        """The allowances of some rows of one pool, with a column for each index."""
        allowances = np.empty((len(rows), len(samples.indexes)), np.uint8)
        for index, number in enumerate(samples.numbers):
            allowances[:, index] = self.of_index(index)
            if samples.rules is None or not self.is_from_sheet(samples):
                continue
            by_lane = samples.rules.lane_allowances
            common = samples.rules.allowances[samples.first.origins()[rows], min(number, 2) - 1]
            if pool:
                allowances[:, index] = by_lane.get((pool, number), common)
            else:  # the samples are in both of an AVITI's lanes
                allowances[:, index] = np.maximum(
                    by_lane.get(("1", number), common), by_lane.get(("2", number), common)
                )
        return allowances

    def rule_in(self, samples: Samples, pool: str) -> Rule:
        if self.rule is not None:
            return self.rule
        lanes = () if samples.rules is None else samples.rules.independent_lanes
        return Rule.EITHER if lanes and (not pool or pool in lanes) else Rule.BOTH

    def as_claim(self, samples: Samples) -> int | tuple[int, ...] | None:
        """The allowance as the report lists it. Where it differs between samples, it is the greatest."""
        if not self.is_claimed(samples):
            return None
        counts = self.mismatches
        if counts is None:
            by_pool = [self.of_rows(samples, pool, rows).max(axis=0) for pool, rows in samples.first.groups()]
            counts = tuple(np.max(by_pool, axis=0).tolist())
        return counts[0] if len(set(counts)) == 1 else counts

    def describe(self, samples: Samples, metric: Metric) -> str:
        """The rule and the allowance that some samples are judged by, and where those come from."""
        rules, claim = samples.rules, self.as_claim(samples)
        several = len(samples.indexes) > 1
        noun, plural = ("mismatch", "mismatches") if metric == Metric.HAMMING else ("edit", "edits")
        if isinstance(claim, tuple):
            allowed = (
                f"{' and '.join(map(str, claim[: max(len(samples.indexes), 1)]))} {plural}, index by index"
            )
        else:
            allowed = counted(claim or 0, noun, plural) + (" in each index" if several else "")
        if self.mismatches is not None:
            source = "as --mismatches says"
        elif rules is None:
            source = "since neither the file nor --mismatches allows any"
        elif rules.demultiplexer is Demultiplexer.BCL2FASTQ:
            allowed = "1 mismatch" + (" in each index" if several else "")
            source = "its default, since this kind of sheet cannot say; --mismatches sets another"
        else:
            source = "as the sheet's settings say" if rules.states_allowances else "its default"
        rule = "samples collide when a read could belong to both"
        if several and self.rule is Rule.EITHER:
            rule = "samples collide when either index does, unless they have that very index in common"
            return f"the rule that {rule}, with {allowed} ({source})"
        if several:
            rule = "samples collide when all of their indexes do"
            if self.rule is None and rules is not None and rules.independent_lanes:
                rule += f", and in lane {', '.join(rules.independent_lanes)} when either does"
        if rules is None:
            return f"the rule that {rule}, with {allowed} ({source})"
        return f"{rules.demultiplexer.value}'s rule ({rule}), with {allowed} ({source})"
