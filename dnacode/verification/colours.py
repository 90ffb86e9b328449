"""Checks that each pool gives the sequencer a signal in every cycle of its indexes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dnacode._model.chemistry import Chemistry, Signal, chemistries_of
from dnacode._model.words import ALPHABET, reverse_complement
from dnacode._runtime.wording import counted
from dnacode.formats.pools.samples import Samples
from dnacode.formats.remarks import Remarks
from dnacode.formats.roles.sample_sheets import Demultiplexer, I5Reading, SheetRules
from dnacode.formats.wordset import LETTER_SETS, PAD, in_pool
from dnacode.runs.allowances import Allowance
from dnacode.runs.sheets import I5, describe

from .cycles import symbols_by_cycle
from .results import Violation, Violations

_ADVICE = "Add or exchange samples; 'dnacode design --pool FILE --chemistry NAME' chooses a set that works"


class _Cycle(NamedTuple):
    #: The letters that the pool has there.
    letters: str
    #: Whether every sample has one. Past its index, a sample gives its adapter's letters, which are unknown.
    is_known: bool


def _cycles(symbols: np.ndarray[tuple[int, ...], np.dtype[np.uint8]]) -> Iterator[_Cycle]:
    for column in symbols.T:
        present = np.flatnonzero(np.bincount(column))
        bits = int(np.bitwise_or.reduce(LETTER_SETS[present[present != PAD]]))
        letters = "".join(letter for at, letter in enumerate(ALPHABET) if bits >> at & 1)
        yield _Cycle(letters, PAD not in present)


def _flipped(cycles: list[_Cycle]) -> list[_Cycle]:
    return [cycle._replace(letters=reverse_complement(cycle.letters)) for cycle in reversed(cycles)]


def _weak_cycles(cycles: list[_Cycle], chemistry: Chemistry) -> Iterator[tuple[Signal, str]]:
    """The cycles that lack a channel, each with how bad that is and a description."""
    for number, cycle in enumerate(cycles, 1):
        signal = chemistry.signal(cycle.letters)
        if not cycle.letters or signal is Signal.BOTH_CHANNELS:
            continue
        is_dark = not set(cycle.letters) & set("".join(chemistry.channels))
        lack = "no signal" if is_dark else "a signal in one channel only"
        if signal is Signal.FAILS and not cycle.is_known:
            signal = Signal.DISCOURAGED
        yield signal, f"cycle {number} has only {' and '.join(cycle.letters)}, which gives {lack}"


def _listed(problems: list[str]) -> str:
    more = f", and {counted(len(problems) - 1, 'more cycle')} like it" if len(problems) > 1 else ""
    return problems[0] + more


def _check_instrument(rules: SheetRules, chemistry: Chemistry, remarks: Remarks) -> None:
    possible = chemistries_of(rules.instrument)
    if rules.demultiplexer is Demultiplexer.BASES2FASTQ:
        remarks.warn(
            f"the manifest is for an AVITI, and {chemistry.name} is Illumina's. Leave out --chemistry"
        )
    elif possible and chemistry.name not in possible:
        remarks.warn(
            f"the sheet is for {rules.instrument!r:.60}, which does not have {chemistry.name} chemistry. "
            f"Give --chemistry {' or '.join(possible)}, or mend the sheet"
        )
    elif "i100" in rules.instrument.lower():
        remarks.note("which letters light each channel of a MiSeq i100 was not confirmed; G lights neither")


def check_colours(
    samples: Samples,
    chemistry: Chemistry,
    is_i5_turned: bool | None,
    violations: Violations,
    remarks: Remarks,
) -> None:
    """Where ``is_i5_turned`` is None, the sheet decides."""
    reading = I5Reading.UNKNOWN if samples.rules is None else samples.rules.i5_reading
    if samples.rules is not None:
        _check_instrument(samples.rules, chemistry, remarks)
    if is_i5_turned is not None:
        reading = I5Reading.REVERSE_COMPLEMENT if is_i5_turned else I5Reading.AS_WRITTEN
    pools = describe(samples, Allowance(), is_i5_turned=is_i5_turned).pools
    for lane, index in [(pool.name, index) for pool in pools for index in pool.indexes]:
        cycles = list(_cycles(symbols_by_cycle(index)))
        where = f"{index.words.name}{in_pool(lane)}"
        if index.number == I5 and reading is I5Reading.REVERSE_COMPLEMENT:
            where += ", as this instrument reads it backwards"
        weak = list(_weak_cycles(cycles, chemistry))
        failing, discouraged, enough = (
            [text for signal, text in weak if signal is level]
            for level in (Signal.FAILS, Signal.DISCOURAGED, Signal.ENOUGH)
        )
        on = f"on {chemistry.name} chemistry"
        violations.add(
            "chemistry", len(failing), (Violation("chemistry", f"{where}: {text} {on}") for text in failing)
        )
        if discouraged:
            remarks.warn(f"{where}: {_listed(discouraged)} {on}, which Illumina says to avoid. {_ADVICE}")
        if enough:
            remarks.note(f"{where}: {_listed(enough)}; that is enough {on}, though both are advised")
        if index.number == I5 and reading in (I5Reading.UNKNOWN, I5Reading.EITHER) and not failing:
            backwards = [
                text for signal, text in _weak_cycles(_flipped(cycles), chemistry) if signal > Signal.ENOUGH
            ]
            if backwards:
                remarks.warn(
                    f"{where}: if the instrument reads this i5 as its reverse complement, as most do, "
                    f"{_listed(backwards)} {on}. {_ADVICE}"
                )
