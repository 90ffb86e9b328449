"""Barcode sets for the bench.

``entry`` takes a ``request``, makes ``attempts`` at its length and distance, and gives ``advice`` if all
fail. An attempt runs a ``growth`` from ``starts`` in a ``workshop``, and ends with a ``selection``.
"""

from .entry import design as design
