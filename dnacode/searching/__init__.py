"""The search for large codes: orbits of symmetry groups, slices of algebraic codes, lexicodes, products."""

from .entry import SearchInterrupted as SearchInterrupted
from .entry import search as search
