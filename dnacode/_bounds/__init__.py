"""Works out the bounds on the size of a code that ``dnacode.bounds`` and ``dnacode.delsarte`` offer.

``cell`` holds the parameters to be bounded. ``upper_rules`` and ``lower_rules`` hold the bound rules, each
of which is one way to bound a cell, and ``rules`` lists them. ``johnson`` has the recursion of King
(2003), ``theorems`` offers the paper's results one at a time, and ``crosscheck`` derives them a second way.
Delsarte's linear programme (LP) is stated in ``inequalities``, solved in ``lp_solver`` and proved in
``lp_bound``.
"""
