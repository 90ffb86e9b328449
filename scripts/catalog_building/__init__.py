"""What ``build_catalog.py`` needs beside dnacode itself. Its ``stages`` work on the cells of a ``job``.

Codes come from ``large_groups`` that a ``group_library`` lends, and from ``parents``: additive codes, whose
slices serve every GC-content. The best parents belong to the classical ``families``, and their
``involutions`` give parents for rc.
"""
