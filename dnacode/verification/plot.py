"""Draws the sets of a report with matplotlib: their distances, their GC-content and their letters."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from dnacode._model.words import ALPHABET
from dnacode._runtime.files import Path
from dnacode.errors import LimitError
from dnacode.formats.cell_text import one_line
from dnacode.formats.figures import prepare, save_figure

from .pairs import SPECTRUM_WORDS
from .results import SetReport

#: Each set takes a row of the figure, so this limits its height.
MAX_SETS = 24
FIGURE_WIDTH_INCHES = 13
ROW_HEIGHT_INCHES = 3.2
#: For A, C, G and T, from the palette of Okabe and Ito, which colour-blind readers can tell apart.
LETTER_COLOURS = ("#009e73", "#0072b2", "#e69f00", "#cc79a7")
#: The vermilion of the same palette.
MINIMUM_COLOUR = "#d55e00"
BAR_GREY = "0.4"


def _draw_distances(panel: Any, measured: SetReport, pair_counts: list[int]) -> None:
    has_pairs = any(pair_counts)
    panel.bar(range(len(pair_counts)), pair_counts, color=BAR_GREY, log=has_pairs)
    panel.set_ylim(bottom=0.5 if has_pairs else 0)  # below 1, so that a single close pair still makes a bar
    is_sampled = measured.size > SPECTRUM_WORDS
    pairs_label = f"pairs among {SPECTRUM_WORDS:,} random words" if is_sampled else "pairs"
    panel.set(xlabel=f"{measured.metric} distance", ylabel=pairs_label)
    panel.set_title(f"{one_line(measured.name):.40}: {measured.size:,} words", loc="left", parse_math=False)
    least = measured.min_distance
    if least is not None:
        panel.axvline(least, color=MINIMUM_COLOUR, linestyle="--", label=f"minimum {least}")
        panel.legend(loc="upper left")


def _draw_gc_contents(panel: Any, measured: SetReport) -> None:
    panel.bar(range(len(measured.gc_counts)), measured.gc_counts, color=BAR_GREY)
    panel.set(xlabel="GC-content", ylabel="words")


def _draw_letters(panel: Any, measured: SetReport) -> None:
    """A stacked bar for each position."""
    counts = np.array(measured.letter_counts).reshape(-1, len(ALPHABET))
    percentages = 100 * counts / counts.sum(axis=1, keepdims=True)
    positions = range(1, len(percentages) + 1)
    for column, (letter, colour) in enumerate(zip(ALPHABET, LETTER_COLOURS, strict=True)):
        below = percentages[:, :column].sum(axis=1)
        panel.bar(positions, percentages[:, column], bottom=below, color=colour, label=letter)
    panel.set(xlabel="position", ylabel="% of words", ylim=(0, 100))
    panel.legend(loc="center left", bbox_to_anchor=(1, 0.5), reverse=True)


def _draw_temperatures(panel: Any, measured: SetReport) -> None:
    binding = measured.binding
    if binding is None:
        panel.set_axis_off()
        return
    degrees = math.floor(binding.tm_min) + np.arange(len(binding.tm_counts))
    panel.bar(degrees, binding.tm_counts, width=0.95, align="edge", color=BAR_GREY)
    for limit in measured.claims.get("tm", ()):
        panel.axvline(limit, color=MINIMUM_COLOUR, linestyle="--")
    panel.set(xlabel="melting temperature (\N{DEGREE SIGN}C)", ylabel="words")
    title = f"longest stretches: {binding.longest_shared} shared, {binding.longest_complement} complementary"
    panel.set_title(title, loc="left", fontsize="small")


def draw(sets: Sequence[SetReport], spectra: Sequence[Callable[[], list[int]]], path: Path) -> None:
    """Save a figure with a row of three panels for each set, and a fourth if its binding was measured.

    A set's spectrum is a function that counts its pairs at each distance.
    """
    figures = prepare(path)
    if len(sets) > MAX_SETS:
        raise LimitError(f"a plot may show {MAX_SETS} sets, got {len(sets)}: choose one with --column")
    columns = 4 if any(measured.binding for measured in sets) else 3
    size = (FIGURE_WIDTH_INCHES * columns / 3, ROW_HEIGHT_INCHES * len(sets))
    figure = figures.Figure(figsize=size, layout="constrained")
    rows = figure.subplots(len(sets), columns, squeeze=False)
    for measured, spectrum, panels in zip(sets, spectra, rows, strict=True):
        distance_panel, gc_panel, letter_panel, *others = panels
        for temperature_panel in others:
            _draw_temperatures(temperature_panel, measured)
        _draw_distances(distance_panel, measured, spectrum())
        _draw_gc_contents(gc_panel, measured)
        _draw_letters(letter_panel, measured)
        for panel in panels:
            panel.xaxis.get_major_locator().set_params(integer=True)
    save_figure(figure, path)
