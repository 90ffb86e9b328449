"""Illumina's sample sheets and Element's run manifests: which section lists the samples, and its settings."""

import dataclasses
import enum
import re
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from dnacode._runtime.wording import counted
from dnacode.formats import headers
from dnacode.formats.cells.grid import Grid
from dnacode.formats.cells.lines import Index
from dnacode.formats.inventory.ledger import Inventory
from dnacode.formats.inventory.table import Table
from dnacode.formats.lanes import parse_lanes
from dnacode.formats.masks import Mask, ReadMask, parse_aviti_mask, parse_override_cycles, whole_read
from dnacode.formats.remarks import Remarks
from dnacode.formats.sequences import bare, is_placeholder

#: All three demultiplexers allow one mismatch in each index unless told otherwise, and two at most.
DEFAULT_MISMATCHES, MOST_MISMATCHES = 1, 2
#: The versions of BCL Convert that are reported to check each index alone, whatever the sheet says.
_STRICT_VERSIONS = (3, 10, 5), (4, 1)

_SETTINGS_SECTION = re.compile(
    r"header|reads|(.*[ _])?settings|resources|manifests|run ?values", re.IGNORECASE
)
#: The sections whose settings the demultiplexers read, as ``_key`` gives them.
_OWN_SECTIONS = ("header", "reads", "settings", "bclconvertsettings")
#: A sheet for these holds the i5 forward, and they read its reverse complement.
_TURNING_INSTRUMENTS = re.compile(r"novaseq[ _-]?x|nextseq[ _-]?(1k2k|1000|2000)", re.IGNORECASE)
#: This one does so only when it reads the indexes last (Illumina's Knowledge article 5078).
_MISEQ_I100 = re.compile(r"i100", re.IGNORECASE)
#: The lanes of an AVITI's flow cell.
AVITI_LANES = ("1", "2")


class Demultiplexer(enum.Enum):
    BCL2FASTQ = "bcl2fastq"
    BCL_CONVERT = "BCL Convert"
    BASES2FASTQ = "bases2fastq"


class I5Reading(enum.Enum):
    """How the instrument reads the i5 of a sheet."""

    AS_WRITTEN = enum.auto()
    REVERSE_COMPLEMENT = enum.auto()
    #: The sheet holds the i5 forward, and does not tell whether this run turns it.
    EITHER = enum.auto()
    UNKNOWN = enum.auto()


@dataclasses.dataclass(eq=False)
class SheetRules:
    """What a sheet says of how its samples will be told apart. Arrays have a row for each of the grid's."""

    demultiplexer: Demultiplexer
    #: The mismatches allowed in the first index and in the second.
    allowances: NDArray[np.uint8]
    #: Whether the sheet itself sets any allowance.
    states_allowances: bool = False
    #: An allowance that holds in one lane alone, by the lane and the number of the index.
    lane_allowances: dict[tuple[str, int], int] = dataclasses.field(default_factory=dict)
    #: The different masks of the two indexes, and for each row its place among them.
    masks: list[tuple[Mask, Mask]] = dataclasses.field(default_factory=list)
    masks_of_row: Index = dataclasses.field(default_factory=lambda: np.zeros(0, np.intp))
    #: A mask that holds in one lane alone, by the lane and the number of the index.
    lane_masks: dict[tuple[str, int], Mask] = dataclasses.field(default_factory=dict)
    has_override_cycles: bool = False
    #: The lanes in which each index must tell the samples apart by itself.
    independent_lanes: tuple[str, ...] = ()
    #: The version of BCL Convert, if it is one that may check each index alone in every lane.
    strict_version: str = ""
    i5_reading: I5Reading = I5Reading.UNKNOWN
    #: As the sheet names it, if it does.
    instrument: str = ""


def _key(text: str) -> str:
    return re.sub(r"[\W_]+", "", text).lower()


def is_settings(grid: Grid) -> bool:
    return bool(_SETTINGS_SECTION.fullmatch(grid.section))


def demultiplexer_of(table: Table, inventory: Inventory) -> Demultiplexer | None:
    """The program that reads this table, if it is the list of samples in a sample sheet."""
    section = _key(table.grid.section)
    columns = {_key(table.heading(column)) for column in range(len(table.header))}
    has_own_settings = bool(
        columns & {"barcodemismatchesindex1", "barcodemismatchesindex2", "overridecycles"}
    )
    if section == "bclconvertdata" or (not section and "index" in columns and has_own_settings):
        return Demultiplexer.BCL_CONVERT
    if {"samplename", "index1"} <= columns and section in ("samples", "") and "sampleid" not in columns:
        has_sections = bool(section)
        return Demultiplexer.BASES2FASTQ if has_sections else None
    if section == "data" and "index" in columns:
        is_version_2 = _Settings(table, inventory).get("FileFormatVersion").startswith("2")
        return Demultiplexer.BCL_CONVERT if is_version_2 else Demultiplexer.BCL2FASTQ
    return None


def is_read_setting(name: str, demultiplexer: Demultiplexer, grid: Grid | None = None) -> bool:
    """Whether ``read_rules`` takes an allowance from this row of a grid, or else from this column."""
    if grid is not None and _key(grid.section) not in _OWN_SECTIONS:
        return False
    if demultiplexer is Demultiplexer.BASES2FASTQ:
        return grid is not None and _key(name) in ("i1mismatchthreshold", "i2mismatchthreshold")
    return _key(name) in ("barcodemismatchesindex1", "barcodemismatchesindex2")


class _Settings:
    """The rows of the sections of settings that stand with a table."""

    def __init__(self, table: Table, inventory: Inventory) -> None:
        self.rows: list[tuple[str, list[str]]] = []
        for grid in inventory.kinds:
            if _key(grid.section) in _OWN_SECTIONS and grid.sheet == table.grid.sheet:
                for row in range(min(grid.size, 1000)):
                    name, *values = [bare(cell) for cell in grid.row(row) if bare(cell)] or [""]
                    self.rows.append((_key(name), values))

    def all_of(self, name: str) -> list[list[str]]:
        return [values for key, values in self.rows if key == _key(name) and values]

    def get(self, name: str) -> str:
        """A setting's value. Where a spreadsheet has cut it into cells, they are joined again."""
        found = self.all_of(name)
        return ";".join(found[-1]) if found else ""


def _column(table: Table, name: str) -> list[str] | None:
    for column in range(min(table.width, len(table.header))):
        if _key(table.heading(column)) == _key(name):
            return [bare(cell) for cell in table.cells(column)]
    return None


def _allowance(text: str, name: str, rules: SheetRules, remarks: Remarks) -> int | None:
    """The number in a setting, or None if it has none."""
    if is_placeholder(text):
        return None
    number = re.fullmatch(r"([0-9]{1,2})(\.0+)?", text)
    program = rules.demultiplexer.value
    if not number or int(number[1]) > MOST_MISMATCHES:
        remarks.warn(
            f"{name} is {text!r:.40}, but {program} takes only 0, 1 or 2. Mend the sheet; "
            "--mismatches M says what to judge by"
        )
    rules.states_allowances = rules.states_allowances or bool(number)
    return int(number[1]) if number else None


def _read_illumina_allowances(table: Table, settings: _Settings, rules: SheetRules, remarks: Remarks) -> None:
    for index in 0, 1:
        name = f"BarcodeMismatchesIndex{index + 1}"
        if len({tuple(values) for values in settings.all_of(name)}) > 1:
            remarks.warn(
                f"{name} is set more than once, and the last was taken. Mend the sheet; "
                "--mismatches M says what to judge by"
            )
        allowance = _allowance(settings.get(name), name, rules, remarks)
        if allowance is not None:
            rules.allowances[:, index] = allowance
        if cells := _column(table, name):
            known = {cell: _allowance(cell, name, rules, remarks) for cell in dict.fromkeys(cells)}
            for row, cell in zip(table.rows.tolist(), cells, strict=True):
                if (allowance := known[cell]) is not None:
                    rules.allowances[row, index] = allowance


def _aviti_settings(settings: _Settings, name: str) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Each value of a setting, and the lanes that it is given for. None are listed if it holds in both."""
    for value, *rest in settings.all_of(name):
        lanes = (parse_lanes(rest[0]) if rest else None) or ()
        yield value, () if set(lanes) == set(AVITI_LANES) else lanes


def _read_aviti_allowances(settings: _Settings, rules: SheetRules, remarks: Remarks) -> None:
    for number in 1, 2:
        name = f"I{number}MismatchThreshold"
        for value, lanes in _aviti_settings(settings, name):
            allowance = _allowance(value, name, rules, remarks)
            if allowance is None:
                continue
            if lanes:
                rules.lane_allowances.update({(lane, number): allowance for lane in lanes})
            else:
                rules.allowances[:, number - 1] = allowance


def _warn_of_mask(name: str, text: str, remarks: Remarks) -> None:
    remarks.warn(
        f"{name} {text!r:.60} cannot be understood, so whole indexes were compared. "
        "Mend the sheet, or give the letters that are read with --slice FIRST:LAST"
    )


def _read_aviti_masks(settings: _Settings, rules: SheetRules, remarks: Remarks) -> None:
    common = {number: whole_read(number) for number in (1, 2)}
    for number in 1, 2:
        name = f"I{number}Mask"
        for value, lanes in _aviti_settings(settings, name):
            mask = parse_aviti_mask(value, number)
            if mask is None:
                _warn_of_mask(name, value, remarks)
            elif lanes:
                rules.lane_masks.update({(lane, number): mask for lane in lanes})
            else:
                common[number] = mask
    rules.masks = [(common[1], common[2])]


def _sequenced_cycles(settings: _Settings) -> dict[str, int]:
    """The cycles that [Reads] gives each read."""
    names = {"R1": "Read1Cycles", "I1": "Index1Cycles", "I2": "Index2Cycles", "R2": "Read2Cycles"}
    counts = {read: re.fullmatch(r"([0-9]{1,4})(\.0+)?", settings.get(name)) for read, name in names.items()}
    return {read: int(count[1]) for read, count in counts.items() if count}


def _without_override(sequenced: dict[str, int]) -> tuple[Mask, Mask]:
    """Where [Reads] gives the first index's cycles alone, there is no second."""
    if "I1" in sequenced and "I2" not in sequenced:
        return whole_read(1, sequenced["I1"]), ()
    return whole_read(1, sequenced.get("I1")), whole_read(2, sequenced.get("I2"))


def _index_masks(reads: dict[str, ReadMask]) -> tuple[Mask, Mask]:
    first, second = ((reads[read],) if read in reads else () for read in ("I1", "I2"))
    return first, second


def _check_against_reads(
    text: str, reads: dict[str, ReadMask], sequenced: dict[str, int], remarks: Remarks
) -> None:
    """Where [Reads] has the first read's cycles, it is taken to list every read."""
    for read in dict.fromkeys([*sequenced, *reads]) if "R1" in sequenced else sequenced:
        given, cycles = reads[read].cycles if read in reads else 0, sequenced.get(read, 0)
        if given is not None and given != cycles:
            remarks.warn(
                f"OverrideCycles {text!r:.60} gives {read} {counted(given, 'cycle')}, and [Reads] gives it "
                f"{cycles}. BCL Convert may refuse a mask that does not add up: mend one of them. N skips "
                "cycles"
            )
            return


def _read_illumina_masks(table: Table, settings: _Settings, rules: SheetRules, remarks: Remarks) -> None:
    common, sequenced = settings.get("OverrideCycles"), _sequenced_cycles(settings)
    cells = _column(table, "OverrideCycles") or [""] * len(table.rows)
    texts = [common if is_placeholder(cell) else cell for cell in cells]
    places = {text: place for place, text in enumerate(dict.fromkeys(texts))}
    for text in places:
        reads = parse_override_cycles(text, list(sequenced) if "R1" in sequenced else ())
        if reads is not None:
            _check_against_reads(text, reads, sequenced, remarks)
            rules.has_override_cycles = True
            rules.masks.append(_index_masks(reads))
            continue
        if text:
            _warn_of_mask("OverrideCycles", text, remarks)
        rules.masks.append(_without_override(sequenced))
    rules.masks_of_row[table.rows] = [places[text] for text in texts]


def _read_collision_check(settings: _Settings, rules: SheetRules, remarks: Remarks) -> None:
    if listed := settings.get("IndependentIndexCollisionCheck"):
        rules.independent_lanes = parse_lanes(listed) or ()
        if not rules.independent_lanes:
            remarks.warn(
                f"IndependentIndexCollisionCheck is {listed!r:.40}, which is no list of lanes. "
                "Mend the sheet; --rule either checks each index alone"
            )
    version = settings.get("SoftwareVersion")
    numbers = tuple(map(int, re.findall("[0-9]{1,6}", version)[:3]))
    if _STRICT_VERSIONS[0] <= numbers < _STRICT_VERSIONS[1]:
        rules.strict_version = version


def _i5_reading(demultiplexer: Demultiplexer, instrument: str, settings: _Settings) -> I5Reading:
    if demultiplexer is Demultiplexer.BCL2FASTQ:
        return I5Reading.AS_WRITTEN
    if demultiplexer is Demultiplexer.BASES2FASTQ:
        return I5Reading.UNKNOWN
    # What this setting does could not be confirmed, so it is taken to leave both ways open.
    turns_column = settings.get("Index2ColumnReverseComplement").lower() in ("1", "true", "y", "yes")
    if _TURNING_INSTRUMENTS.search(instrument) and not turns_column:
        return I5Reading.REVERSE_COMPLEMENT
    if (
        turns_column
        or _MISEQ_I100.search(instrument)
        or settings.get("IndexOrientation").lower() == "forward"
    ):
        return I5Reading.EITHER
    return I5Reading.UNKNOWN


def read_rules(table: Table, demultiplexer: Demultiplexer, inventory: Inventory) -> SheetRules:
    """The settings that hold for a sheet's list of samples."""
    settings, remarks, size = _Settings(table, inventory), inventory.remarks, table.grid.size
    rules = SheetRules(demultiplexer, np.full((size, 2), DEFAULT_MISMATCHES, np.uint8))
    rules.masks_of_row = np.zeros(size, np.intp)
    named = (settings.get(name) for name in ("InstrumentPlatform", "InstrumentType", "Instrument"))
    rules.instrument = " ".join(dict.fromkeys(filter(None, named)))
    rules.i5_reading = _i5_reading(demultiplexer, rules.instrument, settings)
    if demultiplexer is Demultiplexer.BASES2FASTQ:
        _read_aviti_allowances(settings, rules, remarks)
        _read_aviti_masks(settings, rules, remarks)
        return rules
    _read_illumina_allowances(table, settings, rules, remarks)
    _read_illumina_masks(table, settings, rules, remarks)
    _read_collision_check(settings, rules, remarks)
    if rules.states_allowances or rules.has_override_cycles:  # only BCL Convert has these settings
        rules.demultiplexer = Demultiplexer.BCL_CONVERT
    return rules


def index_columns(table: Table) -> Sequence[int]:
    """The columns that a demultiplexer reads indexes from."""
    columns = range(min(table.width, len(table.header)))
    return [column for column in columns if _key(table.heading(column)) in ("index", "index1", "index2")]


def looks_like_sheet(table: Table) -> bool:
    """Whether a table has a sample sheet's header, even if the sections around it are gone."""
    has_names = any(_key(heading) == "sampleid" for heading in table.header)
    return (bool(index_columns(table)) and has_names) or any(map(headers.says_lane, table.header))
