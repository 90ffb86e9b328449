"""Print the size, the upper bound and the construction of each code in the catalogue.

examples:
  dnacode table -n 12
  dnacode table -n 21:32 -d 8 -w any
  dnacode table --rc --format csv --plot gap.png
"""

import argparse
import csv
import io
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from dnacode._model.cell import Cell
from dnacode._runtime.progress import progress
from dnacode.bounds import upper_bound
from dnacode.catalog.fitting import description
from dnacode.cataloguing import upkeep
from dnacode.errors import InfeasibleError
from dnacode.formats.figures import prepare, save_figure

from ._delivery import Delivery, Status
from ._flags import add_cell_flags, chosen_cells
from ._messages import printable

HEADER = ("rc", "n", "d", "w", "size", "upper_bound", "construction")
#: In inches: the size of the plot for one kind of cell.
_PLOT_WIDTH, _PLOT_HEIGHT = 7.5, 6
#: The scale of colours runs this far past the widest gap, so that black text can be read on all of them.
_COLOUR_HEADROOM = 1.4


class _Row(NamedTuple):
    cell: Cell
    size: int
    upper: int
    construction: str


def configure(parser: argparse.ArgumentParser) -> None:
    add_cell_flags(parser)
    parser.add_argument("--format", choices=("text", "csv", "markdown"), default="text")
    parser.add_argument("--plot", metavar="FILE", help="draw upper bound over size, as .png, .svg or .pdf")


def _as_csv(rows: Sequence[_Row]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(HEADER)
    for cell, size, upper, construction in rows:
        writer.writerow((int(cell.rc), cell.n, cell.d, cell.gc_text, size, upper, construction))
    return text.getvalue().rstrip("\n")


def _aligned_lines(rows: Sequence[_Row], *, is_markdown: bool) -> Iterator[str]:
    table: list[tuple[str, ...]] = [HEADER]
    for cell, size, upper, construction in rows:
        numbers = (str(cell.n), str(cell.d), cell.gc_text, f"{size:,}", f"{upper:,}")
        described = f"{construction} (optimal)" if size == upper else construction
        table.append(("yes" if cell.rc else "no", *numbers, described))
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for line in table:
        texts = [*map(str.rjust, line[:-1], widths), line[-1]]
        yield f"| {' | '.join(texts)} |" if is_markdown else "  ".join(texts)
        if is_markdown and line is HEADER:
            yield "|" + "--:|" * (len(texts) - 1) + "---|"


def _gap(row: _Row) -> float:
    return row.upper / max(row.size, 1)


def _gap_label(gap: float) -> str:
    if gap == 1:
        return "="
    return f"{gap:.1f}" if round(gap, 1) < 10 else f"{gap:.0f}"


def _draw_gaps(axes: Any, rows: Sequence[_Row], widest_gap: float) -> None:
    lengths, distances = sorted({row.cell.n for row in rows}), sorted({row.cell.d for row in rows})
    shades = [[math.nan] * len(distances) for _ in lengths]
    for row in rows:
        x, y = distances.index(row.cell.d), lengths.index(row.cell.n)
        shades[y][x] = math.log2(_gap(row))
        axes.text(x, y, _gap_label(_gap(row)), ha="center", va="center", size=7)
    darkest = _COLOUR_HEADROOM * math.log2(widest_gap) or 1
    axes.imshow(shades, cmap="Oranges", vmin=0, vmax=darkest, aspect="auto")
    axes.set_xticks(range(len(distances)), distances)
    axes.set_yticks(range(len(lengths)), lengths)
    which = "with" if rows[0].cell.rc else "without"
    axes.set(xlabel="d", ylabel="n", title=f"Upper bound over size, {which} rc (= optimal)")


def _plot(rows: Sequence[_Row], path: str) -> None:
    kinds = sorted({row.cell.rc for row in rows})
    figure = prepare(path).Figure(figsize=(_PLOT_WIDTH * len(kinds), _PLOT_HEIGHT), layout="constrained")
    for rc, axes in zip(kinds, figure.subplots(1, len(kinds), squeeze=False)[0], strict=True):
        _draw_gaps(axes, [row for row in rows if row.cell.rc == rc], max(map(_gap, rows)))
    save_figure(figure, path)


def run(args: argparse.Namespace, delivery: Delivery) -> Status:
    chosen = chosen_cells(args)
    catalog = upkeep.usable(args.catalog, chosen)
    sources = {cell: source for cell in chosen if (source := catalog.source(cell))}
    if not sources:
        raise InfeasibleError(f"{args.catalog or 'the catalogue'} has no code for any of the chosen cells")
    if args.plot is not None:
        prepare(args.plot)
    rows: list[_Row] = []
    with progress("bounds") as show:
        for cell, source in sources.items():
            show(len(rows) / len(sources), str(cell))
            upper = upper_bound(cell.n, cell.d, cell.w, rc=cell.rc)
            rows.append(_Row(cell, catalog.size(cell), upper, printable(description(cell, source))))
    if args.plot is not None:
        delivery.attempt(lambda: _plot(rows, args.plot))
    if args.format == "csv":
        delivery.print(_as_csv(rows))
    else:
        delivery.print("\n".join(_aligned_lines(rows, is_markdown=args.format == "markdown")))
    return Status.DONE
