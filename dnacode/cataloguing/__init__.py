"""Checks a catalogue, and finds larger codes for it.

``upkeep`` checks entries and stores gains. The codes come from a search of one cell, from ``large_groups``
that a ``group_library`` lends, from the cells that are its ``neighbours``, and from ``parents``: additive
codes, whose slices serve every GC-content. The best parents belong to the classical ``families``, and
their ``involutions`` give parents for rc.
"""
