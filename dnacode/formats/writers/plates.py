"""Order sheets: one row for each well."""

from collections.abc import Iterator

from dnacode._model.constraints import integer
from dnacode._model.metrics import Metric
from dnacode._runtime.files import Path, check_writable, path_text
from dnacode._runtime.progress import Reporter, progress
from dnacode.errors import LimitError, ParameterError

from . import tables
from .listing import Listing, Row

#: The rows and columns of a plate, by its number of wells.
PLATES = {96: (8, 12), 384: (16, 24)}
EXTENSIONS = (".csv", ".tsv", ".csv.gz", ".tsv.gz", ".xlsx")
MAX_WORDS = 10**7
#: Excel's rows, less the header.
MAX_WORKBOOK_WORDS = (1 << 20) - 1

_ROWS_BETWEEN_REPORTS = 4096
#: The widths of a workbook's columns, in characters. Capitals are wider than the digits that set the unit.
_LABEL_WIDTH, _WIDTH_OF_LETTER = 12, 1.5


def is_sheet(path: Path) -> bool:
    """Whether the name is that of a file that ``save_plates`` writes."""
    return path_text(path).lower().endswith(EXTENSIONS)


def _is_workbook(path: Path) -> bool:
    return path_text(path).lower().endswith(".xlsx")


def check_sheet(path: Path, size: int) -> None:
    """Refuse a sheet of ``size`` words that could not be written."""
    if not is_sheet(path):
        raise ParameterError(
            f"the name of a plate sheet must end in {', '.join(EXTENSIONS)}, got {path_text(path)!r}"
        )
    check_writable(path)
    most = MAX_WORKBOOK_WORDS if _is_workbook(path) else MAX_WORDS
    if size > most:
        raise LimitError(f"{path_text(path)} may hold {most:,} words, got {size:,}")
    if _is_workbook(path):
        tables.import_openpyxl()


def _rows(listing: Listing, wells: int, show: Reporter) -> Iterator[Row]:
    """Wells are filled row by row. An edit metric is stated in a last column, so that decoding uses it."""
    rows, columns = PLATES[wells]
    well_names = [f"{chr(ord('A') + row)}{column + 1}" for row in range(rows) for column in range(columns)]
    metric_header, metric = (
        ([], []) if listing.metric == Metric.HAMMING else (["metric"], [str(listing.metric)])
    )
    yield ["plate", "well", *listing.header(), *metric_header]
    for number, row in enumerate(listing.rows(with_flanks=True)):
        plate, well = divmod(number, wells)
        yield [plate + 1, well_names[well], *row, *metric]
        if number % _ROWS_BETWEEN_REPORTS == 0:
            show(number / listing.size)


def sheet_bytes(listing: Listing) -> int:
    """About the size of a sheet as text."""
    digits = len(str(listing.size))
    other_columns = len("1,H12,w,\n") + 2 * digits
    if listing.metric != Metric.HAMMING:
        other_columns += len(f",{listing.metric}")
    return listing.size * (other_columns + listing.longest + len("".join(listing.flanks)))


def save_plates(listing: Listing, path: Path, wells: int) -> None:
    """See ``Code.save_plates``."""
    wells = integer("wells", wells, 1)
    if wells not in PLATES:
        raise ParameterError(f"wells must be {' or '.join(map(str, PLATES))}, got {wells}")
    check_sheet(path, listing.size)
    with progress("saving") as show:
        rows = _rows(listing, wells, show)
        if not _is_workbook(path):
            tables.save_delimited(path, rows)
            return
        letters = listing.longest // listing.index_count + len("".join(listing.flanks))
        label_columns = 2 + len(listing.header()) - listing.index_count
        widths: list[float] = [_LABEL_WIDTH] * label_columns
        widths += [_LABEL_WIDTH + _WIDTH_OF_LETTER * letters] * listing.index_count
        if listing.metric != Metric.HAMMING:
            widths.append(_LABEL_WIDTH)
        tables.save_workbook(path, "plates", rows, widths)
